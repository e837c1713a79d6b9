//! What std's flat map does besides giving the right answers, and that programs count on.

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
    return if (K == String) library.StringHashMapUnmanaged(V) else library.AutoHashMapUnmanaged(K, V);
}

test "a lookup seldom reads another key" {
    inline for (.{ std, ziron, ziron.fast }) |library| inline for (.{ String, [2]u32 }) |K| {
        for ([_]usize{ 5, 30, 1000 }) |count| {
            try testing.expect(try as_std.strayReads(MapOf(library, K, u16), count) <= 1 + count / 10);
        }
    };
}

test "a small map tells names of up to 32 bytes apart by any one of them, and reads no other" {
    var names: [8][32]u8 = undefined;
    var stray_reads: usize = 0;
    for (1..33) |len| for (0..len) |differs_at| {
        var map: MapOf(ziron, String, usize) = .empty;
        defer map.deinit(gpa);
        for (&names, 0..) |*name, number| {
            name.* = @splat('x');
            name[differs_at] = @intCast('0' + number);
            try map.put(gpa, name[0..len], number);
        }
        // Reading any other name now gives its number.
        for (names[0..7]) |*name| name[differs_at] = '7';
        stray_reads += @intFromBool(map.get(names[7][0..len]) != 7);
    };
    try testing.expect(stray_reads < 32 * 33 / 2 / 20);
}

const Caseless = struct {
    pub fn hash(_: Caseless, key: String) u64 {
        var lower: [16]u8 = undefined;
        return std.hash_map.hashString(std.ascii.lowerString(&lower, key));
    }

    pub fn eql(_: Caseless, a: String, b: String) bool {
        return std.ascii.eqlIgnoreCase(a, b);
    }
};

test "an adapter finds only the keys that have its hash, at every size" {
    var names: [50][1]u8 = undefined;
    inline for (.{ std, ziron }) |library| for ([_][2]String{ .{ "Foo", "foo" }, .{ "foo", "fOO" } }) |pair| {
        var map: MapOf(library, String, void) = .empty;
        defer map.deinit(gpa);
        for (pair) |key| try map.put(gpa, key, {});
        try map.put(gpa, "Bar", {});
        for (&names, 0..) |*name, number| {
            try testing.expectEqualStrings("foo", map.getKeyAdapted(@as(String, "FOO"), Caseless{}).?);
            try testing.expect(!map.containsAdapted(@as(String, "BAR"), Caseless{}));
            name.* = .{@intCast(number)};
            try map.put(gpa, name, {});
        }
    };
}

test "a key that is still unset is seldom taken for the one whose bytes it has" {
    const K = [2]u32;
    const adapter: contexts.ByPointer(K, std.hash_map.AutoContext(K), false) = .{ .inner = .{} };
    inline for (.{ std, ziron }) |library| {
        var map: MapOf(library, K, void) = .empty;
        defer map.deinit(gpa);
        var mistakes: usize = 0;
        try map.put(gpa, .{ 0, 0 }, {});
        for (0..50) |number| {
            const key: K = .{ @intCast(number), 1 };
            const left_over: K = .{ @intCast(number), 2 };
            const entry = try map.getOrPutAdapted(gpa, &key, adapter);
            entry.key_ptr.* = left_over;
            mistakes += @intFromBool(map.contains(left_over) or map.containsAdapted(&left_over, adapter));
            entry.key_ptr.* = key;
            try testing.expect(map.contains(key) and map.contains(.{ 0, 0 }));
        }
        try testing.expect(mistakes <= 2);
    }
}

test "a clone has as much room as std's" {
    for ([_]u32{ 0, 20, 400 }) |reserved| for (0..130) |count| {
        const theirs = try as_std.roomInClone(MapOf(std, u32, u32), reserved, count);
        try testing.expect(try as_std.roomInClone(MapOf(ziron, u32, u32), reserved, count) >= theirs);
    };
}

