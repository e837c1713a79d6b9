//! The ordered index of ziron.h.

const base = @import("base.zig");

pub const ziron_index = opaque {};

pub const ziron_index_hasher = *const fn (context: ?*const anyopaque, entry: u32) callconv(.c) u32;

pub const ZIRON_INDEX_NONE: u64 = 0xffff_ffff_ffff_ffff;

pub extern fn ziron_backend() [*:0]const u8;
pub extern fn ziron_index_reset(index: *?*ziron_index, capacity: usize, allocator: *const base.ziron_allocator) base.ziron_status;
pub extern fn ziron_index_grow(index: *?*ziron_index, allocator: *const base.ziron_allocator, hasher: ziron_index_hasher, context: ?*const anyopaque) base.ziron_status;
pub extern fn ziron_index_clone(index: ?*const ziron_index, allocator: *const base.ziron_allocator, copy: *?*ziron_index) base.ziron_status;
pub extern fn ziron_index_count(index: ?*const ziron_index) usize;
pub extern fn ziron_index_capacity(index: ?*const ziron_index) usize;
pub extern fn ziron_index_clear(index: ?*ziron_index) void;
pub extern fn ziron_index_find(index: ?*const ziron_index, hash: u32) u64;
pub extern fn ziron_index_find_next(index: ?*const ziron_index, hash: u32, previous: u64) u64;
pub extern fn ziron_index_find_many(index: ?*const ziron_index, hashes: [*]const u32, count: usize, candidates: [*]u64) void;
pub extern fn ziron_index_find_or_insert(index: ?*ziron_index, hash: u32, entry: u32) u64;
pub extern fn ziron_index_insert(index: ?*ziron_index, hash: u32, entry: u32) bool;
pub extern fn ziron_index_insert_many(index: ?*ziron_index, hashes: [*]const u32, count: usize, first: u32) bool;
pub extern fn ziron_index_remove(index: ?*ziron_index, candidate: u64) void;
pub extern fn ziron_index_remove_entry(index: ?*ziron_index, hash: u32, entry: u32) bool;
pub extern fn ziron_index_renumber(index: ?*ziron_index, hash: u32, from: u32, to: u32) bool;
pub extern fn ziron_index_close_gap(index: ?*ziron_index, removed: u32, count: usize) bool;
