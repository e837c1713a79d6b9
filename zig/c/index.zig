//! The ordered index of ziron.h.

const base = @import("base.zig");
const call = @import("../symbol.zig").call;

pub const ziron_index = opaque {};

pub const ziron_index_hasher = *const fn (context: ?*const anyopaque, entry: u32) callconv(.c) u32;

pub const ZIRON_INDEX_NONE: u64 = 0xffff_ffff_ffff_ffff;

pub const ziron_backend = call("ziron_backend", fn () callconv(.c) [*:0]const u8);
pub const ziron_index_reset = call("ziron_index_reset", fn (
    index: *?*ziron_index,
    capacity: usize,
    allocator: *const base.ziron_allocator,
) callconv(.c) base.ziron_status);
pub const ziron_index_reset_mixed = call("ziron_index_reset_mixed", fn (
    index: *?*ziron_index,
    capacity: usize,
    allocator: *const base.ziron_allocator,
) callconv(.c) base.ziron_status);
pub const ziron_index_grow = call("ziron_index_grow", fn (
    index: *?*ziron_index,
    allocator: *const base.ziron_allocator,
    hasher: ziron_index_hasher,
    context: ?*const anyopaque,
) callconv(.c) base.ziron_status);
pub const ziron_index_clone = call("ziron_index_clone", fn (
    index: ?*const ziron_index,
    allocator: *const base.ziron_allocator,
    copy: *?*ziron_index,
) callconv(.c) base.ziron_status);
pub const ziron_index_count = call("ziron_index_count", fn (index: ?*const ziron_index) callconv(.c) usize);
pub const ziron_index_capacity = call("ziron_index_capacity", fn (index: ?*const ziron_index) callconv(.c) usize);
pub const ziron_index_clear = call("ziron_index_clear", fn (index: ?*ziron_index) callconv(.c) void);
pub const ziron_index_find = call("ziron_index_find", fn (index: ?*const ziron_index, hash: u32) callconv(.c) u64);
pub const ziron_index_find_next = call("ziron_index_find_next", fn (
    index: ?*const ziron_index,
    hash: u32,
    previous: u64,
) callconv(.c) u64);
pub const ziron_index_find_many = call("ziron_index_find_many", fn (
    index: ?*const ziron_index,
    hashes: [*]const u32,
    count: usize,
    candidates: [*]u64,
) callconv(.c) void);
pub const ziron_index_insert = call("ziron_index_insert", fn (
    index: ?*ziron_index,
    hash: u32,
    entry: u32,
) callconv(.c) bool);
pub const ziron_index_insert_many = call("ziron_index_insert_many", fn (
    index: ?*ziron_index,
    hashes: [*]const u32,
    count: usize,
    first: u32,
) callconv(.c) bool);
pub const ziron_index_remove = call("ziron_index_remove", fn (index: ?*ziron_index, candidate: u64) callconv(.c) void);
pub const ziron_index_remove_entry = call("ziron_index_remove_entry", fn (
    index: ?*ziron_index,
    hash: u32,
    entry: u32,
) callconv(.c) bool);
pub const ziron_index_locate = call("ziron_index_locate", fn (
    index: ?*const ziron_index,
    hash: u32,
    entry: u32,
) callconv(.c) u64);
pub const ziron_index_swap_remove = call("ziron_index_swap_remove", fn (
    index: ?*ziron_index,
    candidate: u64,
    last_hash: u32,
) callconv(.c) void);
pub const ziron_index_shift_remove = call("ziron_index_shift_remove", fn (
    index: ?*ziron_index,
    candidate: u64,
    hasher: ziron_index_hasher,
    context: ?*const anyopaque,
) callconv(.c) void);
pub const ziron_index_truncate = call("ziron_index_truncate", fn (
    index: ?*ziron_index,
    count: usize,
    hasher: ziron_index_hasher,
    context: ?*const anyopaque,
) callconv(.c) void);
