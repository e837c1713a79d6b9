"""Each Zig and Rust map against its peer, over the cells of driver/map_plan.py."""

import random
from collections.abc import Iterator, Sequence
from functools import partial

from driver import map_plan as plan
from driver import programs, tables
from driver.map_plan import AGED_OPS, AGED_SIZES, BASIC_OPS, ORDERED_OPS, SWEEP, SWEPT_CASES
from driver.rows import OUTPUT, SUBJECT, NotMeasuredError, Results, Row, is_ours, measured
from driver.suite import Request, Suite, Target

WORDS = OUTPUT / "words.txt"
NOISE = 1.1
# glibc raises these limits as a program frees large blocks. Starting at their highest values
# keeps one subject's frees from deciding the next one's page faults.
SETTLED_MALLOC = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}
# With one round, only the second subject would find warm pages, so there the limits stay lowest.
FRESH_MALLOC = dict.fromkeys(SETTLED_MALLOC, str(128 << 10))
NOTE = "*Basic* is insert, hit and miss from 100 to 10,000,000 keys. *Bytes* is our memory over the peer's."


def write_words() -> None:
    """Lists the distinct identifiers of Zig's std, shuffled, one on each line."""
    words = sorted(set(programs.identifiers()))
    random.Random(1).shuffle(words)
    WORDS.write_bytes(b"\n".join(words))


def memory_ratio(peer: str, results: Results) -> float:
    """Our mean bytes per entry over the peer's, for the worst kind of entry."""
    ratios = []
    for case in plan.WEIGHED_CASES:
        weighed = results.where([case], ["memory"])
        if cells := weighed.ratios(peer, "bytes"):
            ours, theirs = (weighed.figures("bytes", subject) for subject in (SUBJECT, peer))
            ratios.append(
                sum(ours[cell] / cell.size for cell in cells) / sum(theirs[cell] / cell.size for cell in cells)
            )
    if not ratios:
        raise NotMeasuredError
    return max(ratios)


def means(peer: str, results: Results) -> str:
    """Geometric means of the ratios of time, for each kind of key and operation."""
    ops = [op for op in plan.TIMED_OPS if results.where(ops=[op])]
    lines = []
    for subject in filter(is_ours, results.subjects()):
        for case in plan.CASES:
            own = results.where([case])
            groups = [own.where(ops=BASIC_OPS, sizes=SWEEP), *(own.where(ops=[op]) for op in ops)]
            figures = [
                f"{group.mean(peer, 'ns', subject):.2f}" if group.ratios(peer, "ns", subject) else ""
                for group in groups
            ]
            figures.append(f"{memory_ratio(peer, own):.2f}" if subject == SUBJECT and own.where(ops=["memory"]) else "")
            if any(figures):
                lines.append([subject, case, *figures])
    return tables.markdown(["subject", "keys", "basic", *ops, "bytes"], lines)


def speed(
    label: str, least: float, cases: Sequence[str], ops: Sequence[str] = BASIC_OPS, sizes: Sequence[int] = SWEEP
) -> partial[Target]:
    """The least geometric mean of the ratios over these cells. `map_suite` supplies the peer."""
    cells = len(cases) * len(ops) * len(sizes)
    return partial(Target, f"speed, {label}", at_least=least, cases=cases, ops=ops, sizes=sizes, cells=cells)


