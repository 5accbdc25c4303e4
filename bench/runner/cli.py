"""The command line of bench/run, and the loop over programs. A program that fails does not stop the rest."""
import argparse
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import accesses, chart, profile, progress, report
from .build import Binary, Builder
from .errors import BenchError, OutputsDiffer
from .measure import measure
from .meter import Meter
from .programs import ROOT, SCALABLE, SCALE, Group, Program, Recipe, program_table, select_programs
from .recipe import build_by_recipe, own_program
from .summary import Results
from .variants import BASELINE, LEVEL_VARIANTS, RIVAL, RUNTIME_ALONE, Variant, select_variants, variant_table

DEFAULT_BUILD = ROOT / "build"
DEFAULT_VARIANTS = [RIVAL, "msafe"]
STATUS_FAILED, STATUS_NOT_RUN, STATUS_INTERRUPTED = 1, 2, 130

DESCRIPTION = f"""\
Build each program at -O2 as each variant, run the variants in turns with their default
options, and print what they cost as ratios to a plain build.

Time is user plus system CPU time. Memory is the peak resident size. Text size and compile
time cover the program's own objects. Overhead is the geometric mean of time ratios, less 1.
Only the suite, which is real programs from Debian, enters the means and the chart. The
tables are Markdown, and the last has msafe's goals, each met or not.

Debian's source packages are fetched once into WORK/debian/, from apt's mirror. Binaries stay
in WORK/VARIANT/PROGRAM/, with the compiler's messages in *.log, and are rebuilt when a source,
header, flag or part of the compiler changes. A new runtime is only linked in. Compile times
are those of when each file was last compiled, on all cores unless with --time-compiles.

The status is {STATUS_FAILED} if a program fails to build, fails to run or prints something other than its
plain build does, and {STATUS_NOT_RUN} if nothing could be run."""

EXAMPLES = """\
examples:
  bench/run --json figures.json
  bench/run zlib duktape --rounds 3 -v msafe-none -v msafe
  bench/run -v 'msafe -fmsafe-stats' --rounds 1
  bench/run lua sqlite --profile
  bench/run dense --flags='-g -march=native'
  bench/run suite --levels -v asan -v valgrind
  bench/run --source ~/lua --build-command 'make CC=$CC' --run-command './lua test.lua'
  bench/run --from-json figures.json --svg chart.svg"""

OWN_PROGRAM = """\
Both commands go to sh, at the top of a fresh copy of the tree for each variant. The copy
has no .git, object files, or build folders of CMake or Meson. $CC and cc compile and link
as the variant, at -O2 unless the build says otherwise. The run must end with status 0.
The shell's cost is counted too, which under Valgrind is a second start-up."""


def describe_tables() -> str:
    programs = [f"  {row.name:15} {row.group:10} {row.description}"
                for row in program_table(Path()).values() if not row.original]
    programs += [f"  {f'NAME-x{SCALE}':15} {Group.CLIFFS:10} any hard case, with {SCALE} times the work",
                 f"  {'':15} {Group.HEAP:10} {', '.join(SCALABLE)}, with {SCALE} times the live heap"]
    variants = [f"  {row.name:15} {row.description}" for row in variant_table(DEFAULT_BUILD).values()]
    return "\n".join(["programs and groups:", *programs,
                      "", "variants:", *variants, "", EXAMPLES])


