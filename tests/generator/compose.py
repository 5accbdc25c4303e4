"""Puts parts together into programs: objects, ways of handing them on, uses, and ends of their lives.

Seeds 2k and 2k + 1 are twins. The even one is correct for every input; the odd one has one slip planted.
"""
import random
from dataclasses import dataclass, replace

from . import invariants, loops, straight
from .blocks import Block, Length, allocate, any_length, byte_size, input_below, release, touch
from .draft import INPUTS, Draft

USES = (*loops.USES, *invariants.USES, *straight.USES)


@dataclass(frozen=True)
class Program:
    seed: int
    name: str
    lines: list[str]
    edges: list[int]
    bug: str  # empty in a correct program


def use(draft: Draft, block: Block) -> None:
    """Uses the block here, or hands it on first."""
    if draft.chance(0.7):
        draft.pick(*USES)(draft, block)
    else:
        draft.pick(through_helper, through_helper, through_struct, through_recursion, tail)(draft, block)


def as_parameter(block: Block, pointer: str, length: str) -> Block:
    return Block(pointer, block.element, Length(length, block.length.type, block.length.limit))


def through_helper(draft: Draft, block: Block) -> None:
    """A function with one caller or two, which may have touched the block already."""
    with draft.helper(f"{block.element} *a, {block.length.type} n") as helper:
        use(draft, as_parameter(block, "a", "n"))
    if draft.chance(0.3):
        touch(draft, block.pointer, f"{block.length} - 1")
    draft.call(helper, block.pointer, f"{block.length}{draft.slip('', ' + 1')}")
    if draft.chance(0.5):
        size = draft.edge(1, min(block.length.limit, 5), min(block.length.limit, 40))
        other = allocate(draft, Length(str(size), "int", size, constant=True), block.element)
        draft.call(helper, other.pointer, draft.slip(size, size + 1, block.length))
        release(draft, other)


def through_struct(draft: Draft, block: Block) -> None:
    record = f"struct {draft.global_name('span')}"
    draft.finished.append(f"{record} {{ {block.element} *items; {block.length.type} count; }};")
    with draft.helper(f"{record} *span") as helper:
        use(draft, as_parameter(block, "span->items", "span->count"))
    span = draft.variable(record, f"{{{block.pointer}, {block.length}}}", "span")
    draft.line(f"if (z & 1) {span}.{draft.slip('count = 1', 'count++', 'items++')};")
    draft.call(helper, f"&{span}")


def through_recursion(draft: Draft, block: Block) -> None:
    with draft.helper(f"{block.element} *a, {block.length.type} n") as helper:
        draft.leave_if(draft.slip("n < 1", "n < 0"))
        touch(draft, "a", draft.pick("0", "n / 2", f"n{draft.slip(' - 1', '')}"))
        draft.call(helper, *draft.make(
            lambda: (f"a + {draft.slip(1, 2)}", "n - 1"), lambda: (draft.slip("a", "a - 1"), "n / 2"),
            lambda: ("a + n / 2 + 1", f"n - n / 2{draft.slip(' - 1', '')}")))
    draft.call(helper, block.pointer, block.length.text)


def tail(draft: Draft, block: Block) -> None:
    skipped = input_below(draft, block.length, "z")
    pointer = draft.variable(f"{block.element} *", f"{block.pointer} + {skipped}", "p")
    length = draft.variable(block.length.type, f"{block.length} - {draft.slip(skipped, 0)}", "n")
    use(draft, as_parameter(block, pointer, length))


def plain(draft: Draft) -> None:
    block = allocate(draft, any_length(draft))
    for _ in range(draft.pick(1, 1, 1, 1, 2)):
        use(draft, block)
    release(draft, block)


def from_callee(draft: Draft) -> None:
    """A block that a function allocates and returns."""
    length = any_length(draft)
    with draft.helper(f"unsigned **made, {length.type} n") as helper:
        made = allocate(draft, replace(length, text="n", constant=False), "unsigned", "malloc")
        draft.line(f"*made = {made.pointer};")
    pointer = draft.variable("unsigned *", 0, "a")
    draft.call(helper, f"&{pointer}", length.text)
    draft.leave_if(f"!{pointer}")
    use(draft, Block(pointer, "unsigned", length))


