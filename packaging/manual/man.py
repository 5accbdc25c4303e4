"""A command's help as a man page."""
import re
from collections.abc import Iterator

from .help_text import Command, Entry

PURPOSES = {"msafe": "verify C programs, explain their checks and merge their reports",
            "msafe-cc": "compile C with memory-safety checks"}


def escaped(text: str) -> str:
    return r"\&" + text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")


def styled(term: str) -> str:
    """What is typed as it stands is bold, and what the user fills in is italic."""
    return r"\fB" + re.sub(r"(?<![\w])[A-Z]+(?![\w])", r"\\fI\g<0>\\fB", escaped(term)) + r"\fR"


def synopsis(command: Command) -> Iterator[str]:
    for form in command.forms:
        yield from (styled(f"{command.name} {form}"), ".br")


def entries(rows: list[Entry]) -> Iterator[str]:
    for entry in rows:
        yield from (".TP", styled(entry.term), escaped(entry.meaning[0].upper() + entry.meaning[1:]))


def body(command: Command, heading: str) -> Iterator[str]:
    for paragraph in command.paragraphs:
        yield escaped(paragraph)

    def titled(title: str) -> str:
        return f"{heading} {title.upper() if heading == '.SH' else title}"

    for title, rows in command.sections.items():
        yield from (titled(title), *entries(rows))
    if command.statuses:
        yield from (titled("Exit status"), escaped(command.statuses))


def lines(command: Command, version: str) -> Iterator[str]:
    yield f'.TH {command.name.upper()} 1 "" "{version}" "User Commands"'
    yield from (".nh", ".ad l", ".SH NAME", rf"{command.name} \- {PURPOSES[command.name]}", ".SH SYNOPSIS")
    for each in (command, *command.subcommands):
        yield from synopsis(each)
    yield from (".SH DESCRIPTION", *body(command, ".SH"))
    for subcommand in command.subcommands:
        yield from (f".SH {subcommand.name.upper()}", *body(subcommand, ".SS"))
    yield ".SH SEE ALSO"
    yield from (f".BR {name} (1)," for name in PURPOSES if name != command.name)
    yield from (".BR clang (1)", ".PP", "The manual, which starts at", ".I share/doc/msafe/README.md",
                "under the folder in which msafe is installed.")


def page(command: Command, version: str) -> str:
    return "".join(f"{line}\n" for line in lines(command, version))
