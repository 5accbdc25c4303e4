"""The command line of bench/run, and the loop over programs. A program that fails does not stop the rest."""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from . import accesses, progress, report
from .build import Builder
from .errors import BenchError
from .measure import measure
from .meter import Meter
from .programs import ROOT, Program, program_table, select_programs, unpack_binutils
from .summary import Results
from .variants import LEVEL_VARIANTS, RIVAL, RUNTIME_ALONE, Variant, select_variants, variant_table

DEFAULT_BUILD = ROOT / "build"
DEFAULT_VARIANTS = [RIVAL, "msafe"]
STATUS_FAILED, STATUS_NOT_RUN, STATUS_INTERRUPTED = 1, 2, 130

DESCRIPTION = f"""\
Build each program at -O2 as each variant, run the variants in turns with their default
options, and print what they cost as ratios to a plain build.

Time is user plus system CPU time. Memory is the peak resident size. Text size and compile
time cover the program's own objects. Overhead is the geometric mean of time ratios, less 1.

Binaries stay in BUILD/bench/VARIANT/PROGRAM/, with the compiler's messages in *.log, and
are rebuilt when a source, header, flag or part of the compiler changes.

The status is {STATUS_FAILED} if a program fails to build, fails to run or prints something other than its
plain build does, and {STATUS_NOT_RUN} if nothing could be run."""

EXAMPLES = """\
examples:
  bench/run --json figures.json
  bench/run zlib duktape --rounds 3 -v msafe-none -v msafe
  bench/run -v 'msafe -fmsafe-stats' --rounds 1
  bench/run dense --flags='-g -march=native'"""


def describe_tables() -> str:
    programs = [f"  {report.marked_name(row):15} {row.description}" for row in program_table(Path()).values()]
    variants = [f"  {row.name:15} {row.description}" for row in variant_table(DEFAULT_BUILD).values()]
    return "\n".join([f"programs ({report.REAL_MARK} marks real code, from Debian's packages):", *programs,
                      "", "variants:", *variants, "", EXAMPLES])


def round_count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=DESCRIPTION, epilog=describe_tables(),
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="*", metavar="PROGRAM", help="what to measure (default: all)")
    parser.add_argument("-v", "--variant", action="append", dest="variants", metavar="'NAME [FLAGS]'",
                        help="a variant, perhaps with compiler flags of its own; may be repeated "
                             f"(default: {' and '.join(DEFAULT_VARIANTS)})")
    parser.add_argument("--levels", action="store_true",
                        help="add a column for each prune level, and one for the runtime alone")
    parser.add_argument("--accesses", action="store_true",
                        help="instead of timing, show what became of the accesses (default variant: msafe)")
    parser.add_argument("--flags", default="", help="compiler flags for all variants, as in --flags=-g")
    parser.add_argument("--rounds", type=round_count, default=5, metavar="N",
                        help="runs of each binary (default: %(default)s)")
    parser.add_argument("--build", type=Path, default=DEFAULT_BUILD, metavar="DIR",
                        help="msafe's build folder (default: build/)")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write all samples and ratios here")
    return parser.parse_intermixed_args(arguments)


def complain(message: str) -> None:
    progress.clear()
    print(f"bench/run: {message.rstrip()}", file=sys.stderr)


def measure_all(programs: list[Program], variants: list[Variant], work: Path, meter: Meter,
                rounds: int) -> Results:
    """The results of the programs that pass."""
    builder = Builder(work, meter)
    results = {}
    for number, program in enumerate(programs, 1):
        def announce(step: str) -> None:
            progress.show(f"[{number}/{len(programs)}] {program.name}: {step}")
        try:
            binaries = {}
            for variant in variants:
                announce(f"building {variant.name}")
                binaries[variant.name] = builder.build(program, variant)
            results[program.name] = measure(meter, binaries, rounds, announce)
        except BenchError as error:
            needs = f" (from {', '.join(program.packages)})" if program.packages else ""
            complain(f"{program.name}{needs}: {error}")
    progress.clear()
    return results


def run(programs: list[Program], variants: list[Variant], work: Path, rounds: int, json: Path | None) -> int:
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        results = measure_all(programs, variants, work, Meter(Path(scratch)), rounds)
    passed = [program for program in programs if program.name in results]
    failed = [program.name for program in programs if program.name not in results]
    if passed:
        print(report.as_text(passed, results), flush=True)
    if json:
        json.write_text(report.as_json(passed, variants, results, failed))
    if failed:
        complain(f"failed, and left out of the figures: {', '.join(failed)}")
    return STATUS_FAILED if failed else 0


def show_accesses(programs: list[Program], variants: list[Variant], work: Path) -> int:
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        meter = Meter(Path(scratch))
        for variant in variants:
            counted = {}
            for program in programs:
                progress.show(f"{program.name}: counting {variant.name}")
                counted[program] = accesses.count_accesses(Builder(work, meter), meter, program, variant)
            progress.clear()
            print(accesses.as_text(variant, counted), flush=True)
    return 0


def prepare_and_run(options: argparse.Namespace) -> int:
    """Whatever is wrong with the request is found before the long work starts."""
    build = options.build.resolve()
    work = build / "bench"
    binutils = work / "binutils"
    programs = select_programs(program_table(binutils), options.programs)
    requests = options.variants or (["msafe"] if options.accesses else DEFAULT_VARIANTS)
    if options.levels:
        requests = [*requests, *(LEVEL_VARIANTS if options.accesses else [RUNTIME_ALONE, *LEVEL_VARIANTS])]
    variants = select_variants(variant_table(build), requests, options.flags)
    for variant in variants:
        variant.require_tools()
    if options.json and (options.json.is_dir() or not options.json.parent.is_dir()):
        raise BenchError(f"cannot write {options.json}: it must name a file in a folder that exists")
    work.mkdir(parents=True, exist_ok=True)
    if any(source.is_relative_to(binutils) for program in programs for source in program.sources):
        unpack_binutils(binutils)
    if options.accesses:
        return show_accesses(programs, variants[1:], work)
    return run(programs, variants, work, options.rounds, options.json)


def main(arguments: list[str]) -> int:
    try:
        return prepare_and_run(parse_arguments(arguments))
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        complain(str(error))
        return STATUS_NOT_RUN
    except KeyboardInterrupt:
        complain("interrupted")
        return STATUS_INTERRUPTED
