"""Run a program's binaries in turns.

Invariant: a result exists only if every run succeeded and, unless that is waived, printed what the
baseline's first run did.
"""
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import zip_longest

from .build import Binary
from .errors import OutputsDiffer
from .meter import Cost, Meter
from .variants import BASELINE


@dataclass(frozen=True)
class Samples:
    binary: Binary
    costs: list[Cost] = field(default_factory=list)  # one for each round


def require_same_output(variant: str, output: bytes, expected: bytes) -> None:
    lines = zip_longest(output.splitlines(keepends=True), expected.splitlines(keepends=True), fillvalue=b"")
    for number, (line, expected_line) in enumerate(lines, 1):
        if line != expected_line:
            raise OutputsDiffer(f"outputs differ at line {number}: {variant} printed "
                                f"{line.decode(errors='replace')!r}, where {BASELINE} first printed "
                                f"{expected_line.decode(errors='replace')!r}")


def measure(meter: Meter, binaries: dict[str, Binary], rounds: int,
            announce: Callable[[str], None], same_output: bool = True) -> dict[str, Samples]:
    """The order moves on by one each round, so that no variant always runs first."""
    samples = {variant: Samples(binary) for variant, binary in binaries.items()}
    order = sorted(binaries, key=lambda variant: variant != BASELINE)
    expected = None
    for number in range(1, rounds + 1):
        for variant in order:
            announce(f"round {number} of {rounds}, {variant}")
            outcome = meter.run(binaries[variant].command)
            outcome.require_success(variant)
            if expected is None:
                expected = outcome.stdout
            if same_output:
                require_same_output(variant, outcome.stdout, expected)
            samples[variant].costs.append(outcome.cost)
        order.append(order.pop(0))
    return samples
