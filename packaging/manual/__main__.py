"""Usage: python3 -m manual BIN SHARE

Writes the man pages and the shells' completion under SHARE, from the --help of the commands in BIN.
"""
import sys
from pathlib import Path

from . import completion, man
from .help_text import read_command, version_of


def main(bin_folder: Path, share: Path) -> None:
    version = version_of(bin_folder / "msafe")
    compiler = read_command(bin_folder / "msafe-cc")
    for described in (read_command(bin_folder / "msafe"), compiler):
        name, command = described.name, completion.with_flags_of(compiler, described)
        files = {f"man/man1/{name}.1": man.page(described, version),
                 f"bash-completion/completions/{name}": completion.for_bash(command),
                 f"zsh/vendor-completions/_{name}": completion.for_zsh(command),
                 f"fish/vendor_completions.d/{name}.fish": completion.for_fish(command)}
        for path, text in files.items():
            (share / path).parent.mkdir(parents=True, exist_ok=True)
            (share / path).write_text(text)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
