"""A program while it is being written: its random choices, its text, and the places where a bug can go.

Every function has the inputs x, y and z, and gathers its result in s. A statement has a line to itself.
"""
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Option = TypeVar("Option")
INPUTS = "long x, long y, long z"


class Draft:
    """Two drafts of one seed differ only at the slip whose number is `planted`."""

    def __init__(self, name: str, seed: int, planted: int | None) -> None:
        self.name = name
        self.planted = planted
        self.slips = 0
        self.bug = ""
        self.edges: list[int] = []  # numbers near which an input may change the verdict
        self.finished: list[str] = []
        self._random = random.Random(seed)
        self._names = 0
        self._lines: list[str] = []
        self._depth = 0

    def pick(self, *options: Option) -> Option:
        return self._random.choice(options)

    def make(self, *makers: Callable[[], Option]) -> Option:
        """Like pick, but only the chosen option's slips count."""
        return self.pick(*makers)()

    def chance(self, probability: float) -> bool:
        return self._random.random() < probability

    def edge(self, *options: int) -> int:
        self.edges.append(self.pick(*options))
        return self.edges[-1]

    def slip(self, right: object, *wrong: object) -> str:
        """The right text, unless the bug is planted here."""
        mistake = self.pick(*wrong)
        self.slips += 1
        if self.slips - 1 != self.planted:
            return str(right)
        self.bug = f"`{mistake}` for `{right}`"
        return str(mistake)

    def likely_slip(self, right: str, *wrong: str) -> str:
        """A slip that counts several times over, or the many others would crowd it out."""
        texts = [self.slip(right, *wrong) for _ in range(6)]
        return next((text for text in texts if text != right), right)

    def fresh(self, prefix: str) -> str:
        self._names += 1
        return f"{prefix}{self._names}"

    def global_name(self, prefix: str) -> str:
        return self.fresh(f"{self.name}_{prefix}")

    def line(self, *texts: str) -> None:
        self._lines += ["    " * self._depth + text for text in texts if text]

    def variable(self, type_name: str, value: object, prefix: str = "v") -> str:
        name = self.fresh(prefix)
        self.line(f"{type_name} {name} = {value};")
        return name

    def leave_if(self, condition: str) -> None:
        self.line(f"if ({condition}) return s;")

    @contextmanager
    def braces(self, head: str = "", tail: str = "") -> Iterator[None]:
        self.line(f"{head} {{".lstrip())
        self._depth += 1
        yield
        self._depth -= 1
        self.line(f"}} {tail}".rstrip())

    @contextmanager
    def function(self, head: str) -> Iterator[None]:
        """A function that returns s. It comes before any that is still being written."""
        outer = self._lines, self._depth
        self._lines, self._depth = [], 0
        with self.braces(head):
            self.line("u64 s = 1;")
            yield
            self.line("return s;")
        self.finished += self._lines
        self._lines, self._depth = outer

    @contextmanager
    def helper(self, parameters: str) -> Iterator[str]:
        """A function that takes the inputs after `parameters`. Gives its name."""
        name = self.global_name("helper")
        linkage = self.pick("APART static", "APART static", "APART static", "static", "APART")
        with self.function(f"{linkage} u64 {name}({parameters}, {INPUTS})"):
            yield name

    def call(self, helper: str, *arguments: str) -> None:
        self.line(f"s += {helper}({', '.join(arguments)}, x, y, z);")
