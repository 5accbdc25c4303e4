"""What the long runs of `msafe check` share: running it, measuring it, and reading its answer."""
import argparse
import json
import os
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import support

PROVED, ERROR, UNPROVED = range(3)
TIMED_OUT = 124


@dataclass(frozen=True)
class Answer:
    """The fields of --format=json, and what the check cost."""
    status: int
    counts: dict[str, int]
    diagnostics: list[dict[str, Any]]
    notes: list[str]
    seconds: float
    megabytes: int

    @property
    def errors(self) -> list[dict[str, Any]]:
        return [each for each in self.diagnostics if each["severity"] == "error"]

    def __str__(self) -> str:
        lines = ["{file}:{line}: {severity}: {kind}: {message}".format(**each) for each in self.diagnostics]
        return "\n".join([*lines, *self.notes])


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = support.argument_parser(description)
    parser.add_argument("--with", dest="options", type=shlex.split, default=[], metavar="OPTIONS",
                        help="more options for msafe check, as in --with='--audit --unwind 8'")
    return parser


def check(*arguments: support.Word, cwd: Path, seconds: int) -> Answer:
    """Fails if there is no answer in time, or if one method refutes another."""
    command = ["timeout", str(seconds), support.MSAFE, "check", "--format=json", *arguments]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as complaints:
        start = time.monotonic()
        process = subprocess.Popen(list(map(str, command)), cwd=cwd, stdin=subprocess.DEVNULL, stdout=output,
                                   stderr=complaints)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        complaints.seek(0)
        if process.returncode == TIMED_OUT:
            raise support.Failure(f"the check does not end in {seconds} s")
        if process.returncode not in (PROVED, ERROR, UNPROVED):
            raise support.Failure(f"status {process.returncode}", complaints.read().decode(errors="replace"))
        fields = json.load(output)
    answer = Answer(process.returncode, fields["counts"], fields["diagnostics"], fields["notes"], elapsed,
                    usage.ru_maxrss // 1024)
    for error in answer.errors:
        if error["refutes"]:
            raise support.Failure(f"{error['refutes']} proved line {error['line']}, which fails", str(answer))
    return answer


def replay(answer: Answer, program: list[support.Word], folder: Path) -> int:
    """Builds the program, which must fail on each witness as its error says. Returns how many there were."""
    errors = [error for error in answer.errors if error["witness"]]
    if errors:
        support.succeed(*support.VERIFYING_MSAFE_CC, "-O0", "-w", *program, "-o", "program", cwd=folder)
    for error in errors:
        place = f"{Path(error['file']).name}:{error['line']}"
        result = support.run(folder / error["witness"], "./program", cwd=folder)
        if complaint := support.report_complaint(result, error["kind"], place):
            raise support.Failure(f"the witness of {place}, {error['inputs']}: {complaint}",
                                  f"{answer}\n{result.stderr}")
    return len(errors)
