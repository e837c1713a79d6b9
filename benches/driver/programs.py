"""Builds and runs the benchmark programs."""

import functools
import os
import re
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from driver.rows import OUTPUT, ROOT, Results, Row, Statistic, combine

BENCHES = ROOT / "benches"
RUST_PROGRAMS = BENCHES / "target" / "release"
ZIG_PROGRAMS = OUTPUT / "bin"

Command = Sequence[object]


def run(command: Command, environment: Mapping[str, str] | None = None) -> str:
    """Runs a command in benches/ and returns what it prints. If it fails, this program ends."""
    words, settings = [str(word) for word in command], {**os.environ, **(environment or {})}
    try:
        return subprocess.run(words, cwd=BENCHES, env=settings, stdout=subprocess.PIPE, text=True, check=True).stdout
    except FileNotFoundError:
        raise SystemExit(f"{words[0]} is missing; `make build-bench-SUITE` builds a suite's programs") from None
    except subprocess.CalledProcessError as error:
        raise SystemExit(f"failed with status {error.returncode}: {' '.join(words)}") from None


def rows(command: Command, environment: Mapping[str, str] | None = None, statistic: Statistic = min) -> Results:
    """The rows that a program prints. If it repeats a cell, the statistic makes one row of them."""
    return combine(map(Row.parse, run(command, environment).splitlines()), statistic)


def warm_rows(command: Command) -> Results:
    """The rows of the second of two runs.

    A virtual machine gives memory that has been free for two seconds back to its host, and a page then costs
    several times as much. With one run each, a subject would gain or lose by what ran before it.
    """
    run(command)
    return rows(command)


def by_turns(
    commands: Sequence[Command],
    rounds: int = 1,
    seconds: float = 0,
    statistic: Statistic = min,
    turn: Callable[[Command], Results] = rows,
) -> Results:
    """Races one process for each subject, for at least so many rounds and seconds."""
    deadline = time.monotonic() + seconds
    samples: list[Row] = []
    while rounds > 0 or time.monotonic() < deadline:
        samples += [row for command in commands for row in turn(command)]
        rounds -= 1
    return combine(samples, statistic)


def tool(*request: str) -> str:
    """Has scripts/tool install something, and returns its path."""
    return run([ROOT / "scripts" / "tool", *request]).strip()


def make(*goals: str) -> None:
    run(["make", "-C", ROOT, *goals])


def cargo_build(package: str, *flags: str, environment: Mapping[str, str] | None = None) -> None:
    """Builds a member of the workspace into RUST_PROGRAMS."""
    command = [os.environ.get("CARGO", "cargo"), "build", "--quiet", "--locked", "--release"]
    run([*command, "--target-dir", RUST_PROGRAMS.parent, "--package", package, *flags], environment)


@functools.cache
def zig() -> str:
    """The newest supported Zig."""
    return tool("zig", re.findall(r"ZIG_VERSIONS := (\S+)", (ROOT / "mk" / "tools.mk").read_text())[0])


@functools.cache
def zig_std() -> Path:
    """The sources of Zig's standard library, which serve as real text."""
    return BENCHES / str(re.findall(r'\.std_dir = "(.*)"', run([zig(), "env"]))[0])


def identifiers() -> list[bytes]:
    """Those of Zig's std, in order, without its comments and strings."""
    token = re.compile(rb'//.*|\\\\.*|"(?:\\.|[^"\\\n])*"|\b([A-Za-z_]\w*)')
    return [word for source in sorted(zig_std().rglob("*.zig")) for word in token.findall(source.read_bytes()) if word]


def zig_build(*steps: str) -> None:
    """Builds steps of benches/build.zig into ZIG_PROGRAMS."""
    run([zig(), "build", *steps, "-Doptimize=ReleaseFast", "--prefix", OUTPUT])
