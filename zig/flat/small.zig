//! A table of up to 32 slots, which Zig allocates and scans by itself.
//!
//! It begins as the core's tables do, so a slot is found in the same way. Its `stamp` has the top
//! bit set, which theirs never has, and a low bit for each occupied slot. Then come the *tags*: a
//! byte for each slot that depends on its key.

const std = @import("std");
const c = @import("../c/table.zig");
const known = @import("../known.zig");
const lanes = @import("../lanes.zig");
const Allocator = std.mem.Allocator;

/// The two capacities.
pub const least = 8;
pub const most = @min(32, @bitSizeOf(usize) - 2);

const small_bit: usize = 1 << (@bitSizeOf(usize) - 1);
/// Set once a slot has been taken for a key that was not at hand. Tags then mean nothing.
const untagged_bit = small_bit >> 1;

const FewTags = lanes.Run(u8, u8);
const AllTags = lanes.Run(u8, u32);

pub inline fn is(table: *const c.ziron_table) bool {
    return table.stamp & small_bit != 0;
}

pub inline fn occupied(table: *const c.ziron_table) u32 {
    return @intCast(table.stamp & (1 << most) - 1);
}

inline fn tags(table: *const c.ziron_table) [*]u8 {
    return @ptrCast(@as([*]c.ziron_table, @ptrCast(@constCast(table))) + 1);
}

/// A bit for each slot that may hold a key with this tag.
pub inline fn candidates(table: *const c.ziron_table, tag: u8) u32 {
    const slots = occupied(table);
    if (table.stamp & ~small_bit < 1 << least) return slots & FewTags.equal(tags(table)[0..FewTags.len], tag);
    if (table.stamp & untagged_bit != 0) return slots;
    return slots & AllTags.equal(tags(table)[0..AllTags.len], tag);
}

/// Takes a free slot, which there must be.
pub inline fn take(table: *c.ziron_table, tag: ?u8) usize {
    const slot: usize = @ctz(~table.stamp);
    const few = table.stamp & ~small_bit < (1 << least) - 1;
    table.stamp |= table.stamp + 1;
    const byte = tag orelse {
        table.stamp |= untagged_bit;
        return slot;
    };
    if (few) FewTags.set(tags(table)[0..FewTags.len], slot, byte) else if (slot < least) tags(table)[slot] = byte else AllTags.set(tags(table)[0..AllTags.len], slot, byte);
    return slot;
}

/// Frees a slot. Returns false if it held no entry.
pub inline fn vacate(table: *c.ziron_table, slot: usize) bool {
    if (slot >= most or table.stamp >> @intCast(slot) & 1 == 0) return false;
    table.stamp ^= @as(usize, 1) << @intCast(slot);
    return true;
}

pub inline fn clear(table: *c.ziron_table) void {
    table.stamp = small_bit;
}

/// Gives an occupied slot a new tag.
pub fn retag(table: *c.ziron_table, slot: usize, tag: u8) void {
    tags(table)[slot] = tag;
}

/// Whether the tags of these keys come from their bytes, so that they need not be hashed.
pub fn tagsKeys(comptime K: type, comptime Context: type) bool {
    return known.comparesText(K, Context) or known.Word(K, Context) != null;
}

pub inline fn tagOfKey(comptime K: type, comptime Context: type, key: K) u8 {
    if (comptime known.Word(K, Context)) |Word| return tagOfWord(known.word(K, Word, key));
    const len = key.len;
    // Long strings, such as paths, often begin and end alike.
    if (len > 16) return tagOfWord(len +% known.read(u64, key, len - 8) +% 3 *% known.read(u64, key, len - 16) +% 5 *% known.read(u64, key, len / 4));
    if (len == 0) return 0;
    return tagOfWord(len | @as(u64, key[0]) << 8 | @as(u64, key[len / 2]) << 16 | @as(u64, key[len - 1]) << 24);
}

inline fn tagOfWord(word: u64) u8 {
    return @intCast(word *% 0x9e37_79b9_7f4a_7c15 >> 56);
}

/// The block of a small table: its header, the tags, the slots and their side parts.
pub fn Block(comptime Slot: type, comptime Side: type) type {
    return struct {
        const alignment: std.mem.Alignment = .fromByteUnits(@max(@alignOf(c.ziron_table), @alignOf(Slot), @alignOf(Side)));

        inline fn slotsOffset(capacity: usize) usize {
            return std.mem.alignForward(usize, @sizeOf(c.ziron_table) + @as(usize, if (capacity == least) FewTags.len else AllTags.len), @alignOf(Slot));
        }

        inline fn sidesOffset(capacity: usize) usize {
            return std.mem.alignForward(usize, slotsOffset(capacity) + capacity * @sizeOf(Slot), @alignOf(Side));
        }

        inline fn size(capacity: usize) usize {
            return if (capacity == least) comptime sidesOffset(least) + least * @sizeOf(Side) else comptime sidesOffset(most) + most * @sizeOf(Side);
        }

        pub inline fn create(gpa: Allocator, comptime capacity: usize) Allocator.Error!*c.ziron_table {
            const bytes = gpa.rawAlloc(size(capacity), alignment, @returnAddress()) orelse return error.OutOfMemory;
            const table: *c.ziron_table = @ptrCast(@alignCast(bytes));
            table.* = .{ .slots = bytes + slotsOffset(capacity), .sides = bytes + sidesOffset(capacity), .stamp = small_bit };
            @memset(tags(table)[0..capacity], 0);
            return table;
        }

        /// Copies the first `count` slots, which are all that are occupied, to the same places.
        pub inline fn copy(to: *c.ziron_table, from: *const c.ziron_table, comptime count: usize) void {
            to.stamp = from.stamp;
            tags(to)[0..count].* = tags(from)[0..count].*;
            inline for (.{ "slots", "sides" }, .{ Slot, Side }) |part, Part| {
                const Bytes = [count * @sizeOf(Part)]u8;
                @memcpy(@as(*Bytes, @ptrCast(@field(to, part))), @as(*const Bytes, @ptrCast(@field(from, part))));
            }
        }

        pub inline fn destroy(gpa: Allocator, table: *c.ziron_table, capacity: usize) void {
            const bytes = @as([*]u8, @ptrCast(table))[0..size(capacity)];
            @memset(bytes, undefined);
            gpa.rawFree(bytes, alignment, @returnAddress());
        }
    };
}
