//! Hash contexts: the opt-in ones, and the checks of those that a program passes.

const std = @import("std");
const fast = @import("hash/fast.zig");

/// The context of a call that has no parameter for one. `Used` is what the call really reads.
pub inline fn inferred(comptime Context: type, comptime Used: type, comptime instead: []const u8) Context {
    if (@sizeOf(Used) != 0) @compileError("context " ++ @typeName(Context) ++ " has state, so pass it to " ++ instead);
    return undefined;
}

/// Who chose our hash. A program that names a context knows it; one that names `ziron.fast` may still
/// have adapters that were written for std's hash.
pub const Choice = enum { named, implied };

/// A flat map's context. Its hash is quick, and is no defence against crafted keys.
pub fn Fast(comptime K: type) type {
    return FastFlatOf(K, .named);
}

/// `Fast` for an ordered map.
pub fn FastOrdered(comptime K: type) type {
    return FastOrderedOf(K, .named);
}

pub fn FastFlatOf(comptime K: type, comptime choice: Choice) type {
    return struct {
        const chosen = choice;

        /// `ziron.fast.hash`.
        pub inline fn hash(_: @This(), key: K) u64 {
            return fast.of(K, key);
        }

        /// Compares strings by their contents, and other keys as `std.meta.eql` does.
        pub inline fn eql(_: @This(), a: K, b: K) bool {
            return equal(K, a, b);
        }
    };
}

pub fn FastOrderedOf(comptime K: type, comptime choice: Choice) type {
    return struct {
        const chosen = choice;

        /// The low half of `ziron.fast.hash`.
        pub inline fn hash(_: @This(), key: K) u32 {
            return @truncate(fast.of(K, key));
        }

        /// Compares strings by their contents, and other keys as `std.meta.eql` does.
        pub inline fn eql(_: @This(), a: K, b: K, _: usize) bool {
            return equal(K, a, b);
        }
    };
}

/// Whether this is the context of a map of `ziron.fast`.
pub fn isImplied(comptime K: type, comptime Context: type) bool {
    return Context == FastFlatOf(K, .implied) or Context == FastOrderedOf(K, .implied);
}

/// The context of the std map that a map stands in for.
pub fn OfStd(comptime K: type, comptime Context: type) type {
    if (!isImplied(K, Context)) return Context;
    const maps = if (Context == FastFlatOf(K, .implied)) std.hash_map else std.array_hash_map;
    return if (K == []const u8) maps.StringContext else maps.AutoContext(K);
}

/// The value of that context.
pub inline fn ofStd(comptime K: type, ctx: anytype) OfStd(K, @TypeOf(ctx)) {
    return if (comptime isImplied(K, @TypeOf(ctx))) .{} else ctx;
}

/// Stops the build if an adapter might hash as std does while its map does not, and so find nothing.
pub fn checkAdapter(comptime K: type, comptime Context: type, comptime Adapter: type) void {
    const Declared = if (@typeInfo(Adapter) == .pointer) @typeInfo(Adapter).pointer.child else Adapter;
    if (!isImplied(K, Context) or Declared == Context) return;
    if (@hasDecl(Declared, "uses_fast_hash") and Declared.uses_fast_hash) return;
    @compileError("a map of ziron.fast does not hash as std does: make " ++ @typeName(Declared) ++
        " return ziron.fast.hash(K, key), and declare `pub const uses_fast_hash = true;` in it");
}

/// A flat map's context that hashes with SipHash-1-3, so that keys which collide cannot be found
/// without the secret.
pub fn Seeded(comptime K: type) type {
    return struct {
        /// Random bytes that outsiders never see.
        secret: [16]u8,

        /// SipHash-1-3 of the key's value.
        pub fn hash(self: @This(), key: K) u64 {
            return sipHash(K, key, &self.secret);
        }

        /// Compares strings by their contents, and other keys as `std.meta.eql` does.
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

        /// The low half of SipHash-1-3 of the key's value.
        pub fn hash(self: @This(), key: K) u32 {
            return @truncate(sipHash(K, key, &self.secret));
        }

        /// Compares strings by their contents, and other keys as `std.meta.eql` does.
        pub fn eql(_: @This(), a: K, b: K, _: usize) bool {
            return equal(K, a, b);
        }
    };
}

inline fn equal(comptime K: type, a: K, b: K) bool {
    return if (comptime fast.isString(K)) std.mem.eql(u8, a, b) else std.meta.eql(a, b);
}

fn sipHash(comptime K: type, key: K, secret: *const [16]u8) u64 {
    var hasher = std.crypto.auth.siphash.SipHash64(1, 3).init(secret);
    if (comptime fast.isString(K)) hasher.update(key) else std.hash.autoHash(&hasher, key);
    return hasher.finalInt();
}
