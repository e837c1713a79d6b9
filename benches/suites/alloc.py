"""The general allocator against Zig's, mimalloc, jemalloc and glibc."""

from collections.abc import Iterator

from driver import programs
from driver.rows import Results, lower_quartile
from driver.suite import Request, Suite, Target

PEERS = ("mimalloc", "mimalloc-zig", "zig-smp", "jemalloc", "glibc")
SUBJECTS = ("ziron", "ziron-rust", "ziron-c", *PEERS)
# The workload; its live blocks, queued blocks or bytes; its threads; and whether a quick run has it.
CASES = (
    ("small", 1000, 1, True),
    ("small", 10_000, 1, True),
    ("small", 100_000, 1, False),
    ("small", 1000, 2, True),
    ("small", 10_000, 2, False),
    ("burst", 10_000, 1, True),
    ("burst", 10_000, 2, False),
    ("medium", 1, 1, True),
    ("medium", 32, 1, False),
    ("medium", 1, 2, True),
    ("medium", 32, 2, False),
    ("cross-thread", 1024, 2, True),
    ("growth", 1 << 20, 1, True),
    ("growth", 1 << 20, 2, False),
    ("growth", 16 << 20, 1, False),
    ("large", 64 << 20, 1, False),
    ("identifiers", 4 << 20, 1, True),
    ("identifiers", 4 << 20, 2, False),
    ("footprint", 100_000, 1, True),
)
NOTE = "`ziron` and `mimalloc-zig` are called from Zig; `2t` is two threads. `resident` is in bytes."


def command(subject: str, workload: str, size: int, threads: int) -> programs.Command:
    preload = ["env", "LD_PRELOAD=libjemalloc.so.2"] if subject == "jemalloc" else []
    return [*preload, programs.RUST_PROGRAMS / "bench-alloc", workload, size, threads, subject, programs.zig_std()]


def measure(request: Request) -> Iterator[Results]:
    """The subjects take many short turns. Other load only ever adds time, so the lower quartile counts."""
    for workload, size, threads, is_quick in CASES:
        is_named = any(word in f"alloc/{workload}-{threads}t" for word in request.words or [""])
        if is_named and (is_quick or not request.quick):
            # Memory does not vary from run to run as time does.
            seconds = 0 if workload == "footprint" else 0.7 if request.quick else 3
            commands = [command(subject, workload, size, threads) for subject in SUBJECTS]
            yield programs.by_turns(commands, seconds=seconds, statistic=lower_quartile)


def speed(work: str, workload: str, subject: str, peer: str, least: float) -> Target:
    label = f"{work}: worst speed of {subject} over {peer}"
    cases = [f"{name}-{threads}t" for name, _, threads, _ in CASES if name == workload]
    return Target(label, lambda results: results.worst(peer, "ns", subject), least, cases=cases, cells=len(cases))


def footprint(label: str, op: str, whole: str, most: float) -> Target:
    """What is resident after `op`, over the metric `whole` of the full heap."""

    def share(results: Results) -> float:
        return results.where(ops=[op]).largest("resident") / results.where(ops=["resident"]).largest(whole)

    return Target(label, share, at_most=most, cases=["footprint-1t"])


SMALL = "replace blocks of 8 to 520 B"
BURST = "allocate 10,000 blocks, then free them"
TARGETS = [
    speed(SMALL, "small", "ziron", "zig-smp", 1.3),
    speed(SMALL, "small", "ziron", "mimalloc-zig", 1),
    speed(SMALL, "small", "ziron", "mimalloc", 1),
    speed(SMALL, "small", "ziron-rust", "mimalloc", 1),
    speed("allocate, touch and free 40 to 540 KB", "medium", "ziron", "zig-smp", 20),
    speed("one thread allocates, another frees", "cross-thread", "ziron", "zig-smp", 1.3),
    speed(BURST, "burst", "ziron", "zig-smp", 1.3),
    speed(BURST, "burst", "ziron", "mimalloc", 1),
    footprint("resident over live bytes, blocks of 16 to 2,064 B", "resident", "live", 1.15),
    footprint("share still resident after freeing them all", "after-free", "resident", 0.25),
    footprint("share still resident after `trim`", "after-trim", "resident", 0.05),
]


def build() -> None:
    programs.make("build-alloc-program")
    programs.zig()


SUITES = [Suite("alloc", "Allocators", PEERS, build, measure, ("ns", "resident"), TARGETS, NOTE)]
