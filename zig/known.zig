//! What we know of std's contexts and our own. It lets a map reach their answers with less work.

const std = @import("std");
const compat = @import("compat.zig");
const context = @import("context.zig");

const String = []const u8;

/// A longer string is hashed and compared by a call.
pub const longest_inlined = 32;

/// A type, so that the answer is worked out once, and not at the cost of each caller's branch quota.
fn Bytes(comptime K: type) type {
    return struct {
        /// Whether a key has no padding, and no two forms of one value.
        const all_count = all_count: {
            @setEvalBranchQuota(100_000);
            break :all_count std.meta.hasUniqueRepresentation(K) and !compat.hidesEnumPadding(K);
        };
    };
}

fn isOurs(comptime K: type, comptime Context: type) bool {
    return Context == context.Fast(K) or Context == context.FastOrdered(K) or
        Context == context.Seeded(K) or Context == context.SeededOrdered(K);
}

fn isStdString(comptime Context: type) bool {
    return Context == std.array_hash_map.StringContext or Context == std.hash_map.StringContext;
}

fn isStdAuto(comptime K: type, comptime Context: type) bool {
    return Context == std.array_hash_map.AutoContext(K) or Context == std.hash_map.AutoContext(K);
}

/// Whether keys are strings that are equal just when their contents are.
pub fn comparesText(comptime K: type, comptime Context: type) bool {
    return K == String and (isStdString(Context) or isOurs(K, Context));
}

/// Whether keys are equal just when their own bytes are.
pub fn comparesBits(comptime K: type, comptime Context: type) bool {
    return (isStdAuto(K, Context) or isOurs(K, Context)) and Bytes(K).all_count;
}

/// Whether every bit of the hashes is as good as random.
pub fn mixesWell(comptime K: type, comptime Context: type) bool {
    return isStdString(Context) or isStdAuto(K, Context) or Context == context.Seeded(K) or Context == context.SeededOrdered(K) or Context == std.hash_map.StringIndexContext;
}

/// The unsigned integer that stands for such a key, if there is one of its size.
pub fn Word(comptime K: type, comptime Context: type) ?type {
    if (!comparesBits(K, Context)) return null;
    return switch (@sizeOf(K)) {
        1 => u8,
        2 => u16,
        4 => u32,
        8 => u64,
        else => null,
    };
}

pub inline fn word(comptime K: type, comptime Int: type, key: K) Int {
    return std.mem.bytesToValue(Int, std.mem.asBytes(&key));
}

/// `ctx.hash(key)`. Left to itself, the compiler calls one Wyhash for keys of every length.
pub inline fn hash(comptime Hash: type, comptime K: type, ctx: anytype, key: anytype) Hash {
    if (compat.is_plain) return ctx.hash(key);
    if (comptime isStdString(@TypeOf(ctx))) {
        const text: String = key;
        if (text.len <= 16) return @truncate(@call(.always_inline, std.hash.Wyhash.hash, .{ 0, text }));
        // The bound is said twice because only this form rids Wyhash of its loops.
        if (text.len <= longest_inlined) return @truncate(@call(.always_inline, std.hash.Wyhash.hash, .{ 0, text[0..@min(text.len, longest_inlined)] }));
        return @truncate(@call(.never_inline, std.hash.Wyhash.hash, .{ 0, text }));
    } else if (comptime isStdAuto(K, @TypeOf(ctx)) and Bytes(K).all_count and @sizeOf(K) < 48) {
        if (comptime @sizeOf(K) == 8 and word_hash_is_stds) return @truncate(hashWord(word(K, u64, key)));
        const whole: K = key;
        return @truncate(@call(.always_inline, std.hash.Wyhash.hash, .{ 0, std.mem.asBytes(&whole) }));
    }
    return ctx.hash(key);
}

/// The value that Wyhash has for eight bytes. Given std's function, LLVM takes a key that came in a
/// register apart byte by byte and puts it together again.
inline fn hashWord(native: u64) u64 {
    const secret = [2]u64{ 0xa076_1d64_78bd_642f, 0xe703_7ed1_a0b4_28db };
    const start = comptime context.fold(secret[0], secret[1]);
    const bits = std.mem.nativeToLittle(u64, native);
    const product = @as(u128, std.math.rotl(u64, bits, 32) ^ secret[1]) * (bits ^ start);
    return context.fold(@as(u64, @truncate(product)) ^ secret[0] ^ 8, @as(u64, @intCast(product >> 64)) ^ secret[1]);
}

/// A later Zig may hash in another way, and is then left to do so.
const word_hash_is_stds = isStdsHashOf(0) and isStdsHashOf(0x0123_4567_89ab_cdef);

fn isStdsHashOf(sample: u64) bool {
    return hashWord(sample) == std.hash.Wyhash.hash(0, &std.mem.toBytes(sample));
}

/// Whether `hash` makes a call for this key.
pub inline fn isLong(ctx: anytype, key: anytype) bool {
    return (comptime isStdString(@TypeOf(ctx))) and @as(String, key).len > longest_inlined;
}

/// `std.mem.eql`, with no call for the lengths that names have.
pub inline fn sameText(a: String, b: String) bool {
    const len = a.len;
    if (len != b.len) return false;
    if (len > 16) {
        if (len > longest_inlined) return @call(.never_inline, std.mem.eql, .{ u8, a, b });
        return differ(u64, a, b, .{ 0, 8, len - 16, len - 8 }) == 0;
    }
    if (len >= 4) return differ(u32, a, b, .{ 0, len / 8 * 4, len - 4 - len / 8 * 4, len - 4 }) == 0;
    return len == 0 or differ(u8, a, b, .{ 0, len / 2, len - 1 }) == 0;
}

inline fn differ(comptime Int: type, a: String, b: String, offsets: anytype) Int {
    var bits: Int = 0;
    inline for (offsets) |offset| bits |= read(Int, a, offset) ^ read(Int, b, offset);
    return bits;
}

pub inline fn read(comptime Int: type, text: String, offset: usize) Int {
    return @as(*align(1) const Int, @ptrCast(text.ptr + offset)).*;
}
