"""The programs, as rows of a table. Each prints the same in every build and leaks nothing.
Those of the suite take up to about a second when plain, and the cliffs a tenth of that."""
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import partial
from pathlib import Path

from .binutils import CONFIGURED, OBJDUMP_UNITS, prepare as prepare_binutils
from .debian import SourcePackages
from .errors import BenchError
from .libraries import LIBXML2, LUA, PCRE2, SQLITE, XZ, ZSTD, Library

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "bench/programs"
DUKTAPE = Path("/usr/share/duktape")
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf"
DISASSEMBLED = "/usr/lib/x86_64-linux-gnu/libc.so.6"
SCALE = 10
SCALABLE = ("uthash", "pointers", "churn")  # their argument multiplies their live heap


class Group(StrEnum):
    """Each is reported apart from the others. Only the suite, of real programs, makes the headline."""
    SUITE = "suite"
    SYNTHETIC = "synthetic"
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
    poisoned: str = ""  # turns on its code for ASan under msafe too; other variants use this program's binary
    prepare: Callable[[], None] = field(default=lambda: None, compare=False)  # puts its sources in place


def driver(name: str, description: str, *, library: tuple[Path, ...] = (), packages: tuple[str, ...] = (),
           flags: tuple[str, ...] = (), arguments: tuple[str, ...] = ()) -> Program:
    """The program whose main is in bench/programs/NAME.c."""
    sources = (DRIVERS / f"{name}.c", DRIVERS / "support.c", *library)
    return Program(name, description, sources, packages, (f"-I{ROOT}", *flags), arguments)


def c_files(folder: Path, stems: str) -> tuple[Path, ...]:
    return tuple(folder / f"{stem}.c" for stem in stems.split())


def synthetic(name: str, description: str, *flags: str) -> Program:
    return replace(driver(name, description, flags=flags), group=Group.SYNTHETIC)


def cliff(name: str, description: str, *flags: str) -> Program:
    return replace(driver(f"cliffs/{name}", description, flags=flags), name=name, group=Group.CLIFFS)


def scaled(row: Program, group: Group, what: str) -> Program:
    return replace(row, name=f"{row.name}-x{SCALE}", original=row.name, group=group,
                   description=f"{row.name} at {SCALE} times its {what}", arguments=(str(SCALE),))


CLIFFS = (
    cliff("emulator", "an emulator's step, on a structure of 64 KB"),
    cliff("headers", "headers at negative offsets in a large block"),
    cliff("sparse", "pointers deep inside a sparse 5 GB calloc"),
    cliff("arena", "pointer chasing in an mmap arena"),
    cliff("vectors", "20,000 one-based vectors"),
    cliff("offset", "a one-based matrix, and a window's base"),
    cliff("operands", "a stack whose top goes below its base"),
    cliff("frame", "a small function with an escaping 8 KB buffer"),
    cliff("vla", "a variable-length array of 100 KB, barely used"),
    cliff("coroutines", "calls beside thousands of suspended coroutines"),
    replace(cliff("workspace", "a workspace of 16 MB, poisoned for each job"), poisoned="workspace"),
    cliff("scratch", "64 KB scratch blocks beside 64 MB of live data"),
    cliff("history", "a log of pointers to freed buffers"),
    cliff("queue", "a ring of large buffers, barely filled", "-pthread"),
    cliff("libraries", "allocation beside 200 shared libraries", "-pthread"),
    cliff("crowd", "four threads churn small blocks beside a 100 MB live heap", "-pthread"),
    cliff("locals", "thousands of threads with thread-locals end", "-pthread"),
)


def objdump(binutils: Path, zlib: tuple[Path, ...]) -> Program:
    units = [unit for folder, stems in OBJDUMP_UNITS.items() for unit in c_files(binutils / folder, stems)]
    includes = [f"-I{binutils / folder}" for folder in (CONFIGURED, "include", "bfd", "zlib", "libctf")]
    return Program("objdump", "objdump disassembles the C library", (*units, *zlib), ("binutils-source",),
                   ("-DHAVE_CONFIG_H", "-D_GNU_SOURCE", *includes), ("-dr", DISASSEMBLED))


