"""Loops over a block, put together from a count, a way of counting, an index and a body."""
from collections.abc import Iterator
from contextlib import contextmanager

from .blocks import Block, Length, allocate, below, input_below, input_length, integer_type, release, touch
from .draft import Draft


def trip_count(draft: Draft, length: Length) -> Length:
    """The length itself, or an input that is no greater. With no guard, only a loop's own test is left."""
    if draft.chance(0.5):
        return length
    name = draft.variable(draft.pick(length.type, "long"), "y", "m")
    draft.leave_if(draft.slip(f"{name} < 1 || {name} > {length}", f"{name} < 1", f"{name} > {length}",
                              f"{name} < 1 || {name} > {length} + 1", f"{name} < 1", "0"))
    return Length(name, length.type, length.limit)


@contextmanager
def counting(draft: Draft, count: Length) -> Iterator[str]:
    """A loop whose variable stays in [0, count)."""
    form = draft.pick("up", "up", "up", "unequal", "down", "down", "decrement", "bottom", "exit")
    step = draft.pick(1, 1, 1, 2, 3, 4, 7)
    i = draft.fresh("i")
    start = f"{integer_type(draft, count.limit + step, signed=form == 'down')} {i} ="
    if form == "down":
        head = f"{start} {count}{draft.slip(' - 1', '')}; {i} >= {draft.slip(0, -1)}; {i} -= {step}"
    elif form == "decrement":
        head = f"{start} {count}{draft.slip('', ' + 1')}; {i}-- {draft.pick('>', '!=')} 0;"
    elif form == "unequal":
        end = draft.slip(f"{count} / {step} * {step}", count, f"{count} + {step}")
        head = f"{start} 0; {i} != {end}; {i} += {step}"
    else:
        first = draft.slip(draft.pick("0", "0", "z & 3") if form != "bottom" else 0, -1, "(signed char)z")
        head = f"{start} {first}; {below(draft, i, count) if form == 'up' else ''}; {i} += {step}"
    with draft.braces(f"for ({head})"):
        if form == "exit":
            draft.line(f"if (!({below(draft, i, count)})) break;")
        yield i
        if form == "bottom":
            draft.line(f"if (!({below(draft, f'{i} + {step}', count)})) break;")


def index_from(draft: Draft, i: str, length: Length) -> str:
    """An index that is in [0, length) if `i` is."""
    return draft.make(
        lambda: i, lambda: i, lambda: i,
        lambda: f"{i}{draft.slip('', ' + 1', ' - 1')}",
        lambda: f"{length}{draft.slip(' - 1', '')} - {i}",
        lambda: f"{draft.slip('(u8)', '(signed char)')}{i}",
        lambda: f"(unsigned)({i}{draft.slip('', ' + z', ' - 1')})",
        lambda: f"({i} + (u64)z) % ({length}{draft.slip('', ' + 1')})",
        lambda: f"({i} * 5 + s) & ({length}{draft.slip(' - 1', '')})",
        lambda: f"{i} / 2{draft.slip('', ' * 2 + 1')}")


def body(draft: Draft, block: Block, i: str) -> None:
    form = draft.pick("plain", "plain", "plain", "plain", "early", "late", "sometimes", "neighbour")
    if form == "early":
        draft.line(f"if ({i} == z) break;")
    if form == "sometimes":
        with draft.braces(f"if (({i} ^ z) & 1)"):
            touch(draft, block.pointer, i)
        return
    touch(draft, block.pointer, index_from(draft, i, block.length))
    if form == "neighbour":
        with draft.braces(f"if ({below(draft, f'{i} + 1', block.length)})"):
            touch(draft, block.pointer, f"{i} + 1")
    if form == "late":
        draft.leave_if(f"{i} == z")


def sweep(draft: Draft, block: Block) -> None:
    with counting(draft, trip_count(draft, block.length)) as i:
        body(draft, block, i)


def inclusive(draft: Draft, block: Block) -> None:
    """A bare loop whose last round is its bound, so that the number of rounds alone decides."""
    last = draft.variable("long", "y", "m")
    draft.leave_if(f"{last} < 0 || {last} {draft.likely_slip('>=', '>')} {block.length}")
    i = draft.fresh("i")
    draft.line("#pragma clang loop unroll(disable) vectorize(disable)")
    with draft.braces(f"for (long {i} = 0; {i} <= {last}; {i} += {draft.pick(2, 3)})"):
        draft.line(f"s = s * 3 + AT({block.pointer}, {i});")


def window(draft: Draft, block: Block) -> None:
    """Several elements a round, at a distance that input decides."""
    width = draft.pick(2, 3, 4)
    first = input_below(draft, block.length, "z")
    rounds = f"({block.length} - {draft.slip(first, 0)}{draft.slip('', ' + 1')}) / {width}"
    count = Length(draft.variable("long", rounds, "m"), "long", block.length.limit)
    draft.leave_if(f"{count} < 1")
    with counting(draft, count) as i:
        for offset in draft.pick((0, width - 1), (width - 1, 0), tuple(range(width))):
            touch(draft, block.pointer, f"{first} + {i} * {width} + {offset}")


def triangle(draft: Draft, block: Block) -> None:
    with counting(draft, trip_count(draft, block.length)) as i:
        inner = draft.pick(f"({i} + 1)", f"({block.length} - {i})")
        with counting(draft, Length(inner, "long", block.length.limit)) as j:
            touch(draft, block.pointer, j if inner == f"({i} + 1)" else f"{i} + {j}")


def wrapping_counter(draft: Draft, block: Block) -> None:
    """A narrow index that starts anywhere and runs beside the loop's own counter."""
    type_name, low, span = draft.pick(("u8", 0, 256), ("signed char", -128, 256))
    draft.edges += [low, low + span]
    table = allocate(draft, Length(str(span), "int", span, constant=True), block.element)
    index = draft.variable(draft.slip(type_name, "short", "unsigned", "u8", "signed char"), f"({type_name})z")
    step = draft.pick(1, 1, 3, -1, -2)
    with counting(draft, trip_count(draft, block.length)):
        touch(draft, table.pointer, f"{index} + {-low}")
        draft.line(f"{index} += {step};")
    release(draft, table)


def grid(draft: Draft) -> None:
    rows, columns = (input_length(draft, source, (4, 10, 16, 2**12)) for source in "xy")
    cells = draft.slip(f"{rows} * {columns}", f"{rows} * {rows}", f"(u8)({rows} * {columns})")
    length = Length(draft.variable("long", cells, "n"), "long", rows.limit * columns.limit)
    block = allocate(draft, length)
    with counting(draft, rows) as r, counting(draft, columns) as c:
        row_major = f"{r} * {draft.slip(columns, rows, f'({columns} + 1)')} + {c}"
        touch(draft, block.pointer, draft.pick(row_major, row_major, f"{c} * {rows} + {r}"))
    release(draft, block)


USES = (sweep, sweep, sweep, sweep, sweep, sweep, inclusive, window, window, triangle, wrapping_counter)
