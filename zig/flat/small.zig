//! A table of up to 32 slots, which Zig allocates and searches by itself.
//!
//! It begins as the core's tables do, so a slot is found in the same way. Its `stamp` has the top bit set,
//! which theirs never has, and a low bit for each occupied slot. Then come the *tags*: for each slot, a byte
//! of its key's hash. A search compares them all, so any slot may hold any entry. But an insert prefers the
//! *home* slot that the tag names, and a lookup may try that first.

const std = @import("std");
const c = @import("../c/table.zig");
const fast = @import("../hash/fast.zig");
const known = @import("../known.zig");
const lanes = @import("../lanes.zig");
const Allocator = std.mem.Allocator;
const Table = c.ziron_table;

/// The capacities are the powers of two in this range.
pub const least = 8;
pub const most = @min(32, @bitSizeOf(usize) / 2);

const small_bit: usize = 1 << (@bitSizeOf(usize) - 1);
/// Set if the tags come from the context's hash although its keys have a `cheapTag`.
const hashed_bit = small_bit >> 1;

const FewTags = lanes.Run(u8, u8);
const AllTags = lanes.Run(u8, u32);

pub inline fn is(table: *const Table) bool {
    return table.stamp & small_bit != 0;
}

pub inline fn occupied(table: *const Table) u32 {
    return @intCast(table.stamp & (1 << most) - 1);
}

pub inline fn tags(table: *const Table) [*]u8 {
    return @ptrCast(@as([*]Table, @ptrCast(@constCast(table))) + 1);
}

/// Whether a small table can do without the context's hash, because we know how it compares keys.
pub fn hasCheapTags(comptime K: type, comptime Context: type) bool {
    return @sizeOf(Context) == 0 and known.hasEquality(K, Context);
}

/// An adapted key has no cheap tag, so a table gives them up before it takes one.
pub inline fn forgoCheapTags(table: *Table) void {
    table.stamp |= hashed_bit;
}

pub inline fn hasForgoneCheapTags(table: *const Table) bool {
    return table.stamp & hashed_bit != 0;
}

/// Good enough for so few keys.
pub inline fn cheapTag(comptime K: type, comptime Context: type, key: anytype) u8 {
    const bits = if (comptime known.comparesText(K, Context)) digest(key) else known.pack(K, Context, key);
    return if (@bitSizeOf(@TypeOf(bits)) <= 64) tagOfWord(bits) else @intCast(fast.ofInteger(bits) >> 56);
}

/// A factor that gives numbers that are close together different homes. It is a quarter of the golden ratio,
/// so that this holds for the three, four or five bits that a home has.
const golden_quarter = 0x278d_de6e_5fd2_9f05;

/// The word may be a hash as weak as the identity.
pub inline fn tagOfWord(word: u64) u8 {
    return @intCast(word *% golden_quarter >> 56);
}

/// A word that depends on every byte of a string of up to 32, and on the ends and the middle of a longer one.
inline fn digest(text: []const u8) u64 {
    const len = text.len;
    if (len == 0) return 0;
    if (len > 16) {
        const front = known.read(u64, text, len / 2 - 8) +% 3 *% known.read(u64, text, len / 2);
        return len +% known.read(u64, text, 0) +% 5 *% known.read(u64, text, len - 8) +% front *% golden_quarter;
    }
    const bytes = len | @as(u64, text[0]) << 8 | @as(u64, text[len / 2]) << 16 | @as(u64, text[len - 1]) << 24;
    const wide: []const u8 = ([2][*]const u8{ "\x00\x00\x00\x00", text.ptr })[@intFromBool(len >= 4)][0..@max(len, 4)];
    const inner, const last = .{ len / 8 * 4, wide.len - 4 };
    const front = @as(u64, known.read(u32, wide, 0)) << 32 | known.read(u32, wide, inner);
    const back = @as(u64, known.read(u32, wide, last)) << 32 | known.read(u32, wide, last - inner);
    return bytes +% front +% back *% golden_quarter;
}

pub inline fn home(capacity: u32, tag: u8) u5 {
    return @intCast(tag >> 3 & (capacity - 1));
}

/// Whether the home slot is a candidate. The processor guesses the answer and goes on to the entry,
/// whereas it must wait for the result of a vector compare.
pub inline fn matchesAtHome(table: *const Table, capacity: u32, tag: u8) bool {
    const slot = home(capacity, tag);
    return table.stamp >> slot & 1 != 0 and tags(table)[slot] == tag;
}

