"""The Zig and C examples, on good input and bad."""

import shutil
import unittest
from pathlib import Path
from typing import ClassVar

import support
from support import CHECKOUT, COMMONEST, TEXT, attempt, new_folder, run
from zig_project import VERSIONS, ZigProject


class Demo(unittest.TestCase):
    zig_programs: ClassVar[list[Path]]
    programs: ClassVar[list[Path]]

    @classmethod
    def setUpClass(cls) -> None:
        cls.zig_programs = []
        for version in VERSIONS:
            project = ZigProject.by_path(version)
            example = support.repository() / "examples/count-identifiers"
            shutil.copytree(example / "src", project.folder / "src", dirs_exist_ok=True)
            shutil.copy(example / "build.zig", project.folder)
            project.build()
            cls.zig_programs.append(Path(shutil.copy(project.program("count-identifiers"), new_folder())))
        c_program = support.compile_c_shared(CHECKOUT / "examples/count_identifiers.c")
        cls.programs = [*cls.zig_programs, c_program]

    def test_runs_on_simd_and_agrees_with_std(self) -> None:
        for program in self.zig_programs:
            self.assertRegex(run(program, CHECKOUT / "zig"), "Equal counts .* (sse2|neon)")

    def test_folder_with_windows_text_a_binary_and_a_link_to_itself(self) -> None:
        folder = new_folder()
        (folder / "inner").mkdir()
        (folder / "inner/words").write_text(TEXT.read_text(), "utf-8-sig", newline="\r\n")
        (folder / "binary").write_bytes(b"map\0\0\0map")
        (folder / ".hidden").write_text("map")
        (folder / "loop").symlink_to(folder)
        for program in self.programs:
            output = run(program, folder)
            self.assertIn("Files: 1 (1 more skipped as binary)\nIdentifiers: 10 (4 distinct)", output)
            self.assertIn(COMMONEST, output)

    def test_bad_input_is_named_and_the_rest_is_counted(self) -> None:
        folder = new_folder()
        causes = {folder / "missing": "no such file"}
        for encoding in ("utf-16", "utf-16-le", "utf-16-be"):
            (folder / encoding).write_text(TEXT.read_text(), encoding)
            causes[folder / encoding] = "UTF-16"
        for program in self.programs:
            for path, cause in causes.items():
                with self.subTest(program=program, path=path):
                    result = attempt(program, path, TEXT)
                    self.assertEqual(result.returncode, 1)
                    self.assertRegex(result.stderr, f"(?i){path}: .*{cause}")
                    self.assertIn(COMMONEST, result.stdout)