def round_count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def parse_arguments(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=DESCRIPTION, epilog=describe_tables(),
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs="*", metavar="PROGRAM", help="programs or groups (default: all)")
    parser.add_argument("-v", "--variant", action="append", dest="variants", metavar="'NAME [FLAGS]'",
                        help="a variant, perhaps with compiler flags of its own; may be repeated "
                             f"(default: {' and '.join(DEFAULT_VARIANTS)})")
    parser.add_argument("--levels", action="store_true",
                        help="add a column for each prune level, and one for the runtime alone")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--accesses", action="store_true",
                      help="instead of timing, show what became of the accesses (default variant: msafe)")
    mode.add_argument("--profile", action="store_true",
                      help="instead of timing, show where the overhead goes (default variant: msafe)")
    mode.add_argument("--commands", action="store_true",
                      help="only build, and print the command line of each binary")
    parser.add_argument("--time-compiles", action="store_true",
                        help="compile one file at a time, and again if its time was not taken so")
    parser.add_argument("--flags", default="", help="compiler flags for all variants, as in --flags=-g")
    parser.add_argument("--rounds", type=round_count, default=5, metavar="N",
                        help="runs of each binary (default: %(default)s)")
    parser.add_argument("--build", type=Path, default=DEFAULT_BUILD, metavar="DIR",
                        help="msafe's build folder (default: build/)")
    parser.add_argument("--work", type=Path, metavar="DIR",
                        help="where sources and binaries are kept (default: BUILD/bench/)")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write all samples and ratios here")
    parser.add_argument("--svg", type=Path, metavar="FILE", help="also draw the suite's overheads here")
    parser.add_argument("--from-json", type=Path, metavar="FILE",
                        help="measure nothing, and draw --svg from what --json saved")
    own = parser.add_argument_group("your own program", OWN_PROGRAM)
    own.add_argument("--build-command", metavar="COMMAND", help="builds it with $CC")
    own.add_argument("--run-command", metavar="COMMAND", help="runs it")
    own.add_argument("--source", type=Path, metavar="DIR", help="its tree (default: the current folder)")
    own.add_argument("--any-output", action="store_true", help="let runs differ in what they print")
    return parser.parse_intermixed_args(arguments)


def complain(message: str) -> None:
    progress.clear()
    print(f"bench/run: {message.rstrip()}", file=sys.stderr)


def build_all(program: Program, variants: list[Variant], builder: Builder,
              announce: Callable[[str], None]) -> dict[str, Binary]:
    """Valgrind runs the suite alone: no other goal concerns it, and it would fill the sparse 5 GB block."""
    def build(variant: Variant) -> Binary:
        announce(f"building {variant.name}")
        if program.recipe:
            return build_by_recipe(builder.work, builder.meter, program, program.recipe, variant)
        return builder.build(program, variant, announce)

    announce("preparing its sources")
    program.prepare()
    wanted = {each.name: each for each in variants if program.group == Group.SUITE or not each.launcher}
    with ThreadPoolExecutor(1 if program.recipe else builder.jobs) as pool:
        return dict(zip(wanted, pool.map(build, wanted.values())))


def announcer(program: Program, programs: list[Program]) -> Callable[[str], None]:
    place = f"[{programs.index(program) + 1}/{len(programs)}]"
    return lambda step: progress.show(f"{place} {program.name}: {step}")


def measure_all(programs: list[Program], variants: list[Variant], builder: Builder, rounds: int) -> Results:
    """The results of the programs that pass."""
    results = {}
    for program in programs:
        announce = announcer(program, programs)
        try:
            binaries = build_all(program, variants, builder, announce)
            results[program.name] = measure(builder.meter, binaries, rounds * program.runs_per_round,
                                            announce, program.same_output)
        except BenchError as error:
            needs = f" (from {', '.join(program.packages)})" if program.packages else ""
            waivable = program.recipe and isinstance(error, OutputsDiffer)
            complain(f"{program.name}{needs}: {error}{'; --any-output allows that' if waivable else ''}")
    progress.clear()
    return results


def run(programs: list[Program], variants: list[Variant], builder: Builder, rounds: int, json: Path | None,
        svg: Path | None = None) -> int:
    results = measure_all(programs, variants, builder, rounds)
    passed = [program for program in programs if program.name in results]
    failed = [program.name for program in programs if program.name not in results]
    if passed:
        print(report.as_text(passed, results), flush=True)
    document = report.as_json(passed, variants, results, failed)
    if json:
        json.write_text(document)
    if failed:
        complain(f"failed, and left out of the figures: {', '.join(failed)}")
    if svg and passed:
        svg.write_text(chart.as_svg(document), encoding="utf-8")
    return STATUS_FAILED if failed else 0


def show_commands(programs: list[Program], variants: list[Variant], builder: Builder) -> int:
    for program in programs:
        binaries = build_all(program, variants, builder, announcer(program, programs))
        progress.clear()
        for variant, binary in binaries.items():
            print(f"{shlex.join(binary.command)}  # {program.name}, {variant}", flush=True)
    return 0


def show_accesses(programs: list[Program], variants: list[Variant], builder: Builder) -> int:
    for variant in variants:
        counted = {}
        for program in programs:
            progress.show(f"{program.name}: counting {variant.name}")
            program.prepare()
            counted[program] = accesses.count_accesses(builder, builder.meter, program, variant)
        progress.clear()
        print(accesses.as_text(variant, counted), flush=True)
    return 0


