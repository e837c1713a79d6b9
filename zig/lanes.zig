//! Compares a short array with one number, in vectors where the target has them.

const builtin = @import("builtin");
const std = @import("std");
const compat = @import("compat.zig");

/// On a big-endian target, the bits of a vector of bools come in the other order.
const has_vectors = std.simd.suggestVectorLength(u8) != null and builtin.cpu.arch.endian() == .little;

/// A word whose `count` lowest bits are set, up to all 32.
pub inline fn lowBits(count: usize) u32 {
    return @intCast((@as(u64, 1) << @intCast(count)) - 1);
}

/// Whether LLVM would compare into a mask register, whose bits take longer to reach an integer one.
const has_mask_registers = builtin.zig_backend == .stage2_llvm and builtin.cpu.arch == .x86_64 and
    std.Target.x86.featureSetHas(builtin.cpu.features, .avx512bw);

/// A bit for each of sixteen bytes that equals the needle. That is given four times over, which is the
/// quickest form to broadcast to a vector.
pub inline fn equalBytes(bytes: *const [16]u8, needles: u32) u32 {
    if (!has_vectors) return Run(u8, u16).equal(bytes, @truncate(needles));
    const Bytes = @Vector(16, u8);
    const same = @as(Bytes, bytes.*) == @as(Bytes, @bitCast(@as(@Vector(4, u32), @splat(needles))));
    if (!has_mask_registers) return @as(u16, @bitCast(same));
    return asm ("vpmovmskb %[lanes], %[bits]"
        : [bits] "=r" (-> u32),
        : [lanes] "x" (@select(u8, same, @as(Bytes, @splat(0xff)), @as(Bytes, @splat(0)))),
    );
}

/// A run of `len` items that is read and written as a whole. `Bits` has a bit for each.
pub fn Run(comptime T: type, comptime Bits: type) type {
    return struct {
        pub const len = @bitSizeOf(Bits);
        const Vector = @Vector(len, T);
        const Items = [len]T;

        /// A bit for each item that equals `needle`.
        pub inline fn equal(items: *align(1) const Items, needle: T) u32 {
            return equalMasked(items, std.math.maxInt(T), needle);
        }

        /// As `equal`, for the bits of `mask` alone.
        pub inline fn equalMasked(items: *align(1) const Items, comptime mask: T, needle: T) u32 {
            if (has_vectors) {
                const masked = @as(Vector, items.*) & @as(Vector, @splat(mask));
                return @as(Bits, @bitCast(masked == @as(Vector, @splat(needle))));
            }
            var bits: u32 = 0;
            for (items, 0..) |item, lane| bits |= @as(u32, @intFromBool(item & mask == needle)) << @intCast(lane);
            return bits;
        }

        /// All ones in the middle, so that a window on it picks one lane.
        const one_lane = @as(Items, @splat(0)) ++ [1]T{std.math.maxInt(T)} ++ @as([len - 1]T, @splat(0));

        /// Sets one item by writing them all. After a narrower write, or a masked one, which is what
        /// `@select` becomes, the next `equal` would have to wait until it reached the cache.
        pub inline fn set(items: *align(1) Items, lane: usize, item: T) void {
            if (has_vectors) {
                const mask: Vector = one_lane[len - lane ..][0..len].*;
                const all = (@as(Vector, items.*) & ~mask) | (@as(Vector, @splat(item)) & mask);
                // Through a pointer to the array, LLVM may split the store into its items.
                @as(*align(1) compat.Unsigned(len * @bitSizeOf(T)), @ptrCast(items)).* = @bitCast(all);
            } else items[lane] = item;
        }
    };
}
