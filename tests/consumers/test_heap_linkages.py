"""The heap through `fork`, idleness and unloading, in every way that it can be linked."""

import re
import unittest
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from support import CHECKOUT, HERE, SCRATCH, attempt, new_folder, new_project, prefix, repository, run
from zig_project import VERSIONS, unpacked_archive

SOURCES = HERE / "heap"
RUST_MANIFEST = """
[package]
name = "subject"
edition = "2024"

[lib]
crate-type = ["cdylib"]

[dependencies]
ziron = {{ path = "{path}" }}
"""


@dataclass
class Linkage:
    name: str
    host: Path
    plugin: Path | None = None
    environment: Mapping[str, str] = field(default_factory=dict)
    has_threads: bool = True


def cc(*arguments: str | Path) -> Path:
    output = new_folder() / "output"
    includes = [f"-I{CHECKOUT}/tests/c", f"-I{prefix()}/include"]
    run("cc", "-std=c11", "-w", "-fPIC", "-fno-builtin", *includes, *arguments, "-pthread", "-ldl", "-o", output)
    return output


def rust_plugin() -> Path:
    project, target = new_project("heap/rust_subject"), SCRATCH / "cargo-target"
    (project / "Cargo.toml").write_text(RUST_MANIFEST.format(path=repository()))
    run("cargo", "build", "--target-dir", target, cwd=project)
    return target / "debug/libsubject.so"


def zig_plugin(version: str, *flags: str) -> Path:
    """Zig links it, with the core of the release archive."""
    folder, core = new_folder(), min(unpacked_archive().glob("prebuilt/*/zig_package.o"))
    (suffix,) = set(re.findall(r"\bziron_smp_trim_from(_\w+)", run("nm", core)))
    (folder / "suffix.zig").write_text(f'pub const suffix = "{suffix}";')
    subject = ["--dep", "ziron", f"-Mroot={SOURCES}/subject.zig"]
    ziron = ["--dep", "symbol_suffix.zig", f"-Mziron={unpacked_archive()}/zig/root.zig"]
    zig = run(CHECKOUT / "scripts/tool", "zig", version).strip()
    options = ["-dynamic", "-OReleaseSmall", "-femit-bin=subject.so", *flags]
    run(zig, "build-lib", *options, core, *subject, *ziron, "-Msymbol_suffix.zig=suffix.zig", cwd=folder)
    return folder / "subject.so"


@cache
def linkages() -> list[Linkage]:
    libraries, subject = prefix() / "lib", SOURCES / "subject.c"
    static, shared = libraries / "libziron.a", (libraries / "libziron.so", f"-Wl,-rpath,{libraries}")
    parts: list[str | Path] = [cc("-c", SOURCES / "host.c"), cc("-shared", SOURCES / "handlers.c"), "-rdynamic"]
    host, preload = cc(*parts), {"LD_PRELOAD": str(libraries / "libziron-malloc.so")}
    found = [
        Linkage("preload", cc(*parts, "-DPRELOADED", subject), environment=preload),
        Linkage("static C", cc(*parts, subject, static)),
        Linkage("shared C", cc(*parts, subject, *shared)),
        Linkage("static C in a plugin", host, cc("-shared", subject, static)),
        Linkage("shared C under a plugin", host, cc("-shared", subject, *shared)),
        Linkage("Rust", host, rust_plugin()),
    ]
    for version in VERSIONS:
        found.append(Linkage(f"Zig {version} with libc", host, zig_plugin(version, "-lc")))
        found.append(Linkage(f"Zig {version} without libc", host, zig_plugin(version), has_threads=False))
    return found


def named(*names: str) -> list[Linkage]:
    by_name = {linkage.name: linkage for linkage in linkages()}
    return [by_name[name] for name in names]


class EveryLinkage(unittest.TestCase):
    def check(self, scene: str, chosen: Iterable[Linkage], output: str = "", **environment: str) -> None:
        """Most scenes mainly wait, so they run side by side."""

        def play(linkage: Linkage) -> tuple[str, tuple[int, str, str]]:
            plugin = [linkage.plugin] if linkage.plugin else []
            result = attempt(linkage.host, scene, *plugin, env={**linkage.environment, **environment})
            return linkage.name, (result.returncode, result.stdout, result.stderr)

        with ThreadPoolExecutor(16 if scene == "idle" else 2) as pool:
            results = dict(pool.map(play, chosen))
        self.assertTrue(results)
        self.assertEqual({name: result for name, result in results.items() if result != (0, output, "")}, {})

    def test_fork_handlers_from_main_take_a_mutex_whose_holder_allocates(self) -> None:
        self.check("mutex", linkages())

    def test_fork_handlers_from_a_constructor_do_so(self) -> None:
        self.check("mutex", linkages(), REGISTER_EARLY="1")

    def test_fork_beside_getline_and_fflush(self) -> None:
        self.check("streams", named("preload"))

    def test_fork_in_a_signal_handler(self) -> None:
        self.check("signal", linkages())

    def test_the_background_thread_serves_an_idle_parent_and_child(self) -> None:
        self.check("idle", (linkage for linkage in linkages() if linkage.has_threads), ZIRON_BACKGROUND_THREAD="1")

    def test_a_malloc_that_cannot_start_the_background_thread_leaves_errno_alone(self) -> None:
        self.check("no-thread", named("preload"), ZIRON_BACKGROUND_THREAD="1")

    def test_a_thread_that_an_earlier_fork_handler_starts_gets_sound_blocks(self) -> None:
        self.check("handler-thread", named("static C", "Rust", f"Zig {VERSIONS[0]} with libc"))

    def test_a_host_forks_and_exits_after_it_unloads_a_plugin(self) -> None:
        self.check("unload", (linkage for linkage in linkages() if linkage.plugin), output="unloaded\n")
