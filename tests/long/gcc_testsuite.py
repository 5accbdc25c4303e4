"""GCC's testsuite, from Debian's gcc-12-source, and the DejaGnu comments that say how to build a program."""
import argparse
import re
from pathlib import Path

import support

FOLDERS = ("gcc.c-torture/execute", "c-c++-common/asan", "gcc.dg/*.h")
LEVELS = ("-O0", "-O2")

# GCC 12 accepts the C of the 1980s, which clang 19 does only when asked.
OLD_C = ("-w", "-Wno-implicit-int", "-Wno-implicit-function-declaration", "-Wno-int-conversion",
         "-Wno-incompatible-function-pointer-types", "-Wno-return-mismatch")

# The flags that change what a program means or how it is laid out. The rest steer GCC's own passes.
MEANINGFUL = re.compile(r"-std=.*|-D.*|-pthread|-f(wrapv|gnu89-inline|fast-math|pic|instrument-functions"
                        r"|merge-all-constants|stack-protector.*|(no-)?omit-frame-pointer"
                        r"|no-(builtin.*|inline|common|strict-.*))")
OPTIONS = re.compile(r'dg-(?:additional-)?options\s+(?:\{\s*)?"([^"]*)"(.*)')
OUR_TARGET = re.compile(r"target (fpic|\{ [^!&]*(x86_64-|-linux)[^!&]*$)")


def unpack() -> Path:
    support.prepare("gcc-12-source")
    members = (f"gcc/testsuite/{folder}" for folder in FOLDERS)
    return support.unpack("/usr/src/gcc-12/gcc-12*.tar.xz", "gcc", *members) / "gcc" / "testsuite"


def flags_of(source: Path) -> list[str]:
    flags = list(OLD_C)
    for words, selector in OPTIONS.findall(source.read_text(errors="replace")):
        if "target" not in selector or OUR_TARGET.search(selector):
            flags += filter(MEANINGFUL.fullmatch, words.split())
    return flags


def select(programs: dict[str, Path], names: list[str], parser: argparse.ArgumentParser) -> dict[str, Path]:
    """The named programs, or all of them."""
    for name in names:
        if name not in programs:
            parser.error(f"there is no program {name!r}")
    return {name: programs[name] for name in names or sorted(programs)}
