"""Present results as text tables and as JSON."""
import json
import os
import platform
import re
from dataclasses import asdict, replace
from pathlib import Path
from statistics import median

from .goals import CLIFF_RATIO, Verdict, judged_variant, verdicts
from .programs import HEAP_SCALE, Group, Program
from .summary import (MEMORY, METRICS, TIME, Metric, Ratio, Results, Standing, columns, in_group, originals,
                      savings, standings)
from .variants import BASELINE, RIVAL, UNPRUNED, Variant

REAL_MARK = "*"
STARTUP_TIME = Metric("time", "Start-up, CPU time", "ms",
                      lambda samples: [1000 * seconds for seconds in TIME.values(samples)])


def format_ratio(ratio: Ratio) -> str:
    spread = f" ({ratio.low:.2f}-{ratio.high:.2f})" if ratio.low != ratio.high else ""
    return f"{ratio.value:.2f}{spread}"


def marked_name(program: Program) -> str:
    return f"{program.name} {REAL_MARK}" if program.real else program.name


def align(rows: list[list[str]]) -> str:
    """The first column to the left, the others to the right."""
    first_width, *widths = (max(map(len, cells)) for cells in zip(*rows))
    return "\n".join("   ".join([first.ljust(first_width), *map(str.rjust, cells, widths)]).rstrip()
                     for first, *cells in rows)


def format_table(programs: list[Program], results: Results, metric: Metric, base: str = BASELINE,
                 with_mean: bool = False) -> str:
    """Empty if there is no figure to show."""
    results = {program.name: results[program.name] for program in programs}
    if not results or not all(any(metric.values(samples[base])) for samples in results.values()):
        return ""
    ratios = columns(results, metric, base)
    rows = [[metric.title, f"{base}, {metric.unit}", *ratios]]
    for program in programs:
        amount = median(metric.values(results[program.name][base]))
        cells = [format_ratio(column.programs[program.name]) for column in ratios.values()]
        rows.append([marked_name(program), f"{amount:.2f}", *cells])
    if ratios and with_mean:
        rows.append(["geometric mean", "", *(format_ratio(column.geomean) for column in ratios.values())])
    return align(rows)


def format_tables(programs: list[Program], results: Results) -> list[str]:
    members = {group: [program for program in programs if program.group == group] for group in Group}
    by_name = {program.name: program for program in programs}
    paired = [by_name[name] for large, small in originals(programs).items() for name in (small, large)]
    tables = [format_table(members[Group.SUITE], results, metric, with_mean=True) for metric in METRICS]
    for heading, rows in ("Cliffs", members[Group.CLIFFS]), (f"Heap x{HEAP_SCALE}", paired):
        tables += [format_table(rows, results, replace(metric, title=f"{heading}, {metric.key}"))
                   for metric in (TIME, MEMORY)]
    if columns(in_group(programs, results, Group.CLIFFS), TIME, RIVAL):
        against_rival = replace(TIME, title=f"Cliffs, over {RIVAL}'s time (limit {CLIFF_RATIO})")
        tables.append(format_table(members[Group.CLIFFS], results, against_rival, RIVAL))
    return [*tables, format_table(members[Group.STARTUP], results, STARTUP_TIME)]


def format_verdicts(variant: str | None, found: list[Verdict]) -> str:
    rows = [[each.goal, f"{each.figure:.2f}", f"{each.limit:.2f}", "met" if each.met else "NOT MET"]
            for each in found]
    return align([[f"Goals for {variant}", "measured", "limit", ""], *rows]) if rows else ""


def format_standing(variant: str, standing: Standing) -> str:
    share = "beside" if standing.share is None else f"{standing.share:.2f} of"
    return (f"{variant}: overhead {standing.overhead:+.0%}, {share} {RIVAL}'s "
            f"{standing.rival_overhead:+.0%}; at worst {standing.worst_ratio:.2f} times {RIVAL}'s time, "
            f"on {standing.worst_program}")


def as_text(programs: list[Program], results: Results) -> str:
    legend = f"Ratios to {BASELINE}: median (lowest-highest round). {REAL_MARK} marks real code."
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
        "real": [program.name for program in programs if program.real],
        "failed": failed,
        "samples": results,
        **group_ratios(suite),
        "standings": standings(suite),
        "savings": savings(suite),
        **{group.value: group_ratios(members) for group, members in groups.items()},
        "goals": {"variant": judged_variant(results), "verdicts": verdicts(programs, results)},
    }
    return json.dumps(document, indent=2, default=asdict) + "\n"
