"""The axes of the matrix, and which of their combinations are cells."""
from dataclasses import astuple, dataclass
from enum import StrEnum, auto
from itertools import product


class Region(StrEnum):
    HEAP = auto()
    STACK = auto()
    GLOBAL = auto()


class Relation(StrEnum):
    """What the faulty access reaches."""

    OTHER_OBJECT = auto()
    SAME_STRUCT = auto()
    NO_OBJECT = auto()  # the padding between objects


class Direction(StrEnum):
    UP = auto()
    DOWN = auto()
    ACROSS = auto()  # to another region, on whichever side that lies


class Motion(StrEnum):
    LINEAR = auto()  # touches the origin and every byte from there to the target
    JUMPING = auto()  # touches only the target


class Access(StrEnum):
    READ = auto()
    WRITE = auto()


class Means(StrEnum):
    DIRECT = auto()
    LIBC = auto()


class Travel(StrEnum):
    """Where the pointer goes between its arithmetic and its use."""

    NOWHERE = auto()
    ARGUMENT = auto()
    RETURNED = auto()
    STORED = auto()
    COPIED = auto()  # stored in a struct, which is then copied as bytes


class Mode(StrEnum):
    """How a cell runs. Its code is the same in each, and only its offsets differ."""

    FAULTY = auto()
    INSIDE = auto()  # a twin whose pointer stays in its origin
    RETURNING = auto()  # a twin whose pointer goes to the target and travels, but is indexed back home


@dataclass(frozen=True)
class Cell:
    origin: Region
    target: Region
    relation: Relation
    direction: Direction
    motion: Motion
    access: Access
    means: Means
    travel: Travel

    @property
    def name(self) -> str:
        return "_".join(astuple(self))

    @property
    def kind(self) -> str:
        """The report that the faulty run must give."""
        if self.relation is Relation.SAME_STRUCT:
            return "sub-object-overflow"
        return f"{self.origin}-buffer-overflow"

    @property
    def twins(self) -> list[Mode]:
        return [Mode.INSIDE, Mode.RETURNING] if self.motion is Motion.JUMPING else [Mode.INSIDE]

    def objection(self) -> str:
        """Why this combination makes no sense; empty if it does."""
        crosses = self.origin is not self.target
        if crosses and self.relation is not Relation.OTHER_OBJECT:
            return "a struct lies in one region, and so does an object with its padding"
        if crosses and self.motion is Motion.LINEAR:
            return "unmapped memory lies between regions, so no run of bytes gets from one to another"
        if crosses != (self.direction is Direction.ACROSS):
            return "a program chooses the direction within a region, and the address map does between regions"
        if self.travel is not Travel.NOWHERE:
            if self.motion is Motion.LINEAR:
                return "a linear run needs no pointer but the origin's own, which is in bounds as it travels"
            if self.relation is Relation.SAME_STRUCT:
                return "a member's pointer that escapes has the whole struct's bounds, so the access is legal"
            if self.relation is Relation.NO_OBJECT:
                return "travel matters where the address alone would pass the pointer off as another object's"
        return ""


COMBINATIONS = product(Region, Region, Relation, Direction, Motion, Access, Means, Travel)
CELLS = [cell for cell in (Cell(*values) for values in COMBINATIONS) if not cell.objection()]
