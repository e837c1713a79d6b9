"""What a file in suites/ declares, and the request that it is given."""

import re
from collections.abc import Callable, Collection, Container, Iterable, Sequence
from dataclasses import dataclass

from driver.rows import Results, Row

SIZE = re.compile(r"[1-9]\d*")
SPAN = re.compile(r"(\d*)\.\.(\d*)")


@dataclass(frozen=True)
class Request:
    """Words of one kind are alternatives; a cell must match every kind that is named."""

    words: Sequence[str]
    quick: bool

    def check(self, *kinds: Collection[str]) -> None:
        """Refuses a word that is neither a size nor of one of these kinds."""
        for word in self.words:
            if not (SIZE.fullmatch(word) or SPAN.fullmatch(word) or any(word in kind for kind in kinds)):
                known = "".join(f"  {' '.join(kind)}\n" for kind in kinds)
                raise SystemExit(f"FILTER has no word {word!r}. It takes:\n{known}  SIZE MIN..MAX")

    def named(self, kind: Iterable[str]) -> list[str]:
        return [name for name in kind if name in self.words]

    def pick(self, kind: Collection[str]) -> list[str]:
        """Those that are named, or all if none is."""
        return self.named(kind) or list(kind)

    def sizes(self, planned: Iterable[int]) -> list[int]:
        """A size that is named is measured even if it is not in the plan."""
        named = {int(word) for word in self.words if SIZE.fullmatch(word)}
        spans = [
            range(int(ends[1] or 0), int(ends[2] or 2**63) + 1) for ends in map(SPAN.fullmatch, self.words) if ends
        ]
        return sorted(named | {size for size in planned if not (named or spans) or any(size in span for span in spans)})


@dataclass(frozen=True)
class Target:
    """A bound on a figure that is worked out from the cells named here. None names all."""

    label: str
    figure: Callable[[Results], float]
    at_least: float | None = None
    at_most: float | None = None
    cases: Container[str] | None = None
    ops: Container[str] | None = None
    sizes: Container[int] | None = None
    # How many cells a full run has, so that a verdict on fewer can say so.
    cells: int = 0


@dataclass(frozen=True)
class Suite:
    """`measure` builds nothing. It yields rows as they come, with all subjects of a cell in one batch."""

    name: str
    title: str
    # Each subject whose name starts with `ziron` is compared with each peer, in each metric.
    peers: Sequence[str]
    build: Callable[[], object]
    measure: Callable[[Request], Iterable[Sequence[Row]]]
    metrics: Sequence[str] = ("ns",)
    targets: Sequence[Target] = ()
    note: str = ""
    # More Markdown for the report, such as plots.
    details: Callable[[Results], Iterable[str]] = lambda _: ()
