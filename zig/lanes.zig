//! Compares a short array with one number, in vectors where the target has them.

const std = @import("std");

/// On a big-endian target, the bits of a vector of bools come in the other order.
const has_vectors = std.simd.suggestVectorLength(u8) != null and @import("builtin").cpu.arch.endian() == .little;

/// A word whose `count` lowest bits are set, up to all 32.
pub inline fn lowBits(count: usize) u32 {
    return @intCast((@as(u64, 1) << @intCast(count)) - 1);
}

/// A run of `len` items that is read and written as a whole. `Bits` has a bit for each.
pub fn Run(comptime T: type, comptime Bits: type) type {
    return struct {
        pub const len = @bitSizeOf(Bits);
        const Vector = @Vector(len, T);
        const Items = [len]T;

        /// A bit for each item that equals `needle`.
        pub inline fn equal(items: *align(1) const Items, needle: T) u32 {
            if (has_vectors) return @as(Bits, @bitCast(@as(Vector, items.*) == @as(Vector, @splat(needle))));
            var bits: u32 = 0;
            for (items, 0..) |item, lane| bits |= @as(u32, @intFromBool(item == needle)) << @intCast(lane);
            return bits;
        }

        /// As `equal`, for the first `count` items only. Masking in vectors also matters to LLVM,
        /// which inlines a longer function if enough of it is vector code.
        pub inline fn equalAmong(items: *align(1) const Items, count: usize, needle: T) u32 {
            if (!has_vectors) return equal(items, needle) & lowBits(count);
            const counts = std.simd.iota(T, len) < @as(Vector, @splat(@intCast(count)));
            return @as(Bits, @bitCast(@select(bool, counts, @as(Vector, items.*) == @as(Vector, @splat(needle)), counts)));
        }

        pub inline fn clear(items: *align(1) Items) void {
            items.* = @splat(0);
        }

        /// All ones in the middle, so that a window on it picks one lane.
        const one_lane: [2 * len]T = @as(Items, @splat(0)) ++ [1]T{std.math.maxInt(T)} ++ @as([len - 1]T, @splat(0));

        /// Sets one item by writing them all. After a narrower write, or a masked one, which is what
        /// `@select` becomes, the next `equal` would have to wait until it reached the cache.
        pub inline fn set(items: *align(1) Items, lane: usize, item: T) void {
            if (has_vectors) {
                const mask: Vector = one_lane[len - lane ..][0..len].*;
                items.* = (@as(Vector, items.*) & ~mask) | (@as(Vector, @splat(item)) & mask);
            } else items[lane] = item;
        }
    };
}
