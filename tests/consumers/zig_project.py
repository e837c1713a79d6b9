"""Zig projects that depend on ziron, and the release archive.

Compiling the core is what takes time. All share the checkout's cargo folder, so it is compiled again
only where the source is new: edited, or just fetched.
"""

import os
import platform
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from support import CHECKOUT, COMMONEST, HERE, SCRATCH, attempt, new_folder, new_project, repository, run

VERSIONS = os.environ["ZIG_VERSIONS"].split()
DEFAULT = VERSIONS[0]
HOST = f"{platform.machine()}-linux"
CARGO_FOLDER = CHECKOUT / ".zig-cache/ziron-cargo"


@cache
def shared_cache() -> Path:
    folder = new_folder()
    CARGO_FOLDER.mkdir(parents=True, exist_ok=True)
    (folder / CARGO_FOLDER.name).symlink_to(CARGO_FOLDER)
    return folder


@cache
def find_zig(version: str) -> str:
    return run(CHECKOUT / "scripts/tool", "zig", version).strip()


def only_zig(version: str) -> dict[str, str]:
    """An environment with no other program on its PATH."""
    folder = new_folder()
    (folder / "zig").symlink_to(find_zig(version))
    return {"PATH": str(folder)}


def make_dist(source: Path) -> Path:
    """The release archive for this machine."""
    build = new_folder()
    run("make", "dist", f"TARGETS={HOST}", f"BUILD={build}", f"DIST_CACHE={CARGO_FOLDER}", cwd=source)
    (packed,) = (build / "dist").glob("ziron-*.tar.gz")
    return packed


@cache
def archive() -> Path:
    return make_dist(repository())


@cache
def unpacked_archive() -> Path:
    folder = SCRATCH / "unpacked"
    folder.mkdir()
    run("tar", "--extract", "--strip-components=1", "--file", archive(), cwd=folder)
    return folder


@dataclass
class ZigProject:
    folder: Path
    version: str = DEFAULT
    has_own_cache: bool = False

    @classmethod
    def without_ziron(cls, version: str = DEFAULT) -> "ZigProject":
        return cls(new_project("zig"), version)

    @classmethod
    def by_path(cls, version: str = DEFAULT, package: Path | None = None) -> "ZigProject":
        """Each replaces the last of its version. Zig before 0.17 compiles everything anew for a new path."""
        project = cls(SCRATCH / f"zig-{version}", version)
        shutil.rmtree(project.folder, ignore_errors=True)
        shutil.copytree(HERE / "zig", project.folder)
        manifest = project.folder / "build.zig.zon"
        dependency = f'.dependencies = .{{ .ziron = .{{ .path = "../{(package or repository()).name}" }} }}'
        manifest.write_text(manifest.read_text().replace(".dependencies = .{}", dependency))
        return project

    def zig(self) -> str:
        return find_zig(self.version)

    def fetch(self, url: str, env: Mapping[str, str] | None = None) -> None:
        run(self.zig(), "fetch", "--save", url, cwd=self.folder, env=env)

    def try_build(self, *options: str, env: Mapping[str, str] | None = None) -> subprocess.CompletedProcess[str]:
        cache_option = () if self.has_own_cache else ("--cache-dir", str(shared_cache()))
        return attempt(self.zig(), "build", *options, *cache_option, cwd=self.folder, env=env)

    def build(self, *options: str, env: Mapping[str, str] | None = None) -> str:
        """Builds, and returns the summary of steps."""
        result = self.try_build(*options, "--summary", "all", env=env)
        if result.returncode != 0:
            raise AssertionError(f"Zig {self.version}: {result.stderr}")
        return result.stderr

    def refusal(self, *options: str, env: Mapping[str, str] | None = None) -> str:
        """The message of a build that has to fail."""
        result = self.try_build(*options, env=env)
        if result.returncode == 0:
            raise AssertionError(f"Zig {self.version} built with {options}")
        return result.stderr

    def program(self, name: str) -> Path:
        return self.folder / "zig-out/bin" / name

    def check_programs(self, *names: str) -> str:
        """Runs these programs, or both of the default step, and returns what the last one printed."""
        for name in names or ("without-libc", "with-libc"):
            result = attempt(self.program(name))
            if result.returncode != 0 or COMMONEST not in result.stderr:
                raise AssertionError(f"{name}: exit {result.returncode}\n{result.stderr}")
        return result.stderr
