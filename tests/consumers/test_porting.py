"""The porting tool, port.zig."""

import os
import re
import shutil
import subprocess
import unittest
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from support import CHECKOUT, attempt, new_folder, run
from zig_project import DEFAULT, VERSIONS, ZigProject, archive, find_zig, only_zig

STD = 'const std = @import("std");\n'
ZIRON = 'const ziron = @import("ziron");\n'
BEFORE = STD + "const Map = std.AutoHashMap(u8, u8);\n"
AFTER = STD + ZIRON + "const Map = ziron.AutoHashMap(u8, u8);\n"

PROSE = """\
// A std.StringHashMap.
test "std.StringHashMap keeps keys" { // std.AutoHashMap
    _ = .{ other.std.AutoHashMap, mystd.AutoHashMap, std.AutoHashMapper, std.json.ObjectMap, std.BufMap, '"' };
    _ =
        \\\\std.AutoHashMap
    ;
}
"""

# Each file as it is and ported. `--std` gives these back as they were.
REVERSIBLE = {
    "plain": (BEFORE, AFTER),
    "crlf": (BEFORE.replace("\n", "\r\n"), AFTER.replace("\n", "\r\n")),
    "mixed_endings": (BEFORE.replace("\n", "\r\n", 1), AFTER.replace("\n", "\r\n", 2)),
    "byte_order_mark": ("\ufeff" + BEFORE, "\ufeff" + AFTER),
    "no_last_ending": (BEFORE.rstrip(), AFTER.rstrip()),
    "strings_and_comments": (BEFORE + PROSE, AFTER + PROSE),
    "no_map": (STD + PROSE, STD + PROSE),
    "namespaces": (
        STD
        + "const a = std.hash_map;\nconst B = std.array_hash_map.StringContext;\nconst C = std.json.ArrayHashMap;\n",
        STD + ZIRON + "const a = ziron.hash_map;\nconst B = ziron.array_hash_map.StringContext;\n"
        "const C = ziron.json.ArrayHashMap;\n",
    ),
    "fields_first": (
        'a: *const lib.HashMap(K),\nconst lib = @import("std"); // Why.\n',
        'a: *const ziron.HashMap(K),\nconst lib = @import("std"); // Why.\n' + ZIRON,
    ),
    "spread_over_lines": (
        STD + 'const Map = std // Why.\n    .@"AutoHashMap";\n',
        STD + ZIRON + 'const Map = ziron // Why.\n    .@"AutoHashMap";\n',
    ),
    "name_is_taken": (
        STD + "fn f(ziron: std.StringHashMap(u8)) void {}\n",
        STD + 'const ziron2 = @import("ziron");\nfn f(ziron: ziron2.StringHashMap(u8)) void {}\n',
    ),
    "std_from_a_prelude": (
        'const std = @import("prelude.zig").std;\nconst Map = std.HashMap;\n',
        'const std = @import("prelude.zig").std;\n' + ZIRON + "const Map = ziron.HashMap;\n",
    ),
    "another_std": ('const std = @import("my.zig");\nconst Map = std.HashMap;\n',) * 2,
    "circular_aliases": ("const a = b;\nconst b = a;\nconst Map = a.HashMap;\n",) * 2,
    "empty": ("", ""),
}

