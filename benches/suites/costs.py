"""What ziron costs a Zig program: build time, Debug speed and binary size."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from driver import programs
from driver.rows import OUTPUT, SUBJECT, Cell, Row
from driver.suite import Request, Suite

DEBUG_RUNS = 3
NOTE = """\
Size is the count of map types. `clean` is a Debug build from an empty cache, `edited` one after an
edit, and `release` a stripped ReleaseFast build. `ns` is for one call in Debug."""


def costs(subject: str, folder: Path) -> Iterator[Row]:
    binary = folder / "bin" / "consumer"

    def timed_build(case: str, map_types: int, *flags: str) -> Row:
        print(f"costs: {subject}, {case}, {map_types} map types", flush=True)
        options = [f"-Dstd={str(subject == 'std').lower()}", f"-Dmap_types={map_types}", *flags]
        command = [programs.zig(), "build", "consumer", *options, "--cache-dir", folder / "cache", "--prefix", folder]
        start = time.monotonic()
        programs.run(command)
        metrics = {"seconds": time.monotonic() - start, "bytes": binary.stat().st_size}
        return Row("costs", Cell(case, map_types, "build"), subject, metrics)

    yield timed_build("clean", 2)
    yield from programs.by_turns([[binary]], DEBUG_RUNS)
    yield timed_build("edited", 3)
    for map_types in (1, 50):
        yield timed_build("release", map_types, "-Doptimize=ReleaseFast", "-Dstrip")


def build() -> None:
    """Whatever Zig keeps in its global cache must not be charged to the first subject."""
    programs.run([programs.zig(), "build", "consumer", "-Dstd", "--prefix", OUTPUT])


def measure(_: Request) -> Iterator[list[Row]]:
    rows: list[Row] = []
    for subject in ("std", SUBJECT):
        with tempfile.TemporaryDirectory(dir=OUTPUT) as folder:
            rows += costs(subject, Path(folder))
    yield rows


SUITES = [Suite("costs", "Costs to a Zig program", ["std"], build, measure, ("seconds", "bytes", "ns"), note=NOTE)]
