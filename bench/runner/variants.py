"""The ways to build and run a program, as rows of a table."""
import shlex
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from .errors import BenchError

CLANG = "clang-19"
BASELINE = "plain"
RIVAL = "asan"
PRUNE_LEVELS = ("none", "peano", "symbolic", "smt")
LEVEL_VARIANTS = tuple(f"msafe-{level}" for level in PRUNE_LEVELS)
UNPRUNED = LEVEL_VARIANTS[0]
RUNTIME_ALONE = "msafe-runtime"
LINK_ONLY_FILES = ("msafe-runtime.o", "libmsafe.so", "exports.list")
SANITIZE = ("-fsanitize=address",)


@dataclass(frozen=True)
class Tool:
    command: str
    parts: tuple[Path, ...] = ()  # the other files that shape what it makes

    def files(self) -> list[Path]:
        return [locate(self.command), *self.parts]


@dataclass(frozen=True)
class Variant:
    name: str
    description: str
    compiler: Tool
    linker: Tool
    flags: tuple[str, ...] = ()
    launcher: tuple[str, ...] = ()  # goes before the program on its command line
    poisoning_flags: tuple[str, ...] = ()  # what it needs besides, to turn on a program's code for ASan

    def require_tools(self) -> None:
        for command in (self.compiler.command, self.linker.command, *self.launcher[:1]):
            locate(command)


def locate(command: str) -> Path:
    found = shutil.which(command)
    if found is None:
        remedy = "build msafe, or name its folder with --build" if "/" in command else "install it"
        raise BenchError(f"{command} is missing; {remedy}")
    return Path(found)


def variant_table(build: Path) -> dict[str, Variant]:
    driver = str(build / "bin/msafe-cc")
    parts = tuple(sorted(path for path in (build / "lib/msafe").rglob("*") if path.is_file()))
    compiler = Tool(driver, tuple(path for path in parts if path.name not in LINK_ONLY_FILES))
    linker = Tool(driver, parts)
    clang = Tool(CLANG)
    rows = [
        Variant(BASELINE, f"{CLANG}; always measured, as the base of every ratio", clang, clang),
        Variant(RIVAL, "AddressSanitizer", clang, clang, SANITIZE),
        Variant("msafe", "msafe-cc", compiler, linker, poisoning_flags=SANITIZE),
        *(Variant(f"msafe-{level}", f"msafe-cc -fmsafe-prune={level}", compiler, linker,
                  (f"-fmsafe-prune={level}",), poisoning_flags=SANITIZE) for level in PRUNE_LEVELS),
        Variant(RUNTIME_ALONE, "plain objects linked by msafe-cc: the runtime alone", clang, linker),
        Variant("valgrind", "a plain build under Memcheck", clang, clang,
                launcher=("valgrind", "--quiet", "--error-exitcode=1", "--trace-children=yes")),
    ]
    return {row.name: row for row in rows}


def split_words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise BenchError(f"cannot split {text!r} into words: {error}") from error


def select_variants(table: dict[str, Variant], requests: list[str], common_flags: str) -> list[Variant]:
    """The baseline, then each request once. A request is a row's name, perhaps followed by more flags."""
    chosen = {}
    for request in [BASELINE, *requests]:
        name, *flags = split_words(request) or [""]
        if name not in table:
            raise BenchError(f"unknown variant {name!r}; choose from {', '.join(table)}")
        row = table[name]
        label = shlex.join([name, *flags])
        chosen[label] = replace(row, name=label, flags=(*row.flags, *split_words(common_flags), *flags))
    return list(chosen.values())