ONE_WAY = {
    "inline_import": (
        '//! Doc.\n\n/// A.\nconst A = @import("std").AutoHashMap;\nconst B = @import("std").json.ArrayHashMap;\n',
        f"//! Doc.\n\n{ZIRON}/// A.\nconst A = ziron.AutoHashMap;\nconst B = ziron.json.ArrayHashMap;\n",
    ),
    "aliases_of_aliases": (
        STD + "const s = std;\nconst json: type = s.json;\nconst A = .{ s.HashMap, json.ArrayHashMap, json.Value };\n",
        STD + ZIRON + "const s = std;\nconst json: type = s.json;\n"
        "const A = .{ ziron.HashMap, ziron.json.ArrayHashMap, json.Value };\n",
    ),
    "has_the_import": (
        STD + 'const z = @import("ziron");\nconst A = .{ std.HashMap, z.fast.AutoHashMap };\n',
        STD + 'const z = @import("ziron");\nconst A = .{ z.HashMap, z.fast.AutoHashMap };\n',
    ),
    "local_aliases": (
        """\
test {
    const s = @import("std");
    const json = s.json;
    _ = json.ArrayHashMap;
}
test { const s = @import("std"); _ = .{ s.HashMap, s.mem }; }
test { const s = @import("my.zig"); _ = s.HashMap; }
""",
        """\
const ziron = @import("ziron");
test {
    _ = ziron.json.ArrayHashMap;
}
test { const s = @import("std"); _ = .{ ziron.HashMap, s.mem }; }
test { const s = @import("my.zig"); _ = s.HashMap; }
""",
    ),
    "one_line": (
        'const std = @import("std"); const A =\n    std.HashMap;',
        'const std = @import("std");\nconst ziron = @import("ziron"); const A =\n    ziron.HashMap;',
    ),
    "import_ends_the_file": (
        'const A = std.HashMap;\r\nconst std = @import("std");',
        'const A = ziron.HashMap;\r\nconst std = @import("std");\r\nconst ziron = @import("ziron");',
    ),
}

PROGRAM = """\
const std = @import("std");
const swapped = .{
    std.AutoHashMap(u8, u8),
    @import("std").StringHashMapUnmanaged(u8),
    std.HashMapUnmanaged(u8, u8, std.hash_map.AutoContext(u8), std.hash_map.default_max_load_percentage),
    std.AutoArrayHashMapUnmanaged(u8, u8),
    std.array_hash_map.String(u8),
    @FieldType(std.json.ArrayHashMap(u8), "map"),
};
const kept = .{ std.json.ObjectMap, std.BufMap };

pub fn main() !void {
    inline for (swapped) |Map| if (!@hasDecl(Map, "fromStd")) return error.NotSwapped;
    inline for (kept) |Map| if (@hasDecl(Map, "fromStd")) return error.Swapped;
    var ports: @import("nested/ports.zig").Ports = .empty;
    defer ports.deinit(std.heap.page_allocator);
    try ports.putBatch(std.heap.page_allocator, &.{"ssh"}, &.{22});
    if (ports.get("ssh") != 22) return error.WrongAnswer;
}
"""
NESTED = STD + "pub const Ports = std.StringArrayHashMapUnmanaged(u16);\n"


@cache
def tool(version: str) -> Path:
    program = new_folder() / "port"
    run(find_zig(version), "build-exe", "-fstrip", CHECKOUT / "port.zig", f"-femit-bin={program}")
    return program


def port(folder: Path, *arguments: str, version: str = DEFAULT) -> subprocess.CompletedProcess[str]:
    return attempt(tool(version), *arguments, cwd=folder)


def folder_of(files: Mapping[str, str]) -> Path:
    folder = new_folder()
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    return folder


def contents(folder: Path) -> dict[str, str]:
    return {str(path.relative_to(folder)): path.read_bytes().decode() for path in folder.rglob("*") if path.is_file()}


def sides(cases: Mapping[str, tuple[str, ...]]) -> tuple[dict[str, str], dict[str, str]]:
    before, after = ({f"{name}.zig": texts[side] for name, texts in cases.items()} for side in (0, 1))
    return before, after


