"""Uses of a block without a loop: what one access, branch or merge says of the next."""
from .blocks import Block, Length, allocate, any_length, below, input_below, release, touch
from .draft import Draft


def single(draft: Draft, block: Block) -> None:
    index = input_below(draft, block.length)
    if draft.chance(0.3):
        slot = draft.variable("struct { long other, index; }", f"{{z, {index}}}", "slot")
        alias = draft.variable("long *", f"z & 1 ? &{slot}.other : &{slot}.{draft.slip('other', 'index')}")
        draft.line(f"*{alias} += 1;")
        index = f"{slot}.index"
    touch(draft, block.pointer, index)


def arithmetic(draft: Draft, block: Block) -> None:
    """An index whose greatest value is worked out here, and is a table's last."""
    text, largest = "(u8)y", 255
    for _ in range(draft.pick(1, 2, 3)):
        k = draft.pick(1, 2, 3, 5, 7, 12)
        text, largest = draft.pick(
            (f"({text} >> {k % 4})", largest >> k % 4), (f"({text} / {k})", largest // k),
            (f"({text} % {k + 1})", min(largest, k)), (f"({text} & {k})", min(largest, k)),
            (f"({text} + {k})", largest + k), (f"({text} * {k % 3 + 1})", largest * (k % 3 + 1)),
            (f"({largest} - {text})", largest), (f"({text} + (z & {k}))", largest + k),
            (f"(z & 1 ? {text} : {k})", max(largest, k)))
    draft.edges += [255, largest]
    table = allocate(draft, Length(str(largest + 1), "int", largest + 1, constant=True), block.element)
    touch(draft, table.pointer, f"{text}{draft.slip('', ' + 1', ' - 1')}")
    release(draft, table)


def neighbours(draft: Draft, block: Block) -> None:
    """Accesses at constant distances, some of them on one side of a branch."""
    width = draft.pick(2, 3, 4, 8)
    first = draft.variable("size_t", "y", "k")
    fits = f"{first} < {block.length} && {block.length} - {first} >= {width}"
    draft.leave_if("!(%s)" % draft.slip(fits, f"{first} + {width} <= {block.length}", f"{fits} - 1", "1"))
    for _ in range(draft.pick(2, 3, 4)):
        offset = draft.pick(0, width - 1, width // 2)
        with draft.braces(draft.pick("", "", "if (z & 1)", "if (z & 2)")):
            touch(draft, block.pointer, f"{first} + {draft.slip(offset, width, -1)}")
        if draft.chance(0.2):
            draft.leave_if("z & 4")


def next_byte(draft: Draft, block: Block) -> None:
    """A byte, and then on one path the byte beside it."""
    text = allocate(draft, block.length, "u8")
    index = draft.variable("long", f"(u64)y % {block.length}", "k")
    side, exists = draft.pick(("+", f"{index} + 1 < {block.length}"), ("-", f"{index} > 0"))
    touch(draft, text.pointer, index)
    with draft.braces(f"if (z & 1 && {draft.likely_slip(exists, '1')})"):
        touch(draft, text.pointer, f"{index} {side} 1")
    release(draft, text)


def vouched(draft: Draft, block: Block) -> None:
    """The block's ends are touched first, perhaps only on one path, and then something between them."""
    last = input_below(draft, block.length, "z")
    touch(draft, block.pointer, 0)
    with draft.braces(draft.pick("", "if (x & 1)")):
        touch(draft, block.pointer, last)
    touch(draft, block.pointer, input_below(draft, Length(f"({last} + 1)", "long", block.length.limit)))


def either(draft: Draft, block: Block) -> None:
    other = allocate(draft, any_length(draft), block.element)
    pointer = draft.variable(f"{block.element} *", f"z & 1 ? {block.pointer} : {other.pointer}", "p")
    length = draft.variable("long", f"z & {draft.slip(1, 2)} ? {block.length} : {other.length}", "n")
    limit = max(block.length.limit, other.length.limit)
    touch(draft, pointer, input_below(draft, Length(length, "long", limit)))
    release(draft, other)


def library(draft: Draft, block: Block) -> None:
    first = input_below(draft, block.length)
    count = draft.variable("size_t", "z", "m")
    fits = below(draft, count, f"{block.length} - {first} + 1")
    draft.leave_if(f"!({draft.slip(fits, f'{first} + {count} <= {block.length}')})")
    part, size = f"{block.pointer} + {first}", f"{count} * sizeof({block.element})"
    draft.line(draft.pick(f"memset({part}, 7, {size});", f"memmove({block.pointer}, {part}, {size});",
                          f"memmove({part}, {block.pointer}, {size});"))


USES = (single, single, arithmetic, arithmetic, neighbours, next_byte, next_byte, vouched, either, library)
