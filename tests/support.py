"""What the tests share: where the build is, how commands run, and what a report must look like.

MSAFE_BUILD names the build folder (default: build/ in the checkout).
"""
import os
import re
import shlex
import signal
import subprocess
import tempfile
import textwrap
import unittest
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("MSAFE_BUILD", ROOT / "build")).resolve()
MSAFE_CC = BUILD / "bin" / "msafe-cc"
MSAFE = BUILD / "bin" / "msafe"
LIB = BUILD / "lib" / "msafe"
PROGRAMS = ROOT / "tests" / "programs"
CLANG = os.environ.get("MSAFE_CLANG", "clang-19")
HANG_SECONDS = 180

Word = str | Path
Result = subprocess.CompletedProcess[str]


class Failure(Exception):
    """A wrong outcome, with the output that shows it."""

    def __init__(self, complaint: str, output: str = "") -> None:
        super().__init__(complaint)
        self.output = output


def run(*command: Word, cwd: Path, options: str = "", env: Mapping[str, str] | None = None,
        stdin: str = "", seconds: float = HANG_SECONDS) -> Result:
    """Runs a command to its end, with `options` as MSAFE_OPTIONS and `env` added to the environment."""
    return subprocess.run(command, cwd=cwd, env={**os.environ, "MSAFE_OPTIONS": options, **(env or {})},
                          input=stdin, capture_output=True, text=True, errors="replace", timeout=seconds)


def directives(source: Path, key: str) -> list[str]:
    """The values of a test program's `// KEY:` lines; run_programs.py explains them."""
    return re.findall(rf"(?m)^// {key}: *(.*?)\s*$", source.read_text(errors="replace"))


def programs_in(folder: Path, pattern: str) -> list[Path]:
    """The test programs that PATTERN.c matches, without the further units that they have."""
    return sorted(path for path in folder.glob(f"{pattern}.c") if len(path.suffixes) == 1)


def checked_units(source: Path) -> list[Path]:
    return [unit for unit in (source, source.with_suffix(".other.c")) if unit.exists()]


def without_msafe_flags(flags: Sequence[str]) -> list[str]:
    return [flag for flag in flags if not re.match("-f(no-)?msafe-", flag)]


def program_commands(source: Path, compiler: Sequence[Word], level: str, extra: str = "") -> list[list[Word]]:
    """The commands that build a test program as ./a, with `extra` after its own flags."""
    commands: list[list[Word]] = []
    units: list[Word] = [*checked_units(source)]
    if (plain := source.with_suffix(".plain.c")).exists():
        units.append("plain.o")
        commands.append(["gcc", "-O2", "-w", "-c", plain, "-o", units[-1]])
    flags = shlex.split(" ".join([*directives(source, "flags"), extra]))
    if compiler[0] == CLANG:
        flags = without_msafe_flags(flags)
    return [*commands, [*compiler, "-std=gnu11", "-g", "-w", level, *units, *flags, "-lm", "-o", "a"]]


def fault_line(source: Path) -> int:
    """The number of the line that ends in `// FAULT`."""
    for number, line in enumerate(source.read_text(errors="replace").splitlines(), 1):
        if line.rstrip().endswith("// FAULT"):
            return number
    raise ValueError(f"{source} has no line that ends in // FAULT")


def report_complaint(result: Result, kinds: str, place: str = "") -> str:
    """What is wrong with a run that should die with a report; empty if nothing is.

    `kinds` is KIND or KIND|KIND. `place`, if given, is the FILE:LINE that the summary must name.
    """
    first = re.search(r"(?m)^==\d+==ERROR: msafe: ([a-z-]+): \S", result.stderr)
    if not first:
        return f"no report (status {result.returncode})"
    if first[1] not in kinds.split("|"):
        return f"wanted {kinds}, got {first[1]}"
    last = result.stderr.splitlines()[-1]
    where = rf"(.*/)?{re.escape(place)}(:\d+)? in \S" if place else r"\S"
    if not re.match(rf"SUMMARY: msafe: {first[1]} {where}", last):
        return f"wanted a summary of {first[1]} {place}, got: {last}"
    if result.returncode != -signal.SIGABRT:
        return f"reported, but ended with status {result.returncode} and not SIGABRT"
    return ""


def clean_complaint(result: Result) -> str:
    """What is wrong with a run that should succeed without a report; empty if nothing is."""
    if "ERROR: msafe" in result.stderr:
        return "false report"
    return f"status {result.returncode}" if result.returncode else ""


class ToolTest(unittest.TestCase):
    """A test whose commands run in `self.scratch`, an empty folder of its own."""

    def setUp(self) -> None:
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="msafe-test-")))

    def write(self, name: str, text: str) -> Path:
        """Saves `text`, less its common indentation and leading blank lines, in the scratch folder."""
        path = self.scratch / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"))
        return path

    def execute(self, *command: Word, options: str = "", env: Mapping[str, str] | None = None,
                stdin: str = "") -> Result:
        """Runs a command that may fail."""
        return run(*command, cwd=self.scratch, options=options, env=env, stdin=stdin)

    def succeed(self, *command: Word, stdin: str = "") -> Result:
        """Runs a command that must succeed."""
        result = self.execute(*command, stdin=stdin)
        self.assert_clean(result)
        return result

    def cc(self, *arguments: Word, stdin: str = "") -> Result:
        """Runs msafe-cc, which must succeed."""
        return self.succeed(MSAFE_CC, *arguments, stdin=stdin)

    def build(self, text: str, *flags: Word, name: str = "program") -> Path:
        """Saves `text` as NAME.c, builds it with msafe-cc and returns the executable."""
        self.cc(self.write(f"{name}.c", text).name, *flags, "-o", name)
        return self.scratch / name

    def assert_clean(self, result: Result, stdout: str | None = None) -> None:
        self._assert_no_complaint(clean_complaint(result), result)
        if stdout is not None:
            self.assertEqual(result.stdout, stdout)

    def assert_report(self, result: Result, kinds: str, source: str | None = None) -> None:
        """With `source`, a file in the scratch folder, the summary must name its `// FAULT` line."""
        place = f"{Path(source).name}:{fault_line(self.scratch / source)}" if source else ""
        self._assert_no_complaint(report_complaint(result, kinds, place), result)

    def _assert_no_complaint(self, complaint: str, result: Result) -> None:
        if complaint:
            self.fail(f"{' '.join(map(str, result.args))}: {complaint}\n{result.stdout}{result.stderr}")