class Rewriting(unittest.TestCase):
    maxDiff = None

    def check(self, before: dict[str, str], after: dict[str, str], *options: str, version: str = DEFAULT) -> str:
        """The dry run shows just what the real run does, and a second run does nothing."""
        folder, patched = folder_of(before), folder_of(before)
        diff = subprocess.run([tool(version), "--dry-run", *options, "."], cwd=folder, capture_output=True, check=True)
        self.assertEqual(contents(folder), before)
        subprocess.run(["patch", "-p0", "--binary", "--silent"], cwd=patched, input=diff.stdout, check=True)
        self.assertEqual(contents(patched), after)

        result = port(folder, *options, ".", version=version)
        self.assertEqual((result.returncode, contents(folder)), (0, after), result.stderr)
        self.assertIn("Changed 0 of", port(folder, *options, ".", version=version).stderr)
        return result.stderr

    def test_to_ziron_and_back(self) -> None:
        for version in VERSIONS:
            with self.subTest(version=version):
                self.check(*sides(REVERSIBLE | ONE_WAY), version=version)
                before, after = sides(REVERSIBLE)
                self.check(after, before, "--std", version=version)

    def test_to_fast_from_std_and_from_ziron(self) -> None:
        maps = "const A = .{{ {0}.StringHashMap, {0}.hash_map.hashString, {0}.HashMap, {0}.json.ArrayHashMap }};\n"
        on_std, on_ziron = STD + maps.format("std"), STD + ZIRON + maps.format("ziron")
        on_fast = STD + ZIRON + maps.format("ziron.fast")
        self.check({"a.zig": on_std, "b.zig": on_ziron}, {"a.zig": on_fast, "b.zig": on_fast}, "--fast")
        self.check({"a.zig": on_fast}, {"a.zig": on_std}, "--std")

    def test_back_to_std_keeps_and_names_what_std_lacks(self) -> None:
        lacking = (
            "const a = ziron.heap.smp_allocator;\nconst B = ziron.hash_map.FastContext(u8);\n"
            "const C = ziron.AutoArrayHashMap;\nconst maps = ziron.hash_map;\nconst D = maps.SeededContext;\n"
        )
        before = {"a.zig": AFTER + lacking, "b.zig": 'const Map = @import("ziron").AutoHashMap(u8, u8);\n'}
        after = {"a.zig": AFTER.replace("ziron.Auto", "std.Auto") + lacking, "b.zig": BEFORE}
        kept = re.findall(r"a\.zig:(\d): kept (\w+)", self.check(before, after, "--std"))
        self.assertEqual(kept, [("4", "heap"), ("5", "FastContext"), ("6", "AutoArrayHashMap"), ("7", "SeededContext")])


class ChoosingFiles(unittest.TestCase):
    def ported(self, folder: Path, *arguments: str) -> set[str]:
        before = contents(folder)
        run(tool(DEFAULT), *arguments, cwd=folder)
        return {name for name, text in contents(folder).items() if text != before[name]}

    def test_skipped_paths_other_packages_and_the_build_script_stay(self) -> None:
        left = ["src/gen/a.zig", "src/old.zig", "zig-pkg/a.zig", ".zig-cache/a.zig", "vendor/a.zig", "src/step.zig"]
        files = dict.fromkeys([*left, "src/a b.zig", "src/general/a.zig", "src/notes.txt"], BEFORE)
        files |= {"vendor/build.zig.zon": ".{}", "build.zig": BEFORE + 'const step = @import("src/step.zig");\n'}
        folder = folder_of(files)
        skips = ["--skip", "./src/gen/", "--skip", str(folder / "src/old.zig")]
        self.assertEqual(self.ported(folder, ".", *skips), {"src/a b.zig", "src/general/a.zig"})
        self.assertEqual(self.ported(folder, "vendor"), {"vendor/a.zig"})

    def test_a_module_is_its_root_and_what_that_imports(self) -> None:
        files = dict.fromkeys(["src/b.zig", "src/tool.zig"], BEFORE)
        files["src/main.zig"] = 'const a = @import("in/a.zig"); // @import("tool.zig")\n'
        files["src/in/a.zig"] = BEFORE + 'const b = @import("../b.zig");\nconst root = @import("../main.zig");\n'
        self.assertEqual(self.ported(folder_of(files), "--module", "src/main.zig"), {"src/in/a.zig", "src/b.zig"})

    def test_links_and_permissions_stay(self) -> None:
        for version in VERSIONS:
            with self.subTest(version=version):
                folder = folder_of({"src/a.zig": BEFORE, "outside/b.zig": BEFORE})
                (folder / "src/a.zig").chmod(0o764)
                (folder / "src/b.zig").symlink_to("../outside/b.zig")
                (folder / "src/loop").symlink_to(".")
                self.assertIn("src/b.zig: skipped", port(folder, "src", version=version).stderr)
                self.assertEqual((folder / "src/a.zig").stat().st_mode & 0o777, 0o764)
                self.assertEqual((folder / "outside/b.zig").read_text(), BEFORE)
                port(folder, "src/b.zig", version=version)
                self.assertTrue((folder / "src/b.zig").is_symlink())
                self.assertEqual((folder / "outside/b.zig").read_text(), AFTER)


