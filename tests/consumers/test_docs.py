"""Compiles and runs the snippets of the manual. rustdoc runs the Rust ones."""

import re
import shutil
import textwrap
import unittest

from support import CHECKOUT, HERE, compile_c_shared, new_folder, run
from zig_project import VERSIONS, ZigProject

PAGES = [*CHECKOUT.glob("README.md"), *sorted(CHECKOUT.glob("docs/*.md"))]
BUILD_SCRIPT = "// build.zig"
# Lines to add to a build script such as this one.
BUILD_LINES = "// build.zig, after"
AROUND_BUILD_LINES = """
pub fn build(b: *@import("std").Build) void {
    const target = b.standardTargetOptions(.{});
    const optimize = b.standardOptimizeOption(.{});
    const root = b.createModule(.{ .root_source_file = b.path("src/main.zig"), .target = target, .optimize = optimize });
    const exe = b.addExecutable(.{ .name = "app", .root_module = root });
    b.installArtifact(exe);
    %s
}
"""


def snippets(language: str) -> dict[str, str]:
    """The code blocks in a language, each named after its page and line."""
    found = {}
    for page in PAGES:
        text = page.read_text()
        for block in re.finditer(rf"^ *```{language}\n(.*?)^ *```", text, re.MULTILINE | re.DOTALL):
            line = text.count("\n", 0, block.start()) + 1
            found[f"{page.stem}-{line}"] = textwrap.dedent(block[1])
    if not found:
        raise AssertionError(f"the manual has no {language} snippet")
    return found


class Manual(unittest.TestCase):
    def test_rustdoc_sees_every_page_with_rust(self) -> None:
        listed = (CHECKOUT / "src/doc_pages.rs").read_text()
        with_rust = [str(page.relative_to(CHECKOUT)) for page in PAGES if "```rust" in page.read_text()]
        missing = [name for name in with_rust if f'"../{name}"' not in listed]
        self.assertEqual(missing, [], "add these to src/doc_pages.rs")

    def test_c_snippets(self) -> None:
        for name, code in snippets("c").items():
            with self.subTest(snippet=name):
                source = new_folder() / f"{name}.c"
                source.write_text(code)
                run(compile_c_shared(source))

    def test_zig_snippets(self) -> None:
        files = {f"{name}.zig": code for name, code in snippets("zig").items() if not code.startswith(BUILD_SCRIPT)}
        programs = [name for name, code in files.items() if "pub fn main" in code]
        tests = [name for name, code in files.items() if re.search(r"^test\b", code, re.MULTILINE)]
        self.assertEqual(files.keys() - programs - set(tests), set(), "no main and no test in these")
        imports = "".join(f'_ = @import("{name}");' for name in tests)
        files["tests.zig"] = f"test {{ {imports} }}"

        for version in VERSIONS:
            with self.subTest(version=version):
                project = ZigProject.by_path(version)
                shutil.copy(HERE / "snippets/build.zig", project.folder)
                for name, code in files.items():
                    (project.folder / "src" / name).write_text(code)
                project.build(*(f"-Dprogram=src/{name}" for name in programs))

    def test_build_scripts(self) -> None:
        """Each may use src/main.zig or src/main.c, and has to install a program."""
        scripts = {name: code for name, code in snippets("zig").items() if code.startswith(BUILD_SCRIPT)}
        self.assertTrue(scripts)
        # A snippet that two pages share is built once.
        for code, name in {code: name for name, code in scripts.items()}.items():
            with self.subTest(snippet=name):
                project = ZigProject.by_path()
                (project.folder / "build.zig").write_text(
                    AROUND_BUILD_LINES % code if code.startswith(BUILD_LINES) else code
                )
                # In Debug, Zig would first compile its whole runtime for checking C.
                project.build(*(["--release=fast"] if "main.c" in code else []))
                (program,) = (project.folder / "zig-out/bin").iterdir()
                run(program)
