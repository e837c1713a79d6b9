"""A whole program: the installed Zig's translate-c, as it is and ported as docs/porting.md describes."""

import os
import re
import shutil
from collections.abc import Iterator
from statistics import median

from driver import map_share, programs
from driver.rows import OUTPUT, ROOT, SUBJECT, Cell, Results, Row, combine, is_ours
from driver.suite import Request, Suite, Target

NAME = "translate-c"
FOLDER = OUTPUT / NAME
WITH_HEAP = f"{SUBJECT}+heap"
SUBJECTS = ("std", SUBJECT, WITH_HEAP)
# The program as it is, but linked with libc, whose `malloc` it then calls. `programs` times that.
ON_MALLOC = "std+malloc"
PARTS = ("time", "instructions")
CELL = Cell("windows.h", 1, "translate")
MAP_FILES = re.compile(r"std/(array_)?hash_map\.zig|/zig/(ordered|flat)/")
NOTE = """\
`ziron` has our maps, and `ziron+heap` our allocator too. Map code includes the hashing, equality
and allocation that maps call, and the maps inside std itself, which no port can swap."""


def copy(subject: str) -> None:
    source = FOLDER / subject / "src"
    shutil.rmtree(source, ignore_errors=True)
    compiler = programs.zig_std().parent / "compiler"
    for name in ("aro", NAME):
        shutil.copytree(compiler / name, source / name)
    shutil.copy(compiler / "util.zig", source)
    (source / "root.zig").write_text(f'pub const main = @import("{NAME}/main.zig").main;\n')
    if is_ours(subject):
        programs.run([programs.zig(), "run", ROOT / "port.zig", "--", source])
    if subject == WITH_HEAP:
        main = source / NAME / "main.zig"
        before, after = main.read_text().split("const gpa = init.gpa;")
        main.write_text(f'{before}const gpa = @import("ziron").heap.smp_allocator;{after}')


def build_as(subject: str) -> None:
    print(f"{NAME}: building {subject}, which takes minutes", flush=True)
    copy(subject)
    # valgrind cannot run the newest x86 instructions.
    cpu = ["-Dcpu=x86_64_v3"] if os.uname().machine == "x86_64" else []
    options = [f"-Dported={FOLDER / subject / 'src'}", "-Doptimize=ReleaseFast", *cpu]
    options += [] if is_ours(subject) else ["-Dstd"]
    options += ["-Dlibc"] if subject == ON_MALLOC else []
    programs.run([programs.zig(), "build", NAME, *options, "--prefix", FOLDER / subject])
    (FOLDER / "input.c").write_text("#include <windows.h>\n")


def build() -> None:
    programs.tool("debian", "binutils", "valgrind")
    programs.cargo_build("bench-programs", "--bin", "time-program")
    for subject in SUBJECTS:
        build_as(subject)


def command(subject: str) -> programs.Command:
    library = programs.zig_std().parent
    start = [FOLDER / subject / "bin" / NAME, f"--zig-lib={library}", "--target=x86_64-windows-gnu", "-lc"]
    return [*start, "--", "-resource-dir", library / "compiler" / "aro", FOLDER / "input.c"]


def translate(subject: str, *runner: str) -> dict[str, float]:
    """Runs one build. Returns what the run cost, and as `answer` a digest of its output."""
    turn = programs.rows if runner else programs.warm_rows
    (row,) = turn([programs.RUST_PROGRAMS / "time-program", NAME, subject, "", *runner, *command(subject)])
    return row.metrics


def count_instructions(subject: str) -> dict[str, float]:
    profile = FOLDER / subject / "callgrind.out"
    answer = translate(subject, *map_share.CALLGRIND, f"--callgrind-out-file={profile}")["answer"]
    total, in_maps = map_share.count(FOLDER / subject / "bin" / NAME, profile, MAP_FILES)
    return {"answer": answer, "instructions": total, "in_maps": in_maps.total()}


def measure(request: Request) -> Iterator[Results]:
    request.check(PARTS)
    expected = translate("std")["answer"]
    for part in request.named(PARTS) or PARTS[: 1 if request.quick else None]:
        rounds, run = (5 if request.quick else 21, translate) if part == "time" else (1, count_instructions)
        rows = []
        for subject in SUBJECTS * rounds:
            metrics = run(subject)
            if metrics.pop("answer") != expected:
                raise SystemExit(f"{NAME} on {subject} gave other output than on std")
            rows.append(Row(NAME, CELL._replace(op=part), subject, metrics))
        yield combine(rows, median)


def share(label: str, metric: str, subject: str, at_most: float) -> Target:
    return Target(f"{label}, over std's", lambda results: 1 / results.mean("std", metric, subject), at_most=at_most)


TARGETS = [
    share("instructions in map code", "in_maps", SUBJECT, 0.55),
    share("time with our maps and allocator", "ns", WITH_HEAP, 0.87),
    share("peak memory with our maps and allocator", "peak", WITH_HEAP, 1),
]
METRICS = ("ns", "peak", "instructions", "in_maps")
SUITES = [Suite(NAME, "translate-c", ["std"], build, measure, METRICS, TARGETS, NOTE)]
