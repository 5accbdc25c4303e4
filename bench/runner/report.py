"""Present results as text tables and as JSON."""
import json
import os
import platform
import re
from dataclasses import asdict
from pathlib import Path
from statistics import median

from .programs import Program
from .summary import METRICS, Metric, Ratio, Results, Standing, columns, savings, standings
from .variants import BASELINE, RIVAL, UNPRUNED, Variant

REAL_MARK = "*"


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


def format_table(programs: list[Program], results: Results, metric: Metric) -> str:
    ratios = columns(results, metric)
    rows = [[metric.title, f"{BASELINE}, {metric.unit}", *ratios]]
    for program in programs:
        base = median(metric.values(results[program.name][BASELINE]))
        cells = [format_ratio(column.programs[program.name]) for column in ratios.values()]
        rows.append([marked_name(program), f"{base:.2f}", *cells])
    if ratios:
        rows.append(["geometric mean", "", *(format_ratio(column.geomean) for column in ratios.values())])
    return align(rows)


def format_standing(variant: str, standing: Standing) -> str:
    share = "beside" if standing.share is None else f"{standing.share:.2f} of"
    return (f"{variant}: overhead {standing.overhead:+.0%}, {share} {RIVAL}'s "
            f"{standing.rival_overhead:+.0%}; at worst {standing.worst_ratio:.2f} times {RIVAL}'s time, "
            f"on {standing.worst_program}")


def as_text(programs: list[Program], results: Results) -> str:
    legend = f"Ratios to {BASELINE}: median (lowest-highest round). {REAL_MARK} marks real code."
    tables = [format_table(programs, results, metric) for metric in METRICS]
    verdicts = [format_standing(variant, standing) for variant, standing in standings(results).items()]
    verdicts += [f"{variant}: takes away {share:.0%} of what {UNPRUNED} costs above the runtime alone"
                 for variant, share in savings(results).items()]
    return "\n\n".join([legend, *tables, "\n".join(verdicts)]).rstrip()


def describe_machine() -> dict[str, object]:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return {"cpu": model and model[1], "cores": os.cpu_count(), "system": platform.platform()}


def as_json(programs: list[Program], variants: list[Variant], results: Results, failed: list[str]) -> str:
    document = {
        "machine": describe_machine(),
        "flags": {variant.name: variant.flags for variant in variants},
        "real": [program.name for program in programs if program.real],
        "failed": failed,
        "samples": results,
        "ratios": {metric.key: columns(results, metric) for metric in METRICS},
        "standings": standings(results),
        "savings": savings(results),
    }
    return json.dumps(document, indent=2, default=asdict) + "\n"