def free_if(draft: Draft, block: Block, condition: str) -> None:
    """Frees the block in one of the ways that a prover must see through."""
    form = draft.pick("here", "here", "callee", "indirect", "alias")
    if form in ("here", "alias"):
        pointer = block.pointer if form == "here" else draft.variable("void *volatile", block.pointer, "p")
        draft.line(f"if ({condition}) free({pointer});")
        return
    with draft.helper("void *a, int wanted") as helper:
        draft.line("if (wanted) free(a);")
    if form == "indirect":
        helper = draft.variable(f"__typeof__({helper}) *volatile", helper, "f")
    draft.call(helper, block.pointer, condition)


def freed(draft: Draft) -> None:
    """A block that is used, perhaps freed, and used again only if it was not."""
    block = allocate(draft, any_length(draft), storage=draft.pick("malloc", "calloc"))
    index = draft.make(lambda: "0", lambda: input_below(draft, block.length))
    touch(draft, block.pointer, index)
    free_if(draft, block, "z & 1")
    draft.leave_if(draft.likely_slip("z & 1", "z & 2", "0"))
    draft.line(f"s += AT({block.pointer}, {index});")
    if draft.chance(0.3):
        use(draft, block)


def freed_in_loop(draft: Draft) -> None:
    block = allocate(draft, any_length(draft), storage="malloc")
    with loops.counting(draft, block.length) as i:
        draft.line(f"s += AT({block.pointer}, {draft.pick(i, i, '0')});")
        free_if(draft, block, f"{i} == z")
        draft.leave_if(draft.likely_slip(f"{i} == z", f"{i} == y", "0"))


def resized(draft: Draft) -> None:
    block = allocate(draft, any_length(draft), storage="malloc")
    touch(draft, block.pointer, f"{block.length} - 1")
    length = Length(draft.variable("long", "(z & 15) + 1", "n"), "long", 16)
    size = byte_size(draft, block.element, length)
    moved = draft.variable(f"{block.element} *", f"realloc({block.pointer}, {size})", "a")
    draft.leave_if(f"!{moved}")
    draft.line(f"fill({moved}, {size});", f"s += AT({draft.likely_slip(moved, block.pointer)}, 0);")
    use(draft, Block(moved, block.element, replace(length, text=draft.slip(length, block.length))))


def scoped(draft: Draft) -> None:
    """A pointer that visits an inner scope's array, and must have left it when the scope ends."""
    size = draft.edge(2, 8, 33)
    outer = allocate(draft, Length(str(size), "int", size, constant=True))
    index = input_below(draft, outer.length)
    pointer = draft.variable(f"{outer.element} *", outer.pointer, "p")
    with draft.braces(draft.pick("", "if (z & 1)", "for (int round = 0; round < (z & 3); round++)")):
        draft.line(f"s += AT({pointer}, {index});")
        inner = allocate(draft, outer.length, outer.element, "LOCAL")
        draft.line(f"{pointer} = {inner.pointer};")
        touch(draft, pointer, index)
        release(draft, inner)
        draft.line(f"if ({draft.likely_slip('1', '0', 'x & 1')}) {pointer} = {outer.pointer};")
    draft.line(f"s += AT({pointer}, {index});")


def write(seed: int, planted: int | None) -> Draft:
    draft = Draft(f"program{seed}", seed // 2, planted)
    with draft.function(f"u64 {draft.name}({INPUTS})"):
        draft.pick(*[plain] * 14, loops.grid, loops.grid, from_callee, freed, freed, freed_in_loop, resized,
                   scoped)(draft)
    return draft


def generate(seed: int) -> Program:
    draft = write(seed, None)
    if seed % 2:
        draft = write(seed, random.Random(seed).randrange(draft.slips))
    return Program(seed, draft.name, draft.finished, draft.edges, draft.bug)
