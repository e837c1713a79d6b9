//! The untyped flat table of ziron.h.

const base = @import("base.zig");
const call = @import("../symbol.zig").call;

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

pub const ziron_table_resize_mixed = call(
    "ziron_table_resize_mixed",
    fn (
        table: *?*ziron_table,
        layout: *const ziron_table_layout,
        capacity: usize,
        allocator: *const base.ziron_allocator,
        hasher: ziron_table_hasher,
        context: ?*const anyopaque,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_table_destroy = call(
    "ziron_table_destroy",
    fn (
        table: ?*ziron_table,
        layout: *const ziron_table_layout,
        allocator: *const base.ziron_allocator,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_table_clone = call(
    "ziron_table_clone",
    fn (
        table: ?*const ziron_table,
        layout: *const ziron_table_layout,
        allocator: *const base.ziron_allocator,
        copy: *?*ziron_table,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_table_rehash = call(
    "ziron_table_rehash",
    fn (
        table: ?*ziron_table,
        layout: *const ziron_table_layout,
        hasher: ziron_table_hasher,
        context: ?*const anyopaque,
    ) callconv(.c) base.ziron_status,
);
pub const ziron_table_capacity = call("ziron_table_capacity", fn (table: ?*const ziron_table) callconv(.c) usize);
pub const ziron_table_clear = call("ziron_table_clear", fn (table: ?*ziron_table) callconv(.c) void);
pub const ziron_table_find_mixed = call(
    "ziron_table_find_mixed",
    fn (table: *const ziron_table, hash: u64) callconv(.c) isize,
);
pub const ziron_table_find_next = call(
    "ziron_table_find_next",
    fn (table: ?*const ziron_table, hash: u64, slot: usize) callconv(.c) isize,
);
pub const ziron_table_find_many = call(
    "ziron_table_find_many",
    fn (table: ?*const ziron_table, hashes: [*]const u64, count: usize, slots: [*]isize) callconv(.c) void,
);
pub const ziron_table_find_or_insert_mixed = call(
    "ziron_table_find_or_insert_mixed",
    fn (table: *ziron_table, hash: u64) callconv(.c) isize,
);
pub const ziron_table_insert = call("ziron_table_insert", fn (table: ?*ziron_table, hash: u64) callconv(.c) isize);
pub const ziron_table_remove = call("ziron_table_remove", fn (table: ?*ziron_table, slot: usize) callconv(.c) bool);
pub const ziron_table_scan = call("ziron_table_scan", fn (table: ?*const ziron_table, slot: *usize) callconv(.c) u64);
