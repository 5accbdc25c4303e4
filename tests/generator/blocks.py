"""Lengths, the objects that have them, and single accesses."""
from dataclasses import dataclass

from .draft import Draft

LARGEST = {"signed char": 2**7 - 1, "u8": 2**8 - 1, "short": 2**15 - 1, "u16": 2**16 - 1, "int": 2**31 - 1,
           "unsigned": 2**32 - 1, "long": 2**63 - 1, "size_t": 2**64 - 1}
SIGNED = ("signed char", "short", "int", "long")
ELEMENTS = ("u8", "u8", "u16", "unsigned", "unsigned", "u64")
SIZES = (2, 3, 4, 7, 8, 10, 16, 17, 32, 33, 64, 100, 127, 128, 200, 255, 256, 257, 300)


@dataclass(frozen=True)
class Length:
    """In a correct program, `text` is in [1, limit]."""
    text: str
    type: str
    limit: int
    constant: bool = False

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Block:
    """In a correct program, `pointer` has `length` live elements."""
    pointer: str
    element: str
    length: Length
    size: str = ""  # in bytes, if this is a whole object
    on_heap: bool = False


def integer_type(draft: Draft, largest: int, signed: bool = False) -> str:
    """A type that holds `largest`, or by a slip one that is too narrow."""
    names = [name for name in LARGEST if name in SIGNED or not signed]
    wide = [name for name in names if LARGEST[name] >= largest]
    right = draft.pick(*wide, *wide[-4:], *wide[-4:])
    narrow = [name for name in names if name not in wide]
    return draft.slip(right, *narrow[:4]) if narrow else right


def below(draft: Draft, value: str, limit: object) -> str:
    """A condition that `value` < `limit`."""
    return draft.make(
        lambda: f"{value} {draft.slip('<', '<=')} {limit}",
        lambda: f"{limit} {draft.slip('>', '>=')} {value}",
        lambda: f"{value} <= {limit}{draft.slip(' - 1', '', ' + 1')}")


def input_length(draft: Draft, source: str = "x", limits: tuple[int, ...] = (*SIZES, 2**20, 2**40)) -> Length:
    limit = draft.edge(*limits, *limits[-2:] * 3)
    type_name = draft.pick(*(name for name in list(LARGEST)[4:] if LARGEST[name] > 64 * limit))
    form = draft.pick("guard", "guard", "guard", "clamp", "remainder")
    if form == "remainder":
        return Length(draft.variable(type_name, f"(u64){source} % {limit} + 1", "n"), type_name, limit)
    name = draft.variable(type_name, source, "n")
    draft.leave_if(f"{name} < {draft.slip(1, 0)}")
    too_large = draft.slip(f"{name} > {limit}", "0")
    draft.line(f"if ({too_large}) {'return s' if form == 'guard' else f'{name} = {limit}'};")
    return Length(name, type_name, limit)


def any_length(draft: Draft) -> Length:
    if draft.chance(0.65):
        return input_length(draft)
    size = draft.edge(*SIZES)
    return Length(str(size), "int", size, constant=True)


def byte_size(draft: Draft, element: str, length: Length) -> str:
    exact = f"{length} * sizeof({element})"
    wrong = f"{exact} - 1", f"({length} - 1) * sizeof({element})", f"(u8)({exact})", f"(unsigned)({exact})"
    return draft.variable("size_t", draft.slip(exact, *wrong), "size")


def allocate(draft: Draft, length: Length, element: str = "", storage: str = "") -> Block:
    element = element or draft.pick(*ELEMENTS)
    storage = storage or draft.pick("malloc", "malloc", "calloc", *["LOCAL", "ALLOCA"] * (length.limit < 999),
                                    *["GLOBAL", "GLOBAL", "LOCAL"] * length.constant)
    name = draft.fresh("a")
    if storage in ("malloc", "ALLOCA"):
        size = byte_size(draft, element, length)
        draft.line(f"{element} *{name} = {storage}({size});")
    else:
        count = draft.slip(length, f"{length} - 1", f"(u8)({length} - 1) + 1")
        size = f"({count}) * sizeof({element})"
        draft.line(f"{element} *{name} = calloc({count}, sizeof({element}));" if storage == "calloc"
                   else f"{storage}({element}, {name}, {count});")
    on_heap = storage in ("malloc", "calloc")
    if on_heap:
        draft.leave_if(f"!{name}")
    draft.line(f"fill({name}, {size});" if draft.chance(0.8) else f"memset({name}, 1, {size});")
    return Block(name, element, length, size, on_heap)


def release(draft: Draft, block: Block) -> None:
    draft.line(f"s += digest({block.pointer}, {block.size});")
    if block.on_heap:
        draft.line(f"free({block.pointer});")


def touch(draft: Draft, pointer: str, index: object) -> None:
    place = f"AT({pointer}, {index})"
    draft.line(draft.pick(f"s += {place};", f"s = s * 3 + {place};", f"{place} = z;", f"{place} ^= s;"))


def input_below(draft: Draft, limit: Length, source: str = "y") -> str:
    """A variable that is in [0, limit), by a guard, a clamp or arithmetic."""
    form = draft.pick("guard", "guard", "guard", "chain", "clamp", "remainder", "mask", "reverse")
    if form == "remainder":
        value = f"{draft.slip('(u64)', '(long)')}{source} % ({limit}{draft.slip('', ' + 1')})"
        return draft.variable("long", value, "k")
    if form == "mask":
        return draft.variable("size_t", f"{source} & ({limit}{draft.slip(' - 1', '')})", "k")
    type_name = draft.pick("int", "unsigned", "long", "size_t", "signed char", "u16")
    name = draft.variable(type_name, source, "k")
    if type_name in SIGNED:
        draft.leave_if(draft.slip(f"{name} < 0", f"{name} < -1", "0"))
    if form == "chain":
        middle = draft.variable("long", "z")
        draft.leave_if(f"{middle} < 0 || {name} > {middle} || !({below(draft, middle, limit)})")
    elif form == "clamp":
        return draft.variable("long", f"{below(draft, name, limit)} ? {name} : {limit} - 1", "k")
    else:
        draft.leave_if(f"!({below(draft, draft.slip(name, f'(u8){name}', f'(int){name}'), limit)})")
    if form == "reverse":
        return draft.variable("long", f"{limit}{draft.slip(' - 1', '')} - {name}", "k")
    return name
