"""Finds the inputs on which a program is worth running: the oracle tries many, and those at an edge stay."""
import random
from dataclasses import dataclass

from .compose import Program

Inputs = tuple[int, int, int]
TRIES = 120
MAX_FAULTY, MAX_CLEAN = 3, 2
WRAPS = (2**7, 2**8, 2**15, 2**16, 2**30, 2**31, -2**31, 2**32, 2**61, 2**62, 2**63)


@dataclass(frozen=True)
class Verdict:
    kind: str  # "clean", a report's kind, or another way to end
    line: int = 0  # of a report, counted from the program's first
    result: int = 0  # of a clean run

    def __str__(self) -> str:
        return f"clean with {self.result}" if self.kind == "clean" else f"{self.kind} on line {self.line}"


@dataclass(frozen=True)
class Case:
    """A run, with what oracle.c says of it."""
    inputs: Inputs
    truth: Verdict
    distance: int
    steps: int
    overflowed: bool


def candidates(program: Program) -> list[Inputs]:
    chooser = random.Random(program.seed // 2)

    def near(*bases: int) -> int:
        value = chooser.choice(bases) + chooser.choice((-2, -1, -1, 0, 0, 0, 1, 1, 2))
        if chooser.random() < 0.12:
            value += chooser.choice(WRAPS)
        return (value + 2**63) % 2**64 - 2**63

    def one() -> Inputs:
        x = near(*program.edges, 2, 4, 8, 40, chooser.randrange(300))
        y = near(*program.edges, 0, 0, x, x, x, x // 2, chooser.randrange(256))
        return x, y, near(*program.edges, 0, 0, 2, x, y, x - y, chooser.randrange(64))

    return list(dict.fromkeys(one() for _ in range(TRIES)))


def choose(cases: list[Case]) -> list[Case]:
    """The slightest and the grossest faults, and the clean runs that come nearest to them or to an edge."""
    faulty = sorted((case for case in cases if case.truth.kind not in ("clean", "void")),
                    key=lambda case: (case.distance, -case.steps))
    slightest = {(case.truth, case.overflowed): case for case in reversed(faulty)}
    chosen = list(dict.fromkeys([*faulty[:1], *faulty[-1:], *slightest.values()]))[:MAX_FAULTY]
    clean = sorted((case for case in cases if case.truth.kind == "clean"),
                   key=lambda case: (case.distance, -case.steps))
    if chosen and clean:
        nearest = min(clean, key=lambda case: sum(abs(a - b) for a, b in zip(case.inputs, chosen[0].inputs)))
        clean.insert(0, nearest)
    return chosen + list(dict.fromkeys(clean))[:MAX_CLEAN]
