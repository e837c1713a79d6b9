"""Which cells the map benchmarks measure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from driver.rows import SUBJECT
from driver.suite import Request

OPT_INS = ("ziron+hash", "ziron+heap")

INTEGERS = ("u64", "u64-seq", "u64-big", "u32", "u32-seq")
STRINGS = ("short", "long", "words")
CASES = INTEGERS + STRINGS
SWEPT_CASES = ("u64", "short")
WEIGHED_CASES = (*SWEPT_CASES, "u32", "u64-big")

BASIC_OPS = ("insert", "hit", "miss")
AGED_OPS = ("aged-hit", "aged-miss")
EVERYDAY_OPS = (*BASIC_OPS, "iterate", "clone", "remove", "churn", "reserve", "count")
ORDERED_OPS = ("ordered-remove", "drain")
# In the order of running, in which neighbours can share a map.
TIMED_OPS = (*BASIC_OPS, "batch", *EVERYDAY_OPS[3:], *ORDERED_OPS, *AGED_OPS)
OPS = (*TIMED_OPS, "memory")

# Each is 2^(18/13) times the last, so the 13 fall evenly between any table's growth steps.
SWEEP = tuple(round(100 * 10 ** (5 * step / 12)) for step in range(13))
TINY = (4, 8, 16, 40)
ONE_DOUBLING = (16_000, 19_000, 22_000, 25_000, 28_000)
GRID = (4, 16, SWEEP[3], SWEEP[5], SWEEP[7])
# A miss in an aged map of std's reads the whole table, so larger ones would take minutes.
AGED_SIZES = SWEEP[2:5]
MEMORY_SIZES = tuple(round(2 ** (step / 16)) for step in range(7 * 16, 20 * 16))
# There are about 49,000 words, and half must be left over as absent keys.
WORD_SIZES = (*GRID[:-1], 20_000)
QUICK_LIMIT = 100_000


@dataclass(frozen=True)
class Job:
    """One run of a suite's program."""

    case: str
    sizes: tuple[int, ...]
    ops: tuple[str, ...]
    subjects: tuple[str, ...]
    rounds: int
    keys_per_round: int

    def arguments(self) -> list[str]:
        lists = (map(str, self.sizes), self.ops, self.subjects)
        return [self.case, *map(",".join, lists), str(self.rounds), str(self.keys_per_round)]


def planned_sizes(case: str, op: str) -> tuple[int, ...]:
    swept = case in SWEPT_CASES
    if op == "memory":
        return MEMORY_SIZES if case in WEIGHED_CASES else ()
    if op in ORDERED_OPS:
        return (100_000,) if swept else ()
    if op in AGED_OPS:
        return AGED_SIZES if swept else ()
    if op == "batch":
        return SWEEP if swept else ()
    if op in BASIC_OPS and swept:
        return TINY + SWEEP + (ONE_DOUBLING if case == "u64" else ())
    if case == "u64":
        return (*GRID, SWEEP[8])
    return WORD_SIZES if case == "words" else GRID


def effort(size: int, aged: bool, quick: bool) -> tuple[int, int]:
    """Returns the rounds, and the least keys in each."""
    if aged:
        return (1 if quick else 2), 2_000
    if quick:
        return (3 if size < 50_000 else 1), 10_000
    ladder = ((50_000, 7), (300_000, 3), (2_000_000, 2))
    return next((rounds for limit, rounds in ladder if size < limit), 1), 20_000


def opt_ins(request: Request, size: int) -> list[str]:
    if request.named((SUBJECT, *OPT_INS)):
        return request.named(OPT_INS)
    return list(OPT_INS) if size in SWEEP[:-1] else []


def jobs(request: Request, peer: str, lacks: Sequence[str], has_opt_ins: bool) -> Iterator[Job]:
    request.check(CASES, (*OPS, "basic"), (SUBJECT, *OPT_INS))
    limit = QUICK_LIMIT if request.quick else SWEEP[-1]
    named_ops = [*request.named(OPS), *(BASIC_OPS if "basic" in request.words else ())]
    ops = [op for op in OPS if op not in lacks and op in (named_ops or OPS)]
    for case in request.pick(CASES):
        together: dict[tuple[int, bool], list[str]] = {}
        for op in ops:
            planned = planned_sizes(case, op)
            # Only an operation that is named runs at a size that is not planned for it.
            free = planned and (op in named_ops or op in EVERYDAY_OPS)
            chosen = request.sizes(size for size in planned if size <= limit)
            sizes = [size for size in chosen if free or size in planned]
            if op != "memory":
                for size in sizes:
                    together.setdefault((size, op in AGED_OPS), []).append(op)
            elif sizes:
                yield Job(case, tuple(sizes), (op,), (peer, SUBJECT), 1, 1)
        for (size, aged), shared in sorted(together.items()):
            others = opt_ins(request, size) if has_opt_ins and case in SWEPT_CASES and not aged else []
            yield Job(case, (size,), tuple(shared), (peer, SUBJECT, *others), *effort(size, aged, request.quick))
