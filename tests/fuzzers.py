"""The commands that build and run the fuzzers of msafe's own parsers, for test_parsers.py and long/fuzz.

To add one, write fuzz/NAME_fuzzer.c on fuzz/harness.h, with seeds in fuzz/inputs/NAME/ and a dictionary in
fuzz/inputs/NAME.dict. Its `// sources:` lines name the files to fuzz, from the root, and its `// flags:`
lines what else the link needs. An input that finds a fault is kept as a seed.
"""
import json
import re
import shlex
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "tests" / "fuzz"
NAMES = sorted(source.name.removesuffix("_fuzzer.c") for source in FOLDER.glob("*_fuzzer.c"))
SHARED_SOURCES = ["tests/fuzz/harness.c", "runtime/report/decode.c", "runtime/report/text.c",
                  "tools/common/fail.c", "tools/common/words.c"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

Command = list[str | Path]


def listed(name: str, key: str) -> list[str]:
    return " ".join(re.findall(rf"(?m)^// {key}: (.*)", (FOLDER / f"{name}_fuzzer.c").read_text())).split()


def sources_of(name: str) -> list[str]:
    return [f"tests/fuzz/{name}_fuzzer.c", *listed(name, "sources"), *SHARED_SOURCES]


def object_of(source: str) -> str:
    return source.replace("/", "-").removesuffix(".c") + ".o"


def compile_commands(compiler: Sequence[str | Path], build: Path, names: Sequence[str]) -> list[Command]:
    """One for each source that these fuzzers need, with the macros and headers that the build gives it."""
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = [word for before, word in zip(words, words[1:])
                                                if word.startswith("-D") or "-isystem" in (before, word)]
    # Only the parsers guide the search, and the oracles run at full speed.
    return [[*compiler, *flags.get(ROOT / source, ["-D_GNU_SOURCE"]), "-UNDEBUG", f"-I{ROOT}",
             "-gline-tables-only",
             *([] if source.startswith("tests/") else ["-fsanitize=fuzzer-no-link"]),
             "-c", ROOT / source, "-o", object_of(source)]
            for source in sorted({source for name in names for source in sources_of(name)})]


def link_command(compiler: Sequence[str | Path], name: str) -> Command:
    return [*compiler, "-fsanitize=fuzzer", "-fuse-ld=lld", "-Wl,--wrap=exit,--wrap=fopen",
            *map(object_of, sources_of(name)), *listed(name, "flags"), "-o", name]


def run_command(name: str, corpus: Path, seed: int, runs: int) -> Command:
    """Replays the seeds, then searches on and adds to `corpus`. The commands free nothing on purpose."""
    inputs = FOLDER / "inputs" / name
    return [f"./{name}", corpus, inputs, f"-dict={inputs}.dict", f"-seed={seed}", f"-runs={runs}",
            "-max_len=512",
            "-timeout=60", "-detect_leaks=0", "-reload=0", "-close_fd_mask=1", f"-artifact_prefix={name}-"]


def run_environment(folder: Path) -> dict[str, str]:
    return {"ASAN_OPTIONS": "detect_leaks=0:quarantine_size_mb=16", "TMPDIR": str(folder)}
