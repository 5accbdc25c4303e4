"""Reduce samples to ratios. A run is compared only with runs of its own round, which met the same load."""
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean, median

from .measure import Samples
from .programs import Group, Program
from .variants import BASELINE, RIVAL, RUNTIME_ALONE, UNPRUNED

Results = dict[str, dict[str, Samples]]  # by program, then by variant


@dataclass(frozen=True)
class Metric:
    key: str
    title: str
    unit: str
    values: Callable[[Samples], list[float]]


TIME = Metric("time", "CPU time", "s", lambda samples: [cost.cpu_seconds for cost in samples.costs])
MEMORY = Metric("memory", "Peak memory", "MiB",
                lambda samples: [cost.peak_kib / 1024 for cost in samples.costs])
TEXT = Metric("text", "Text size", "KiB", lambda samples: [samples.binary.text_bytes / 1024])
COMPILE = Metric("compile", "Compile time", "s", lambda samples: [samples.binary.compile_seconds])
METRICS = (TIME, MEMORY, TEXT, COMPILE)


@dataclass(frozen=True)
class Ratio:
    """The typical ratio, and those of the lowest and highest rounds."""
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Column:
    programs: dict[str, Ratio]
    geomean: Ratio


@dataclass(frozen=True)
class Standing:
    """A variant's time beside the rival's."""
    overhead: float
    rival_overhead: float
    share: float | None  # None if the rival has no overhead to take a share of
    worst_program: str
    worst_ratio: float


def variants_of(results: Results) -> list[str]:
    """Those that every program was measured as."""
    first: dict[str, Samples] = next(iter(results.values()), {})
    return [variant for variant in first if all(variant in samples for samples in results.values())]


def in_group(programs: list[Program], results: Results, group: Group) -> Results:
    return {program.name: results[program.name] for program in programs if program.group == group}


def originals(programs: list[Program], group: Group) -> dict[str, str]:
    """For each scaled program of the group, the one that it is compared with, if that is here too."""
    names = {program.name for program in programs}
    return {each.name: each.original for each in programs if each.group == group and each.original in names}


def growth(results: Results, small: str, large: str, variant: str) -> float:
    """How many times as long the larger program takes."""
    return median(TIME.values(results[large][variant])) / median(TIME.values(results[small][variant]))


def column(results: Results, metric: Metric, variant: str, base: str = BASELINE) -> Column | None:
    """None if some program has no figure for this metric."""
    if not {variant, base} <= set(variants_of(results)):
        return None
    rounds = {}
    for program, samples in results.items():
        values, bases = metric.values(samples[variant]), metric.values(samples[base])
        if not all(values + bases):
            return None
        rounds[program] = [value / divisor for value, divisor in zip(values, bases, strict=True)]
    programs = {name: Ratio(median(ratios), min(ratios), max(ratios)) for name, ratios in rounds.items()}
    round_means = [geometric_mean(ratios) for ratios in zip(*rounds.values())]
    typical = geometric_mean(ratio.value for ratio in programs.values())
    return Column(programs, Ratio(typical, min(round_means), max(round_means)))


def columns(results: Results, metric: Metric, base: str = BASELINE) -> dict[str, Column]:
    return {variant: found for variant in variants_of(results)
            if variant not in (BASELINE, base) and (found := column(results, metric, variant, base))}


def standings(results: Results) -> dict[str, Standing]:
    """Empty unless the rival was measured."""
    overheads = {variant: times.geomean.value - 1 for variant, times in columns(results, TIME).items()}
    rival = overheads.pop(RIVAL, None)
    found = {}
    for variant, overhead in overheads.items():
        if rival is not None and (times := column(results, TIME, variant, RIVAL)):
            ratio, program = max((ratio.value, program) for program, ratio in times.programs.items())
            share = overhead / rival if rival > 0 else None
            found[variant] = Standing(overhead, rival, share, program, ratio)
    return found


def savings(results: Results) -> dict[str, float]:
    """For each pruning variant, the share that it saves of what all the checks cost above the runtime."""
    times = {variant: found.geomean.value for variant, found in columns(results, TIME).items()}
    floor, ceiling = times.pop(RUNTIME_ALONE, None), times.pop(UNPRUNED, None)
    if floor is None or ceiling is None or ceiling <= floor:
        return {}
    return {variant: (ceiling - time) / (ceiling - floor) for variant, time in times.items()
            if variant.startswith("msafe")}