def map_suite(
    name: str, title: str, peer: str, lacks: Sequence[str], *speeds: partial[Target], worst: float | None = None
) -> Suite:
    """The name is also that of the program: a step of build.zig, or a file of maps/rust/src/bin.

    `worst` is the least ratio of any insert, hit or miss.
    """
    is_zig = name.startswith("zig-")
    program = (programs.ZIG_PROGRAMS if is_zig else programs.RUST_PROGRAMS) / name

    def build() -> None:
        if is_zig:
            programs.zig_build(name)
        else:
            programs.cargo_build("bench-maps", "--bin", name)
        if not WORDS.exists():
            write_words()

    def measure(request: Request) -> Iterator[list[Row]]:
        for job in plan.jobs(request, peer, lacks, has_opt_ins=is_zig):
            output = programs.run(
                [program, *job.arguments(), WORDS], SETTLED_MALLOC if job.rounds > 1 else FRESH_MALLOC
            )
            yield [Row.parse(line) for line in output.splitlines()]

    def details(results: Results) -> Iterator[str]:
        from driver import plots  # Only the report has matplotlib.

        yield plots.sweep(name, title, peer, results)
        yield means(peer, results)
        slow = sorted((ratio, cell) for cell, ratio in results.ratios(peer).items() if ratio * NOISE < 1)
        yield tables.markdown(["more than 10% slower", "ratio"], ([str(cell), f"{ratio:.2f}"] for ratio, cell in slow))

    def count_slow(results: Results) -> float:
        return sum(ratio * NOISE < 1 for ratio in measured(results.ratios(peer)))

    sizes = [size for size in plan.MEMORY_SIZES if size >= 1000 or name != "zig-ordered"]
    memory = f"mean bytes per entry from {sizes[0]:,} over the peer's, worst kind of entry"
    weighed = len(plan.WEIGHED_CASES) * len(sizes)
    targets = [
        *(target(lambda results: results.mean(peer)) for target in speeds),
        Target(memory, partial(memory_ratio, peer), at_most=1, ops=["memory"], sizes=sizes, cells=weighed),
        Target("cells more than 10% slower", count_slow, at_most=0),
    ]
    if worst:
        label = "speed, the worst insert, hit or miss"
        targets.append(Target(label, lambda results: results.worst(peer), at_least=worst, ops=BASIC_OPS))
    return Suite(name, f"{title} against {peer}", [peer], build, measure, targets=targets, note=NOTE, details=details)


def both(least: float) -> partial[Target]:
    return speed("integers and strings", least, SWEPT_CASES)


OVER_HASHBROWN = (both(1.15), speed("hits and misses after long churn", 0.8, SWEPT_CASES, AGED_OPS, AGED_SIZES))

SUITES = [
    map_suite(
        "zig-ordered",
        "Zig ordered map",
        "std",
        ["drain"],
        speed("integers", 2.2, ["u64"]),
        speed("strings", 1.7, ["short"]),
        speed("integers, up to 4,000,000", 1.8, ["u64"], sizes=SWEEP[:-1]),
        speed("strings, up to 4,000,000", 1.3, ["short"], sizes=SWEEP[:-1]),
        speed("batched hits, integers, from 1,000,000", 4, ["u64"], ["batch"], SWEEP[-3:]),
        speed("batched hits, strings, from 1,000,000", 4, ["short"], ["batch"], SWEEP[-3:]),
        speed("ordered removal in the middle of 100,000", 5, SWEPT_CASES, ["ordered-remove"], [100_000]),
    ),
    map_suite(
        "zig-flat",
        "Zig flat map",
        "std",
        ORDERED_OPS,
        speed("integers", 1.5, ["u64"]),
        speed("strings", 1.35, ["short"]),
        speed("hits and misses after long churn", 3, SWEPT_CASES, AGED_OPS, AGED_SIZES),
        worst=0.9,
    ),
    map_suite("hash-map", "Rust HashMap", "std", ["batch", *ORDERED_OPS], both(1.1)),
    map_suite("hash-map-cost", "Rust HashMap", "ExHashMap", ["batch", *ORDERED_OPS], both(0.97)),
    map_suite(
        "index-map",
        "Rust IndexMap",
        "indexmap",
        ["batch"],
        speed("integers", 1.3, ["u64"]),
        speed("strings", 1.3, ["short"]),
        speed("drains of two from the front of 100,000", 1, SWEPT_CASES, ["drain"], [100_000]),
        worst=0.95,
    ),
    map_suite("hash-table", "Rust HashTable", "hashbrown", ["batch", *ORDERED_OPS], *OVER_HASHBROWN, worst=0.9),
    map_suite("ex-hashbrown", "Rust ExHashMap", "hashbrown", ["batch", *ORDERED_OPS], *OVER_HASHBROWN, worst=0.9),
    map_suite("array-hash-map", "Rust ArrayHashMap", "indexmap", [], both(1.15)),
    map_suite("ex-hash-map", "Rust ExHashMap", "zigzag-alloc", [*ORDERED_OPS, "reserve", "clone"], both(1.5)),
    map_suite("hashed-table", "Rust HashedTable", "linear-hashtbl", ["batch", *ORDERED_OPS], both(1)),
]
