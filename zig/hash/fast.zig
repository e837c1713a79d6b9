//! Our quickest sound hash. Its low bits and its top byte are fit for a table as they are, on grids,
//! strides and pointers too. It is no defence against crafted keys.

const std = @import("std");
const key_bytes = @import("key_bytes.zig");

/// The first bits of the fractions of the square roots of the first primes.
const salts = [_]u64{
    0x6a09_e667_f3bc_c909, 0xbb67_ae85_84ca_a73b, 0x3c6e_f372_fe94_f82b, 0xa54f_f53a_5f1d_36f1,
    0x510e_527f_ade6_82d1, 0x9b05_688c_2b3e_6c1f, 0x1f83_d9ab_fb41_bd6b,
};

/// Both halves of the whole product, one laid over the other.
pub inline fn fold(a: u64, b: u64) u64 {
    const product = @as(u128, a) *% b;
    return @as(u64, @truncate(product)) ^ @as(u64, @truncate(product >> 64));
}

/// Makes every bit of a hash depend on all of them, so that even the identity will do.
pub inline fn mix(hash: u64) u64 {
    return ofWord(0, hash);
}

pub fn isString(comptime K: type) bool {
    return K == []const u8 or K == []u8 or K == [:0]const u8 or K == [:0]u8;
}

/// The hash of a string's contents, or of any key that `std.hash.autoHash` takes.
pub inline fn of(comptime K: type, key: K) u64 {
    if (comptime isString(K)) return ofString(0, key);
    if (comptime key_bytes.Bytes(K, .fixed)) |Bytes| return ofInteger(Bytes.of(key).bits);
    var stream: Stream = .{};
    std.hash.autoHash(&stream, key);
    return stream.state;
}

/// The hash of an unsigned integer of up to 48 bytes. No word's multiplication waits for another's.
pub inline fn ofInteger(bits: anytype) u64 {
    if (@bitSizeOf(@TypeOf(bits)) <= 64) return ofWord(0, bits);
    var sum: u64 = 0;
    inline for (0..(@bitSizeOf(@TypeOf(bits)) + 63) / 64) |nth| sum +%= ofWord(nth, @truncate(bits >> 64 * nth));
    return sum;
}

/// Both factors depend on the word. With any constant factor, some stride piles keys up.
inline fn ofWord(comptime nth: usize, word: u64) u64 {
    return fold(word ^ salts[nth], @byteSwap(word) ^ salts[nth + 1]);
}

inline fn ofString(seed: u64, text: []const u8) u64 {
    const len = text.len;
    const state = seed +% @as(u64, len) *% salts[2];
    if (len > 16) {
        // From here on Wyhash does no more work for each byte than we would.
        if (len > 32) return @call(.never_inline, std.hash.Wyhash.hash, .{ seed, text });
        const head = absorb(state, read(u64, text, 0), read(u64, text, 8));
        return absorb(head, read(u64, text, len - 16), read(u64, text, len - 8));
    }
    if (len >= 4) {
        // Four reads cover any length from 4 to 16 without a branch on it.
        const inner = len / 8 * 4;
        const ends = read(u32, text, 0) << 32 | read(u32, text, len - 4);
        return absorb(state, ends, read(u32, text, inner) << 32 | read(u32, text, len - 4 - inner));
    }
    if (len == 0) return state;
    return mix(state ^ (read(u8, text, 0) << 16 | read(u8, text, len / 2) << 8 | read(u8, text, len - 1)));
}

/// Both factors depend on both words. They are laid over their product, so that a factor of zero cannot
/// blank the other.
inline fn absorb(state: u64, first: u64, second: u64) u64 {
    const a = (first +% second) ^ salts[0];
    const b = @byteSwap(first +% 2 *% second) ^ salts[1] ^ state;
    return fold(a, b) ^ (a +% b);
}

inline fn read(comptime Int: type, text: []const u8, at: usize) u64 {
    return std.mem.readInt(Int, text[at..][0..@sizeOf(Int)], .little);
}

/// A hasher for `std.hash.autoHash`, for the keys that do not fit registers.
const Stream = struct {
    state: u64 = 0,

    pub inline fn update(stream: *Stream, bytes: []const u8) void {
        stream.state = ofString(stream.state, bytes);
    }
};
