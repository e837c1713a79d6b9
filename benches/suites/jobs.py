"""Whole jobs on the Zig maps, and a sweep of key types, against std's."""

from collections.abc import Iterator

from driver import programs
from driver.rows import OUTPUT, Results, measured
from driver.suite import Request, Suite, Target

CORPUS = OUTPUT / "corpus.txt"
JOBS = (
    *("puzzle", "maze", "trigrams", "cache", "join", "life", "interning"),
    *("words", "knapsack", "pairs", "interpreter", "records", "liveness"),
)
KEYS = (
    *("u24", "i40", "u64", "enum", "pointer", "optional", "union", "array"),
    *("packed", "padded", "struct-8", "struct-12", "struct-32", "context"),
)


def build_jobs() -> None:
    programs.zig_build("zig-jobs")
    CORPUS.write_bytes(b"\n".join(programs.identifiers()))


def measure_jobs(request: Request) -> Iterator[Results]:
    request.check(JOBS)
    rounds = 3 if request.quick else 9
    yield programs.rows([programs.ZIG_PROGRAMS / "zig-jobs", CORPUS, rounds, *request.named(JOBS)])


def measure_keys(request: Request) -> Iterator[Results]:
    request.check(KEYS)
    for key in request.pick(KEYS):
        yield programs.rows([programs.ZIG_PROGRAMS / "zig-keys", 1 if request.quick else 3, key])


def worst_key_type(results: Results) -> float:
    return min(measured({row.cell: results.where(cases=[row.cell.case]).mean("std") for row in results}))


JOB_TARGETS = [
    Target("speed, ziron", lambda results: results.mean("std"), at_least=1.7, cells=len(JOBS)),
    Target("speed, ziron.fast", lambda results: results.mean("std", "ns", "ziron.fast"), at_least=2.1, cells=len(JOBS)),
    Target("speed, the worst job", lambda results: results.worst("std"), at_least=1.0, cells=len(JOBS)),
]
KEY_TARGETS = [Target("speed, the worst key type", worst_key_type, at_least=1.0)]
SUITES = [
    Suite("jobs", "Zig maps in whole jobs", ["std"], build_jobs, measure_jobs, targets=JOB_TARGETS),
    Suite(
        "keys",
        "Zig maps by key type",
        ["std"],
        lambda: programs.zig_build("zig-keys"),
        measure_keys,
        targets=KEY_TARGETS,
    ),
]
