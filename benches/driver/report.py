"""Writes build/bench/report.md, cells.md and the plots from whatever rows are there."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from driver import tables
from driver.rows import OUTPUT, load
from driver.suite import Suite

LEGEND = """\
A ratio is the peer's figure over ours, so above 1 we are faster or smaller. In a table of cells it
is that of `ziron` to the suite's first peer. [cells.md](cells.md) has every figure.
"""
# A longer table of cells is only in cells.md.
MOST_CELLS = 60


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}.\n"


def write(suites: Sequence[Suite]) -> None:
    measured = [(suite, load(suite.name)) for suite in suites]
    judged = [[suite.title, *tables.judge(target, results)] for suite, results in measured for target in suite.targets]
    verdicts = tables.markdown(["suite", "measure", "target", "figure", "met"], judged)
    report, every_cell = ["# Benchmarks\n", machine(), LEGEND, "## Targets\n", verdicts], ["# Every cell\n"]
    for suite, results in measured:
        if not results:
            continue
        report += [f"## {suite.title}\n", suite.note and f"{suite.note}\n"]
        report += [*tables.summary(suite, results), *suite.details(results)]
        for metric in dict.fromkeys(metric for row in results for metric in row.metrics):
            header, lines = tables.cells(suite, results, metric)
            table = [f"### {suite.title}: {metric}\n", tables.markdown(header, lines)]
            every_cell += table
            if metric in suite.metrics and len(lines) <= MOST_CELLS:
                report += table
    for name, parts in (("report.md", report), ("cells.md", every_cell)):
        (OUTPUT / name).write_text("\n".join(filter(None, parts)))
    print(f"{verdicts}\nWrote {OUTPUT / 'report.md'}")
