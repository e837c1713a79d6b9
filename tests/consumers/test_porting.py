"""Runs the manual's command that ports a program."""

import re
import unittest

from support import CHECKOUT, run
from zig_project import ZigProject

PROGRAM = """\
const std = @import("std");
const swapped = .{
    std.AutoHashMap(u8, u8),
    std.StringHashMapUnmanaged(u8),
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
NESTED = 'const std = @import("std");\npub const Ports = std.StringArrayHashMapUnmanaged(u16);\n'


class Porting(unittest.TestCase):
    def test_one_command_swaps_every_map(self) -> None:
        (command,) = re.findall(r"```sh\n(find src .*?)```", (CHECKOUT / "docs/zig.md").read_text(), re.DOTALL)
        project = ZigProject.by_path()
        (project.folder / "src/main.zig").write_text(PROGRAM)
        (project.folder / "src/nested").mkdir()
        (project.folder / "src/nested/ports.zig").write_text(NESTED)
        run("sh", "-c", command, cwd=project.folder)
        project.build("without-libc")
        run(project.program("without-libc"))
