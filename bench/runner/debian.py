"""Fetch and unpack Debian's source packages, from the mirror that this machine's apt already uses.

apt runs with a source list and lists of its own, so it needs no root and leaves the system's state alone. It
checks signatures as ever. Invariant: a tree appears only once it is complete, and is not fetched again.
"""
import subprocess
import tempfile
from pathlib import Path

from .errors import BenchError


def output_of(*command: str | Path, folder: Path | None = None) -> str:
    result = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                            errors="replace")
    if result.returncode != 0:
        raise BenchError(f"{command[0]} exited with status {result.returncode}\n{result.stderr}")
    return result.stdout


def source_list(targets: str) -> str:
    """deb-src lines for the release and its backports, from lines of `URI CODENAME` for Debian's archive.

    Updates are left out, so that the programs change as seldom as can be.
    """
    for line in targets.splitlines():
        mirror, _, release = line.partition(" ")
        if release.isalpha():
            return "".join(f"deb-src {mirror} {suite} main\n" for suite in (release, f"{release}-backports"))
    raise BenchError("apt knows no mirror of Debian; as root, run: apt-get update")


class SourcePackages:
    """A cache of unpacked packages, with Debian's patches applied."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._state = folder / "apt-state"
        self._updated = False

    def path(self, package: str) -> Path:
        """Where the tree lies once it is fetched."""
        return self._folder / package

    def fetch(self, package: str) -> Path:
        tree = self.path(package)
        if not tree.exists():
            self._update()
            with tempfile.TemporaryDirectory(dir=self._folder) as name:
                scratch = Path(name)
                self._apt("source", "--only-source", "--download-only", package, folder=scratch)
                output_of("dpkg-source", "--no-copy", "--extract", *scratch.glob("*.dsc"), scratch / "tree")
                (scratch / "tree").rename(tree)
        return tree

    def _update(self) -> None:
        """Backports may be absent from the mirror, so a failure shows only when a package is asked for."""
        if self._updated:
            return
        for part in "lists/partial", "empty":
            (self._state / part).mkdir(parents=True, exist_ok=True)
        targets = output_of("apt-get", "indextargets", "--format", "$(REPO_URI) $(CODENAME)",
                            "Label: Debian", "Identifier: Packages", "Component: main")
        (self._state / "sources.list").write_text(source_list(targets))
        self._apt("update")
        self._updated = True

    def _apt(self, *arguments: str, folder: Path | None = None) -> None:
        settings = {"Dir::Etc::SourceList": "sources.list", "Dir::Etc::SourceParts": "empty",
                    "Dir::State::Lists": "lists", "Dir::Cache": "."}
        options = [f"-o{name}={self._state / value}" for name, value in settings.items()]
        output_of("apt-get", "-qq", *options, *arguments, folder=folder)
