"""Run one command and learn what it cost, by way of meter.c, so that Python's own memory is not counted."""
import os
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import BenchError
from .variants import CLANG

# Every checker runs with its default options.
OPTION_VARIABLES = ("ASAN_OPTIONS", "LSAN_OPTIONS", "MSAFE_OPTIONS", "VALGRIND_OPTS")


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float  # user and system, of all threads and children
    peak_kib: int


@dataclass(frozen=True)
class Outcome:
    status: int  # negative for a signal
    stdout: bytes
    stderr: str
    cost: Cost

    def require_success(self, subject: str) -> None:
        if self.status > 0:
            raise BenchError(f"{subject} exited with status {self.status}\n{self.stderr}")
        if self.status < 0:
            cause = f"signal {-self.status} ({signal.strsignal(-self.status)})"
            raise BenchError(f"{subject} died of {cause}\n{self.stderr}")


class Meter:
    def __init__(self, folder: Path) -> None:
        """Compile meter.c into a folder that outlives this object."""
        self._executable = folder / "meter"
        source = Path(__file__).with_suffix(".c")
        subprocess.run([CLANG, "-O2", source, "-o", self._executable], check=True)

    def run(self, command: Sequence[str]) -> Outcome:
        environment = {name: value for name, value in os.environ.items() if name not in OPTION_VARIABLES}
        with tempfile.NamedTemporaryFile("r") as record:
            process = subprocess.run([self._executable, record.name, *command], env=environment,
                                     stdin=subprocess.DEVNULL, capture_output=True)
            stderr = process.stderr.decode(errors="replace")
            if process.returncode != 0:
                raise BenchError(f"could not measure {command[0]}\n{stderr}")
            status, seconds, peak = record.read().split()
        cost = Cost(float(seconds), int(peak))
        return Outcome(os.waitstatus_to_exitcode(int(status)), process.stdout, stderr, cost)
