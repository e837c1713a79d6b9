//! What we know of std's contexts and our own. It lets a map reach their answers with less work.

const std = @import("std");
const compat = @import("compat.zig");
const context = @import("context.zig");
const fast = @import("hash/fast.zig");
const key_bytes = @import("hash/key_bytes.zig");
const wyhash = @import("hash/wyhash.zig");

const String = []const u8;

/// A longer string is hashed and compared by a call.
pub const longest_inlined = wyhash.longest_inlined;

/// Which hash function a context has. Every known context compares keys by their value.
const Family = enum { std, fast, seeded, unknown };

/// A type, so that the answers are worked out once, and not at the cost of each caller's branch quota.
fn Facts(comptime K: type, comptime Context: type) type {
    @setEvalBranchQuota(100_000);
    const is_string = K == String;
    const family: Family = switch (Context) {
        std.hash_map.StringContext, std.array_hash_map.StringContext => if (is_string) .std else .unknown,
        std.hash_map.AutoContext(K), std.array_hash_map.AutoContext(K) => if (is_string) .unknown else .std,
        context.FastFlatOf(K, .named), context.FastOrderedOf(K, .named) => .fast,
        context.FastFlatOf(K, .implied), context.FastOrderedOf(K, .implied) => .fast,
        context.Seeded(K), context.SeededOrdered(K) => .seeded,
        else => .unknown,
    };
    const is_dense = std.meta.hasUniqueRepresentation(K) and !compat.hidesEnumPadding(K);
    // The maps compare these bytes with keys in memory.
    const Fixed = if (family == .unknown or !key_bytes.is_little_endian) null else key_bytes.Bytes(K, .fixed);
    const goes_by_address = switch (@typeInfo(K)) {
        .@"struct", .array => @sizeOf(K) != 0,
        else => false,
    };
    const is_carried = Fixed != null and goes_by_address and key_bytes.hasOneEncoding(K) and !compat.is_plain and
        (family == .fast or family == .std and wyhash.is_stds);
    return struct {
        const hashes = family;
        const compares_bits = family != .unknown and is_dense;
        const Bytes: ?type = Fixed;
        /// A key on its way through a call.
        const InRegisters: ?type = if (is_carried) packed struct { bits: Fixed.?.Bits } else null;
    };
}

/// Whether keys are strings that are equal just when their contents are.
pub fn comparesText(comptime K: type, comptime Context: type) bool {
    return K == String and Facts(K, Context).hashes != .unknown;
}

/// Whether keys are equal just when their own bytes are.
pub fn comparesBits(comptime K: type, comptime Context: type) bool {
    return Facts(K, Context).compares_bits;
}

/// Whether every bit of the hashes is as good as random.
pub fn mixesWell(comptime K: type, comptime Context: type) bool {
    return Facts(K, Context).hashes != .unknown or Context == std.hash_map.StringIndexContext;
}

/// The unsigned integer that has the very bytes of such a key, if there is one of its size.
pub fn Word(comptime K: type, comptime Context: type) ?type {
    if (!comparesBits(K, Context)) return null;
    return switch (@sizeOf(K)) {
        1, 2, 4, 8 => compat.Unsigned(8 * @sizeOf(K)),
        else => null,
    };
}

pub inline fn word(comptime K: type, comptime Int: type, key: K) Int {
    return std.mem.bytesToValue(Int, std.mem.asBytes(&key));
}

/// An unsigned integer that holds all of a key's value and none of its padding, if keys are equal just
/// when these are. It is `u8`, `u16`, `u32` or `u64` if one of them will do.
pub fn Packed(comptime K: type, comptime Context: type) ?type {
    return (Facts(K, Context).Bytes orelse return null).Bits;
}

/// The `Packed` form of a key, or of what `carry` made of one.
pub inline fn pack(comptime K: type, comptime Context: type, key: anytype) Packed(K, Context).? {
    return if (@TypeOf(key) == Facts(K, Context).InRegisters) key.bits else Facts(K, Context).Bytes.?.of(key).bits;
}

pub fn Carried(comptime K: type, comptime Context: type, comptime Key: type) type {
    return Facts(K, Context).InRegisters orelse if (Facts(K, Context).hashes == .unknown) Key else K;
}

/// What to pass for a key to a function that may not be inlined. Zig passes a struct or an array by
/// its address, and reading it back could stall. `hash`, `equal` and `pack` take the result for the key.
pub inline fn carry(comptime K: type, ctx: anytype, key: anytype) Carried(K, @TypeOf(ctx), @TypeOf(key)) {
    const facts = Facts(K, @TypeOf(ctx));
    if (facts.InRegisters == null or @TypeOf(key) == facts.InRegisters) return key;
    return .{ .bits = facts.Bytes.?.of(key_bytes.loadByField(K, key)).bits };
}

/// `ctx.hash(key)`, inlined.
pub inline fn hash(comptime Hash: type, comptime K: type, ctx: anytype, key: anytype) Hash {
    const facts = Facts(K, @TypeOf(ctx));
    if (@TypeOf(key) == facts.InRegisters) {
        if (facts.hashes == .fast) return @truncate(fast.ofInteger(key.bits));
        return @truncate(wyhash.ofBytes(facts.Bytes.?{ .bits = key.bits, .len = facts.Bytes.?.max_len }));
    }
    if (facts.hashes == .std and !compat.is_plain) {
        if (K == String) return @truncate(wyhash.ofString(key));
        const Bytes = comptime if (wyhash.is_stds) key_bytes.Bytes(K, .as_std) else null;
        if (Bytes != null) return @truncate(wyhash.ofBytes(Bytes.?.of(key)));
    }
    if (facts.hashes == .fast) return ctx.hash(key);
    return askForHash(Hash, ctx, if (@TypeOf(key) == K) key_bytes.loadByField(K, key) else key);
}

/// Not `inline`, so that a faulty context is reported once, and not for each call of its map.
fn askForHash(comptime Hash: type, ctx: anytype, key: anytype) Hash {
    return ctx.hash(key);
}

/// Whether `equal` can stand in for the context's `eql`.
pub fn hasEquality(comptime K: type, comptime Context: type) bool {
    return comparesText(K, Context) or (Packed(K, Context) != null and !compat.is_plain);
}

/// What the context's `eql` would say, inlined.
pub inline fn equal(comptime K: type, comptime Context: type, key: anytype, stored: *const K) bool {
    if (comptime comparesText(K, Context)) return sameText(key, stored.*);
    return pack(K, Context, key) == pack(K, Context, stored.*);
}

/// Whether `hash` makes a call for this key.
pub inline fn isLong(ctx: anytype, key: anytype) bool {
    return (comptime Facts(String, @TypeOf(ctx)).hashes != .unknown) and @as(String, key).len > longest_inlined;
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
