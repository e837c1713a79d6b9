"""Zig projects that depend on ziron."""

import os
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from support import CHECKOUT, HERE, SCRATCH, attempt, new_project, repository, run

VERSIONS = os.environ["ZIG_VERSIONS"].split()
DEFAULT = VERSIONS[0]


@dataclass
class ZigProject:
    folder: Path
    version: str = DEFAULT

    @classmethod
    def without_ziron(cls, version: str = DEFAULT) -> "ZigProject":
        return cls(new_project("zig"), version)

    @classmethod
    def by_path(cls, version: str = DEFAULT) -> "ZigProject":
        """Each replaces the last of its version. Zig before 0.17 builds the core anew for a new path."""
        project = cls(SCRATCH / f"zig-{version}", version)
        shutil.rmtree(project.folder, ignore_errors=True)
        shutil.copytree(HERE / "zig", project.folder)
        manifest = project.folder / "build.zig.zon"
        dependency = f'.dependencies = .{{ .ziron = .{{ .path = "../{repository().name}" }} }}'
        manifest.write_text(manifest.read_text().replace(".dependencies = .{}", dependency))
        return project

    def zig(self) -> str:
        return run(CHECKOUT / "scripts/tool", "zig", self.version).strip()

    def fetch(self, url: str) -> None:
        run(self.zig(), "fetch", "--save", url, cwd=self.folder)

    def try_build(self, *options: str, env: Mapping[str, str] | None = None) -> subprocess.CompletedProcess[str]:
        # With one cache for all projects, the core's dependencies are compiled once.
        cache = SCRATCH / "zig-cache"
        return attempt(self.zig(), "build", *options, "--cache-dir", cache, cwd=self.folder, env=env)

    def build(self, *options: str) -> str:
        """Builds, and returns the summary of steps."""
        result = self.try_build(*options, "--summary", "all")
        if result.returncode != 0:
            raise AssertionError(f"Zig {self.version}: {result.stderr}")
        return result.stderr

    def program(self, name: str) -> Path:
        return self.folder / "zig-out/bin" / name
