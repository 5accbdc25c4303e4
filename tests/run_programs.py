#!/usr/bin/env python3
"""Builds and runs the programs in tests/programs, and judges msafe's verdict on each.

A program is GROUP/NAME.c. NAME.other.c is a second unit, and NAME.plain.c one that plain gcc compiles.
Comments say what must happen:

  // expect: KIND[|KIND]   it dies of SIGABRT with this report, at the line that ends in `// FAULT`
  // expect: clean         it exits 0 with no report, and prints what a plain build prints
  // flags: FLAGS          more compiler flags
  // options: OPTIONS      MSAFE_OPTIONS for the run
  // report: REGEX         must match its stderr; may repeat
  // twin: FLAGS           built again with these flags too, it must be clean; may repeat
"""
import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import support
from support import Failure


@dataclass(frozen=True)
class Trial:
    """One program at one optimization level."""

    source: Path
    level: str
    compiler: list[str]

    def directives(self, key: str) -> list[str]:
        return support.directives(self.source, key)

    def build_and_run(self, compiler: list[str], twin_flags: str = "") -> support.Result:
        with tempfile.TemporaryDirectory(prefix="msafe-program-") as name:
            scratch = Path(name)
            for command in support.program_commands(self.source, compiler, self.level, twin_flags):
                build(scratch, *command)
            return support.run(scratch / "a", cwd=scratch, options=":".join(self.directives("options")))

    def require_clean(self, result: support.Result, twin_flags: str = "") -> None:
        complaint = support.clean_complaint(result)
        if not complaint and result.stdout != self.build_and_run([support.CLANG], twin_flags).stdout:
            complaint = "its output differs from a plain build's"
        if complaint:
            raise Failure(f"twin {twin_flags}: {complaint}" if twin_flags else complaint, result.stderr)

    def require_report(self, result: support.Result, kinds: str) -> None:
        place = f"{self.source.name}:{support.fault_line(self.source)}"
        if complaint := support.report_complaint(result, kinds, place):
            raise Failure(complaint, result.stderr)

    def require_verdict(self) -> None:
        expected = self.directives("expect")
        if len(expected) != 1:
            raise Failure("it needs exactly one `// expect:` line")
        result = self.build_and_run(self.compiler)
        if expected == ["clean"]:
            self.require_clean(result)
        else:
            self.require_report(result, expected[0])
        for pattern in self.directives("report"):
            if not re.search(pattern, result.stderr, re.MULTILINE):
                raise Failure(f"nothing in its error output matches: {pattern}", result.stderr)
        for flags in self.directives("twin"):
            self.require_clean(self.build_and_run(self.compiler, flags), flags)

    def failure(self) -> Failure | None:
        try:
            self.require_verdict()
        except Failure as failure:
            return failure
        except (subprocess.TimeoutExpired, OSError, ValueError, re.error) as error:
            return Failure(str(error))
        return None


def build(scratch: Path, *command: support.Word) -> None:
    result = support.run(*command, cwd=scratch)
    if result.returncode:
        raise Failure(f"{Path(command[0]).name} does not build it", result.stderr)


def find_programs(name: str) -> list[Path]:
    """The programs that a file name or a group's name stands for."""
    if name.endswith(".c"):
        return [Path(name).resolve()] if Path(name).is_file() else []
    return support.programs_in(support.PROGRAMS, f"{name}/*")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cc", default=shlex.quote(str(support.MSAFE_CC)), help="msafe-cc, with any flags")
    parser.add_argument("--levels", default="0,2", help="optimization levels (default 0,2)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="programs to try at once")
    parser.add_argument("--verbose", action="store_true", help="show the error output of each failure")
    parser.add_argument("names", nargs="*", default=["*"], metavar="GROUP|FILE", help="default: every group")
    arguments = parser.parse_args()

    compiler = shlex.split(arguments.cc)
    if "/" in compiler[0]:
        compiler[0] = os.path.abspath(compiler[0])
    sources: set[Path] = set()
    for name in arguments.names:
        sources.update(find_programs(name) or parser.error(f"{name} is neither a group nor a program"))
    levels = [f"-O{level}" for level in arguments.levels.split(",")]
    trials = [Trial(source, level, compiler) for source in sorted(sources) for level in levels]

    failed = set()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for trial, failure in zip(trials, pool.map(Trial.failure, trials)):
            if failure:
                failed.add(trial.source)
                print(f"{trial.source.parent.name}/{trial.source.name} {trial.level}: {failure}", flush=True)
                if arguments.verbose:
                    print(failure.output, flush=True)
    print(f"{len(sources) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
