"""Uses of a block that are safe only by a relation that a loop keeps."""
from .blocks import Block, Length, allocate, below, input_below, integer_type, release, touch
from .draft import Draft
from .loops import counting, trip_count

OPERATIONS = Length("((z & 63) + 1)", "int", 64)


def two_indices(draft: Draft, block: Block) -> None:
    type_name = integer_type(draft, block.length.limit)
    low = draft.variable(type_name, 0, "low")
    high = draft.variable(type_name, f"{block.length}{draft.slip(' - 1', '')}", "high")
    with draft.braces(f"for (; {low} {draft.slip('<', '<=', '!=')} {high}; {low}++, {high}--)"):
        touch(draft, block.pointer, low)
        touch(draft, block.pointer, high)


def binary_search(draft: Draft, block: Block) -> None:
    closed = draft.chance(0.5)
    type_name = integer_type(draft, 2 * block.length.limit, signed=closed)
    low = draft.variable(type_name, 0, "low")
    high = draft.variable(type_name, draft.slip(f"{block.length} - {+closed}",
                                                f"{block.length} + {1 - closed}"), "high")
    with draft.braces(f"for (; {low} {'<=' if closed else draft.slip('<', '<=')} {high};)"):
        halves = f"({type_name})({low} + {high}) / 2", f"{low} + ({high} - {low}{draft.slip('', ' + 1')}) / 2"
        middle = draft.variable(type_name, draft.pick(*halves), "middle")
        draft.line(f"s += AT({block.pointer}, {middle});",
                   f"if ({middle} < y) {low} = {middle} + 1;", f"else {high} = {middle} - {+closed};")


def state(draft: Draft, block: Block) -> tuple[str, str, str]:
    """A pointer, its capacity and a position that starts at 0: variables, or members of a struct."""
    type_name = integer_type(draft, block.length.limit + 1)
    if draft.chance(0.5):
        return block.pointer, block.length.text, draft.variable(type_name, 0, "at")
    name = draft.variable(f"struct {{ {block.element} *items; {type_name} room, at; }}",
                          f"{{{block.pointer}, {block.length}{draft.slip('', ' + 1')}, 0}}", "list")
    return f"{name}.items", f"{name}.room", f"{name}.at"


def stack(draft: Draft, block: Block) -> None:
    items, room, top = state(draft, block)
    with counting(draft, OPERATIONS) as i:
        with draft.braces(f"if (!(y >> ({i} & 7) & 1) && {below(draft, top, room)})"):
            touch(draft, items, top)
            draft.line(f"{top}++;")
        with draft.braces(f"else if (y & 1 && {top} {draft.slip('>', '>=')} 0)"):
            draft.line(f"{top}--;")
            touch(draft, items, top)


def ring(draft: Draft, block: Block) -> None:
    items, room, at = state(draft, block)
    draft.line(f"{at} = {input_below(draft, block.length)};")
    with counting(draft, OPERATIONS):
        touch(draft, items, at)
        draft.line(draft.make(
            lambda: f"if (++{at} {draft.slip(draft.pick('==', '>='), '>')} {room}) {at} = 0;",
            lambda: f"{at} = ({at} + {draft.pick(1, 3)}) % ({room}{draft.slip('', ' + 1')});",
            lambda: f"{at} = {at} ? {at} - 1 : {room}{draft.slip(' - 1', '')};"))


def cursor(draft: Draft, block: Block) -> None:
    pointer_type = f"{block.element} *"
    end = draft.variable(pointer_type, f"{block.pointer} + {trip_count(draft, block.length)}", "end")
    at = draft.fresh("p")
    step = draft.pick(2, 3, 4)
    head, offset = draft.make(
        lambda: (f"{block.pointer}; {at} {draft.slip(draft.pick('<', '!='), '<=')} {end}; {at}++", 0),
        lambda: (f"{end}; {at} {draft.slip(draft.pick('>', '!='), '>=')} {block.pointer}; {at}--", -1),
        lambda: (f"{block.pointer}; {end} - {at} >= {draft.slip(step, step - 1, 1)}; {at} += {step}",
                 step - 1))
    with draft.braces(f"for ({pointer_type}{at} = {head})"):
        touch(draft, at, draft.slip(offset, offset + 1))


def expansion(draft: Draft, block: Block) -> None:
    """Writes at most twice as much as it reads."""
    doubled = Length(f"(2 * {block.length}{draft.slip('', ' - 1')})", "long", 2 * block.length.limit)
    output = allocate(draft, doubled)
    used = draft.variable(integer_type(draft, doubled.limit), draft.slip(0, 1), "used")
    with counting(draft, block.length) as i:
        with draft.braces(f"if (AT({block.pointer}, {i}) > z)"):
            touch(draft, output.pointer, used)
            draft.line(f"{used}++;")
        touch(draft, output.pointer, used)
        draft.line(f"{used}++;")
    release(draft, output)


def string(draft: Draft, block: Block) -> None:
    """Copies a string into a block that its length has sized."""
    text = allocate(draft, block.length, "char")
    terminator = f"AT({text.pointer}, {input_below(draft, block.length)})"
    draft.line(f"{terminator} = {draft.slip(0, 'z & 1')};")
    length = draft.variable("size_t", f"strlen({text.pointer})", "n")
    room = Length(f"({length} + 1)", "size_t", block.length.limit)
    copy = allocate(draft, Length(draft.slip(room, length), "size_t", room.limit), "char")
    if draft.chance(0.5):
        draft.line(f"memmove({copy.pointer}, {text.pointer}, {length} + {draft.slip(1, 2)});")
    else:
        with counting(draft, room) as i:
            draft.line(f"s += AT({text.pointer}, {i});")
            touch(draft, copy.pointer, i)
    release(draft, copy)
    release(draft, text)


USES = (two_indices, binary_search, stack, ring, cursor, cursor, expansion, string)
