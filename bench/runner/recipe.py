"""Build a user's program by its own command.

Invariant: the user's tree is only read. Each variant is built afresh in a copy, where $CC and `cc` are a
script that carries the variant's flags, since build files often overrule CFLAGS.
"""
import os
import shlex
import shutil
from pathlib import Path

from .build import OPTIMIZE, Binary, binary_folder
from .errors import BenchError
from .meter import Meter
from .programs import Program, Recipe
from .variants import Variant

OBJECT_SUFFIXES = (".o", ".lo")
# These name their tree by its absolute path, so a build in a copy would write to the original.
BUILD_FOLDER_MARKS = ("CMakeCache.txt", "meson-private")


def own_program(recipe: Recipe, same_output: bool) -> Program:
    if not recipe.tree.is_dir():
        raise BenchError(f"{recipe.tree} is not a folder; --source names the top of your program's tree")
    return Program("own", recipe.run, (), same_output=same_output, recipe=recipe)


def copy_sources(tree: Path, copy: Path, work: Path) -> None:
    def is_left_out(path: Path) -> bool:
        if path.is_dir() and any(os.path.exists(path / mark) for mark in BUILD_FOLDER_MARKS):
            return True
        return (path == work or path.name in (".git", *BUILD_FOLDER_MARKS) or path.suffix in OBJECT_SUFFIXES
                or path.is_fifo() or path.is_socket())

    shutil.copytree(tree, copy, symlinks=True,
                    ignore=lambda folder, names: [name for name in names if is_left_out(Path(folder, name))])


def write_compiler(script: Path, variant: Variant, used: Path) -> None:
    command = shlex.join([variant.linker.command, OPTIMIZE, *variant.flags])
    script.parent.mkdir(parents=True)
    script.write_text(f'#!/bin/sh\n: > {shlex.quote(str(used))}\nexec {command} "$@"\n')
    script.chmod(0o755)


def build_by_recipe(work: Path, meter: Meter, program: Program, recipe: Recipe, variant: Variant) -> Binary:
    """The text size is left unknown: which objects are the program's own cannot be told."""
    folder = binary_folder(work, program, variant)
    if recipe.tree.is_relative_to(work):
        raise BenchError(f"{recipe.tree} lies within {work}, where builds are overwritten; move it")
    if folder.exists():
        shutil.rmtree(folder)
    copy, script, used = folder / "tree", folder / "bin/cc", folder / "compiled"
    write_compiler(script, variant, used)
    copy_sources(recipe.tree, copy, work)
    in_copy = ("env", "-C", str(copy))
    search_path = os.pathsep.join([str(script.parent), *os.get_exec_path()])
    outcome = meter.run([*in_copy, f"PATH={search_path}", f"CC={script.name}", "sh", "-c", recipe.build])
    log = folder / "build.log"
    log.write_bytes(outcome.stdout + outcome.stderr.encode())
    outcome.require_success(f"the build command, for {variant.name} (see {log}),")
    if not used.exists():
        raise BenchError("the build command never ran $CC; have it use that compiler and rebuild everything, "
                         "as `make -B CC=$CC` does")
    return Binary((*in_copy, *variant.launcher, "sh", "-c", recipe.run), 0, outcome.cost.cpu_seconds)
