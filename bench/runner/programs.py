"""The programs, as rows of a table. Each prints the same in every build, frees all that it allocates,
and takes about a second when plain."""
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .errors import BenchError

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "bench/programs"
DUKTAPE = Path("/usr/share/duktape")
BINUTILS_TARBALLS = Path("/usr/src/binutils")
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSerif.ttf"


@dataclass(frozen=True)
class Program:
    name: str
    description: str
    sources: tuple[Path, ...]
    packages: tuple[str, ...] = ()  # where its third-party code and data come from
    flags: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()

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


def program_table(binutils: Path) -> dict[str, Program]:
    """`binutils` is the folder that unpack_binutils fills."""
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
    ]
    return {row.name: row for row in rows}


def select_programs(table: dict[str, Program], names: list[str]) -> list[Program]:
    """The named programs, each once, or all of them."""
    for name in names:
        if name not in table:
            raise BenchError(f"unknown program {name!r}; choose from {', '.join(table)}")
    return [table[name] for name in dict.fromkeys(names or table)]


def unpack_binutils(destination: Path) -> None:
    """The destination appears only once it is complete."""
    if destination.exists():
        return
    tarball = max(BINUTILS_TARBALLS.glob("binutils-*.tar.xz"), default=None)
    if tarball is None:
        raise BenchError(f"{BINUTILS_TARBALLS} has no tarball; install binutils-source")
    with tempfile.TemporaryDirectory(dir=destination.parent) as scratch:
        tree = Path(scratch, "tree")
        tree.mkdir()
        subprocess.run(["tar", "-xf", tarball, "--strip-components=1", "--wildcards",
                        "--no-wildcards-match-slash", "*/include", "*/libiberty", "*/zlib"],
                       cwd=tree, check=True)
        tree.rename(destination)
