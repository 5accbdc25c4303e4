"""Where a program's overhead goes, from perf's timer samples of its plain and its checked build.

A sample belongs to the function that it fell in, not to that function's callers. A function of the runtime
is classed by the source file of the object that defines it. A part's overhead is its time in the checked
build less its time in the plain one, so "checks" is whatever the program's own code gained, and "heap" is net
of the C library's allocator. "libc wrappers" includes what the rest of the C library gained, such as the
runtime's own calls to memset. Invariant: each sample is in one part, so the parts add up to the whole.
"""
import re
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from .build import Binary
from .debian import output_of
from .errors import BenchError
from .meter import Meter
from .report import align
from .variants import BASELINE

CHECKS, HEAP, LIBC, KERNEL, OTHER = "checks", "heap", "libc wrappers", "kernel", "other"
PARTS = (CHECKS, "slow path", "marking", HEAP, "sweep", "frames", LIBC, KERNEL, OTHER)
# The first pattern that matches the start of a path under runtime/ decides.
PART_BY_SOURCE = {
    r"(check|stray|carve)/": "slow path",
    r"shadow/": "marking",
    r"heap/(quarantine|scan|marks|roots|peek|sweep)": "sweep",
    r"heap/leak/": OTHER,
    r"heap/|report/trace": HEAP,
    r"frames/": "frames",
    r"libc/": LIBC,
}
GLIBC_ALLOCATOR = re.compile(r"malloc|calloc|realloc|memalign|(^|_|^c)free($|[_@.])|tcache|unlink_chunk")
STATISTICS = re.compile(r"^msafe: statistics: (\d+) slow-path calls, (\d+) sweeps", re.MULTILINE)
SAMPLE = re.compile(r"^\s*([0-9a-f]+) (.*?) \((.*)\)$", re.MULTILINE)
SAMPLE_NANOSECONDS = 500_000
KERNEL_START = 1 << 63


@dataclass(frozen=True)
class Counts:
    """A second of CPU time."""
    slow_path_calls: float
    sweeps: float


@dataclass(frozen=True)
class Profile:
    overheads: dict[str, float]  # by part, as shares of the plain build's time
    counts: Counts | None  # None if the runtime keeps none


def part_of_source(source: str) -> str:
    return next((part for pattern, part in PART_BY_SOURCE.items() if re.match(pattern, source)), OTHER)


def functions_in(*files: str | Path) -> set[str]:
    return set(re.findall(r"^(\S+) [tTwWi] ", output_of("nm", "--portability", *files), re.MULTILINE))


def runtime_parts(build: Path) -> dict[str, str]:
    """The part of each function's name. Where static functions share a name, the newest object wins, which
    also discounts objects that an earlier build left behind."""
    folder = build / "runtime"
    parts: dict[str, str] = {}
    for path in sorted(folder.rglob("*.o"), key=lambda path: path.stat().st_mtime):
        source = re.sub(r"CMakeFiles/[^/]+/", "", str(path.relative_to(folder)))
        parts |= dict.fromkeys(functions_in(path), part_of_source(source))
    if not parts:
        raise BenchError(f"{folder} has no objects; --profile needs the folder in which msafe was built")
    return parts


def count_samples(listing: str, executable: str, parts: dict[str, str]) -> Counter[str]:
    """`listing` has perf's lines of `ADDRESS FUNCTION (FILE)`."""
    def part_of(address: str, function: str, file: str) -> str:
        if int(address, 16) >= KERNEL_START:
            return KERNEL
        if file == executable:
            return parts.get(function, CHECKS)
        return HEAP if GLIBC_ALLOCATOR.search(function) else LIBC

    return Counter(part_of(*sample) for sample in SAMPLE.findall(listing))


def sample(meter: Meter, binary: Binary, parts: dict[str, str]) -> Counter[str]:
    """The program's own functions keep their samples, even if the runtime has one of the same name."""
    executable = Path(binary.command[0])
    own = functions_in(*executable.parent.glob("*.o"))
    with tempfile.TemporaryDirectory() as scratch:
        data = f"{scratch}/perf.data"
        meter.run(["perf", "record", "--quiet", "--no-buildid", "--event=cpu-clock", f"--output={data}",
                   f"--count={SAMPLE_NANOSECONDS}", "--", *binary.command]).require_success("perf record")
        listing = output_of("perf", "script", f"--input={data}", "--fields=ip,sym,dso")
    found = count_samples(listing, str(executable), {name: parts[name] for name in parts.keys() - own})
    if not found:
        raise BenchError(f"perf took no sample of {executable}")
    return found


def read_counts(meter: Meter, binary: Binary) -> Counts | None:
    outcome = meter.run(["env", "MSAFE_OPTIONS=print_stats=1", *binary.command])
    line = STATISTICS.search(outcome.stderr)
    return Counts(*(int(count) / outcome.cost.cpu_seconds for count in line.groups())) if line else None


def overheads(plain: Counter[str], checked: Counter[str]) -> dict[str, float]:
    return {part: (checked[part] - plain[part]) / plain.total() for part in PARTS}


def compare(meter: Meter, binaries: dict[str, Binary], parts: dict[str, str],
            rounds: int) -> dict[str, Profile]:
    """Of each variant's rounds the quickest counts, as the one that other work disturbed least."""
    turns = [{variant: sample(meter, binary, {} if variant == BASELINE else parts)
              for variant, binary in binaries.items()} for _ in range(rounds)]
    best = {variant: min((turn[variant] for turn in turns), key=Counter.total) for variant in binaries}
    return {variant: Profile(overheads(best[BASELINE], best[variant]), read_counts(meter, binary))
            for variant, binary in binaries.items() if variant != BASELINE}


def as_text(variant: str, profiles: dict[str, Profile]) -> str:
    def shares(values: list[float]) -> list[str]:
        return [f"{round(100 * value)}%" for value in (sum(values), *values)]

    rows = [[f"Overhead of {variant}", "all", *PARTS, "slow-path calls a second", "sweeps a second"]]
    for name, each in profiles.items():
        counts = each.counts and [f"{each.counts.slow_path_calls:,.0f}", f"{each.counts.sweeps:,.1f}"]
        rows.append([name, *shares([each.overheads[part] for part in PARTS]), *(counts or ["n/a"] * 2)])
    if len(profiles) > 1:
        means = [mean(each.overheads[part] for each in profiles.values()) for part in PARTS]
        rows.append(["arithmetic mean", *shares(means), "", ""])
    return align(rows)
