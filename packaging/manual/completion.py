"""A command's help as completion for bash, zsh and fish. A compiler's flags come from clang itself."""
import re
from dataclasses import dataclass, replace
from shlex import quote

from .help_text import Command

FILE_VALUES = ("FILE", "PATH", "FOLDER")
CLANG_FLAGS = "msafe-cc --autocomplete={} 2>/dev/null"
# After "=", clang wants a comma, and answers with the values alone.
BASH_CLANG_FLAGS = ('$(' + CLANG_FLAGS.format('"${word/=/=,}"') + ' | cut -f 1 | '
                    'while read -r offer; do echo "${word%"${word##*=}"}$offer"; done)')


@dataclass(frozen=True)
class Option:
    name: str
    value: str  # its name, or its choices as in "one|two"; empty for a switch
    meaning: str

    @property
    def choices(self) -> str:
        return self.value.replace("|", " ") if "|" in self.value else ""


def options_of(command: Command) -> list[Option]:
    """A flag that is joined to its choices counts as one switch for each."""
    options = []
    for entry in command.sections["Options"]:
        meaning = re.split(r"[.;:] | \(", entry.meaning)[0]
        for spelling in entry.term.split(" or "):
            if joined := re.fullmatch(r"(\S+=)(.*)", spelling):
                options += [Option(joined[1] + choice, "", meaning) for choice in joined[2].split("|")]
            else:
                name, _, value = spelling.partition(" ")
                options.append(Option(name, value, meaning))
    return options


def takes_compiler_flags(command: Command) -> bool:
    return "FLAG..." in command.forms[0]


def with_flags_of(compiler: Command, command: Command) -> Command:
    """Gives the compiler's own flags to the subcommands that take them."""
    def extended(each: Command) -> Command:
        more = compiler.sections["Options"] if takes_compiler_flags(each) else []
        return replace(each, sections={"Options": each.sections["Options"] + more})
    return replace(command, subcommands=[extended(each) for each in command.subcommands])


def word_of(subcommand: Command) -> str:
    return subcommand.name.split()[-1]


def bash_case(command: Command) -> list[str]:
    lines = ["case $previous in"]
    for option in options_of(command):
        if option.value:
            reply = f"words={quote(option.choices)}" if option.choices else "return"
            lines.append(f"{option.name}) {reply} ;;")
    names = " ".join(option.name for option in options_of(command))
    flags = f" {BASH_CLANG_FLAGS}" if takes_compiler_flags(command) else ""
    operands = " ".join(map(word_of, command.subcommands))
    return [*lines, f'*) if [[ $word == -* ]]; then words="{names}{flags}"; else words="{operands}"; fi ;;',
            "esac"]


def for_bash(command: Command) -> str:
    """bash splits words at "=", so they are taken from the line. Without a reply, it completes files."""
    cases = ["case $subcommand in"]
    for subcommand in command.subcommands:
        cases += [f"{word_of(subcommand)})", *bash_case(subcommand), ";;"]
    cases += ["*)", *bash_case(command), ";;", "esac"]
    function = "_" + command.name.replace("-", "_")
    lines = ["local line=${COMP_LINE:0:COMP_POINT} subcommand='' words=''",
             "local word=${line##*[[:space:]]} previous=$3",
             "((COMP_CWORD < 2)) || subcommand=${COMP_WORDS[1]}",
             "if [[ $word == --*=* ]]; then previous=${word%%=*} word=${word#*=}; fi",
             *cases,
             'mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")',
             'if [[ $word == *=* ]]; then COMPREPLY=("${COMPREPLY[@]#*=}"); fi',
             "if [[ ${COMPREPLY[*]} == *= ]]; then compopt -o nospace; fi"]
    body = "".join(f"    {line}\n" for line in lines)
    return f"{function}() {{\n{body}}}\ncomplete -o default -F {function} {command.name}\n"


def zsh_arguments(command: Command) -> str:
    specifications = []
    for option in options_of(command):
        action = f"({option.choices})" if option.choices else "_files" * (option.value in FILE_VALUES)
        name = option.name.replace("=", r"\=") + "=" * bool(option.value)
        specifications.append(f"*{name}[{option.meaning}]" + f":{option.value}:{action}" * bool(option.value))
    if command.subcommands:
        specifications.append(f"1:command:({' '.join(map(word_of, command.subcommands))})")
    else:
        specifications.append("*:file:_files")
    text = "_arguments " + " \\\n        ".join(map(quote, specifications))
    if takes_compiler_flags(command):
        flags = CLANG_FLAGS.format("$PREFIX")
        text += f'\n    [[ $PREFIX != -[^=]## ]] || compadd -- $({flags} | cut -f 1)'
    return text


def for_zsh(command: Command) -> str:
    cases = "".join(f"{word_of(each)})\n    shift words; ((CURRENT--))\n    {zsh_arguments(each)} ;;\n"
                    for each in command.subcommands)
    return (f"#compdef {command.name}\ncase $( ((CURRENT < 3)) || print -r -- $words[2]) in\n"
            f"{cases}*)\n    {zsh_arguments(command)} ;;\nesac\n")


def fish_lines(command: Command, start: str) -> list[str]:
    lines = []
    for option in options_of(command):
        form = f"-l {option.name[2:]}" if option.name.startswith("--") else f"-o {option.name[1:]}"
        if option.value:
            form += " -r" if option.value in FILE_VALUES else f" -x -a {quote(option.choices)}"
        lines.append(f"{start} {form} -d {quote(option.meaning)}")
    if takes_compiler_flags(command):
        flags = CLANG_FLAGS.format("(commandline -ct)")
        lines.append(f"""{start} -n 'string match -qr -- "^-[^=]+\\$" (commandline -ct)' -a '({flags})'""")
    return lines


def for_fish(command: Command) -> str:
    start = f"complete -c {command.name}"
    first = f"{start} -n __fish_use_subcommand" if command.subcommands else start
    lines = fish_lines(command, first)
    for entry, subcommand in zip(command.sections.get("Commands", []), command.subcommands):
        lines.append(f"{first} -f -a {entry.term} -d {quote(entry.meaning)}")
        lines += fish_lines(subcommand, f"{start} -n '__fish_seen_subcommand_from {entry.term}'")
    return "".join(f"{line}\n" for line in lines)
