"""The rows of tests/long/compare's table: each kind of bug, with the cells and programs that have it."""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from support import ROOT

from tests.matrix.cells import CELLS, Cell, Means, Mode, Motion, Relation, Travel
from tests.support import PROGRAMS, directives, programs_in

MISSED = ROOT / "tests" / "long" / "inputs" / "missed"
FREED = ("heap-use-after-free", "double-free", "bad-free")
ENDED = ("stack-use-after-return", "stack-use-after-scope")

Run = tuple[Cell, Mode]


@dataclass(frozen=True)
class Row:
    key: str
    title: str
    runs: Sequence[Run] = ()
    programs: Sequence[Path] = ()
    faulty: bool = True
    promised: bool = True  # a wrong verdict from msafe is a failure


def verdict(source: Path) -> str:
    return directives(source, "expect")[0]


def faulty(group: str, kinds: Sequence[str] = ()) -> list[Path]:
    """The group's programs that have a bug, of one of the kinds if any is given."""
    return [source for source in programs_in(PROGRAMS, f"{group}/*")
            if verdict(source) != "clean" and (not kinds or verdict(source) in kinds)]


def row_of(cell: Cell) -> str:
    if cell.relation is Relation.SAME_STRUCT:
        return "subobject"
    if cell.travel is not Travel.NOWHERE:
        return "stray"
    if cell.motion is Motion.JUMPING:
        return "far"
    return "libc" if cell.means is Means.LIBC else "adjacent"


def group_row(group: str, title: str) -> Row:
    return Row(group, title, [(cell, Mode.FAULTY) for cell in CELLS if row_of(cell) == group], faulty(group))


def missed_row(prefix: str, title: str) -> Row:
    return Row(prefix, title, programs=programs_in(MISSED, f"{prefix}_*"), promised=False)


ROWS = [
    group_row("adjacent", "Overflow into the adjacent bytes"),
    group_row("libc", "Overflow or other misuse in a libc call"),
    group_row("far", "Overflow that jumps"),
    group_row("stray", "Stray: passed, returned or stored after the jump"),
    group_row("subobject", "Overflow from an array member into the next"),
    Row("freed", "Early use after free; double or bad free", programs=faulty("temporal", FREED)),
    group_row("reuse", "Late use: after churn, or after the frame's reuse"),
    Row("ended", "Use of a returned frame or an ended scope", programs=faulty("temporal", ENDED)),
    group_row("optimized", "Bug that the optimizer deletes"),
    group_row("leak", "Leak"),
    group_row("pool", "Bug inside a custom allocator's block"),
    missed_row("uninitialized", "Uninitialized read"),
    missed_row("member", "Overflow of an escaped or trailing member"),
    missed_row("plain", "Overflow in uninstrumented code"),
    missed_row("mapped", "Overflow in memory from `mmap`"),
    missed_row("hidden", "Late use of a pointer hidden by xor"),
    missed_row("laundered", "Stray made by integer arithmetic"),
    Row("twins", "False reports: the matrix's twins", [(cell, twin) for cell in CELLS for twin in cell.twins],
        faulty=False),
    Row("clean", "False reports: correct programs", programs=programs_in(PROGRAMS, "clean/*"), faulty=False),
]
