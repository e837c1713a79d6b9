"""The core among others: in a shared library, beside other releases, under incremental linkers."""

import ctypes
import re
import shutil
import unittest

from support import CHECKOUT, attempt, new_project, repository, run
from zig_project import DEFAULT, VERSIONS, ZigProject, unpacked_archive


class Linking(unittest.TestCase):
    def test_a_shared_library_is_small_and_exports_only_its_own(self) -> None:
        project = ZigProject.by_path()
        project.build("plugin", "ordered_plugin", "-Doptimize=ReleaseSmall")
        for name in ("plugin", "ordered_plugin"):
            with self.subTest(name=name):
                plugin = project.folder / f"zig-out/lib/lib{name}.so"
                self.assertEqual(run("nm", "--dynamic", "--defined-only", "-j", plugin), "distinct\n")
                self.assertLess(plugin.stat().st_size, 50_000)
                numbers = (ctypes.c_uint32 * 1000)(*(number // 2 for number in range(1000)))
                self.assertEqual(ctypes.CDLL(str(plugin)).distinct(numbers, ctypes.c_size_t(1000)), 500)

    def test_each_release_in_a_program_calls_its_own_core(self) -> None:
        folder = new_project("releases")
        unpacked_archive()
        shutil.copytree(repository(), folder / "twin")
        shutil.copytree(repository() / "zig", folder / "first/zig")
        shutil.copy(CHECKOUT / "build/lib/ziron.o", folder / "first")
        for version in (DEFAULT, VERSIONS[-1]):
            with self.subTest(version=version):
                project = ZigProject(folder, version)
                project.build()
                result = attempt(project.program("releases"))
                self.assertEqual((result.returncode, result.stderr.count(f"{9999**2} by")), (0, 4), result.stderr)
                # A disassembler names the destination only of a call that is direct.
                code = run("objdump", "--disassemble", project.program("releases"))
                self.assertEqual(len(set(re.findall(r"(\w+) <ziron_backend\w*>$", code, re.MULTILINE))), 4)

    def test_incremental_build(self) -> None:
        project = ZigProject.by_path()
        project.build("without-libc", "-fincremental")
        project.check_programs("without-libc")

    def test_incremental_build_on_zig_0_16_warns_and_works_with_the_older_linker(self) -> None:
        project = ZigProject.by_path("0.16.0")
        self.assertIn("use_new_linker = false", project.build("without-libc", "-fincremental", "-Dnew_linker=false"))
        project.check_programs("without-libc")
