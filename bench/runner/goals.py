"""Hold a variant to msafe's goals. A goal is listed only if the run measured what it needs."""
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from .programs import SCALE, Group, Program
from .summary import (COMPILE, MEMORY, TIME, Results, column, growth, in_group, originals, standings,
                      variants_of)
from .variants import BASELINE, RIVAL, RUNTIME_ALONE

OVERHEAD_SHARE = 0.3
WORST_RATIO = 0.85
COMPILE_RATIO = 1.25
CLIFF_RATIO, CLIFF_GROWTH = 1.25, 12
MEMORY_FACTOR, MEMORY_ALLOWANCE_MIB = 2, 16


@dataclass(frozen=True)
class Verdict:
    goal: str
    figure: float
    limit: float
    met: bool


def at_most(goal: str, figure: float, limit: float = 1) -> Verdict:
    return Verdict(goal, figure, limit, figure <= limit)


def judged_variant(results: Results) -> str | None:
    """Of those that msafe-cc compiles, the one with no flags of its own, or else the first."""
    names = [name for name in variants_of(results)
             if name.startswith("msafe") and not name.startswith(RUNTIME_ALONE)]
    return min(names, key=lambda name: name != "msafe", default=None)


def memory_shares(results: Results, variant: str) -> dict[str, float]:
    """Each program's highest peak, as a share of what it is allowed."""
    return {name: max(MEMORY.values(samples[variant]))
            / (MEMORY_FACTOR * median(MEMORY.values(samples[BASELINE])) + MEMORY_ALLOWANCE_MIB)
            for name, samples in results.items()}


def suite_verdicts(suite: Results, variant: str) -> Iterator[Verdict]:
    if standing := standings(suite).get(variant):
        if standing.share is not None:
            yield at_most(f"overhead, as a share of {RIVAL}'s", standing.share, OVERHEAD_SHARE)
        yield at_most(f"time over {RIVAL}'s, at worst ({standing.worst_program})", standing.worst_ratio,
                      WORST_RATIO)
    if shares := memory_shares(suite, variant):
        share, name = max((share, name) for name, share in shares.items())
        yield at_most(f"peak over {MEMORY_FACTOR} x {BASELINE} + {MEMORY_ALLOWANCE_MIB} MiB, "
                      f"at worst ({name})", share)
    if compiling := column(suite, COMPILE, variant, RIVAL):
        yield at_most(f"compile time over {RIVAL}'s, geometric mean", compiling.geomean.value, COMPILE_RATIO)


def for_each(goal: str, figures: dict[str, float], limit: float) -> Iterator[Verdict]:
    """A verdict for each program that misses the goal, or else for the one that comes nearest."""
    ranked = sorted(figures, key=figures.__getitem__, reverse=True)
    for name in [name for name in ranked if figures[name] > limit] or ranked[:1]:
        yield at_most(f"{goal} ({name})", figures[name], limit)


def cliff_verdicts(programs: list[Program], results: Results, variant: str) -> Iterator[Verdict]:
    if times := column(in_group(programs, results, Group.CLIFFS), TIME, variant, RIVAL):
        yield from for_each(f"hard case: time over {RIVAL}'s",
                            {name: ratio.value for name, ratio in times.programs.items()}, CLIFF_RATIO)
    grown = {small: growth(results, small, large, variant)
             for large, small in originals(programs, Group.CLIFFS).items()}
    yield from for_each(f"hard case: time of {SCALE} x the work over 1 x", grown, CLIFF_GROWTH)


def heap_verdicts(programs: list[Program], results: Results, variant: str) -> Iterator[Verdict]:
    pairs = originals(programs, Group.HEAP)
    small, large = ({name: results[name] for name in names} for names in (pairs.values(), pairs))
    for metric in TIME, MEMORY:
        if (before := column(small, metric, variant)) and (after := column(large, metric, variant)):
            yield at_most(f"{metric.key} ratio at {SCALE} x the heap over that at 1 x, geometric mean",
                          after.geomean.value / before.geomean.value)


def verdicts(programs: list[Program], results: Results) -> list[Verdict]:
    variant = judged_variant(results)
    if variant is None:
        return []
    found = [*suite_verdicts(in_group(programs, results, Group.SUITE), variant),
             *cliff_verdicts(programs, results, variant), *heap_verdicts(programs, results, variant)]
    if startup := column(in_group(programs, results, Group.STARTUP), TIME, variant, RIVAL):
        found.append(at_most(f"start-up time over {RIVAL}'s", startup.geomean.value))
    return found
