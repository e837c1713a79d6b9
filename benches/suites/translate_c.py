"""A whole program: the installed Zig's translate-c, as it is and ported as docs/zig.md describes."""

import hashlib
import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from statistics import median

from driver import map_share, programs
from driver.rows import OUTPUT, ROOT, SUBJECT, Cell, Results, Row, combine
from driver.suite import Request, Suite, Target

NAME = "translate-c"
FOLDER = OUTPUT / NAME
WITH_HEAP = f"{SUBJECT}+heap"
SUBJECTS = ("std", SUBJECT, WITH_HEAP)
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
    if subject != "std":
        (command,) = re.findall(r"```sh\n(find src .*?)```", (ROOT / "docs" / "zig.md").read_text(), re.DOTALL)
        subprocess.run(command, shell=True, cwd=source.parent, check=True)
    if subject == WITH_HEAP:
        main = source / NAME / "main.zig"
        before, after = main.read_text().split("const gpa = init.gpa;")
        main.write_text(f'{before}const gpa = @import("ziron").heap.smp_allocator;{after}')


def build() -> None:
    programs.tool("debian", "binutils", "valgrind")
    for subject in SUBJECTS:
        print(f"{NAME}: building {subject}, which takes minutes", flush=True)
        copy(subject)
        # valgrind cannot run the newest x86 instructions.
        cpu = ["-Dcpu=x86_64_v3"] if os.uname().machine == "x86_64" else []
        options = [f"-Dported={FOLDER / subject / 'src'}", "-Doptimize=ReleaseFast", *cpu]
        options += ["-Dstd"] if subject == "std" else []
        programs.run([programs.zig(), "build", NAME, *options, "--prefix", FOLDER / subject])
    (FOLDER / "input.c").write_text("#include <windows.h>\n")


def translate(subject: str, *runner: str) -> tuple[str, dict[str, float]]:
    """Runs one build. Returns a digest of its output, and what the run cost."""
    library = programs.zig_std().parent
    command = [*runner, FOLDER / subject / "bin" / NAME, f"--zig-lib={library}", "--target=x86_64-windows-gnu", "-lc"]
    command += ["--", "-resource-dir", library / "compiler" / "aro", FOLDER / "input.c"]
    output = FOLDER / subject / "output.zig"
    with output.open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=file)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode or not output.stat().st_size:
        raise SystemExit(f"{NAME} on {subject} failed")
    return hashlib.sha256(output.read_bytes()).hexdigest(), {"ms": 1000 * seconds, "peak": 1024 * usage.ru_maxrss}


def count_instructions(subject: str) -> tuple[str, dict[str, float]]:
    profile = FOLDER / subject / "callgrind.out"
    digest, _ = translate(subject, *map_share.CALLGRIND, f"--callgrind-out-file={profile}")
    total, in_maps = map_share.count(FOLDER / subject / "bin" / NAME, profile, MAP_FILES)
    return digest, {"instructions": total, "in_maps": in_maps.total()}


def measure(request: Request) -> Iterator[Results]:
    request.check(PARTS)
    expected, _ = translate("std")
    for part in request.named(PARTS) or PARTS[: 1 if request.quick else None]:
        rounds, run = (5 if request.quick else 21, translate) if part == "time" else (1, count_instructions)
        rows = []
        for subject in SUBJECTS * rounds:
            digest, metrics = run(subject)
            if digest != expected:
                raise SystemExit(f"{NAME} on {subject} gave other output than on std")
            rows.append(Row(NAME, CELL._replace(op=part), subject, metrics))
        yield combine(rows, median)


def share(label: str, metric: str, subject: str, at_most: float) -> Target:
    return Target(f"{label}, over std's", lambda results: 1 / results.mean("std", metric, subject), at_most=at_most)


TARGETS = [
    share("instructions in map code", "in_maps", SUBJECT, 0.55),
    share("time with our maps and allocator", "ms", WITH_HEAP, 0.87),
    share("peak memory with our maps and allocator", "peak", WITH_HEAP, 1),
]
METRICS = ("ms", "peak", "instructions", "in_maps")
SUITES = [Suite(NAME, "translate-c", ["std"], build, measure, METRICS, TARGETS, NOTE)]
