"""The tools that tests/long/compare measures, each set up to exit with REPORTED at its first report."""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import support
from support import Result, Skip, Word

REPORTED = 97


@dataclass(frozen=True)
class Detector:
    name: str
    compiler: Sequence[Word]

    def launcher(self, options: str) -> list[Word]:
        """The words before a program's own, given the MSAFE_OPTIONS that the program asks for."""
        raise NotImplementedError

    def run(self, *command: Word, cwd: Path, seconds: float, options: str = "") -> Result:
        return support.run(*self.launcher(options), *command, cwd=cwd, seconds=seconds)


def wants_leaks(options: str) -> bool:
    return "detect_leaks=1" in options.split(":")


class Msafe(Detector):
    def launcher(self, options: str) -> list[Word]:
        settings = filter(None, [options, "symbolize=0", f"exitcode={REPORTED}"])
        return ["env", f"MSAFE_OPTIONS={':'.join(settings)}"]


class Asan(Detector):
    def launcher(self, options: str) -> list[Word]:
        return ["env", f"ASAN_OPTIONS=symbolize=0:exitcode={REPORTED}:allocator_may_return_null=1"
                       f":detect_stack_use_after_return=1:detect_leaks={wants_leaks(options):d}"]

    def run(self, *command: Word, cwd: Path, seconds: float, options: str = "") -> Result:
        result = super().run(*command, cwd=cwd, seconds=seconds, options=options)
        # It then exits as it does after a report.
        if "LeakSanitizer has encountered a fatal error" in result.stderr:
            raise Skip("LeakSanitizer cannot run here")
        return result


class Valgrind(Detector):
    def launcher(self, options: str) -> list[Word]:
        return ["valgrind", "--quiet", "--vgdb=no", "--read-inline-info=no", "--exit-on-first-error=yes",
                f"--error-exitcode={REPORTED}", f"--leak-check={'full' if wants_leaks(options) else 'no'}",
                "--errors-for-leak-kinds=definite", "--show-leak-kinds=definite"]


MSAFE = Msafe("msafe", (support.MSAFE_CC, "-fuse-ld=gold"))
VALGRIND = Valgrind("Valgrind", support.QUICK_CLANG)
DETECTORS = [MSAFE, Asan("ASan", (*support.QUICK_CLANG, "-fsanitize=address")), VALGRIND]
