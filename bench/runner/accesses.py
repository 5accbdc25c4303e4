"""What became of each program's accesses: those in its code, and those that one run of it executes."""
import re
from dataclasses import dataclass, replace
from statistics import mean

from .build import Builder
from .errors import BenchError
from .meter import Meter
from .programs import Group, Program
from .report import align
from .variants import Variant

COUNTS = re.compile(r"^msafe: .*: \d+ accesses, (\d+) proved, (\d+) merged, (\d+) hoisted, (\d+) checked$",
                    re.MULTILINE)


@dataclass(frozen=True)
class Shares:
    proved: float
    merged: float
    hoisted: float
    checked: float


@dataclass(frozen=True)
class Accesses:
    in_code: Shares
    executed: Shares

    def cells(self) -> list[float]:
        code = self.in_code
        return [code.proved, code.merged, code.hoisted, 1 - code.checked, self.executed.checked]


def shares_in(messages: str) -> Shares:
    totals = [sum(map(int, column)) for column in zip(*COUNTS.findall(messages))]
    if not sum(totals):
        raise BenchError("no access was counted; the variant must be built by msafe-cc")
    return Shares(*(total / sum(totals) for total in totals))


def count_accesses(builder: Builder, meter: Meter, program: Program, variant: Variant) -> Accesses:
    flags = (*variant.flags, "-fmsafe-stats", "-fmsafe-count")
    binary = builder.build(program, replace(variant, name=f"{variant.name}-counted", flags=flags))
    outcome = meter.run(binary.command)
    outcome.require_success(variant.name)
    return Accesses(shares_in(binary.messages), shares_in(outcome.stderr))


def as_text(variant: Variant, counted: dict[Program, Accesses]) -> str:
    rows = {program.name: accesses.cells() for program, accesses in counted.items()}
    if real := [accesses.cells() for program, accesses in counted.items() if program.group == Group.SUITE]:
        rows["mean of the suite"] = [mean(column) for column in zip(*real)]
    heading = [variant.name, "proved", "merged", "hoisted", "all three", "executed, checked"]
    return align([heading, *([name, *(f"{share:.1%}" for share in cells)] for name, cells in rows.items())])
