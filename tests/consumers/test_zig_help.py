"""What a Zig programmer is told: by the compiler about a mistake, and by the editor about a call."""

import re
import unittest

from support import CHECKOUT, attempt, new_folder
from zig_project import DEFAULT, find_zig

USES = """
export fn use(map: *Map, gpa: *const std.mem.Allocator) void {
    map.put(gpa.*, 1, 1) catch {};
    _ = map.getOrPut(gpa.*, 2) catch {};
    _ = map.get(3);
    _ = map.contains(4);
    _ = map.getPtr(5);
}
"""


def errors(source):
    folder = new_folder()
    (folder / "main.zig").write_text(f'const std = @import("std");\nconst ziron = @import("ziron");\n{source}')
    modules = ("--dep", "ziron", "-Mroot=main.zig", f"-Mziron={CHECKOUT}/zig/root.zig")
    result = attempt(find_zig(DEFAULT), "build-obj", "-fno-emit-bin", *modules, cwd=folder)
    found = re.findall(r"error: (.*)", result.stderr)
    assert bool(found) == (result.returncode != 0), result.stderr
    return found


class Errors(unittest.TestCase):
    def test_a_faulty_context_gives_one_error(self):
        maps = {
            "ziron.HashMapUnmanaged(u32, u8, Context, 80)": ("u64", ""),
            "ziron.incremental_map.Custom(u32, u8, Context)": ("u64", ""),
            "ziron.ArrayHashMapUnmanaged(u32, u8, Context, false)": ("u32", ", _: usize"),
        }
        for map_type, (hash_type, index) in maps.items():
            hash_fn = f"pub fn hash(_: @This(), key: u32) {hash_type} {{ return key; }}"
            eql_fn = f"pub fn eql(_: @This(), a: u32, b: u32{index}) bool {{ return a == b; }}"
            for members, count in ((hash_fn + eql_fn, 0), (hash_fn, 1), (eql_fn, 1)):
                with self.subTest(map=map_type, members=members):
                    source = f"const Context = struct {{ {members} }};\nconst Map = {map_type};{USES}"
                    self.assertEqual(len(errors(source)), count)

    def test_ziron_fast_refuses_an_adapter_that_hashes_as_std_does(self):
        maps = {
            "StringHashMapUnmanaged(u8)": "hash_map",
            "incremental_map.String(u8)": "hash_map",
            "StringArrayHashMapUnmanaged(u8)": "array_hash_map",
        }
        for name, namespace in maps.items():
            for call in ('map.getAdapted("key", adapter)', 'map.getOrPutAdapted(gpa.*, "key", adapter) catch {}'):
                source = (
                    f"export fn use(map: *ziron.fast.{name}, gpa: *const std.mem.Allocator) void {{\n"
                    f"const adapter: std.{namespace}.StringContext = .{{}};\n_ = .{{ gpa, {call} }};\n}}"
                )
                with self.subTest(map=name, call=call):
                    (message,) = errors(source)
                    self.assertIn("ziron.fast.hash", message)
                    self.assertEqual(errors(source.replace("ziron.fast.", "ziron.")), [])


class Editor(unittest.TestCase):
    def test_every_public_name_has_its_own_doc_comment(self):
        """A language server shows no other, not even that of what an alias stands for."""
        package = CHECKOUT / "zig"
        files = [*package.glob("*/*managed.zig"), *package.glob("fast/*.zig"), *package.glob("*_map.zig")]
        files += [package / name for name in ("root.zig", "fast.zig", "heap.zig", "incremental/map.zig")]
        self.assertGreater(len(files), 10)
        for file in files:
            bare = re.findall(r"^(?! *///).*\n *pub (?:inline )?(?:fn|const) (\w+)", file.read_text(), re.MULTILINE)
            self.assertEqual(bare, [], file.name)
