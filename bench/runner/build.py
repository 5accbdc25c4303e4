"""Build a program as a variant, redoing only the steps that are stale.

Invariant: a stamp lies beside a step's output only if that step succeeded. It holds the command, its cost,
and a digest of each file that went in, the compiler's own parts among them.
"""
import hashlib
import json
import os
import re
import shlex
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from .meter import Meter
from .programs import Program
from .variants import Variant

OPTIMIZE = "-O2"
UNITS_PER_ANNOUNCEMENT = 10


@dataclass(frozen=True)
class Binary:
    command: tuple[str, ...]
    text_bytes: int  # of the program's own objects: a checker's runtime is not counted
    compile_seconds: float  # CPU time, as of when each object was last compiled
    messages: str = ""  # what the compiler printed then


def digests(paths: Iterable[Path]) -> dict[str, str | None]:
    return {str(path): hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
            for path in paths}


def prerequisites(rule: str) -> list[Path]:
    """The files named by a make rule, as clang's -MD writes it."""
    words = re.findall(r"(?:\\ |\S)+", rule.replace("\\\n", " "))[1:]
    return [Path(re.sub(r"\\([ #])", r"\1", word).replace("$$", "$")) for word in words]


def recorded_seconds(stamp: Path, command: list[str], inputs: dict[str, str | None],
                     alone: bool) -> float | None:
    """What the step cost, or None if it is stale, or was to be timed alone and was not."""
    try:
        record = json.loads(stamp.read_text())
    except (FileNotFoundError, json.JSONDecodeError):
        return None
    fresh = (record["command"] == command and record["inputs"] == inputs
             and (record.get("alone") or not alone)
             and record["included"] == digests(map(Path, record["included"])))
    return float(record["seconds"]) if fresh else None


def binary_folder(work: Path, program: Program, variant: Variant) -> Path:
    """Programs that are compiled alike share a folder."""
    twin = "" if variant.poisoning_flags else program.poisoned
    return work / quote(variant.name, safe="=") / (program.original or twin or program.name)


class Builder:
    """Threads may share one. It runs a compiler on each core, or with `alone` one at a time, since
    compilers that run side by side can slow each other."""

    def __init__(self, work: Path, meter: Meter, alone: bool = False) -> None:
        self.work = work
        self.meter = meter
        self.jobs = 1 if alone else len(os.sched_getaffinity(0))
        self._alone = alone
        self._cores = threading.Semaphore(self.jobs)

    def build(self, program: Program, variant: Variant,
              announce: Callable[[str], None] = lambda step: None) -> Binary:
        folder = binary_folder(self.work, program, variant)
        folder.mkdir(parents=True, exist_ok=True)
        poisoning = variant.poisoning_flags if program.poisoned else ()
        flags = [OPTIMIZE, *program.flags, *variant.flags, *poisoning]
        objects = [folder / f"{source.parent.name}-{source.stem}.o" for source in program.sources]
        compiler = digests(variant.compiler.files())

        def compile_unit(source: Path, output: Path) -> float:
            command = [variant.compiler.command, *flags, "-MD", "-MT", "object", "-c", str(source)]
            return self._make(output, command, digests([source]) | compiler)

        seconds = 0.0
        with ThreadPoolExecutor(self.jobs) as pool:
            for done, cost in enumerate(pool.map(compile_unit, program.sources, objects), 1):
                seconds += cost
                if done % UNITS_PER_ANNOUNCEMENT == 0:
                    announce(f"building {variant.name}, {done} of {len(objects)} files")
        executable = folder / folder.name
        command = [variant.linker.command, *flags, *map(str, objects), "-lm"]
        self._make(executable, command, digests([*objects, *variant.linker.files()]))
        run = (*variant.launcher, str(executable), *program.arguments)
        messages = "".join(output.with_suffix(".log").read_text() for output in [*objects, executable])
        return Binary(run, self._text_bytes(objects), seconds, messages)

    def _make(self, output: Path, command: list[str], inputs: dict[str, str | None]) -> float:
        """Bring the output up to date, and return the CPU seconds that making it took."""
        command = [*command, "-o", str(output)]
        stamp = output.with_suffix(".stamp")
        seconds = recorded_seconds(stamp, command, inputs, self._alone)
        if seconds is not None and output.exists():
            return seconds
        stamp.unlink(missing_ok=True)
        with self._cores:
            outcome = self.meter.run(command)
        output.with_suffix(".log").write_text(outcome.stderr)
        outcome.require_success(shlex.join(command))
        included = prerequisites(output.with_suffix(".d").read_text()) if "-MD" in command else []
        stamp.write_text(json.dumps({"command": command, "inputs": inputs, "included": digests(included),
                                     "seconds": outcome.cost.cpu_seconds, "alone": self._alone}))
        return outcome.cost.cpu_seconds

    def _text_bytes(self, objects: list[Path]) -> int:
        """Link-time optimization leaves bitcode in the objects, which has no text."""
        native = [str(path) for path in objects if path.read_bytes().startswith(b"\x7fELF")]
        if not native:
            return 0
        listing = self.meter.run(["size", "-A", *native])
        listing.require_success("size")
        return sum(int(size) for size in re.findall(rb"^\.text\S*\s+(\d+)", listing.stdout, re.MULTILINE))
