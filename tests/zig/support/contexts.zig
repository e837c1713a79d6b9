//! Contexts of every quality, for both kinds of map.

const std = @import("std");

pub const Quality = enum { good, identity, weak, constant };

/// How much hashing and comparing has been done.
pub const Work = struct {
    hashes: usize = 0,
    comparisons: usize = 0,
    /// The comparisons with a key of another hash, which a program may have freed or not yet set.
    stray_comparisons: usize = 0,
};

fn equal(ctx: anytype, a: u64, b: u64) bool {
    if (ctx.work) |counts| {
        const uncounted: @TypeOf(ctx) = .{ .quality = ctx.quality };
        counts.comparisons += 1;
        counts.stray_comparisons += @intFromBool(a != b and uncounted.hash(a) != uncounted.hash(b));
    }
    return a == b;
}

fn hashOf(quality: Quality, key: u64, work: ?*Work) u64 {
    if (work) |counts| counts.hashes += 1;
    return switch (quality) {
        .good => std.hash.Wyhash.hash(1, std.mem.asBytes(&key)),
        .identity => key,
        .weak => key % 11,
        .constant => 42,
    };
}

pub const Flat = struct {
    quality: Quality = .good,
    work: ?*Work = null,

    pub fn hash(self: Flat, key: u64) u64 {
        return hashOf(self.quality, key, self.work);
    }

    pub fn eql(self: Flat, a: u64, b: u64) bool {
        return equal(self, a, b);
    }
};

pub const Ordered = struct {
    quality: Quality = .good,
    work: ?*Work = null,

    pub fn hash(self: Ordered, key: u64) u32 {
        const wide = hashOf(self.quality, key, self.work);
        return @truncate(wide ^ wide >> 32);
    }

    pub fn eql(self: Ordered, a: u64, b: u64, _: usize) bool {
        return equal(self, a, b);
    }
};

/// Looks keys up through a pointer, as a stand-in for any adapted key.
pub fn ByPointer(comptime K: type, comptime Context: type, comptime ordered: bool) type {
    return struct {
        inner: Context,

        pub fn hash(self: @This(), key: *const K) if (ordered) u32 else u64 {
            return self.inner.hash(key.*);
        }

        pub const eql = if (ordered) eqlOrdered else eqlFlat;

        fn eqlOrdered(self: @This(), a: *const K, b: K, index: usize) bool {
            return self.inner.eql(a.*, b, index);
        }

        fn eqlFlat(self: @This(), a: *const K, b: K) bool {
            return self.inner.eql(a.*, b);
        }
    };
}
