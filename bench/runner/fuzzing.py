"""bench/fuzz. Coverage differs between builds, so their searches part ways and do different work. Each is
therefore also timed on one and the same corpus."""
import argparse
import shutil
import struct
import sys
import tempfile
import zlib
from pathlib import Path
from statistics import median

from . import progress
from .build import Binary, Builder
from .cli import DEFAULT_BUILD, DEFAULT_VARIANTS, STATUS_NOT_RUN, round_count
from .errors import BenchError
from .meter import Meter
from .programs import DRIVERS, Program
from .report import align
from .variants import BASELINE, RIVAL, select_variants, variant_table

TARGET = Program("fuzz_png", "stb's PNG decoder", (DRIVERS / "fuzz_png.c",), flags=("-fsanitize=fuzzer",))
SIDE = 16
CHANNELS_BY_COLOR_TYPE = {0: 1, 2: 3, 4: 2, 6: 4}

DESCRIPTION = f"""\
Fuzz {TARGET.description} with libFuzzer from four small pictures, and print executions a second of CPU
time: the median round, with the lowest and highest. "Searching" is a real search, with the round's number
for a seed. "Same inputs" replays, in every build, the corpus that the plain build's search found."""

Rates = dict[str, list[float]]  # by variant, one for each round


def png(color_type: int) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    width = SIDE * CHANNELS_BY_COLOR_TYPE[color_type]
    rows = b"".join(bytes([y % 5, *(x * y % 23 for x in range(width))]) for y in range(SIDE))
    header = struct.pack(">IIBBBBB", SIDE, SIDE, 8, color_type, 0, 0, 0)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows))
            + chunk(b"IEND", b""))


def seed(corpus: Path) -> None:
    shutil.rmtree(corpus, ignore_errors=True)
    corpus.mkdir()
    for color_type in CHANNELS_BY_COLOR_TYPE:
        (corpus / f"{color_type}.png").write_bytes(png(color_type))


def measure(meter: Meter, binaries: dict[str, Binary], work: Path, rounds: int, runs: int) -> dict[str,
                                                                                                   Rates]:
    """The baseline comes first, so its corpus is there for the others to replay."""
    def rate(name: str, executions: int, *arguments: str) -> float:
        outcome = meter.run([*binaries[name].command, f"-artifact_prefix={work}/", *arguments])
        outcome.require_success(name)
        return executions / outcome.cost.cpu_seconds

    searching: Rates = {name: [] for name in binaries}
    replaying: Rates = {name: [] for name in binaries}
    for number in range(1, rounds + 1):
        for name in binaries:
            progress.show(f"round {number} of {rounds}, {name}")
            seed(work / name)
            searching[name].append(rate(name, runs, f"-seed={number}", f"-runs={runs}", str(work / name)))
            inputs = [str(path) for path in sorted((work / BASELINE).iterdir())]
            repeats = max(1, runs // len(inputs))
            replaying[name].append(rate(name, repeats * len(inputs), f"-runs={repeats}", *inputs))
    progress.clear()
    return {"Searching": searching, "Same inputs": replaying}


def spread(values: list[float], digits: int) -> str:
    return f"{median(values):,.{digits}f} ({min(values):,.{digits}f}-{max(values):,.{digits}f})"


def as_text(results: dict[str, Rates]) -> str:
    rows = [["Executions a second", *next(iter(results.values())), f"msafe over {RIVAL}"]]
    for title, rates in results.items():
        ratios = [ours / theirs for ours, theirs in zip(rates["msafe"], rates[RIVAL])]
        rows.append([title, *(spread(values, 0) for values in rates.values()), spread(ratios, 2)])
    return align(rows)


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="bench/fuzz", description=DESCRIPTION)
    parser.add_argument("--rounds", type=round_count, default=5, metavar="N", help="default: %(default)s")
    parser.add_argument("--runs", type=round_count, default=100_000, metavar="N",
                        help="executions in each round (default: %(default)s)")
    parser.add_argument("--build", type=Path, default=DEFAULT_BUILD, metavar="DIR",
                        help="msafe's build folder (default: build/)")
    options = parser.parse_args(arguments)
    build = options.build.resolve()
    try:
        variants = select_variants(variant_table(build), DEFAULT_VARIANTS, "")
        for variant in variants:
            variant.require_tools()
        work = build / "bench" / "corpora"
        work.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=work) as scratch:
            meter = Meter(Path(scratch))
            binaries = {variant.name: Builder(work.parent, meter).build(TARGET, variant)
                        for variant in variants}
            print(as_text(measure(meter, binaries, work, options.rounds, options.runs)))
    except (BenchError, OSError) as error:
        print(f"bench/fuzz: {error}", file=sys.stderr)
        return STATUS_NOT_RUN
    return 0
