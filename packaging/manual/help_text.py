"""Reads back the layout that tools/common/help.c prints."""
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

STATUS_PREFIX = "Exit status: "


@dataclass(frozen=True)
class Entry:
    term: str
    meaning: str


@dataclass
class Command:
    name: str
    forms: list[str]
    paragraphs: list[str] = field(default_factory=list)
    sections: dict[str, list[Entry]] = field(default_factory=dict)
    statuses: str = ""
    subcommands: list["Command"] = field(default_factory=list)


def output_of(*words: str | Path) -> str:
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def version_of(msafe: Path) -> str:
    return output_of(msafe, "--version").split(" (")[0]


def unwrapped(text: str) -> str:
    return " ".join(text.split())


def read_command(path: Path, *words: str) -> Command:
    usage, *blocks = output_of(path, *words, "--help").strip().split("\n\n")
    name = " ".join([path.name, *words])
    command = Command(name, [line.split(f" {name} ", 1)[1] for line in usage.splitlines()])
    for block in blocks:
        if heading := re.match(r"(.*):\n  \S", block):
            entries = re.findall(r"(?m)^  (\S.*)((?:\n      .*)+)", block)
            command.sections[heading[1]] = [Entry(term, unwrapped(meaning)) for term, meaning in entries]
        elif block.startswith(STATUS_PREFIX):
            command.statuses = unwrapped(block.removeprefix(STATUS_PREFIX))
            break  # clang's own help follows msafe-cc's
        else:
            command.paragraphs.append(unwrapped(block))
    command.subcommands = [read_command(path, entry.term) for entry in command.sections.get("Commands", [])]
    return command
