//! The untyped incremental map of ziron.h.

const base = @import("base.zig");
const call = @import("../symbol.zig").call;

pub const ziron_directory = extern struct {
    len: usize,
    state: [13]u64,
};

pub const ziron_directory_cursor = extern struct {
    state: [2]u64,
};

pub const ZIRON_DIRECTORY_ADDED: u64 = 0xffff_ffff_ffff_ffff;
pub const ZIRON_DIRECTORY_LARGEST_INLINE: usize = 128;

pub const ziron_directory_init = call(
    "ziron_directory_init",
    fn (directory: *ziron_directory, seed: u64) callconv(.c) base.ziron_status,
);
pub const ziron_directory_free = call(
    "ziron_directory_free",
    fn (
        directory: *ziron_directory,
        size: usize,
        alignment: usize,
        allocator: *const base.ziron_allocator,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_directory_reserve = call(
    "ziron_directory_reserve",
    fn (
        directory: *ziron_directory,
        size: usize,
        alignment: usize,
        allocator: *const base.ziron_allocator,
        additional: usize,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_directory_shrink = call(
    "ziron_directory_shrink",
    fn (
        directory: *ziron_directory,
        size: usize,
        alignment: usize,
        allocator: *const base.ziron_allocator,
        capacity: usize,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_directory_insert = call(
    "ziron_directory_insert",
    fn (
        directory: *ziron_directory,
        size: usize,
        alignment: usize,
        allocator: *const base.ziron_allocator,
        hash: u64,
        entry: *?*anyopaque,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_directory_clone = call(
    "ziron_directory_clone",
    fn (
        directory: *const ziron_directory,
        size: usize,
        alignment: usize,
        allocator: *const base.ziron_allocator,
        copy: *ziron_directory,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_directory_capacity = call(
    "ziron_directory_capacity",
    fn (directory: *const ziron_directory) callconv(.c) usize,
);
pub const ziron_directory_clear = call(
    "ziron_directory_clear",
    fn (directory: *ziron_directory, size: usize) callconv(.c) void,
);
pub const ziron_directory_find = call(
    "ziron_directory_find",
    fn (directory: *const ziron_directory, size: usize, hash: u64, spot: ?*u64) callconv(.c) ?*anyopaque,
);
pub const ziron_directory_find_next = call(
    "ziron_directory_find_next",
    fn (directory: *const ziron_directory, size: usize, hash: u64, spot: *u64) callconv(.c) ?*anyopaque,
);
pub const ziron_directory_find_or_insert = call(
    "ziron_directory_find_or_insert",
    fn (directory: *ziron_directory, size: usize, hash: u64, spot: *u64) callconv(.c) ?*anyopaque,
);
pub const ziron_directory_prefetch = call(
    "ziron_directory_prefetch",
    fn (directory: *const ziron_directory, size: usize, hashes: [*]const u64, count: usize) callconv(.c) void,
);
pub const ziron_directory_remove = call(
    "ziron_directory_remove",
    fn (directory: *ziron_directory, size: usize, spot: u64) callconv(.c) bool,
);
pub const ziron_directory_scan = call(
    "ziron_directory_scan",
    fn (directory: *const ziron_directory, size: usize, spot: *u64, first: *?*anyopaque) callconv(.c) u64,
);
pub const ziron_directory_begin = call(
    "ziron_directory_begin",
    fn (directory: *const ziron_directory, cursor: *ziron_directory_cursor) callconv(.c) void,
);
pub const ziron_directory_advance = call(
    "ziron_directory_advance",
    fn (directory: *const ziron_directory, size: usize, cursor: *ziron_directory_cursor) callconv(.c) ?*anyopaque,
);