test "in safe modes a new value is undefined, and so is one in a block that the map has left" {
    if (!std.debug.runtime_safety) return error.SkipZigTest;
    inline for (.{ MapOf(std, u32, u64), MapOf(ziron, u32, u64), ziron.incremental_map.Auto(u32, u64) }) |Map| {
        for ([_]bool{ false, true }) |can_remap| {
            var heap: Stingy = .{ .can_remap = can_remap, .fills_with = 0 };
            try as_std.expectNewValuesUndefined(Map, heap.allocator(), 2000);
        }
        for ([_]u32{ 5, 100 }) |count| {
            var buffer: [32 * 1024]u8 = undefined;
            var heap: std.heap.FixedBufferAllocator = .init(&buffer);
            var map: Map = .empty;
            for (0..count) |key| try map.put(heap.allocator(), @intCast(key), 1);
            const removed, const kept = .{ map.getPtr(0).?, map.getPtr(1).? };
            try expectEqual(1, map.fetchRemove(0).?.value);
            try testing.expect(as_std.isUndefined(removed) and !as_std.isUndefined(kept));
            map.deinit(heap.allocator());
            try testing.expect(as_std.isUndefined(kept));
        }
    }
}

test "no map of up to 200 entries takes more than one and a half times std's bytes" {
    inline for (.{ u32, u64, String }) |K| inline for (.{ u32, [2]u64, [128]u64 }) |V| {
        const theirs = try as_std.bytesByCount(MapOf(std, K, V), 200);
        const ours = try as_std.bytesByCount(MapOf(ziron, K, V), 200);
        // With 32-bit words the core takes over sooner, and at 25 entries has half as many slots again as std.
        const tenths: usize = if (@sizeOf(usize) < 8) 16 else 15;
        for (theirs, ours) |their_bytes, our_bytes| try testing.expect(10 * our_bytes <= tenths * their_bytes);
    };
}

test "a low max_load_percentage makes the table emptier, and its capacity is still exact" {
    const Context = std.hash_map.AutoContext(u32);
    const theirs = try as_std.bytesByCount(std.HashMapUnmanaged(u32, u32, Context, 10), 200);
    const sparse = try as_std.bytesByCount(ziron.HashMapUnmanaged(u32, u32, Context, 10), 200);
    const usual = try as_std.bytesByCount(MapOf(ziron, u32, u32), 200);
    try testing.expect(sparse[199] > 6 * usual[199] and sparse[199] < theirs[199] * 11 / 10);

    var map: ziron.HashMapUnmanaged(u32, u32, Context, 10) = .empty;
    defer map.deinit(gpa);
    try map.ensureTotalCapacity(gpa, 100);
    const capacity = map.capacity();
    for (0..capacity) |key| map.putAssumeCapacity(@intCast(key), 0);
    try testing.expectError(error.OutOfMemory, map.put(testing.failing_allocator, capacity, 0));
    try testing.expect(capacity >= 100 and map.count() == capacity and !map.contains(capacity));
}

const Joined = struct {
    pub const uses_fast_hash = true;

    pub fn hash(_: Joined, parts: [2]u8) u64 {
        return ziron.fast.hash(String, &parts);
    }

    pub fn eql(_: Joined, parts: [2]u8, key: String) bool {
        return std.mem.eql(u8, &parts, key);
    }
};

test "the maps of ziron.fast take adapters with their hash, and trade entries with std's" {
    var names: [100][2]u8 = undefined;
    for ([_]usize{ 3, 100 }) |count| {
        var theirs = std.StringHashMap(usize).init(gpa);
        defer theirs.deinit();
        for (names[0..count], 0..) |*name, number| {
            name.* = .{ 'n', @intCast(number) };
            try theirs.put(name, number);
        }
        var flat: ziron.fast.StringHashMap(usize) = try .fromStd(&theirs);
        for (names[0..count], 0..) |name, number| try expectEqual(number, flat.getAdapted(name, Joined{}));
        theirs = try flat.intoStd();
        var incremental: ziron.fast.incremental_map.String(usize) = try .fromStd(gpa, &theirs.unmanaged);
        for (names[0..count], 0..) |name, number| try expectEqual(number, incremental.getAdapted(name, Joined{}));
        theirs.unmanaged = try incremental.intoStd(gpa);
        for (names[0..count], 0..) |*name, number| try expectEqual(number, theirs.get(name));
    }
}

test "a JSON object of ziron.fast keeps its order" {
    const parsed = try std.json.parseFromSlice(ziron.fast.json.ArrayHashMap(u8), gpa, "{\"b\":1,\"a\":2}", .{});
    defer parsed.deinit();
    try expectEqual(1, parsed.value.map.getIndex("a"));
}
