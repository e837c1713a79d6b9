//! Finds a number in the short array of a map that has no index: its keys, or its stored hashes.

const std = @import("std");
const lanes = @import("../lanes.zig");

/// The most items that are compared in vectors.
pub const limit = 32;

/// Up to this many items are compared one by one. The processor guesses where such a loop ends and goes on
/// to the value, whereas it must wait for the result of a vector compare.
pub const few = 8;

/// The answer if no item is the one sought.
pub const absent = std.math.maxInt(u32);

/// Only the bits of `mask` count in an item. The rest are padding.
pub fn Scan(comptime Item: type, comptime mask: Item) type {
    return struct {
        const Run = lanes.Run(Item, u8);
        const Items = [*]align(1) Item;

        /// The first of `len` items that equals `needle`.
        pub inline fn oneByOne(items: Items, len: usize, needle: Item) u32 {
            for (items[0..len], 0..) |item, nth| if (item & mask == needle) return @intCast(nth);
            return absent;
        }

        /// As `oneByOne`, in vectors if that pays. The array has room for `capacity` items.
        pub inline fn find(items: Items, len: usize, capacity: usize, needle: Item) u32 {
            if (len <= few or len > limit) return oneByOne(items, len, needle);
            // A run that would pass the end of the array overlaps the one before it.
            const last = @min(capacity - Run.len, (len - 1) / Run.len * Run.len);
            var matches = inRun(items, 0, needle);
            inline for (1..limit / Run.len) |nth| matches |= inRun(items, @min(nth * Run.len, last), needle);
            matches &= lanes.lowBits(len);
            return if (matches == 0) absent else @ctz(matches);
        }

        inline fn inRun(items: Items, start: usize, needle: Item) u32 {
            return Run.equalMasked(items[start..][0..Run.len], mask, needle) << @intCast(start);
        }

        /// Writes the last item in the way that the next scan will read it. A load that spans a narrower
        /// store has to wait for it.
        pub inline fn store(items: Items, capacity: usize, nth: usize, item: Item) void {
            if (nth >= few and nth | (Run.len - 1) < capacity) {
                Run.set(items[nth / Run.len * Run.len ..][0..Run.len], nth % Run.len, item);
            } else items[nth] = item;
        }
    };
}