class Errors(unittest.TestCase):
    def test_a_file_that_does_not_parse_is_named_and_the_others_are_ported(self) -> None:
        broken = {"a.zig": BEFORE + "fn f( {\n", "b.zig": BEFORE + 'const s = "\n', "c.zig": "\0".join(BEFORE)}
        for version in VERSIONS:
            with self.subTest(version=version):
                folder = folder_of(broken | {"d.zig": BEFORE})
                result = port(folder, ".", version=version)
                self.assertEqual((result.returncode, contents(folder)), (1, broken | {"d.zig": AFTER}))
                named = re.findall(r"(\S+): left as it is, because it does not parse", result.stderr)
                self.assertEqual(named, ["a.zig:3", "b.zig:3", "c.zig:1"])

    def test_a_write_that_fails_halfway_loses_nothing(self) -> None:
        files = {"large.zig": BEFORE + "// A comment.\n" * 1000}
        for version in VERSIONS:
            with self.subTest(version=version):
                folder = folder_of(files)
                result = attempt("sh", "-c", 'trap "" XFSZ; ulimit -f 4; exec "$0" .', tool(version), cwd=folder)
                self.assertEqual((result.returncode, contents(folder)), (1, files))
                self.assertIn("large.zig: left as it is", result.stderr)

    def test_a_mistake_in_the_command_changes_nothing(self) -> None:
        files = {"a.zig": BEFORE, "docs/notes.txt": ""}
        folder = folder_of(files)
        for arguments, complaint in {
            "": "name what to port",
            ". typo": "cannot find typo",
            ". --skip typo": "cannot find typo",
            ". --module typo.zig": "cannot find typo.zig",
            ". --skip": "--skip needs a path",
            ". --dryrun": "unknown option --dryrun",
            ". --fast --std": "choose --fast or --std",
            ". docs/notes.txt": "is not a Zig file",
            "docs": "found no Zig file",
        }.items():
            with self.subTest(arguments=arguments):
                result = port(folder, *arguments.split())
                self.assertEqual((result.returncode, contents(folder)), (1, files))
                self.assertIn(complaint, result.stderr)


class Manual(unittest.TestCase):
    def test_its_commands_port_a_program_with_nothing_but_the_archive(self) -> None:
        (commands,) = re.findall(r"```sh\n(.*?)```", (CHECKOUT / "docs/porting.md").read_text(), re.DOTALL)
        project = ZigProject.by_path()
        (project.folder / "src/main.zig").write_text(PROGRAM)
        (project.folder / "src/nested").mkdir()
        (project.folder / "src/nested/ports.zig").write_text(NESTED)
        shutil.copy(archive(), project.folder)
        path = only_zig(DEFAULT)["PATH"] + os.pathsep + os.defpath
        run("sh", "-ec", commands, cwd=project.folder, env={"PATH": path})
        project.build("without-libc")
        run(project.program("without-libc"))
