"""The programs, as rows of a table. Each prints the same in every build and leaks nothing.
Those of the suite take about a second when plain, and the cliffs half of that."""
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from .binutils import CONFIGURED, OBJDUMP_UNITS
from .errors import BenchError

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "bench/programs"
DUKTAPE = Path("/usr/share/duktape")
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf"
DISASSEMBLED = "/usr/lib/x86_64-linux-gnu/libc.so.6"
HEAP_SCALE = 10
SCALABLE = ("uthash", "pointers", "churn")  # their argument multiplies their live heap


class Group(StrEnum):
    """Each is reported apart from the others. Only the suite enters the geometric means."""
    SUITE = "suite"
    CLIFFS = "cliffs"
    HEAP = "heap"
    STARTUP = "startup"


@dataclass(frozen=True)
class Recipe:
    """How a user builds and runs a program: shell commands, for the top of its tree."""
    tree: Path
    build: str
    run: str


@dataclass(frozen=True)
class Program:
    name: str
    description: str
    sources: tuple[Path, ...]
    packages: tuple[str, ...] = ()  # where its third-party code and data come from
    flags: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()
    group: Group = Group.SUITE
    original: str = ""  # the program whose binaries this one runs, with other arguments
    runs_per_round: int = 1
    same_output: bool = True  # whether every run must print the same
    recipe: Recipe | None = None  # in place of sources

    @property
    def real(self) -> bool:
        """Whether third-party code does the work."""
        return bool(self.packages)


def driver(name: str, description: str, *, library: tuple[Path, ...] = (), packages: tuple[str, ...] = (),
           flags: tuple[str, ...] = (), arguments: tuple[str, ...] = ()) -> Program:
    """The program whose main is in bench/programs/NAME.c."""
    sources = (DRIVERS / f"{name}.c", DRIVERS / "support.c", *library)
    return Program(name, description, sources, packages, (f"-I{ROOT}", *flags), arguments)


def c_files(folder: Path, stems: str) -> tuple[Path, ...]:
    return tuple(folder / f"{stem}.c" for stem in stems.split())


def cliff(name: str, description: str, *flags: str) -> Program:
    return replace(driver(name, description, flags=flags), group=Group.CLIFFS)


def with_larger_heap(row: Program) -> Program:
    return replace(row, name=f"{row.name}-x{HEAP_SCALE}", original=row.name, group=Group.HEAP,
                   description=f"{row.name} at {HEAP_SCALE} times its live heap",
                   arguments=(str(HEAP_SCALE),))


def objdump(binutils: Path, zlib: tuple[Path, ...]) -> Program:
    units = [unit for folder, stems in OBJDUMP_UNITS.items() for unit in c_files(binutils / folder, stems)]
    includes = [f"-I{binutils / folder}" for folder in (CONFIGURED, "include", "bfd", "zlib", "libctf")]
    return Program("objdump", "objdump disassembles the C library", (*units, *zlib), ("binutils-source",),
                   ("-DHAVE_CONFIG_H", "-D_GNU_SOURCE", *includes), ("-dr", DISASSEMBLED))


def program_table(binutils: Path) -> dict[str, Program]:
    """`binutils` is the folder that binutils.prepare fills."""
    zlib = c_files(binutils / "zlib", "adler32 compress crc32 deflate inffast inflate inftrees trees zutil")
    libiberty = c_files(binutils / "libiberty", "cp-demangle hashtab regex safe-ctype xexit xmalloc")
    features = "ALLOCA_H INTTYPES_H LIMITS_H STDINT_H STDLIB_H STRING_H UINTPTR_T"
    configuration = ("-DSTDC_HEADERS", *(f"-DHAVE_{feature}" for feature in features.split()))
    rows = [
        driver("duktape", "Duktape runs a mix of JavaScript", packages=("duktape-dev",),
               library=c_files(DUKTAPE, "duktape"), flags=(f"-I{DUKTAPE}",),
               arguments=(str(DRIVERS / "duktape.js"),)),
        driver("zlib", "zlib deflates and inflates text", packages=("binutils-source",),
               library=zlib, flags=(f"-I{binutils / 'zlib'}",)),
        driver("libiberty", "libiberty's demangler, hash table and regex", packages=("binutils-source",),
               library=libiberty, flags=(f"-I{binutils / 'include'}", *configuration)),
        objdump(binutils, zlib),
        driver("image", "stb encodes and decodes PNG and JPEG", packages=("libstb-dev",)),
        driver("font", "stb rasterizes text and resizes pages", packages=("libstb-dev", "fonts-dejavu-core"),
               arguments=(FONT,)),
        driver("uthash", "a cache in uthash tables", packages=("uthash-dev",)),
        driver("xxhash", "xxHash over keys, blocks and streams", packages=("libxxhash-dev",)),
        driver("dense", "matrix product, stencil, sieve, edit distance"),
        driver("pointers", "pointer chasing in a tree, a list and a graph"),
        driver("churn", "allocation of mixed sizes and lifetimes"),
        driver("strings", "string handling through libc"),
        driver("threads", "producers and consumers on four threads", flags=("-pthread",)),
        cliff("offset", "indexing from out-of-bounds bases"),
        cliff("arena", "pointer chasing in an mmap arena"),
        cliff("sparse", "pointers deep inside a sparse 5 GB calloc"),
        cliff("frame", "a small function with an escaping 8 KB buffer"),
        cliff("crowd", "four threads churn small blocks beside a 100 MB live heap", "-pthread"),
    ]
    rows += [with_larger_heap(row) for row in rows if row.name in SCALABLE]
    rows.append(Program("empty", "starts and ends", (DRIVERS / "empty.c",), group=Group.STARTUP,
                        runs_per_round=20))
    return {row.name: row for row in rows}


def select_programs(table: dict[str, Program], names: list[str]) -> list[Program]:
    """The named programs and groups, or all; each once, and after the program that it is compared with."""
    chosen: dict[str, Program] = {}
    for name in names or table:
        rows = [row for row in table.values() if name in (row.name, row.group)]
        if not rows:
            raise BenchError(f"unknown program {name!r}; choose from {', '.join([*table, *Group])}")
        for row in rows:
            chosen |= {each: table[each] for each in (row.original, row.name) if each}
    return list(chosen.values())
