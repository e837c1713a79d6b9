"""The rows that every benchmark prints, and comparisons between them."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
OUTPUT = ROOT / "build" / "bench"
SUBJECT = "ziron"

Statistic = Callable[[list[float]], float]


def is_ours(subject: str) -> bool:
    return subject.startswith(SUBJECT)


class Cell(NamedTuple):
    case: str
    size: int
    op: str

    def __str__(self) -> str:
        return f"{self.case} {self.size} {self.op}"


class Row(NamedTuple):
    """One subject's figures in one cell. Less is better in each, and NaN marks a wrong answer."""

    suite: str
    cell: Cell
    subject: str
    metrics: dict[str, float]

    @classmethod
    def parse(cls, line: str) -> Row:
        try:
            suite, case, size, op, subject, *figures = line.split("\t")
            metrics = {name: float(value) for name, value in (figure.split("=") for figure in figures)}
            return cls(suite, Cell(case, int(size), op), subject, metrics)
        except ValueError:
            raise SystemExit(f"not SUITE CASE SIZE OP SUBJECT METRIC=VALUE... between tabs: {line!r}") from None

    def __str__(self) -> str:
        figures = (f"{name}={value:.12g}" for name, value in self.metrics.items())
        return "\t".join((self.suite, *map(str, self.cell), self.subject, *figures))

    @property
    def is_wrong(self) -> bool:
        return any(map(math.isnan, self.metrics.values()))


class NotMeasuredError(Exception):
    """The rows that a figure needs are not there."""


class Results(list[Row]):
    """Rows of one suite."""

    def where(
        self,
        cases: Container[str] | None = None,
        ops: Container[str] | None = None,
        sizes: Container[int] | None = None,
    ) -> Results:
        return Results(
            row
            for row in self
            if (cases is None or row.cell.case in cases)
            and (ops is None or row.cell.op in ops)
            and (sizes is None or row.cell.size in sizes)
        )

    def subjects(self) -> list[str]:
        """Ours first."""
        return sorted(dict.fromkeys(row.subject for row in self), key=lambda name: (not is_ours(name), name))

    def figures(self, metric: str = "ns", subject: str = SUBJECT) -> dict[Cell, float]:
        """The figure in each cell that the subject answered rightly."""
        own = (row for row in self if row.subject == subject and metric in row.metrics)
        return {row.cell: row.metrics[metric] for row in own if not row.is_wrong}

    def largest(self, metric: str = "ns", subject: str = SUBJECT) -> float:
        return max(measured(self.figures(metric, subject)))

    def ratios(self, peer: str, metric: str = "ns", subject: str = SUBJECT) -> dict[Cell, float]:
        """The peer's figure over ours, so above 1 we are better. A cell with a figure of 0 has no ratio."""
        theirs = self.figures(metric, peer)
        return {
            cell: theirs[cell] / ours
            for cell, ours in self.figures(metric, subject).items()
            if ours and theirs.get(cell)
        }

    def mean(self, peer: str, metric: str = "ns", subject: str = SUBJECT) -> float:
        return geometric_mean(measured(self.ratios(peer, metric, subject)))

    def worst(self, peer: str, metric: str = "ns", subject: str = SUBJECT) -> float:
        return min(measured(self.ratios(peer, metric, subject)))


def measured(figures: dict[Cell, float]) -> Iterable[float]:
    if not figures:
        raise NotMeasuredError
    return figures.values()


def lower_quartile(samples: list[float]) -> float:
    return sorted(samples)[len(samples) // 4]


def combine(rows: Iterable[Row], statistic: Statistic = min) -> Results:
    """Makes one row of all that a subject has in a cell. One wrong answer spoils it."""
    samples: dict[tuple[str, Cell, str], dict[str, list[float]]] = {}
    for row in rows:
        for name, value in row.metrics.items():
            samples.setdefault(row[:3], {}).setdefault(name, []).append(value)

    def figure(values: list[float]) -> float:
        return math.nan if any(map(math.isnan, values)) else statistic(values)

    return Results(Row(*key, {name: figure(values) for name, values in of.items()}) for key, of in samples.items())


def load(suite: str) -> Results:
    path = OUTPUT / "rows" / f"{suite}.tsv"
    return Results(map(Row.parse, path.read_text().splitlines() if path.exists() else []))


def save(suite: str, rows: Iterable[Row]) -> None:
    """Of two rows for the same cell and subject, the later is kept."""
    latest = {row[:3]: row for row in rows}
    (OUTPUT / "rows").mkdir(exist_ok=True)
    (OUTPUT / "rows" / f"{suite}.tsv").write_text("".join(f"{row}\n" for row in latest.values()))