/// A bit for each slot that may hold a key with this tag.
pub inline fn candidates(table: *const Table, capacity: u32, tag: u8) u32 {
    if (capacity == least) return occupied(table) & FewTags.equal(tags(table)[0..FewTags.len], tag);
    return occupied(table) & AllTags.equal(tags(table)[0..AllTags.len], tag);
}

/// Takes the home slot, or else the first that is free. One must be.
pub inline fn claim(table: *Table, capacity: u32, tag: u8) usize {
    const slot = vacancy(occupied(table), capacity, tag);
    table.stamp |= @as(u32, 1) << slot;
    if (capacity == least) {
        FewTags.set(tags(table)[0..FewTags.len], slot, tag);
    } else AllTags.set(tags(table)[0..AllTags.len], slot, tag);
    return slot;
}

inline fn vacancy(taken: u32, capacity: u32, tag: u8) u5 {
    const at_home = ~taken & @as(u32, 1) << home(capacity, tag);
    return @intCast(@ctz(if (at_home != 0) at_home else ~taken));
}

/// Frees a slot. Returns false if it held no entry.
pub inline fn remove(table: *Table, slot: usize) bool {
    if (slot >= most or occupied(table) >> @intCast(slot) & 1 == 0) return false;
    table.stamp ^= @as(usize, 1) << @intCast(slot);
    return true;
}

pub inline fn clear(table: *Table) void {
    table.stamp = small_bit;
}

/// The block of a small table: its header, the tags, the slots and their side parts.
pub fn Block(comptime Slot: type, comptime Side: type) type {
    return struct {
        const alignment: std.mem.Alignment = .fromByteUnits(@max(@alignOf(Table), @alignOf(Slot), @alignOf(Side)));

        inline fn slotsOffset(capacity: usize) usize {
            const tag_count: usize = if (capacity == least) FewTags.len else AllTags.len;
            return std.mem.alignForward(usize, @sizeOf(Table) + tag_count, @alignOf(Slot));
        }

        inline fn sidesOffset(capacity: usize) usize {
            return std.mem.alignForward(usize, slotsOffset(capacity) + capacity * @sizeOf(Slot), @alignOf(Side));
        }

        inline fn size(capacity: usize) usize {
            return sidesOffset(capacity) + capacity * @sizeOf(Side);
        }

        pub inline fn create(gpa: Allocator, capacity: u32) Allocator.Error!*Table {
            const bytes = gpa.rawAlloc(size(capacity), alignment, @returnAddress()) orelse return error.OutOfMemory;
            const table: *Table = @ptrCast(@alignCast(bytes));
            table.* = .{
                .slots = bytes + slotsOffset(capacity),
                .sides = bytes + sidesOffset(capacity),
                .stamp = small_bit,
            };
            if (capacity == least) {
                tags(table)[0..FewTags.len].* = @splat(0);
            } else tags(table)[0..AllTags.len].* = @splat(0);
            return table;
        }

        /// Copies every entry to an empty table that has room. Their tags tell where, so none is hashed.
        pub inline fn copy(to: *Table, capacity: u32, from: *const Table) void {
            var taken: u32 = 0;
            var rest = occupied(from);
            while (rest != 0) : (rest &= rest - 1) {
                const old = @ctz(rest);
                const new = vacancy(taken, capacity, tags(from)[old]);
                taken |= @as(u32, 1) << new;
                tags(to)[new] = tags(from)[old];
                inline for (.{ "slots", "sides" }, .{ Slot, Side }) |part, Part| {
                    const source: [*]Part = @ptrCast(@alignCast(@field(from, part)));
                    @as([*]Part, @ptrCast(@alignCast(@field(to, part))))[new] = source[old];
                }
            }
            to.stamp = from.stamp & (small_bit | hashed_bit) | taken;
        }

        /// A quicker `copy`, from a table of `count` slots to a larger one, for keys that are not sought at home.
        /// Every entry keeps its slot.
        pub inline fn widen(to: *Table, from: *const Table, comptime count: usize) void {
            to.stamp = from.stamp;
            tags(to)[0..count].* = tags(from)[0..count].*;
            inline for (.{ "slots", "sides" }, .{ Slot, Side }) |part, Part| {
                const Bytes = [count * @sizeOf(Part)]u8;
                @memcpy(@as(*Bytes, @ptrCast(@field(to, part))), @as(*const Bytes, @ptrCast(@field(from, part))));
            }
        }

        pub inline fn destroy(gpa: Allocator, table: *Table, capacity: u32) void {
            const bytes = @as([*]u8, @ptrCast(table))[0..size(capacity)];
            @memset(bytes, undefined);
            gpa.rawFree(bytes, alignment, @returnAddress());
        }
    };
}
