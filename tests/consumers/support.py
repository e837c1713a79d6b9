"""What the consumer tests share: a copy of the project outside the checkout, and ways to run things."""

import atexit
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent.parent
SCRATCH = Path(tempfile.mkdtemp(prefix="ziron-consumers-")).resolve()
atexit.register(shutil.rmtree, SCRATCH)

# Every consumer counts the words of this text, and prints these lines among its output.
TEXT = HERE / "words.txt"
COMMONEST = "         4  map\n         3  key\n         2  value\n"

# A consumer's `make` and `cargo` must not take themselves for part of the run that started this.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in {"MAKEFLAGS", "MAKELEVEL"}}


def attempt(
    *command: str | Path, cwd: Path = SCRATCH, env: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=cwd,
        env={**ENVIRONMENT, **(env or {})},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=1200,
        check=False,
    )


def run(*command: str | Path, cwd: Path = SCRATCH, env: Mapping[str, str] | None = None) -> str:
    """The output of a command that has to succeed."""
    result = attempt(*command, cwd=cwd, env=env)
    if result.returncode != 0:
        words = " ".join(map(str, command))
        raise AssertionError(f"{words}: exit {result.returncode}\n{result.stdout}{result.stderr}")
    return result.stdout


def new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=SCRATCH))


def new_project(template: str) -> Path:
    return Path(shutil.copytree(HERE / template, new_folder(), dirs_exist_ok=True))


@cache
def repository() -> Path:
    """A git repository whose one commit is the working tree as it is now. Files keep their times, for cargo."""
    copy = SCRATCH / "ziron"
    listing = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=CHECKOUT)
    for name in listing.split("\0"):
        if (CHECKOUT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(CHECKOUT / name, copy / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    run("git", "init", "--quiet", cwd=copy)
    run("git", "add", "--all", cwd=copy)
    run("git", *author, "commit", "--quiet", "--message", "Snapshot", cwd=copy)
    return copy


@cache
def prefix() -> Path:
    """Where the C library is installed. It is staged first, as a packager would."""
    final, stage = SCRATCH / "prefix", SCRATCH / "stage"
    run("make", "install", f"PREFIX={final}", f"DESTDIR={stage}", cwd=CHECKOUT)
    return (stage / final.relative_to(final.anchor)).rename(final)


def pkg_config(*options: str) -> list[str]:
    search = {"PKG_CONFIG_PATH": str(prefix() / "lib/pkgconfig")}
    return run("pkg-config", *options, "ziron", env=search).split()


def compile_c(source: Path, *flags: str | Path) -> Path:
    program = new_folder() / source.stem
    run("cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", source, *flags, "-o", program)
    return program


def compile_c_shared(source: Path) -> Path:
    return compile_c(source, *pkg_config("--cflags", "--libs"), f"-Wl,-rpath,{prefix()}/lib")
