"""The tables of any suite, for the terminal and for the report."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from driver.rows import NotMeasuredError, Results, is_ours
from driver.suite import Suite, Target


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table that is also aligned as plain text. With no rows there is none."""
    table = [header, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * width for width in widths])
    return "".join("| " + " | ".join(map(str.ljust, row, widths)) + " |\n" for row in table) if table[2:] else ""


def number(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def cells(suite: Suite, results: Results, metric: str) -> tuple[list[str], list[list[str]]]:
    """A header, and for each cell every subject's figure and our ratio to the first peer."""
    columns = {subject: results.figures(metric, subject) for subject in results.subjects()}
    columns["ratio"] = results.ratios(suite.peers[0], metric)
    found = dict.fromkeys(row.cell for row in results if metric in row.metrics)
    lines = [[*map(str, cell), *(number(column.get(cell)) for column in columns.values())] for cell in found]
    return ["case", "size", "operation", *columns], lines


def progress(suite: Suite, results: Results) -> str:
    text = ""
    for metric in suite.metrics:
        header, lines = cells(suite, results, metric)
        for case, size, op, *figures in lines:
            named = "  ".join(f"{name} {figure:6}" for name, figure in zip(header[3:], figures, strict=True) if figure)
            text += f"{suite.name} {case:15} {size:>9} {op:14} {metric}: {named}\n"
    return text


def ratios(suite: Suite, results: Results) -> str:
    lines = []
    for metric, subject, peer in product(suite.metrics, filter(is_ours, results.subjects()), suite.peers):
        if found := results.ratios(peer, metric, subject):
            worst = min(found, key=found.__getitem__)
            mean = results.mean(peer, metric, subject)
            lines.append([metric, subject, peer, str(len(found)), f"{mean:.2f}", f"{found[worst]:.2f}", str(worst)])
    return markdown(["metric", "subject", "peer", "cells", "geometric mean", "worst", "worst cell"], lines)


def judge(target: Target, results: Results) -> list[str]:
    """The label, the bound, the figure and the verdict."""
    low, high = target.at_least, target.at_most
    bound = ", ".join(f"{words} {end:g}" for words, end in (("at least", low), ("at most", high)) if end is not None)
    chosen = results.where(target.cases, target.ops, target.sizes)
    try:
        figure = target.figure(chosen)
    except NotMeasuredError:
        return [target.label, bound, "", "not measured"]
    verdict = "yes" if (low is None or figure >= low) and (high is None or figure <= high) else "**no**"
    found = len({row.cell for row in chosen} - {row.cell for row in chosen if row.is_wrong})
    return [
        target.label,
        bound,
        f"{figure:.4g}",
        verdict + f", on {found} of {target.cells} cells" * (found < target.cells),
    ]


def summary(suite: Suite, results: Results) -> Iterator[str]:
    yield ratios(suite, results)
    verdicts = (judge(target, results) for target in suite.targets)
    yield markdown(["measure", "target", "figure", "met"], (line for line in verdicts if line[2]))
    for subject in results.subjects():
        if wrong := [row.cell.op for row in results if row.subject == subject and row.is_wrong]:
            ops = ", ".join(sorted(set(wrong)))
            yield f"{subject} gave wrong answers in {len(wrong)} cells ({ops}), which are left out.\n"
