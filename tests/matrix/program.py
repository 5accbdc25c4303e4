"""Writes cells as C functions of one program, which driver.c runs by name.

Each cell has a faulty line of its own, so a report's line identifies the cell.
"""
from collections.abc import Sequence
from pathlib import Path

from tests.support import CLANG, ROOT, Word

from .cells import Access, Cell, Direction, Means, Motion, Region, Relation, Travel

DRIVER = Path(__file__).with_name("driver.c")
FAULT = " // FAULT"

# These are instrumented, unlike the driver. They are exported, so the optimizer keeps their signatures.
PRELUDE = """\
#include "tests/matrix/driver.h"
#include <stdlib.h>
#include <string.h>

#define APART __attribute__((noinline))
typedef struct { char below[SIZE], middle[SIZE], above[SIZE]; int last; } Record;
typedef struct { long count; char *pointer; } Holder;

_Alignas(ALIGNMENT) char global_a[SIZE] = {1}, global_b[SIZE] = {1};
Record global_record;

APART char *moved(char *origin, long step) { return origin + step; }
APART void store(Holder *holder, char *origin, long step) { holder->pointer = origin + step; }
APART void copy(Holder *to, const Holder *from) { memcpy(to, from, sizeof *to); }
"""


def declare_array(region: Region, name: str) -> list[str]:
    """Brings the array REGION_NAME into scope."""
    if region is Region.HEAP:
        return [f"char *heap_{name} = malloc(SIZE);"]
    return [f"_Alignas(ALIGNMENT) char stack_{name}[SIZE];"] if region is Region.STACK else []


def declare_record(region: Region) -> tuple[list[str], str]:
    """The declarations, and what goes before a member's name."""
    if region is Region.HEAP:
        return ["Record *record = malloc(sizeof *record);"], "record->"
    return (["Record record;"], "record.") if region is Region.STACK else ([], "global_record.")


def objects(cell: Cell) -> tuple[list[str], str, str]:
    """The declarations, and expressions for the origin and for its neighbour."""
    if cell.relation is Relation.SAME_STRUCT:
        lines, record = declare_record(cell.origin)
        return lines, f"{record}middle", record + ("above" if cell.direction is Direction.UP else "below")
    lines = declare_array(cell.origin, "a") + declare_array(cell.target, "b")
    a, b = f"{cell.origin}_a", f"{cell.target}_b"
    if cell.direction is Direction.ACROSS:
        return lines, a, b
    lines += [f"bool in_order = lies_toward({a}, {b}, {cell.direction.name});",
              f"char *origin = in_order ? {a} : {b}, *neighbour = in_order ? {b} : {a};"]
    return lines, "origin", "neighbour"


def faulty_line(cell: Cell, pointer: str) -> str:
    """Touches the `plan.length` bytes from `pointer[plan.first]`."""
    reads = cell.access is Access.READ
    if cell.means is Means.LIBC:
        start = f"{pointer} + plan.first"
        call = f"memcpy(seen, {start}, plan.length);" if reads else f"strncpy({start}, marks, plan.length);"
        return call + FAULT
    if cell.motion is Motion.JUMPING:
        loop, index = "", "0"
    elif cell.direction is Direction.UP:
        loop, index = "for (long i = 0; i < plan.length; i++) ", "i"
    else:
        loop, index = "for (long i = plan.length - 1; i >= 0; i--) ", "i"
    byte = f"{pointer}[plan.first + {index}]"
    return loop + (f"seen[{index}] = {byte};" if reads else f"{byte} = MARK;") + FAULT


def statements(cell: Cell, origin: str) -> list[str]:
    """Moves the pointer by `plan.step`, lets it travel, and uses it."""
    if cell.motion is Motion.LINEAR:
        return [faulty_line(cell, origin)]
    if cell.travel is Travel.ARGUMENT:
        return [f"use_{cell.name}({origin} + plan.step, plan);"]
    stored = ["Holder holder = {0};", f"store(&holder, {origin}, plan.step);"]
    journey = {Travel.NOWHERE: [f"char *p = {origin} + plan.step;"],
               Travel.RETURNED: [f"char *p = moved({origin}, plan.step);"],
               Travel.STORED: [*stored, "char *p = holder.pointer;"],
               Travel.COPIED: [*stored, "Holder second;", "copy(&second, &holder);",
                               "char *p = second.pointer;"]}[cell.travel]
    return [*journey, faulty_line(cell, "p")]


def function(head: str, body: list[str]) -> list[str]:
    return [f"{head} {{", *(f"    {line}" for line in body), "}", ""]


def functions(cell: Cell) -> list[str]:
    declarations, origin, neighbour = objects(cell)
    shape = ", ".join(axis.name for axis in (cell.relation, cell.direction, cell.motion, cell.access))
    callee = function(f"APART void use_{cell.name}(char *p, Plan plan)", [faulty_line(cell, "p")])
    return (callee if cell.travel is Travel.ARGUMENT else []) + function(f"static void {cell.name}(void)", [
        *declarations, f"Plan plan = plan_access({origin}, {neighbour}, (Shape){{{shape}}});",
        *statements(cell, origin), "check_result();"])


class Program:
    """The source of some cells, saved in a folder."""

    def __init__(self, cells: Sequence[Cell], folder: Path) -> None:
        lines = [*PRELUDE.splitlines(), "", *(line for cell in cells for line in functions(cell)),
                 "const Cell cells[] = {", *(f'    {{"{cell.name}", {cell.name}}},' for cell in cells),
                 "    {NULL, NULL}};", ""]
        self.source = folder / "matrix.c"
        self.executable = folder / "matrix"
        self.source.write_text("\n".join(lines))
        faults = [number for number, line in enumerate(lines, 1) if line.endswith(FAULT)]
        self.places = {cell: f"{self.source.name}:{line}" for cell, line in zip(cells, faults, strict=True)}

    def build_commands(self, *compiler: Word) -> list[list[Word]]:
        """The driver is plain code, so that only a cell's own access can be reported."""
        driver = self.source.with_name("driver.o")
        return [[CLANG, "-I", ROOT, "-c", DRIVER, "-o", driver],
                [*compiler, "-I", ROOT, self.source, driver, "-o", self.executable]]
