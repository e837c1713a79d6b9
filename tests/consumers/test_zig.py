"""Zig programs that compile the core: from a folder, a source archive and a git URL."""

import os
import platform
import re
import shutil
import unittest

import git_server
from support import HERE, new_folder, repository, run
from zig_project import DEFAULT, VERSIONS, ZigProject, unpacked_archive


def without_suffixes(core: bytes) -> bytes:
    return re.sub(rb"(ziron_\w+)_[0-9a-f]{8}\0", rb"\1", core)


class ZigConsumer(unittest.TestCase):
    def test_links_with_and_without_libc_in_every_mode(self) -> None:
        cases = [(version, "Debug") for version in VERSIONS]
        cases += [(DEFAULT, mode) for mode in ("ReleaseSafe", "ReleaseFast", "ReleaseSmall")]
        for version, mode in cases:
            with self.subTest(version=version, mode=mode):
                project = ZigProject.by_path(version)
                # Optimising the code that prints stack traces would take most of the time.
                project.build(f"-Doptimize={mode}", *([] if mode == "Debug" else ["-Dstrip"]))
                project.check_programs()
                headers = run("readelf", "--program-headers", project.program("without-libc"))
                self.assertNotIn("INTERP", headers)
        self.assertEqual(run("git", "status", "--porcelain", "--ignored", cwd=repository()), "")

    def test_from_an_archive(self) -> None:
        archive = new_folder() / "ziron.tar.gz"
        run("git", "archive", "--prefix=ziron/", "--output", archive, "HEAD", cwd=repository())
        project = ZigProject.without_ziron(VERSIONS[-1])
        project.fetch(str(archive))
        project.build()
        project.check_programs()

    def test_from_a_git_url_into_a_cargo_workspace_with_an_odd_path_and_flags_of_its_own(self) -> None:
        folder = shutil.copytree(HERE / "zig", new_folder() / "comma, space and=sign")
        flags = ["-Ctarget-cpu=native", "-Coverflow-checks=on"]
        (folder / "Cargo.toml").write_text("[workspace]\n")
        (folder / ".cargo").mkdir()
        (folder / ".cargo/config.toml").write_text(f"[target.'cfg(all())']\nrustflags = {flags}\n")
        project = ZigProject(folder, has_own_cache=True)
        with git_server.serve(repository()) as url:
            project.fetch(f"git+{url}")
            project.build("-Dcpu=baseline", env={"RUSTFLAGS": " ".join(flags)})
        project.check_programs()

        # The release archive's was compiled in another folder, at another time, without those flags.
        (compiled,) = folder.glob(".zig-cache/o/*/zig_package.o")
        shipped = unpacked_archive() / f"prebuilt/{platform.machine()}-unknown-linux-gnu/zig_package.o"
        self.assertTrue(without_suffixes(compiled.read_bytes()) == without_suffixes(shipped.read_bytes()))

    def test_module_and_c_library_in_one_program(self) -> None:
        project = ZigProject.by_path()
        project.build("-Dc_api")
        project.check_programs()

    def test_without_cargo_the_message_says_what_to_install(self) -> None:
        for version in VERSIONS:
            with self.subTest(version=version):
                self.assertIn("Install Rust", ZigProject.by_path(version).refusal(env={"PATH": str(new_folder())}))

    def test_without_the_rust_target_the_message_names_it(self) -> None:
        # A rustc that has no target at all, whatever this machine has installed.
        tools = new_folder()
        (tools / "rustc").write_text(f"#!/bin/sh\necho {tools}/missing\n")
        (tools / "rustc").chmod(0o755)
        (tools / "cargo").symlink_to(str(shutil.which("cargo")))
        project = ZigProject.by_path()
        for target, advice in {
            "aarch64-macos": "rustup target add aarch64-apple-darwin",
            "x86-linux-musl": "rustup target add i686-unknown-linux-musl",
            "powerpc64-linux-musl": "knows no Rust target for powerpc64-linux-musl",
            "arm-linux-musleabihf -Dcpu=arm1176jzf_s": "rustup target add arm-unknown-linux-musleabihf",
            "arm-linux-musleabi -Dcpu=arm926ej_s": "knows no Rust target for arm-linux-musleabi with the CPU arm926",
            "wasm32-wasi -Dcpu=baseline+atomics": "rustup target add wasm32-wasip1-threads",
            "wasm32-freestanding -Dcpu=baseline+atomics": "knows no Rust target for wasm32-freestanding",
            "aarch64-linux-android": "rustup target add aarch64-linux-android",
        }.items():
            with self.subTest(target=target):
                self.assertIn(advice, project.refusal(*f"-Dtarget={target}".split(), env={"PATH": str(tools)}))

    def test_work_is_redone_after_a_rust_edit_and_only_then(self) -> None:
        project = ZigProject.by_path()
        project.build()
        source = repository() / "src/ffi/version.rs"
        self.addCleanup(shutil.copy2, shutil.copy2(source, new_folder()), source)
        source.write_text(source.read_text().replace('"\\0"', '"-edited\\0"'))
        project.build()
        self.assertIn("-edited", project.check_programs())

        steps = re.findall(r"- (?:cargo|compile) .*", project.build())
        self.assertTrue(any("cargo" in step for step in steps), steps)
        self.assertEqual([step for step in steps if not re.search("cached|reused", step)], [])

    def test_a_build_with_nothing_to_do_starts_no_rust_tool(self) -> None:
        spies = new_folder()
        for tool in ("cargo", "rustc"):
            (spies / tool).write_text(f"#!/bin/sh\ntouch {spies}/started\nexit 1\n")
            (spies / tool).chmod(0o755)
        spied_on = {"PATH": f"{spies}:{os.environ['PATH']}"}
        for version in VERSIONS:
            with self.subTest(version=version):
                project = ZigProject.by_path(version)
                project.build("without-libc")
                project.build("without-libc", env=spied_on)
                self.assertFalse((spies / "started").exists())
        project.refusal("-Dtarget=aarch64-macos", env=spied_on)
        self.assertTrue((spies / "started").exists())
