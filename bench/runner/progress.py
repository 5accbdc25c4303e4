"""Progress on stderr: one line that is rewritten on a terminal, and a line for each step elsewhere."""
import shutil
import sys

ERASE_LINE = "\r\x1b[K"


def show(step: str) -> None:
    if sys.stderr.isatty():
        print(ERASE_LINE + step[:shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True)
    else:
        print(step, file=sys.stderr)


def clear() -> None:
    if sys.stderr.isatty():
        print(ERASE_LINE, end="", file=sys.stderr, flush=True)
