//! The untyped flat table of ziron.h.

const base = @import("base.zig");

pub const ziron_table = extern struct {
    slots: *anyopaque,
    sides: *anyopaque,
    stamp: usize,
};

pub const ziron_table_layout = extern struct {
    slot_size: usize,
    slot_alignment: usize,
    side_size: usize,
    side_alignment: usize,
};

pub const ziron_table_hasher = *const fn (context: ?*const anyopaque, slot: *const anyopaque) callconv(.c) u64;

pub const ZIRON_TABLE_NONE: isize = -1;

pub extern fn ziron_table_resize(table: *?*ziron_table, layout: *const ziron_table_layout, capacity: usize, allocator: *const base.ziron_allocator, hasher: ziron_table_hasher, context: ?*const anyopaque) base.ziron_status;
pub extern fn ziron_table_destroy(table: ?*ziron_table, layout: *const ziron_table_layout, allocator: *const base.ziron_allocator) base.ziron_status;
pub extern fn ziron_table_clone(table: ?*const ziron_table, layout: *const ziron_table_layout, allocator: *const base.ziron_allocator, copy: *?*ziron_table) base.ziron_status;
pub extern fn ziron_table_rehash(table: ?*ziron_table, layout: *const ziron_table_layout, hasher: ziron_table_hasher, context: ?*const anyopaque) base.ziron_status;
pub extern fn ziron_table_capacity(table: ?*const ziron_table) usize;
pub extern fn ziron_table_clear(table: ?*ziron_table) void;
pub extern fn ziron_table_find(table: ?*const ziron_table, hash: u64) isize;
pub extern fn ziron_table_find_next(table: ?*const ziron_table, hash: u64, slot: usize) isize;
pub extern fn ziron_table_find_many(table: ?*const ziron_table, hashes: [*]const u64, count: usize, slots: [*]isize) void;
pub extern fn ziron_table_find_or_insert(table: ?*ziron_table, hash: u64) isize;
pub extern fn ziron_table_insert(table: ?*ziron_table, hash: u64) isize;
pub extern fn ziron_table_remove(table: ?*ziron_table, slot: usize) bool;
pub extern fn ziron_table_scan(table: ?*const ziron_table, slot: *usize) u64;
