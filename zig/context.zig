//! Hash contexts: the opt-in ones, and the check behind calls that take none.

const std = @import("std");

/// The context of a call that has no parameter for one. `Used` is what the call really reads.
pub inline fn inferred(comptime Context: type, comptime Used: type, comptime instead: []const u8) Context {
    if (@sizeOf(Used) != 0) @compileError("context " ++ @typeName(Context) ++ " has state, so pass it to " ++ instead);
    return undefined;
}

/// A flat map's context. Its hash is quick, and is no defence against crafted keys.
pub fn Fast(comptime K: type) type {
    return struct {
        pub inline fn hash(_: @This(), key: K) u64 {
            return fastHash(K, key);
        }

        pub inline fn eql(_: @This(), a: K, b: K) bool {
            return equal(K, a, b);
        }
    };
}

/// `Fast` for an ordered map.
pub fn FastOrdered(comptime K: type) type {
    return struct {
        pub inline fn hash(_: @This(), key: K) u32 {
            const wide = fastHash(K, key);
            if (comptime isWord(K) and @sizeOf(K) <= 4) return @truncate(wide);
            return @truncate(if (comptime isWord(K)) fold(wide, odd[0]) else wide);
        }

        pub inline fn eql(_: @This(), a: K, b: K, _: usize) bool {
            return equal(K, a, b);
        }
    };
}

/// A flat map's context that hashes with SipHash-1-3, so that keys which collide cannot be found
/// without the secret.
pub fn Seeded(comptime K: type) type {
    return struct {
        /// Random bytes that outsiders never see.
        secret: [16]u8,

        pub fn hash(self: @This(), key: K) u64 {
            return sipHash(K, key, &self.secret);
        }

        pub fn eql(_: @This(), a: K, b: K) bool {
            return equal(K, a, b);
        }
    };
}

/// `Seeded` for an ordered map.
pub fn SeededOrdered(comptime K: type) type {
    return struct {
        /// Random bytes that outsiders never see.
        secret: [16]u8,

        pub fn hash(self: @This(), key: K) u32 {
            return @truncate(sipHash(K, key, &self.secret));
        }

        pub fn eql(_: @This(), a: K, b: K, _: usize) bool {
            return equal(K, a, b);
        }
    };
}

fn isString(comptime K: type) bool {
    return K == []const u8 or K == []u8 or K == [:0]const u8 or K == [:0]u8;
}

/// Whether a key is at most eight bytes, all of which count.
fn isWord(comptime K: type) bool {
    return std.meta.hasUniqueRepresentation(K) and @sizeOf(K) <= 8;
}

inline fn equal(comptime K: type, a: K, b: K) bool {
    return if (comptime isString(K)) std.mem.eql(u8, a, b) else std.meta.eql(a, b);
}

/// Gives a hasher the bytes that make up a key's value, and none of its padding.
inline fn feed(comptime K: type, key: K, hasher: anytype) void {
    if (comptime isString(K)) return hasher.update(key);
    if (comptime std.meta.hasUniqueRepresentation(K)) return hasher.update(std.mem.asBytes(&key));
    std.hash.autoHash(hasher, key);
}

fn sipHash(comptime K: type, key: K, secret: *const [16]u8) u64 {
    var hasher = std.crypto.auth.siphash.SipHash64(1, 3).init(secret);
    feed(K, key, &hasher);
    return hasher.finalInt();
}

inline fn fastHash(comptime K: type, key: K) u64 {
    if (comptime isWord(K)) {
        // A map mixes this hash further, so a word can stand for itself.
        var bytes: [8]u8 = @splat(0);
        bytes[0..@sizeOf(K)].* = std.mem.toBytes(key);
        return std.mem.readInt(u64, &bytes, .little);
    }
    var hasher: FoldHasher = .{};
    feed(K, key, &hasher);
    return hasher.state;
}

/// The first bits of the fractions of the square roots of 2 and 3, made odd.
const odd = [2]u64{ 0x6a09_e667_f3bc_c909, 0xbb67_ae85_84ca_a73b };

/// Makes every bit of a hash depend on all of them, so that even the identity will do.
pub inline fn mix(hash: u64) u64 {
    return fold(hash, 0x9e37_79b9_7f4a_7c15);
}

pub inline fn fold(a: u64, b: u64) u64 {
    const product = @as(u128, a) *% b;
    return @as(u64, @truncate(product)) ^ @as(u64, @truncate(product >> 64));
}

const FoldHasher = struct {
    state: u64 = 0,

    pub inline fn update(self: *FoldHasher, bytes: []const u8) void {
        const len = bytes.len;
        self.state +%= @as(u64, len) *% odd[0];
        if (len > 16) {
            var at: usize = 0;
            while (at + 16 < len) : (at += 16) self.absorb(read(u64, bytes, at), read(u64, bytes, at + 8));
            self.absorb(read(u64, bytes, len - 16), read(u64, bytes, len - 8));
        } else if (len >= 4) {
            // Four reads cover any length from 4 to 16 without a branch on it.
            const inner = len / 8 * 4;
            self.absorb(
                read(u32, bytes, 0) << 32 | read(u32, bytes, len - 4),
                read(u32, bytes, inner) << 32 | read(u32, bytes, len - 4 - inner),
            );
        } else if (len > 0) {
            self.absorb(read(u8, bytes, 0) << 8 | read(u8, bytes, len / 2), read(u8, bytes, len - 1));
        }
    }

    /// Both factors are added to their product, so that a factor of zero cannot blank the other.
    inline fn absorb(self: *FoldHasher, first: u64, second: u64) void {
        const a = first ^ odd[0];
        const b = second ^ odd[1] ^ self.state;
        const both = a +% std.math.rotl(u64, b, 23);
        self.state = fold(a, b) +% (both ^ both >> 32);
    }

    inline fn read(comptime Int: type, bytes: []const u8, at: usize) u64 {
        return std.mem.readInt(Int, bytes[at..][0..@sizeOf(Int)], .little);
    }
};
