"""Whole programs on the general allocator, against mimalloc, jemalloc and glibc."""

import json
import os
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from driver import programs
from driver.rows import OUTPUT, ROOT, Results
from driver.suite import Request, Suite, Target

from . import translate_c

PEERS = ("mimalloc", "jemalloc", "glibc")
HERE = programs.BENCHES / "programs"
RECORDS, RUST_SOURCES, MIMALLOC = OUTPUT / "records.jsonl", OUTPUT / "syn-sources", OUTPUT / "libmimalloc.so"
PRELOADS = {
    "ziron": ROOT / "build/lib/libziron-malloc.so",
    "mimalloc": MIMALLOC,
    "jemalloc": "libjemalloc.so.2",
    "glibc": "",
}
RUST_INPUTS = {
    **dict.fromkeys(("syn-crate", "syn-files", "regex"), RUST_SOURCES),
    **dict.fromkeys(("json-tree", "json-lines", "json-handoff"), RECORDS),
}
PRELOADED: dict[str, programs.Command] = {
    "c++": ["g++", "-std=c++17", "-O2", "-S", "-o", "-", HERE / "compile.cpp"],
    "python": [sys.executable, HERE / "trees.py", RECORDS],
    "python-malloc": ["env", "PYTHONMALLOC=malloc", sys.executable, HERE / "trees.py", RECORDS],
}
CASES = (*RUST_INPUTS, *PRELOADED, translate_c.NAME)
NOTE = (
    "Rust programs have ziron or mimalloc as their global allocator; every other allocator is preloaded. "
    "`python-malloc` turns off Python's own allocator for small objects. `peak` is resident bytes."
)


def command(case: str, subject: str) -> programs.Command:
    start = [programs.RUST_PROGRAMS / "time-program", case, subject]
    if case == translate_c.NAME:
        return [*start, PRELOADS[subject], *translate_c.command(translate_c.ON_MALLOC)]
    if case in PRELOADED:
        return [*start, PRELOADS[subject], *PRELOADED[case]]
    preload, name = ("", subject) if subject in {"ziron", "mimalloc"} else (PRELOADS[subject], "malloc")
    return [*start, preload, programs.RUST_PROGRAMS / f"on-{name}", case, RUST_INPUTS[case]]


def measure(request: Request) -> Iterator[Results]:
    request.check(CASES, PEERS)
    for case in request.pick(CASES):
        commands = [command(case, subject) for subject in ("ziron", *request.pick(PEERS))]
        rows = programs.by_turns(commands, rounds=3 if request.quick else 7, statistic=median, turn=programs.warm_rows)
        if len({row.metrics.pop("answer") for row in rows}) != 1:
            raise SystemExit(f"{case} printed something else on another allocator")
        yield rows


def write_records() -> None:
    """Posts on a forum, one to a line."""
    rng = random.Random(1)

    def text(most_words: int) -> str:
        lengths = [rng.randint(2, 9) for _ in range(rng.randint(1, most_words))]
        return " ".join("".join(rng.choices("etaoinshrdlu", k=length)) for length in lengths)

    def user() -> object:
        return {"id": rng.randrange(10**9), "name": text(2), "verified": rng.random() < 0.1, "place": text(3)}

    def post() -> object:
        replies = [{"user": user(), "text": text(12), "score": rng.random()} for _ in range(rng.randrange(4))]
        tags = [text(1) for _ in range(rng.randrange(7))]
        return {"id": rng.randrange(10**12), "user": user(), "text": text(30), "tags": tags, "replies": replies}

    RECORDS.write_text("".join(f"{json.dumps(post())}\n" for _ in range(25_000)))


def build() -> None:
    programs.tool("debian", "g++", "libjemalloc2")
    programs.make("malloc-library")
    programs.cargo_build("bench-programs")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    listing = programs.run([os.environ.get("CARGO", "cargo"), "metadata", "--quiet", "--locked", "--format-version=1"])
    crates = {each["name"]: Path(each["manifest_path"]).parent for each in json.loads(listing)["packages"]}
    RUST_SOURCES.unlink(missing_ok=True)
    RUST_SOURCES.symlink_to(crates["syn"] / "src")
    if not MIMALLOC.exists():
        sources = crates["libmimalloc-sys"] / "c_src/mimalloc/v3"
        flags = ["-O3", "-DNDEBUG", "-DMI_MALLOC_OVERRIDE", "-DMI_SHARED_LIB", "-DMI_SHARED_LIB_EXPORT"]
        flags += ["-fPIC", "-shared", "-fvisibility=hidden", "-ftls-model=initial-exec", "-fno-builtin-malloc"]
        programs.run(["cc", *flags, f"-I{sources}/include", sources / "src/static.c", "-pthread", "-o", MIMALLOC])
    if not RECORDS.exists():
        write_records()
    translate_c.build_as(translate_c.ON_MALLOC)


TARGETS = [
    Target("speed over mimalloc, geometric mean", lambda rows: rows.mean("mimalloc"), 1.2, cells=len(CASES)),
    Target("speed over mimalloc, worst program", lambda rows: rows.worst("mimalloc"), 0.97, cells=len(CASES)),
    Target(
        "peak memory over mimalloc's, geometric mean",
        lambda rows: 1 / rows.mean("mimalloc", "peak"),
        at_most=0.7,
        cells=len(CASES),
    ),
]

SUITES = [Suite("programs", "Whole programs on each allocator", PEERS, build, measure, ("ns", "peak"), TARGETS, NOTE)]
