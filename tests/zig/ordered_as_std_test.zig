//! What std's ordered map does besides giving the right answers, and that programs count on.

const std = @import("std");
const ziron = @import("ziron");
const as_std = @import("support/as_std.zig");
const contexts = @import("support/contexts.zig");
const Stingy = @import("support/Stingy.zig");
const testing = std.testing;
const gpa = testing.allocator;
const expectEqual = testing.expectEqual;
const String = []const u8;

fn MapOf(comptime library: type, comptime K: type, comptime V: type) type {
    return if (K == String) library.StringArrayHashMapUnmanaged(V) else library.AutoArrayHashMapUnmanaged(K, V);
}

test "a map with stored hashes reads no key but the one it finds" {
    inline for (.{ std, ziron, ziron.fast }) |library| inline for (.{ String, [2]u32 }) |K| {
        for ([_]usize{ 5, 30, 1000 }) |count| try expectEqual(0, try as_std.strayReads(MapOf(library, K, u16), count));
    };
    // A map without them does, so the check can fail.
    try expectEqual(4, try as_std.strayReads(MapOf(std, u32, u16), 5));
    try expectEqual(4, try as_std.strayReads(MapOf(ziron, u32, u16), 5));
}

/// Its keys are their own hashes, and it fails on any stored key that has another.
const Exact = struct {
    pub fn hash(_: Exact, key: u32) u32 {
        return key;
    }

    pub fn eql(_: Exact, key: u32, stored: String, _: usize) bool {
        std.debug.assert(key == stored.len);
        return true;
    }
};

test "hashes that differ in any two bits, or in one, are told apart before a key is read" {
    if (@sizeOf(usize) < 8) return error.SkipZigTest;
    for ([_]usize{ 0, 100 }) |reserved| for ([_]u32{ 0x0123_4567, 0xfedc_ba98 }) |hash| {
        var map: MapOf(ziron, String, void) = .empty;
        defer map.deinit(gpa);
        try map.ensureTotalCapacity(gpa, reserved);
        for (0..12) |nth| {
            const other = hash +% @as(u32, @intCast(nth)) *% 0x9e37_79b9;
            (try map.getOrPutAdapted(gpa, other, Exact{})).key_ptr.len = other;
        }
        for (0..32) |first| for (0..32) |second| {
            const flipped = @as(u32, 1) << @intCast(first) | @as(u32, 1) << @intCast(second);
            try testing.expect(!map.containsAdapted(hash ^ flipped, Exact{}));
        };
        try expectEqual(0, map.getIndexAdapted(hash, Exact{}));
    };
}

const Caseless = struct {
    pub fn hash(_: Caseless, key: String) u32 {
        var lower: [16]u8 = undefined;
        return std.array_hash_map.hashString(std.ascii.lowerString(&lower, key));
    }

    pub fn eql(_: Caseless, a: String, b: String, _: usize) bool {
        return std.ascii.eqlIgnoreCase(a, b);
    }
};

test "an adapter finds only the keys that have its hash, at every size" {
    var names: [50][1]u8 = undefined;
    inline for (.{ std, ziron }) |library| {
        var map: MapOf(library, String, u8) = .empty;
        defer map.deinit(gpa);
        try map.put(gpa, "Foo", 1);
        try map.put(gpa, "foo", 2);
        for (&names, 0..) |*name, number| {
            try expectEqual(2, map.getAdapted(@as(String, "FOO"), Caseless{}));
            name.* = .{@intCast(number)};
            try map.put(gpa, name, 0);
        }
    }
}

test "a key that is still unset is not taken for the one whose bytes it has" {
    const K = [2]u32;
    const adapter: contexts.ByPointer(K, std.array_hash_map.AutoContext(K), true) = .{ .inner = .{} };
    inline for (.{ std, ziron }) |library| {
        var map: MapOf(library, K, void) = .empty;
        defer map.deinit(gpa);
        for (0..50) |number| {
            const key: K = .{ @intCast(number), 1 };
            const left_over: K = .{ @intCast(number), 2 };
            const entry = try map.getOrPutAdapted(gpa, &key, adapter);
            entry.key_ptr.* = left_over;
            try testing.expect(!map.contains(left_over) and !map.containsAdapted(&left_over, adapter));
            entry.key_ptr.* = key;
        }
    }
}

/// Hashes unlike any of the contexts.
const Contrary = struct {
    pub fn hash(_: Contrary, key: u64) u32 {
        return ~std.hash.int(@as(u32, @intCast(key)));
    }

    pub fn eql(_: Contrary, a: u64, b: u64, _: usize) bool {
        return a == b;
    }
};

test "a clone with a context keeps the hashes that an adapter gave" {
    const Auto = std.array_hash_map.AutoContext(u64);
    const first = .{ Auto{}, contexts.Ordered{}, contexts.Ordered{} };
    const second = .{ Auto{}, contexts.Ordered{}, contexts.Ordered{ .quality = .identity } };
    inline for (first, second) |old, new| for ([_]usize{ 5, 100 }) |count| {
        var map: ziron.ArrayHashMap(u64, void, @TypeOf(old), true) = .initContext(gpa, old);
        defer map.deinit();
        for (0..count) |key| {
            (try map.getOrPutAdapted(key, Contrary{})).key_ptr.* = key;
            try map.put(key + 1000, {});
        }
        var copy = try map.cloneWithContext(new);
        defer copy.deinit();
        for (0..count) |key| {
            try expectEqual(2 * key, copy.getIndexAdapted(key, Contrary{}).?);
            try expectEqual(2 * key + 1, copy.getIndex(key + 1000).?);
        }
    };
}

