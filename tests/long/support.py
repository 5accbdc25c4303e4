"""What the long runs share: their arguments, their folder, third-party sources, and the final tally.

A run is a set of named trials. A trial passes by returning, fails by raising Failure, and raises Skip when it
can say nothing about msafe.
"""
import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests import support as quick  # noqa: E402
from tests.support import (BUILD, CLANG, HANG_SECONDS, LIB, MSAFE, MSAFE_CC, ROOT, Failure,  # noqa: E402
                           Result, Word, clean_complaint, directives, fault_line, report_complaint)

__all__ = ["BUILD", "CLANG", "LIB", "MSAFE", "MSAFE_CC", "ROOT", "Failure", "Result", "Word",
           "clean_complaint", "directives", "fault_line", "report_complaint"]

BINUTILS_TARBALL = "/usr/src/binutils/binutils-*.tar.xz"
WORK = BUILD / "long"

# For runs of many small programs, which spend much of their time in the default linker.
QUICK_CLANG = (CLANG, "-fuse-ld=gold")
VERIFYING_MSAFE_CC = (MSAFE_CC, "-fuse-ld=gold", "-fverify-intermediate-code")

Trial = Callable[[], None]


class Skip(Exception):
    """The reason why a trial does not count."""


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    """A parser that already has the arguments that run_trials reads."""
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=positive, default=os.cpu_count(), help="trials to run at once")
    parser.add_argument("--verbose", action="store_true", help="show every trial, and each failure's output")
    return parser


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return int(text)


def prepare(*packages: str) -> None:
    """Ends the run unless msafe is built and the Debian packages are installed, or can be."""
    if not MSAFE_CC.exists():
        sys.exit(f"{MSAFE_CC} is missing; run tools/build, or set MSAFE_BUILD")
    if packages and subprocess.run([ROOT / "tools" / "install-packages", *packages]).returncode:
        sys.exit(f"this run needs {', '.join(packages)}")
    WORK.mkdir(exist_ok=True)


def fresh_folder(name: str) -> Path:
    """An empty folder that stays after the run, for inspection."""
    shutil.rmtree(WORK / name, ignore_errors=True)
    (WORK / name).mkdir()
    return WORK / name


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=WORK) as name:
        yield Path(name)


def copy_checkout(destination: Path) -> None:
    """Copies the sources as they are now, without history, caches or build folders."""
    def left_out(folder: str, names: list[str]) -> list[str]:
        return [name for name in names if name in (".git", "__pycache__", ".mypy_cache")
                or Path(folder, name, "CMakeCache.txt").exists() or Path(folder, name) == BUILD]
    shutil.copytree(ROOT, destination, symlinks=True, ignore=left_out)


def unpack(tarballs: str, name: str, *members: str) -> Path:
    """Unpacks the last tarball that the absolute pattern matches, less its top folder, unless that is done.

    `members` are paths below the top folder; none means all. The folder appears only once it is complete.
    """
    destination = WORK / name
    if destination.exists():
        return destination
    tarball = max(Path("/").glob(tarballs.lstrip("/")), default=None) or sys.exit(f"there is no {tarballs}")
    with scratch_folder() as scratch:
        (scratch / name).mkdir()
        subprocess.run(["tar", "-xf", tarball, "--strip-components=1", "--wildcards",
                        "--no-wildcards-match-slash", *(f"*/{member}" for member in members)],
                       cwd=scratch / name, check=True)
        (scratch / name).rename(destination)
    return destination


def run(*command: Word, cwd: Path, seconds: float = HANG_SECONDS, options: str = "",
        env: Mapping[str, str] | None = None) -> Result:
    """Runs a command that may fail, with `options` as MSAFE_OPTIONS. One that outlasts `seconds` has hung."""
    try:
        return quick.run(*command, cwd=cwd, seconds=seconds, options=options, env=env)
    except subprocess.TimeoutExpired:
        raise Failure(f"{Path(command[0]).name} does not end in {seconds:g} s") from None


def succeed(*command: Word, cwd: Path, seconds: float = HANG_SECONDS, options: str = "",
            env: Mapping[str, str] | None = None) -> Result:
    """Runs a command that must exit 0 with no report."""
    result = run(*command, cwd=cwd, seconds=seconds, options=options, env=env)
    if complaint := clean_complaint(result):
        raise Failure(f"{Path(command[0]).name}: {complaint}", result.stderr)
    return result


def outcome_of(trial: Trial) -> Failure | Skip | None:
    try:
        trial()
    except (Failure, Skip) as outcome:
        return outcome
    return None


def run_trials(trials: Mapping[str, Trial], arguments: argparse.Namespace,
               findings: Callable[[], str] | None = None) -> int:
    """Starts the trials in order, prints each failure, any findings and the tally, and returns the status."""
    tally: Counter[type] = Counter()
    pool = ThreadPoolExecutor(arguments.jobs)
    try:
        for name, outcome in zip(trials, pool.map(outcome_of, trials.values())):
            tally[type(outcome)] += 1
            if isinstance(outcome, Failure):
                print(f"{name}: {outcome}", flush=True)
                if arguments.verbose:
                    print(outcome.output, flush=True)
            elif arguments.verbose:
                print(f"{name}: skipped: {outcome}" if outcome else f"{name}: passed", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    if findings:
        print(findings())
    if tally[Skip]:
        print(f"{tally[Skip]} skipped")
    passed = tally[type(None)]
    print(f"{passed} passed, {tally[Failure]} failed")
    return 0 if passed and not tally[Failure] else 1
