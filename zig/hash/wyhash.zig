//! The values of std's hash function, Wyhash with a seed of zero, reached with less work.

const std = @import("std");
const fold = @import("fast.zig").fold;

/// A longer string is hashed by a call.
pub const longest_inlined = 32;

/// Left to itself, the compiler calls one Wyhash for strings of every length.
pub inline fn ofString(text: []const u8) u64 {
    const hash = std.hash.Wyhash.hash;
    if (text.len <= 16) return @call(.always_inline, hash, .{ 0, text });
    if (text.len > longest_inlined) return @call(.never_inline, hash, .{ 0, text });
    // The bound is said twice because only this form rids Wyhash of its loops.
    return @call(.always_inline, hash, .{ 0, text[0..@min(text.len, longest_inlined)] });
}

const secrets = [2]u64{ 0xa076_1d64_78bd_642f, 0xe703_7ed1_a0b4_28db };

/// The hash of a `key_bytes.Bytes`, which never leave their registers.
pub inline fn ofBytes(bytes: anytype) u64 {
    const most = @TypeOf(bytes).max_len;
    const len = bytes.len;
    var seed = comptime fold(secrets[0], secrets[1]);
    var first: u64 = 0;
    var second: u64 = 0;
    if (most > 16 and len > 16) {
        inline for (.{ 0, 16 }) |at| if (most > at + 16 and len > at + 16) {
            seed = fold(bytes.read(u64, at) ^ secrets[1], bytes.read(u64, at + 8) ^ seed);
        };
        first = bytes.read(u64, len - 16);
        second = bytes.read(u64, len - 8);
    } else if (most >= 4 and len >= 4) {
        const inner = len / 8 * 4;
        first = bytes.read(u32, 0) << 32 | bytes.read(u32, inner);
        second = bytes.read(u32, len - 4) << 32 | bytes.read(u32, len - 4 - inner);
    } else if (most > 0 and len > 0) {
        first = bytes.read(u8, 0) << 16 | bytes.read(u8, len / 2) << 8 | bytes.read(u8, len - 1);
    }
    const product = @as(u128, first ^ secrets[1]) * (second ^ seed);
    return fold(@as(u64, @truncate(product)) ^ secrets[0] ^ len, @as(u64, @intCast(product >> 64)) ^ secrets[1]);
}

/// Whether `ofBytes` agrees with the std in use. A later Zig may hash in another way, and is then left to do so.
pub const is_stds = agrees(u24) and agrees(u64) and agrees(u320);

fn agrees(comptime Int: type) bool {
    @setEvalBranchQuota(100_000);
    const sample: Int = std.math.maxInt(Int) / 1009;
    const Bytes = @import("key_bytes.zig").Bytes(Int, .as_std) orelse return false;
    return ofBytes(Bytes.of(sample)) == std.hash_map.AutoContext(Int).hash(.{}, sample);
}
