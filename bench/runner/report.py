"""Present results as Markdown tables and as JSON."""
import json
import os
import platform
import re
from dataclasses import asdict, replace
from pathlib import Path
from statistics import median

from .goals import Verdict, judged_variant, verdicts
from .programs import SCALE, Group, Program
from .summary import (MEMORY, METRICS, TIME, Metric, Ratio, Results, Standing, columns, growth, in_group,
                      originals, savings, standings, variants_of)
from .variants import BASELINE, RIVAL, UNPRUNED, Variant

STARTUP_TIME = Metric("time", "Start-up, CPU time", "ms",
                      lambda samples: [1000 * seconds for seconds in TIME.values(samples)])


def format_ratio(ratio: Ratio) -> str:
    spread = f" ({ratio.low:.2f}-{ratio.high:.2f})" if ratio.low != ratio.high else ""
    return f"{ratio.value:.2f}{spread}"


def align(rows: list[list[str]]) -> str:
    """A Markdown table under the first row, padded so that it reads well in a terminal too."""
    rows = [[cell.replace("|", "\\|") for cell in row] for row in rows]
    first_width, *widths = (max(3, *map(len, cells)) for cells in zip(*rows))
    rule = ["-" * first_width, *("-" * (width - 1) + ":" for width in widths)]
    return "\n".join(f"| {' | '.join([first.ljust(first_width), *map(str.rjust, cells, widths)])} |"
                     for first, *cells in [rows[0], rule, *rows[1:]])


def format_table(programs: list[Program], results: Results, metric: Metric, with_mean: bool = False) -> str:
    """Empty if there is no figure to show."""
    results = {program.name: results[program.name] for program in programs}
    if not results or not all(any(metric.values(samples[BASELINE])) for samples in results.values()):
        return ""
    ratios = columns(results, metric)
    rows = [[metric.title, f"{BASELINE}, {metric.unit}", *ratios]]
    for program in programs:
        amount = median(metric.values(results[program.name][BASELINE]))
        cells = [format_ratio(column.programs[program.name]) for column in ratios.values()]
        rows.append([program.name, f"{amount:.2f}", *cells])
    if ratios and with_mean:
        rows.append(["geometric mean", "", *(format_ratio(column.geomean) for column in ratios.values())])
    return align(rows)


def format_cliffs(programs: list[Program], results: Results) -> str:
    """For each hard case that ran at both scales: each checker beside the rival, and how all times grow."""
    pairs = originals(programs, Group.CLIFFS)
    if not pairs:
        return ""
    cliffs = in_group(programs, results, Group.CLIFFS)
    beside, variants = columns(cliffs, TIME, RIVAL), variants_of(cliffs)
    rows = [["Hard cases",
             *(f"{variant} over {RIVAL}, x{scale}" for variant in beside for scale in (1, SCALE)),
             *(f"x{SCALE} over x1, {variant}" for variant in variants)]]
    for large, small in pairs.items():
        rows.append([small, *(format_ratio(each.programs[name]) for each in beside.values()
                              for name in (small, large)),
                     *(f"{growth(results, small, large, variant):.1f}" for variant in variants)])
    return align(rows)


def format_tables(programs: list[Program], results: Results) -> list[str]:
    members = {group: [program for program in programs if program.group == group] for group in Group}
    by_name = {program.name: program for program in programs}
    paired = [by_name[name] for large, small in originals(programs, Group.HEAP).items()
              for name in (small, large)]
    tables = [format_table(members[Group.SUITE], results, metric, with_mean=True) for metric in METRICS]
    for heading, rows in [("Synthetic", members[Group.SYNTHETIC]), (f"Heap x{SCALE}", paired),
                          ("Hard cases", members[Group.CLIFFS])]:
        tables += [format_table(rows, results, replace(metric, title=f"{heading}, {metric.key}"))
                   for metric in (TIME, MEMORY)]
    return [*tables, format_cliffs(programs, results),
            format_table(members[Group.STARTUP], results, STARTUP_TIME)]


def format_verdicts(variant: str | None, found: list[Verdict]) -> str:
    rows = [[each.goal, f"{each.figure:.2f}", f"{each.limit:.2f}", "met" if each.met else "NOT MET"]
            for each in found]
    return align([[f"Goals for {variant}", "measured", "limit", "verdict"], *rows]) if rows else ""


def format_standing(variant: str, standing: Standing) -> str:
    share = "beside" if standing.share is None else f"{standing.share:.2f} of"
    return (f"{variant}: overhead {standing.overhead:+.0%}, {share} {RIVAL}'s "
            f"{standing.rival_overhead:+.0%}; at worst {standing.worst_ratio:.2f} times {RIVAL}'s time, "
            f"on {standing.worst_program}")


def as_text(programs: list[Program], results: Results) -> str:
    legend = f"Ratios to {BASELINE}: median (lowest-highest round)."
    suite = in_group(programs, results, Group.SUITE)
    lines = [format_standing(variant, standing) for variant, standing in standings(suite).items()]
    lines += [f"{variant}: takes away {share:.0%} of what {UNPRUNED} costs above the runtime alone"
              for variant, share in savings(suite).items()]
    goals = format_verdicts(judged_variant(results), verdicts(programs, results))
    return "\n\n".join(filter(None, [legend, *format_tables(programs, results), "\n".join(lines), goals]))


def group_ratios(results: Results) -> dict[str, object]:
    return {"ratios": {metric.key: columns(results, metric) for metric in METRICS},
            "ratios_to_rival": {metric.key: columns(results, metric, RIVAL) for metric in METRICS}}


def describe_machine() -> dict[str, object]:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return {"cpu": model and model[1], "cores": os.cpu_count(), "system": platform.platform()}


def as_json(programs: list[Program], variants: list[Variant], results: Results, failed: list[str]) -> str:
    """The suite's figures are at the top level, and each other group's under its name."""
    groups = {group: in_group(programs, results, group) for group in Group}
    suite = groups.pop(Group.SUITE)
    document = {
        "machine": describe_machine(),
        "flags": {variant.name: variant.flags for variant in variants},
        "failed": failed,
        "samples": results,
        **group_ratios(suite),
        "standings": standings(suite),
        "savings": savings(suite),
        **{group.value: group_ratios(members) for group, members in groups.items()},
        "goals": {"variant": judged_variant(results), "verdicts": verdicts(programs, results)},
    }
    return json.dumps(document, indent=2, default=asdict) + "\n"
