"""Many programs in one translation unit: its builds, its runs, and what they must agree on.

Every build must give the verdict of -fmsafe-prune=none. That in turn must give the oracle's, except where an
optimizer is free to differ: after a memory error or a signed overflow.
"""
import json
import re
from collections import Counter
from pathlib import Path

from tests import support

from .cases import Case, Inputs, Verdict, candidates, choose
from .compose import Program, generate

HERE = Path(__file__).resolve().parent
PRELUDE = (HERE / "prelude.h").read_text()
UNIT_SIZE = 100  # programs, in a long run
ERRORS_SHOWN = 4000  # the last characters of a failed command
OPTIMIZATIONS = ("-O2", "-O0", "-O2", "-O1", "-O2", "-O3")
REFERENCE = "-fmsafe-prune=none"
# The last level has every prover's proofs and is the slowest to build, so one build serves for the audit too.
BUILDS = ("-fmsafe-prune=peano", "-fmsafe-prune=symbolic", "-fmsafe-prune=smt -fmsafe-audit")
COMMON_FLAGS = ("-w", "-fuse-ld=gold", f"-I{support.ROOT}")
ORACLE_FLAGS = ("-DORACLE", "-include", "tests/generator/oracle.h", "-fsanitize-minimal-runtime",
                "-fsanitize=signed-integer-overflow,integer-divide-by-zero,pointer-overflow",
                "-fno-sanitize-link-runtime")
MAIN = """
long strtol(const char *text, char **end, int base);
int printf(const char *format, ...);

int main(int count, char **words) {
    if (count != 4) return 2;
    printf("%%lu\\n", %s(strtol(words[1], 0, 10), strtol(words[2], 0, 10), strtol(words[3], 0, 10)));
    return 0;
}
"""


def succeed(*command: support.Word, cwd: Path, stdin: str = "") -> support.Result:
    result = support.run(*command, cwd=cwd, stdin=stdin, options="symbolize=0:exitcode=1")
    if result.returncode:
        raise support.Failure(f"{' '.join(map(str, command))}: status {result.returncode}\n"
                              f"{result.stderr[-ERRORS_SHOWN:]}")
    return result


def build_mains(folder: Path) -> None:
    """Compiles the objects that all units share."""
    succeed(support.CLANG, "-O1", f"-I{support.ROOT}", "-c", HERE / "driver.c", HERE / "oracle.c", cwd=folder)


def standalone(program: Program, cases: list[Case]) -> str:
    """A file that takes x, y and z as its arguments. Its lines count from the program's first."""
    notes = [f"// seed {program.seed}: {f'has {program.bug}' if program.bug else 'correct'}",
             *(f"// {' '.join(map(str, case.inputs))}: {case.truth}" for case in cases)]
    return "\n".join([*notes, PRELUDE, "#line 1", *program.lines, MAIN % program.name])


class Unit:
    def __init__(self, seeds: range, folder: Path, mains: Path) -> None:
        """Writes the programs and asks the oracle for their cases. build_mains has filled `mains`."""
        self.folder = folder
        self.mains = mains
        self.programs = [generate(seed) for seed in seeds]
        self.tally: Counter[str] = Counter()
        lines = [line for program in self.programs for line in ("#line 1", *program.lines)]
        table = f"u64 (*const programs[])() = {{{', '.join(program.name for program in self.programs)}}};\n"
        (folder / "unit.c").write_text("\n".join([PRELUDE, *lines, table]))
        self.cases = self._find_cases()

    def _run(self, executable: str, runs: list[tuple[int, Inputs]]) -> support.Result:
        lines = "".join(f"{index} {x} {y} {z}\n" for index, (x, y, z) in runs)
        return succeed(self.folder / executable, cwd=self.folder, stdin=lines)

    def _find_cases(self) -> list[list[Case]]:
        succeed(support.CLANG, *COMMON_FLAGS, *ORACLE_FLAGS, "unit.c", self.mains / "oracle.o",
                "-o", "oracle", cwd=self.folder)
        runs = [(index, each) for index, program in enumerate(self.programs) for each in candidates(program)]
        tried: list[list[Case]] = [[] for _ in self.programs]
        for (index, inputs), answer in zip(runs, self._run("oracle", runs).stdout.splitlines(), strict=True):
            kind, *numbers = answer.split()
            line, result, distance, steps, overflowed = map(int, numbers)
            tried[index].append(Case(inputs, Verdict(kind, line, result), distance, steps, bool(overflowed)))
        return [choose(cases) for cases in tried]

    def _lines_of(self, offsets: list[str]) -> dict[str, int]:
        answers = succeed(support.CLANG.replace("clang", "llvm-symbolizer"), "--output-style=JSON", "-e",
                          "checked", cwd=self.folder, stdin="".join(f"{offset}\n" for offset in offsets))
        return {offset: json.loads(answer)["Symbol"][0]["Line"]
                for offset, answer in zip(offsets, answers.stdout.splitlines(), strict=True)}

    def _verdicts(self, flags: str) -> list[Verdict]:
        """Of all the cases, in order. The checks are in the IR, so the quickest code generator will do."""
        succeed(support.MSAFE_CC, *COMMON_FLAGS, *flags.split(), "-c", "-emit-llvm", "unit.c",
                cwd=self.folder)
        succeed(support.MSAFE_CC, *COMMON_FLAGS, "-O0", "unit.bc", self.mains / "driver.o", "-o", "checked",
                cwd=self.folder)
        runs = [(index, case.inputs) for index, cases in enumerate(self.cases) for case in cases]
        output = self._run("checked", runs).stderr
        summary = re.compile(r"(?m)^SUMMARY: msafe: (\S+) \S*\+(0x[0-9a-f]+)")
        lines = self._lines_of([offset for _, offset in summary.findall(output)])
        verdicts = []
        for text, status in re.findall(r"(?ms)(.*?)^status (\d+)\n", output):
            if report := summary.search(text):
                verdicts.append(Verdict(report[1], lines[report[2]]))
            elif result := re.fullmatch(r"result (\d+)\n", text):
                verdicts.append(Verdict("clean", result=int(result[1])))
            else:
                verdicts.append(Verdict(f"wait status {status}"))
        return verdicts

    def judge(self, optimization: str) -> dict[int, str]:
        """By the seed of each program that fails: what went wrong, and then a file that shows it."""
        owners = [(program, case) for program, cases in zip(self.programs, self.cases) for case in cases]
        failures: dict[int, str] = {}

        def fail(program: Program, case: Case, complaint: str) -> None:
            arguments = " ".join(map(str, case.inputs))
            failures.setdefault(program.seed, f"on {arguments}, {complaint}\n{standalone(program, [case])}")

        reference = self._verdicts(f"{optimization} {REFERENCE}")
        for (program, case), verdict in zip(owners, reference, strict=True):
            faulty = case.truth.kind != "clean"
            self.tally.update({"runs": 1, "faulty": faulty, "reported": faulty and verdict.kind != "clean"})
            if faulty and not program.bug:
                fail(program, case, f"a program that is meant to be correct has a {case.truth}")
            if verdict != case.truth and (optimization == "-O0" or not (faulty or case.overflowed)):
                fail(program, case, f"{optimization} {REFERENCE} gives {verdict}; the truth is {case.truth}")
        for build in BUILDS:
            verdicts = self._verdicts(f"{optimization} {build}")
            for (program, case), wanted, verdict in zip(owners, reference, verdicts, strict=True):
                if verdict != wanted:
                    fail(program, case, f"{optimization} {build} gives {verdict}; {REFERENCE} gives {wanted}")
        return failures
