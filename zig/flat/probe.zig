//! The first probe of one of the core's flat tables, which a build for speed inlines. It only reads.
//!
//! This is all that Zig knows of their layout (src/engine/flat/tags.rs). In tests, every answer from here is
//! compared with the core's.

const std = @import("std");
const c = @import("../c/table.zig");
const lanes = @import("../lanes.zig");
const is_checked = @import("builtin").is_test;

const window_len = 16;

/// The start of `Header` in src/ffi/zig/table.rs.
const Header = extern struct {
    public: c.ziron_table,
    tags: [*]const u8,
    last_home: usize,

    inline fn of(table: *const c.ziron_table) *const Header {
        return @ptrCast(table);
    }

    inline fn home(header: *const Header, hash: u64) usize {
        return @as(usize, @truncate(hash)) & header.last_home;
    }
};

/// For each top byte of a hash, its tag four times over. The tags below 64 are those of displaced entries.
const needles = needles: {
    var all: [256]u32 = undefined;
    for (&all, 0..) |*needle, top| needle.* = (if (top < 64) top | 0xc0 else top) * 0x0101_0101;
    break :needles all;
};

/// The first candidate in the window.
pub inline fn firstCandidate(table: *const c.ziron_table, hash: u64, comptime slot_size: usize) ?usize {
    const home = Header.of(table).home(hash);
    const matches = lanes.equalBytes(Header.of(table).tags[home..][0..window_len], needles[@intCast(hash >> 56)]);
    if (matches == 0) return null;
    // The processor runs these on its guess of the branch, before the tags arrive. Most entries lie within
    // three slots of home, which may be in the next cache line.
    const home_slot = @as([*]const u8, @ptrCast(table.slots)) + home * slot_size;
    @prefetch(home_slot, .{});
    if (3 * slot_size < 128) @prefetch(home_slot + @min(3 * slot_size, 64), .{});
    const slot = home + @ctz(matches);
    if (is_checked) std.debug.assert(c.ziron_table_find_mixed(table, hash) == slot);
    return slot;
}

/// Whether a search whose window has no candidate must go on.
pub inline fn overflows(table: *const c.ziron_table, hash: u64) bool {
    // The overflow bits of each group lie before the tags, the first group's last.
    const end: [*]align(1) const u16 = @ptrCast(Header.of(table).tags);
    const bits: u32 = (end - Header.of(table).home(hash) / window_len - 1)[0];
    const is_set = bits >> @as(u4, @truncate(hash >> 56)) & 1 != 0;
    if (is_checked) std.debug.assert(is_set or c.ziron_table_find_mixed(table, hash) == c.ZIRON_TABLE_NONE);
    return is_set;
}
