"""The C flat map, through ziron_typed.h and the static library, against Boost and Abseil."""

from collections.abc import Iterator
from statistics import median

from driver import programs
from driver.rows import OUTPUT, Results
from driver.suite import Request, Suite, Target

# All three maps grow between 13,400 and 14,700 entries, and then at each doubling of that.
SIZES = (100, 1000, 10_000, 15_000, 18_500, 22_000, 25_500, 100_000, 1_000_000, 1_300_000, 1_600_000, 4_000_000)
QUICK_SIZES = (100, 1000, 15_000, 20_000, 25_000, 100_000, 1_000_000)
LARGE = 1_000_000
# The largest size of each kind of key.
CASES = {"u64": 4_000_000, "short": 1_600_000, "long": 1_000_000}
BASIC = ("insert", "hit", "miss")

STREAM_OPS = ("count", "toggle")
STREAM_SUBJECTS = ("ziron", "ziron+malloc", "boost")
INPUTS = 40_000_000

CUSTOM_SIZES = (1000, 10_000, 15_000, 20_000, 25_000, 100_000, 1_000_000, 4_000_000)
CUSTOM_OPS = ("insert", "hit", "miss", "count", "remove")


def build() -> None:
    programs.make("build-c-programs")


def measure(request: Request) -> Iterator[Results]:
    request.check(CASES)
    for case in request.pick(CASES):
        rounds = (18 if request.quick else 45) // (1 if case == "u64" else 3)
        arguments = []
        for size in request.sizes(size for size in (QUICK_SIZES if request.quick else SIZES) if size <= CASES[case]):
            arguments += [size, 3 if size >= LARGE else rounds]
        if arguments:
            yield programs.rows([OUTPUT / "c-flat", case, *arguments], statistic=median)


def measure_stream(request: Request) -> Iterator[Results]:
    request.check(STREAM_OPS)
    for inputs in request.sizes([INPUTS // 10 if request.quick else INPUTS]):
        for op in request.pick(STREAM_OPS):
            commands = [[OUTPUT / "c-stream", op, inputs, subject] for subject in STREAM_SUBJECTS]
            yield programs.by_turns(commands, rounds=3, statistic=median)


def measure_custom(request: Request) -> Iterator[Results]:
    request.check(["u64"])
    arguments = []
    for size in request.sizes(CUSTOM_SIZES[:-1] if request.quick else CUSTOM_SIZES):
        arguments += [size, 4 if size >= LARGE else 16 if request.quick else 44]
    yield programs.rows([OUTPUT / "c-custom", *arguments], statistic=median)


def basic_target(case: str) -> Target:
    return Target(
        f"time over Boost's, insert, hit and miss, {case}",
        lambda results: 1 / results.mean("boost"),
        at_most=1.05,
        cases=[case],
        ops=BASIC,
        cells=len(BASIC) * sum(size <= CASES[case] for size in SIZES),
    )


def stream_target(label: str, metric: str, at_most: float) -> Target:
    return Target(
        f"{label} over Boost's, the worse of count and toggle",
        lambda results: 1 / results.worst("boost", metric),
        at_most=at_most,
        sizes=[INPUTS],
        cells=len(STREAM_OPS),
    )


BATCH_TARGET = Target(
    "time over Boost's, worst batched hit from 1,000,000",
    lambda results: 1 / results.worst("boost"),
    at_most=1,
    ops=["batch_hit"],
    sizes=range(LARGE, 2**32),
    cells=4,
)
SUITES = [
    Suite("c", "C flat map", ["boost", "abseil"], build, measure, targets=[*map(basic_target, CASES), BATCH_TARGET]),
    Suite(
        "c-custom",
        "C flat map with custom keys",
        ["plain"],
        build,
        measure_custom,
        targets=[
            Target(
                "time over the plain macro's",
                lambda results: 1 / results.mean("plain"),
                at_most=1.2,
                cells=len(CUSTOM_OPS) * len(CUSTOM_SIZES),
            )
        ],
    ),
    Suite(
        "c-stream",
        "C flat map on a stream of keys",
        ["boost"],
        build,
        measure_stream,
        metrics=("ns", "entry_bytes", "peak"),
        targets=[
            stream_target("time", "ns", 1),
            stream_target("bytes for each entry", "entry_bytes", 0.7),
            stream_target("peak memory", "peak", 0.7),
        ],
        note="`peak` is resident memory at its highest. `entry_bytes` is the peak so far over the number of entries, "
        "averaged over the stream's 11 stages.",
    ),
]