def from_source_packages(packages: SourcePackages) -> list[Program]:
    def using(library: Library, row: Program) -> Program:
        return replace(row, sources=(*row.sources, *library.sources(packages)), packages=(library.package,),
                       flags=(*row.flags, *library.flags(packages)),
                       prepare=partial(library.prepare, packages))

    zstd = using(ZSTD, driver("zstd", "zstd packs and unpacks text at four levels", arguments=("files",)))
    return [
        using(LUA, Program("lua", "Lua 5.4 runs a mix of scripts", (),
                           arguments=("-E", str(DRIVERS / "lua.lua")))),
        using(SQLITE, driver("sqlite", "SQLite fills, queries and updates a database")),
        zstd,
        replace(zstd, name="zstd-poisoned", poisoned=zstd.name, arguments=("messages",),
                description="zstd reuses its contexts, and poisons their workspace"),
        using(PCRE2, driver("pcre2", "PCRE2 searches and substitutes, without its JIT")),
        using(LIBXML2, driver("libxml2", "libxml2 writes, parses, validates and queries")),
        using(XZ, driver("xz", "liblzma packs and unpacks text at two presets")),
    ]


def from_binutils(binutils: Path) -> list[Program]:
    zlib = c_files(binutils / "zlib", "adler32 compress crc32 deflate inffast inflate inftrees trees zutil")
    libiberty = c_files(binutils / "libiberty", "cp-demangle hashtab regex safe-ctype xexit xmalloc")
    features = "ALLOCA_H INTTYPES_H LIMITS_H STDINT_H STDLIB_H STRING_H UINTPTR_T"
    configuration = ("-DSTDC_HEADERS", *(f"-DHAVE_{feature}" for feature in features.split()))
    rows = [
        driver("zlib", "zlib deflates and inflates text", packages=("binutils-source",),
               library=zlib, flags=(f"-I{binutils / 'zlib'}",)),
        driver("libiberty", "libiberty's demangler, hash table and regex", packages=("binutils-source",),
               library=libiberty, flags=(f"-I{binutils / 'include'}", *configuration)),
        objdump(binutils, zlib),
    ]
    return [replace(row, prepare=partial(prepare_binutils, binutils)) for row in rows]


def program_table(work: Path) -> dict[str, Program]:
    """Third-party sources go under `work`, when a program is prepared."""
    rows = [
        *from_source_packages(SourcePackages(work / "debian")),
        driver("duktape", "Duktape runs a mix of JavaScript", packages=("duktape-dev",),
               library=c_files(DUKTAPE, "duktape"), flags=(f"-I{DUKTAPE}",),
               arguments=(str(DRIVERS / "duktape.js"),)),
        *from_binutils(work / "binutils"),
        driver("image", "stb encodes and decodes PNG and JPEG", packages=("libstb-dev",)),
        driver("font", "stb rasterizes text and resizes pages", packages=("libstb-dev", "fonts-dejavu-core"),
               arguments=(FONT,)),
        driver("uthash", "a cache in uthash tables", packages=("uthash-dev",)),
        driver("xxhash", "xxHash over keys, blocks and streams", packages=("libxxhash-dev",)),
        synthetic("dense", "matrix product, stencil, sieve, edit distance"),
        synthetic("pointers", "pointer chasing in a tree, a list and a graph"),
        synthetic("churn", "allocation of mixed sizes and lifetimes"),
        synthetic("strings", "string handling through libc"),
        synthetic("threads", "producers and consumers on four threads", "-pthread"),
        *CLIFFS,
        *(scaled(row, Group.CLIFFS, "work") for row in CLIFFS),
    ]
    rows += [scaled(row, Group.HEAP, "live heap") for row in rows if row.name in SCALABLE]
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
