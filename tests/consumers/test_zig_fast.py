"""An adapter that was written for std's hash must not compile with the maps of ziron.fast."""

import re
import unittest

from support import CHECKOUT, attempt, new_folder
from zig_project import DEFAULT, find_zig


def errors(source: str) -> list[str]:
    folder = new_folder()
    (folder / "main.zig").write_text(f'const std = @import("std");\nconst ziron = @import("ziron");\n{source}')
    modules = ("--dep", "ziron", "-Mroot=main.zig", f"-Mziron={CHECKOUT}/zig/root.zig")
    result = attempt(find_zig(DEFAULT), "build-obj", "-fno-emit-bin", *modules, cwd=folder)
    found = re.findall(r"error: (.*)", result.stderr)
    assert bool(found) == (result.returncode != 0), result.stderr
    return found


class Adapters(unittest.TestCase):
    def test_ziron_fast_refuses_an_adapter_that_hashes_as_std_does(self) -> None:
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
