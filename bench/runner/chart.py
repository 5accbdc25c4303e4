"""Draw the suite's time overheads as SVG, from the JSON of a run.

The background is left transparent, and every colour is a mid-tone that shows on white and on near-black.
"""
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from itertools import cycle

from .errors import BenchError
from .variants import RIVAL

TITLE = "CPU time added to a plain build (shorter is better)"
MEAN = "geometric mean"
INK, RIVAL_COLOUR = "#737c87", "#d9822b"
COLOURS = ("#2f81f7", "#2da44e", "#a371f7", "#db61a2", "#1b9aaa", "#a89200", "#e5534b", "#8b949e")
MARGIN, LINE, BAR, GAP, LETTER, PLOT_WIDTH, VALUE_WIDTH = 12, 20, 13, 9, 8, 520, 64  # pixels

Overheads = dict[str, dict[str, float]]  # by row, then by variant


@dataclass(frozen=True)
class Scale:
    """Linear from zero. An overhead below zero has its figure, and no length."""
    left: float
    largest: float

    def length(self, overhead: float) -> float:
        return max(overhead, 0) / self.largest * PLOT_WIDTH


def read_overheads(document: str) -> Overheads:
    rows: Overheads = {}
    try:
        for variant, column in json.loads(document)["ratios"]["time"].items():
            for name, ratio in [*column["programs"].items(), (MEAN, column["geomean"])]:
                if not math.isfinite(ratio["value"]):
                    raise ValueError(f"{name} has the ratio {ratio['value']}")
                rows.setdefault(name, {})[variant] = ratio["value"] - 1
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise BenchError(f"these are not figures that --json wrote ({error!r})") from error
    if not rows:
        raise BenchError("nothing to draw: no program of the suite was measured beside its plain build")
    return rows


def text(x: float, y: float, words: str, style: str = "") -> str:
    printable = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", words)  # XML cannot hold these
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(printable)}</text>'


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{max(width, 1):.1f}" height="{BAR - 2}" fill="{colour}"/>'


def draw_row(name: str, overheads: dict[str, float], top: float, scale: Scale,
             colours: dict[str, str]) -> Iterator[str]:
    weight = 'font-weight="bold"' if name == MEAN else ""
    yield text(scale.left - GAP, top + len(overheads) * BAR / 2 + 3, name, f'text-anchor="end" {weight}')
    for number, (variant, overhead) in enumerate(overheads.items()):
        y, length = top + number * BAR, scale.length(overhead)
        yield box(scale.left, y, length, colours[variant])
        yield text(scale.left + length + 5, y + BAR - 3, f"{overhead:+.0%}", f'font-size="11" {weight}')


def as_svg(document: str) -> str:
    rows = read_overheads(document)
    palette = cycle(COLOURS)
    colours = {variant: RIVAL_COLOUR if variant == RIVAL else next(palette) for variant in rows[MEAN]}
    scale = Scale(MARGIN + LETTER * max(map(len, rows)) + GAP,
                  max(0.01, *(overhead for row in rows.values() for overhead in row.values())))
    top = MARGIN + LINE
    shapes = [text(scale.left, top - 6, TITLE, 'font-size="15" font-weight="bold"')]
    for variant, colour in colours.items():
        shapes += [box(scale.left, top + 4, BAR, colour), text(scale.left + LINE, top + BAR + 1, variant)]
        top += LINE
    for name, overheads in rows.items():
        top += GAP * (2 if name == MEAN else 1)
        shapes += draw_row(name, overheads, top, scale, colours)
        top += len(overheads) * BAR
    width = scale.left + max(PLOT_WIDTH + VALUE_WIDTH, LINE + LETTER * max(map(len, colours)))
    height = top + MARGIN
    opening = (f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
               f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="{INK}">')
    return "\n".join([opening, f"<title>{TITLE}</title>", *shapes, "</svg>\n"])
