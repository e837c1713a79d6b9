"""The release archive, for this machine."""

import os
import platform
import re
import shutil
import tarfile
import unittest
from pathlib import Path

from support import CHECKOUT, COMMONEST, HERE, SCRATCH, attempt, new_folder, repository, run
from zig_project import HOST, VERSIONS, ZigProject, archive, make_dist, only_zig, unpacked_archive


class Archive(unittest.TestCase):
    def test_gives_the_module_and_the_c_library_with_nothing_but_zig(self) -> None:
        for version in VERSIONS:
            with self.subTest(version=version):
                project = ZigProject.without_ziron(version)
                bare = only_zig(project.version)
                project.fetch(str(archive()), env=bare)
                project.build("without-libc", "c-only", env=bare)
                project.check_programs("without-libc")
                run(project.program("c-only"))

    def test_the_manuals_commands_need_no_build_script(self) -> None:
        section = (CHECKOUT / "docs/install.md").read_text().partition("### Without a build.zig")[2]
        commands = re.findall(r"```sh\n(.*?)```", section, re.DOTALL)[0].replace("x86_64", platform.machine())
        for version in VERSIONS:
            with self.subTest(version=version):
                folder = new_folder()
                shutil.copy(archive(), folder)
                (folder / "main.zig").write_text((HERE / "zig/src/main.zig").read_text() + "test { try main(); }")
                path = only_zig(version)["PATH"] + os.pathsep + os.defpath
                result = attempt("sh", "-ec", commands, cwd=folder, env={"PATH": path})
                self.assertEqual((result.returncode, result.stderr.count(COMMONEST)), (0, 2), result.stderr)

    def test_has_what_cmake_reads(self) -> None:
        build = new_folder()
        run("cmake", "-S", unpacked_archive(), "-B", build)
        scripts = {path.relative_to(CHECKOUT) for path in CHECKOUT.glob("packaging/c/*.cmake")}
        self.assertEqual({path for path in scripts if (unpacked_archive() / path).is_file()}, scripts)

    def test_has_the_printers_and_every_header(self) -> None:
        self.assertTrue((unpacked_archive() / "debuggers/ziron_printers.py").is_file())
        self.assertEqual(sorted(os.listdir(unpacked_archive() / "include")), sorted(os.listdir(CHECKOUT / "include")))

    @unittest.skipUnless(HOST == "x86_64-linux", "only x86-64 has two kinds of object")
    def test_avx2_is_used_if_the_target_has_it(self) -> None:
        package = ZigProject(unpacked_archive())
        for cpu, has_avx2 in {"x86_64_v2": False, "x86_64_v3": True, "x86_64_v3-bmi2": False}.items():
            with self.subTest(cpu=cpu):
                prefix = new_folder()
                package.build(f"-Dcpu={cpu}", "--prefix", str(prefix), env=only_zig(package.version))
                self.assertEqual("%ymm" in run("objdump", "--disassemble", prefix / "lib/libziron.a"), has_avx2)

    def test_builds_from_source_when_asked_or_for_a_target_it_lacks(self) -> None:
        project = ZigProject.by_path(package=unpacked_archive())
        self.assertIn("cargo (zig_package)", project.build("without-libc", "-Dfrom_source"))
        project.check_programs("without-libc")
        self.assertIn("Install Rust", project.refusal("-Dtarget=aarch64-macos", env=only_zig(project.version)))

    def test_packing_again_elsewhere_gives_the_same_bytes(self) -> None:
        """test_zig.py compares an object that is compiled afresh."""
        copy = shutil.copytree(repository(), new_folder() / "elsewhere")
        (copy / "README.md").touch()
        (copy / "README.md").chmod(0o600)
        self.assertTrue(make_dist(copy).read_bytes() == archive().read_bytes())

    def test_holds_no_path_of_this_machine(self) -> None:
        with tarfile.open(archive()) as packed:
            self.assertEqual({(member.uid, member.uname) for member in packed}, {(0, "")})
        objects = list(unpacked_archive().glob("prebuilt/*/*.o"))
        self.assertTrue(objects)
        for core in objects:
            for folder in (CHECKOUT, SCRATCH, Path.home()):
                self.assertFalse(os.fsencode(f"{folder}/") in core.read_bytes(), f"{folder} is in {core}")

    def test_an_object_with_such_a_path_or_of_other_source_is_refused(self) -> None:
        pack, objects = CHECKOUT / "scripts/pack.py", new_folder()
        (objects / "target").mkdir()
        (objects / "target/core.o").write_text(f"{CHECKOUT}/src/lib.rs")
        current = run(pack, "release", "target").strip()
        for release, complaint in {current: "holds a path of this machine", "older": "the package changed"}.items():
            self.assertIn(complaint, attempt(pack, "archive", objects / "out", release, objects, "target").stderr)
        self.assertFalse((objects / "out").exists())

    def test_an_unknown_target_is_refused(self) -> None:
        result = attempt("make", "dist", "TARGETS=vax-linux", cwd=repository())
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("choose from x86_64-linux", result.stderr)
