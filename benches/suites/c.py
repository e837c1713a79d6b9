"""The C flat map against Boost and Abseil."""

from collections.abc import Iterator
from statistics import median

from driver import programs
from driver.rows import OUTPUT, Results
from driver.suite import Request, Suite, Target

# All three maps grow between 13,400 and 14,400 entries, and then at each doubling of that.
SIZES = (100, 1000, 10_000, 15_000, 18_500, 22_000, 25_500, 100_000, 1_000_000, 1_300_000, 1_600_000, 4_000_000)
QUICK_SIZES = (100, 1000, 15_000, 20_000, 25_000, 100_000, 1_000_000)
LARGE = 1_000_000


def measure(request: Request) -> Iterator[Results]:
    request.check()
    arguments = []
    for size in request.sizes(QUICK_SIZES if request.quick else SIZES):
        arguments += [size, 3 if size >= LARGE else 18 if request.quick else 45]
    if arguments:
        yield programs.rows([OUTPUT / "c-flat", *arguments], statistic=median)


TARGETS = [
    Target(
        "time over Boost's, insert, hit and miss",
        lambda results: 1 / results.mean("boost"),
        at_most=1.25,
        ops=["insert", "hit", "miss"],
        cells=3 * len(SIZES),
    ),
    Target(
        "time over Boost's, worst batched hit from 1,000,000",
        lambda results: 1 / results.worst("boost"),
        at_most=1,
        ops=["batch_hit"],
        sizes=range(LARGE, 2**32),
        cells=4,
    ),
]
SUITES = [
    Suite("c", "C flat map", ["boost", "abseil"], lambda: programs.make("build-c-flat"), measure, targets=TARGETS)
]
