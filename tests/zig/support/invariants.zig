//! The core's checks of its own structures. Only the files named `*_model_test.zig` are linked with
//! a core that has them. A check that fails traps.

const std = @import("std");
const core_checks = @import("core_checks.zig");
const expectEqual = std.testing.expectEqual;

extern fn ziron_check_index(index: ?*const anyopaque) usize;
extern fn ziron_check_table(table: ?*const anyopaque) usize;
extern fn ziron_check_directory(directory: *const anyopaque, entry_size: usize) usize;

pub fn expectSoundOrdered(map: anytype) !void {
    if (!core_checks.present) return;
    if (map.index_header) |index| try expectEqual(map.count(), ziron_check_index(index));
}

pub fn expectSoundFlat(map: anytype) !void {
    if (!core_checks.present) return;
    try expectEqual(map.count(), ziron_check_table(map.table));
}

pub fn expectSoundIncremental(map: anytype) !void {
    if (!core_checks.present) return;
    try expectEqual(map.count(), ziron_check_directory(&map.directory, @sizeOf(@TypeOf(map.*).KV)));
}
