"""Short-lived Zig maps of the identifiers in real source text, against std's."""

from collections.abc import Iterator
from statistics import mean

from driver import programs
from driver.rows import OUTPUT, Results, measured
from driver.suite import Request, Suite, Target

CORPUS = OUTPUT / "corpus.txt"
SAMPLE = OUTPUT / "corpus-sample.txt"
CASES = ("ordered-string", "ordered-u32", "flat-string", "flat-u32")
SCOPES = ("scopes", "scopes-arena")
SCOPE_CELLS = len(CASES) * len(SCOPES) * 14
WEIGHED = ("value-0", "value-4", "value-24")
NOTE = """\
Size is the words in a scope. For `empty` and `reused` it is the words that a map once held, and for
`value-N`, which weighs maps whose values have N bytes, it is the entries."""


def build() -> None:
    programs.zig_build("zig-scopes")
    words = programs.identifiers()
    CORPUS.write_bytes(b"\n".join(words))
    stretches = range(0, len(words), len(words) // 40)
    SAMPLE.write_bytes(b"\n".join(word for start in stretches for word in words[start : start + 3000]))


def measure(request: Request) -> Iterator[Results]:
    request.check(CASES)
    for case in request.pick(CASES):
        yield programs.rows([programs.ZIG_PROGRAMS / "zig-scopes", SAMPLE if request.quick else CORPUS, 3, case])


def bytes_target(case: str, op: str) -> Target:
    def figure(results: Results) -> float:
        return mean(1 / ratio for ratio in measured(results.ratios("std", "bytes")))

    return Target(f"bytes over std's, 1 to 200 entries, {case}, {op}", figure, at_most=1.1, cases=[case], ops=[op])


def details(results: Results) -> Iterator[str]:
    from driver import plots  # Only the report has matplotlib.

    yield plots.scopes(CASES, results.where(ops=SCOPES))


TARGETS = [
    Target("speed, all scopes", lambda results: results.mean("std"), at_least=1.4, ops=SCOPES, cells=SCOPE_CELLS),
    Target("speed, the worst scope", lambda results: results.worst("std"), at_least=0.95, ops=SCOPES),
    Target("speed, empty or reused, the worst", lambda results: results.worst("std"), 0.95, ops=["empty", "reused"]),
    *(bytes_target(case, op) for case in CASES for op in WEIGHED),
]
SUITES = [Suite("scopes", "Zig maps in scopes", ["std"], build, measure, targets=TARGETS, note=NOTE, details=details)]