def show_profiles(programs: list[Program], variants: list[Variant], builder: Builder, build: Path,
                  rounds: int) -> int:
    parts = profile.runtime_parts(build)
    found: dict[str, dict[str, profile.Profile]] = {variant.name: {} for variant in variants[1:]}
    for program in programs:
        announce = announcer(program, programs)
        binaries = build_all(program, variants, builder, announce)
        announce("profiling")
        for variant, result in profile.compare(builder.meter, binaries, parts, rounds).items():
            found[variant][program.name] = result
    progress.clear()
    print("\n\n".join(profile.as_text(variant, profiles) for variant, profiles in found.items()))
    return 0


def explains(options: argparse.Namespace) -> bool:
    """Whether the request is about msafe alone, with no rival."""
    return bool(options.accesses or options.profile)


def requested_programs(options: argparse.Namespace, table: dict[str, Program]) -> list[Program]:
    if not (options.build_command or options.run_command or options.source or options.any_output):
        return select_programs(table, options.programs or ([Group.SUITE] if explains(options) else []))
    if not (options.build_command and options.run_command):
        raise BenchError("your own program needs both --build-command and --run-command")
    if options.profile:
        raise BenchError("--profile takes only the listed programs; run yours under perf")
    if options.accesses:
        raise BenchError("--accesses takes only the listed programs; build yours with -fmsafe-stats")
    recipe = Recipe((options.source or Path()).resolve(), options.build_command, options.run_command)
    named = select_programs(table, options.programs) if options.programs else []
    return [own_program(recipe, not options.any_output), *named]


def requested_variants(options: argparse.Namespace, build: Path) -> list[Variant]:
    """A user's build has one $CC, so it cannot compile with one tool and link with another."""
    requests = options.variants or (["msafe"] if explains(options) else DEFAULT_VARIANTS)
    if options.levels:
        floor = [] if options.accesses or options.build_command else [RUNTIME_ALONE]
        requests = [*requests, *floor, *LEVEL_VARIANTS]
    variants = select_variants(variant_table(build), requests, options.flags)
    for variant in variants:
        if options.build_command and variant.compiler.command != variant.linker.command:
            raise BenchError(f"{variant.name} cannot be built by --build-command, which has a single $CC")
        if options.profile and variant.name != BASELINE and not variant.linker.parts:
            raise BenchError(f"--profile takes only variants that msafe-cc links, and not {variant.name}")
        variant.require_tools()
    return variants


def redraw(json: Path, svg: Path | None) -> int:
    if svg is None:
        raise BenchError("--from-json needs --svg FILE")
    svg.write_text(chart.as_svg(json.read_text(errors="replace")), encoding="utf-8")
    return 0


def prepare_and_run(options: argparse.Namespace) -> int:
    """Whatever is wrong with the request is found before the long work starts."""
    for output in [path for path in (options.json, options.svg) if path]:
        if output.is_dir() or not output.parent.is_dir():
            raise BenchError(f"cannot write {output}: it must name a file in a folder that exists")
        if explains(options) or options.commands:
            raise BenchError("--accesses, --profile and --commands write neither --json nor --svg")
    if options.from_json:
        return redraw(options.from_json, options.svg)
    build = options.build.resolve()
    work = (options.work or build / "bench").resolve()
    programs = requested_programs(options, program_table(work))
    variants = requested_variants(options, build)
    if options.svg and (len(variants) < 2 or all(program.group != Group.SUITE for program in programs)):
        raise BenchError("--svg needs a checker, and your own program or one of the suite")
    if options.profile:
        subprocess.run([ROOT / "tools/install-packages", "--for", "profile"], stdout=sys.stderr, check=True)
    work.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        builder = Builder(work, Meter(Path(scratch)), options.time_compiles)
        if options.commands:
            return show_commands(programs, variants, builder)
        if options.profile:
            return show_profiles(programs, variants, builder, build, options.rounds)
        if options.accesses:
            return show_accesses(programs, variants[1:], builder)
        return run(programs, variants, builder, options.rounds, options.json, options.svg)


def main(arguments: list[str]) -> int:
    try:
        return prepare_and_run(parse_arguments(arguments))
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        complain(str(error))
        return STATUS_NOT_RUN
    except KeyboardInterrupt:
        complain("interrupted")
        return STATUS_INTERRUPTED