test "a clone has as much of the reserved room as std's" {
    inline for (.{ u32, u64, String }) |K| for ([_]u32{ 0, 20, 50, 400 }) |reserved| {
        for ([_]usize{ 0, 1, 5, 12, 33, 100 }) |count| {
            const theirs = try as_std.roomInClone(MapOf(std, K, u32), reserved, count);
            const ours = try as_std.roomInClone(MapOf(ziron, K, u32), reserved, count);
            try testing.expect(ours >= @min(theirs, @max(reserved, count)));
        }
    };
}

test "in safe modes a new value is undefined, whether its block is new or was remapped" {
    if (!std.debug.runtime_safety) return error.SkipZigTest;
    inline for (.{ std, ziron }) |library| for ([_]bool{ false, true }) |can_remap| {
        var heap: Stingy = .{ .can_remap = can_remap, .fills_with = 0 };
        try as_std.expectNewValuesUndefined(MapOf(library, u32, [2]u64), heap.allocator(), 2000);
        try as_std.expectNewValuesUndefined(MapOf(library, String, u64), heap.allocator(), 2000);
        try testing.expect(library == std or (heap.remaps > 0) == can_remap);
    };
}

test "no map of up to 200 entries takes more than one and a half times std's bytes" {
    // std's map does without an index for longer there.
    if (std.atomic.cache_line > 128) return error.SkipZigTest;
    inline for (.{ u32, u64, String }) |K| inline for (.{ u32, [2]u64, [8]u64, [128]u64 }) |V| {
        const theirs = try as_std.bytesByCount(MapOf(std, K, V), 200);
        const ours = try as_std.bytesByCount(MapOf(ziron, K, V), 200);
        for (theirs, ours, 1..) |their_bytes, our_bytes, count| if (2 * our_bytes > 3 * their_bytes) {
            std.debug.print("{d} of {} to {}: {d} bytes against {d}\n", .{ count, K, V, our_bytes, their_bytes });
            return error.TooManyBytes;
        };
    };
}

test "the maps of ziron.fast trade entries with std's, and a failure changes nothing" {
    const Fast = MapOf(ziron.fast, String, u16);
    var names: [100][1]u8 = undefined;
    for ([_]usize{ 3, 100 }) |count| {
        var theirs: MapOf(std, String, u16) = .empty;
        defer theirs.deinit(gpa);
        for (names[0..count], 0..) |*name, number| {
            name.* = .{@intCast(number)};
            try theirs.put(gpa, name, @intCast(number));
        }
        if (count > 32) try testing.expectError(error.OutOfMemory, Fast.fromStd(testing.failing_allocator, &theirs));
        for (names[0..count], 0..) |*name, number| try expectEqual(number, theirs.getIndex(name));
        var ours: Fast = try .fromStd(gpa, &theirs);
        if (count > 32) try testing.expectError(error.OutOfMemory, ours.intoStd(testing.failing_allocator));
        for (names[0..count], 0..) |*name, number| try expectEqual(number, ours.getIndex(name));
        theirs = try ours.intoStd(gpa);
        for (names[0..count], 0..) |*name, number| try expectEqual(number, theirs.getIndex(name));
    }
}

test "a key may be a struct or an array of no size" {
    inline for (.{ ziron, ziron.fast }, .{ struct {}, [0]u8 }) |library, K| {
        var map: MapOf(library, K, u8) = .empty;
        defer map.deinit(gpa);
        try map.put(gpa, .{}, 1);
        try map.put(gpa, .{}, 2);
        try expectEqual(2, map.get(.{}));
        try testing.expect(map.swapRemove(.{}) and map.count() == 0);
    }
}

/// Interns the numbers from zero up, each of which is its own entry's index.
const Counting = struct {
    pub fn hash(_: Counting, number: usize) u32 {
        return @truncate(std.hash.int(number));
    }

    pub fn eql(_: Counting, number: usize, _: void, index: usize) bool {
        return number == index;
    }
};

test "a map of ziron.fast without keys takes any adapter, and keeps its hashes on the way from and to std" {
    const count = 100;
    var theirs: MapOf(std, void, void) = .empty;
    defer theirs.deinit(gpa);
    for (0..count) |number| _ = try theirs.getOrPutAdapted(gpa, number, Counting{});
    var ours: MapOf(ziron.fast, void, void) = try .fromStd(gpa, &theirs);
    defer ours.deinit(gpa);
    for (0..count) |number| try expectEqual(number, ours.getIndexAdapted(number, Counting{}));
    theirs = try ours.intoStd(gpa);
    for (0..count) |number| try expectEqual(number, theirs.getIndexAdapted(number, Counting{}));
}

test "keys changed in place are found after a clone or a removal of many, once reIndex is called" {
    const count = 100;
    inline for (.{ false, true }) |store_hash| {
        var map: ziron.ArrayHashMapUnmanaged(u32, void, std.array_hash_map.AutoContext(u32), store_hash) = .empty;
        defer map.deinit(gpa);
        for (0..count) |key| try map.put(gpa, @intCast(key + count), {});
        for (map.keys()) |*key| key.* -= count;
        var copy = try map.clone(gpa);
        defer copy.deinit(gpa);
        try copy.reIndex(gpa);
        for (0..count) |key| try expectEqual(key, copy.getIndex(@intCast(key)));
        try map.orderedRemoveAtMany(gpa, &.{0});
        try map.reIndex(gpa);
        for (1..count) |key| try expectEqual(key - 1, map.getIndex(@intCast(key)));
    }
}
