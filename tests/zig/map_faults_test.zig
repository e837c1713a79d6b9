//! Faults that hash maps are prone to, tried on the ordered and the flat map alike.

const std = @import("std");
const ziron = @import("ziron");
const contexts = @import("support/contexts.zig");
const Pages = @import("support/Pages.zig");
const Stingy = @import("support/Stingy.zig");
const testing = std.testing;
const gpa = testing.allocator;
const expectEqual = testing.expectEqual;

const Ordered = ziron.ArrayHashMap(u64, u64, contexts.Ordered, false);
const Hashed = ziron.ArrayHashMap(u64, u64, contexts.Ordered, true);
const Flat = ziron.HashMap(u64, u64, contexts.Flat, 80);
const both = .{ Ordered, Flat };

fn remove(map: anytype, key: anytype) bool {
    return if (@hasDecl(@TypeOf(map.*), "swapRemove")) map.swapRemove(key) else map.remove(key);
}

fn fill(map: anytype, count: usize) !void {
    for (0..count) |key| try map.put(key, key + 1);
}

fn expectFilled(map: anytype, count: usize) !void {
    try expectEqual(count, map.count());
    for (0..count) |key| try expectEqual(key + 1, map.get(key));
}

test "churn within the capacity allocates nothing and does not age" {
    inline for (both) |Map| for ([_]usize{ 50, 90, 100 }) |percent| {
        var work: contexts.Work = .{};
        var map: Map = .initContext(gpa, .{ .work = &work });
        defer map.deinit();
        try map.ensureTotalCapacity(if (Map == Flat) 424 else 320);
        const len = map.capacity() * percent / 100;
        try fill(&map, len);
        map.allocator = testing.failing_allocator;
        defer map.allocator = gpa;
        for (0..10) |tenth| {
            work = .{};
            for (tenth * 10 * len..(tenth + 1) * 10 * len) |key| {
                try testing.expect(remove(&map, key));
                try map.put(key + len, 0);
            }
            try testing.expect(work.comparisons < 2 * 10 * len);
        }
    };
}

test "a huge reserve is an error or real capacity" {
    var buffer: [16 * 1024]u8 = undefined;
    inline for (both) |Map| {
        var small: std.heap.FixedBufferAllocator = .init(&buffer);
        var map: Map = .initContext(small.allocator(), .{});
        try fill(&map, 40);
        const Size = @TypeOf(map.count());
        const largest = std.math.maxInt(Size);
        for ([_]Size{ 3_435_973_837, std.math.maxInt(u32), largest / 16 + 2, largest }) |huge| {
            try testing.expectError(error.OutOfMemory, map.ensureTotalCapacity(huge));
            try testing.expectError(error.OutOfMemory, map.ensureUnusedCapacity(huge));
        }
        try expectFilled(map, 40);
    }
}

fn allocateEveryWay(allocator: std.mem.Allocator, comptime Map: type) !void {
    var map: Map = .initContext(allocator, .{});
    defer map.deinit();
    for (0..300) |key| {
        const capacity = map.capacity();
        const first = map.getPtr(0);
        if (key % 100 == 7) map.ensureUnusedCapacity(if (key < 100) 30 else 150) catch |err| {
            return unchanged(&map, key, capacity, first, err);
        };
        map.put(key, key + 1) catch |err| return unchanged(&map, key, capacity, first, err);
    }
    var copy = try map.clone();
    defer copy.deinit();
    try expectFilled(copy, 300);
    var rehashed = try map.cloneWithContext(@TypeOf(map.ctx){ .quality = .identity });
    defer rehashed.deinit();
    try expectFilled(rehashed, 300);
    if (Map != Flat) {
        const many: [2000]u64 = @splat(5);
        const capacity = copy.capacity();
        const first = copy.getPtr(0);
        copy.putBatch(&many, &many) catch |err| return unchanged(&copy, 300, capacity, first, err);
        var listed: ziron.array_hash_map.Auto(u64, u64) = try .init(allocator, map.keys(), map.values());
        defer listed.deinit(allocator);
        try listed.entries.ensureTotalCapacity(allocator, 2000);
        defer expectFilled(listed, 300) catch @panic("reIndex lost entries");
        try listed.reIndex(allocator);
    } else {
        for (30..300) |key| try testing.expect(map.remove(key));
        const capacity = map.capacity();
        const first = map.getPtr(0);
        map.shrinkToFit() catch |err| return unchanged(&map, 30, capacity, first, err);
        try testing.expect(map.capacity() < capacity);
    }
}

fn unchanged(map: anytype, count: usize, capacity: usize, first: ?*u64, err: anyerror) anyerror {
    try expectFilled(map.*, count);
    try expectEqual(capacity, map.capacity());
    try expectEqual(first, map.getPtr(0));
    map.unmanaged.pointer_stability.assertUnlocked();
    if (@TypeOf(map.*) != Flat) for (map.keys(), 0..) |key, index| try expectEqual(index, key);
    return err;
}

test "each allocation may fail" {
    inline for (both ++ .{Hashed}) |Map| try testing.checkAllAllocationFailures(gpa, struct {
        fn run(allocator: std.mem.Allocator) !void {
            return allocateEveryWay(allocator, Map);
        }
    }.run, .{});
}

test "an ordered map that cannot give memory back still drops its tail" {
    inline for (.{ Ordered, Hashed }) |Map| for ([_]usize{ 3, 40, 290 }) |len| for (0..10) |allowance| {
        var heap: Stingy = .{};
        var map: Map = .initContext(heap.allocator(), .{});
        defer map.deinit();
        try fill(&map, 300);
        heap.allowance = allowance;
        map.shrinkAndFree(len);
        try expectFilled(map, len);
        for (len..300) |key| try testing.expect(!map.contains(key));
        heap.allowance = std.math.maxInt(usize);
        try fill(&map, 300);
        try expectFilled(map, 300);
        if (heap.refusals == 0) break try testing.expect(allowance > 0);
    };
}

test "the most entries reach the allocator, and one more does not" {
    if (@sizeOf(usize) < 8) return error.SkipZigTest;
    inline for (.{ Flat, Ordered }, .{ 3_556_769_792, 2_684_354_560 }) |Map, most| {
        var heap: Stingy = .{ .allowance = 0 };
        var map: Map = .initContext(heap.allocator(), .{});
        try testing.expectError(error.OutOfMemory, map.ensureTotalCapacity(most + 1));
        try expectEqual(0, heap.refusals);
        try testing.expectError(error.OutOfMemory, map.ensureTotalCapacity(most));
        try expectEqual(1, heap.refusals);
    }
}

test "clearing an empty map touches no memory but its header" {
    inline for (both) |Map| {
        var pages: Pages = try .init();
        defer pages.deinit();
        var map: Map = .initContext(pages.allocator(), .{});
        try map.ensureTotalCapacity(20_000);
        try fill(&map, 100);
        map.clearRetainingCapacity();
        try pages.seal(if (Map == Flat) map.unmanaged.table else map.unmanaged.index_header);
        map.clearRetainingCapacity();
        try testing.expect(map.capacity() >= 20_000);
    }
}

test "a present key in a full map needs no memory, and nothing moves" {
    inline for (both) |Map| for ([_]u32{ 3, 16, 26, 40, 53, 160 }) |size| {
        var map: Map = .initContext(gpa, .{});
        defer map.deinit();
        try map.ensureTotalCapacity(size);
        try fill(&map, map.capacity());
        const before = map.getPtr(1);
        for ([_]std.mem.Allocator{ testing.failing_allocator, gpa }) |allocator| {
            map.allocator = allocator;
            const result = try map.getOrPut(1);
            try testing.expect(result.found_existing and result.value_ptr == before);
        }
    };
}

test "patterned keys under the identity hash take about one comparison" {
    inline for (both) |Map| for ([_]u6{ 0, 12, 32 }) |shift| {
        var work: contexts.Work = .{};
        var map: Map = .initContext(gpa, .{ .quality = .identity, .work = &work });
        defer map.deinit();
        for (0..20_000) |key| try map.put(@as(u64, key) << shift, key);
        work = .{};
        for (0..20_000) |key| try expectEqual(key, map.get(@as(u64, key) << shift));
        try testing.expect(work.comparisons < 23_000);
    };
}

test "keys with one hash leave no trace" {
    // The work is quadratic, which is too much for an unoptimised build.
    const count = if (std.debug.runtime_safety) 1500 else 10_000;
    inline for (both) |Map| {
        var work: contexts.Work = .{};
        var map: Map = .initContext(gpa, .{ .quality = .constant, .work = &work });
        defer map.deinit();
        try fill(&map, count);
        try testing.expect(map.capacity() < 2 * count and !map.contains(count));
        for (0..count) |key| try testing.expect(remove(&map, key));
        map.ctx.quality = .good;
        try fill(&map, count);
        work = .{};
        for (count..2 * count) |key| try testing.expect(!map.contains(key));
        try testing.expect(work.comparisons < count / 5);
    }
}

test "copying a flat map in iteration order is no more work" {
    var shuffled: contexts.Work = .{};
    var ordered: contexts.Work = .{};
    var source: Flat = .initContext(gpa, .{ .work = &shuffled });
    defer source.deinit();
    var copy: Flat = .initContext(gpa, .{ .work = &ordered });
    defer copy.deinit();
    try fill(&source, 40_000);
    var keys = source.keyIterator();
    while (keys.next()) |key| try copy.put(key.*, 0);
    try testing.expect(ordered.comparisons + ordered.hashes < (shuffled.comparisons + shuffled.hashes) * 5 / 4);
}

test "keys and values of no size" {
    inline for (.{ ziron.AutoArrayHashMap, ziron.AutoHashMap }) |Auto| inline for (.{ {}, @as(u32, 7) }) |value| {
        var map: Auto(void, @TypeOf(value)) = .init(gpa);
        defer map.deinit();
        try map.ensureTotalCapacity(500);
        for (0..3) |_| try map.put({}, value);
        try expectEqual(1, map.count());
        try expectEqual(value, map.get({}));
        if (Auto == ziron.AutoHashMap) map.removeByPtr(map.getKeyPtr({}).?) else try testing.expect(remove(&map, {}));
        try expectEqual(null, map.get({}));
    };
}

fn Aligned(comptime alignment: usize) type {
    return struct { number: u32 align(alignment) };
}

test "large alignments are kept, whether a remap is lacking, fails or moves" {
    const maps = .{ ziron.AutoArrayHashMap, ziron.AutoHashMap };
    const alignments = .{ .{ 16, 128 }, .{ 128, 4 }, .{ 64, 64 } };
    inline for (maps) |Auto| inline for (alignments) |pair| for ([_]bool{ false, true }) |can_remap| {
        var heap: Stingy = .{ .can_remap = can_remap };
        var map: Auto(Aligned(pair[0]), Aligned(pair[1])) = .init(heap.allocator());
        defer map.deinit();
        for (0..700) |count| {
            const number: u32 = @intCast(count);
            const before = .{ map.count(), map.capacity(), map.getPtr(.{ .number = 0 }), heap.live_bytes };
            const entry = for (0..10) |allowance| {
                heap.allowance = allowance;
                if (map.getOrPutValue(.{ .number = number }, .{ .number = ~number })) |entry| break entry else |_| {}
                try expectEqual(
                    before,
                    @TypeOf(before){ map.count(), map.capacity(), map.getPtr(.{ .number = 0 }), heap.live_bytes },
                );
                map.unmanaged.pointer_stability.assertUnlocked();
            } else return error.NeverSucceeded;
            // Through `volatile`, or the compiler would assume the answer.
            var addresses = [_]usize{ @intFromPtr(entry.key_ptr), @intFromPtr(entry.value_ptr) };
            const seen: *volatile [2]usize = &addresses;
            try expectEqual(0, seen[0] % pair[0] + seen[1] % pair[1]);
        }
        try testing.expect(heap.refusals > heap.remaps and (heap.remaps > 0) == can_remap);
        for (0..700) |count| {
            try expectEqual(~@as(u32, @intCast(count)), map.get(.{ .number = @intCast(count) }).?.number);
        }
    };
}

const Floats = struct {
    pub fn hash(_: Floats, key: f64) u64 {
        return @bitCast(key);
    }
    pub fn eql(_: Floats, a: f64, b: f64) bool {
        return a == b;
    }
};

const OrderedFloats = struct {
    pub fn hash(_: OrderedFloats, key: f64) u32 {
        return @truncate(@as(u64, @bitCast(key)) >> 32);
    }
    pub fn eql(_: OrderedFloats, a: f64, b: f64, _: usize) bool {
        return a == b;
    }
};

test "keys that equal nothing come once from a flat map, can be removed, and not after a clear" {
    var map: ziron.HashMapUnmanaged(f64, usize, Floats, 80) = .empty;
    defer map.deinit(gpa);
    for (0..300) |id| try map.put(gpa, std.math.nan(f64), id);
    try testing.expect(!map.remove(std.math.nan(f64)));
    var seen: [300]u8 = @splat(0);
    var entries = map.iterator();
    while (entries.next()) |entry| {
        seen[entry.value_ptr.*] += 1;
        if (entry.value_ptr.* >= 100) map.removeByPtr(entry.key_ptr);
    }
    try testing.expect(std.mem.allEqual(u8, &seen, 1));
    try expectEqual(100, map.count());

    entries = map.iterator();
    try testing.expect(entries.next() != null);
    map.clearRetainingCapacity();
    try expectEqual(null, entries.next());
}

test "keys that equal nothing keep their order, and can be removed by position" {
    var map: ziron.array_hash_map.Custom(f64, usize, OrderedFloats, false) = .empty;
    defer map.deinit(gpa);
    for (0..300) |id| try map.put(gpa, std.math.nan(f64), id);
    try testing.expect(!map.swapRemove(std.math.nan(f64)));
    map.orderedRemoveAt(0);
    map.swapRemoveAt(0);
    try map.put(gpa, 1.5, 299);
    try expectEqual(298, map.getIndex(1.5));
    for (0..298) |popped| try expectEqual(299 - popped, map.pop().?.value);
    try testing.expectEqualSlices(usize, &.{299}, map.values());
}

test "padding is no part of a key, for any of the contexts" {
    const Key = struct { odd: u36, maybe: ?u16, flag: bool };
    const secret: [16]u8 = @splat(9);
    inline for (.{
        ziron.AutoArrayHashMap(Key, void).init(gpa),
        ziron.AutoHashMap(Key, void).init(gpa),
        ziron.ArrayHashMap(Key, void, ziron.array_hash_map.FastContext(Key), true).init(gpa),
        ziron.HashMap(Key, void, ziron.hash_map.FastContext(Key), 80).init(gpa),
        ziron.HashMap(Key, void, ziron.hash_map.SeededContext(Key), 80).initContext(gpa, .{ .secret = secret }),
    }) |empty| {
        var map = empty;
        defer map.deinit();
        try map.ensureTotalCapacity(100);
        for (0..50) |garbage| {
            var key: Key = undefined;
            @memset(std.mem.asBytes(&key), @intCast(garbage * 5));
            key.odd, key.maybe, key.flag = .{ 77, null, true };
            try map.put(key, {});
        }
        try expectEqual(1, map.count());
    }
}

test "memory follows the count after deleting nearly all and shrinking" {
    inline for (both) |Map| {
        var counting: testing.FailingAllocator = .init(gpa, .{});
        var map: Map = .initContext(counting.allocator(), .{});
        defer map.deinit();
        try fill(&map, 30_000);
        for (300..30_000) |key| try testing.expect(remove(&map, key));
        if (Map == Flat) try map.shrinkToFit() else map.shrinkAndFree(300);
        try expectFilled(map, 300);
        try testing.expect(counting.allocated_bytes - counting.freed_bytes < 300 * 40);
    }
}

test "rehash finds keys that were changed in place" {
    var map: Flat = .initContext(gpa, .{});
    defer map.deinit();
    for (0..424) |key| try map.put(key + 1000, key + 1);
    var keys = map.keyIterator();
    while (keys.next()) |key| key.* -= 1000;
    map.rehash();
    try expectFilled(map, 424);
}

test "a value may hold a map of its own type" {
    const Tree = struct {
        ordered: ziron.StringArrayHashMapUnmanaged(@This()) = .empty,
        flat: ziron.StringHashMapUnmanaged(@This()) = .empty,
    };
    var root: Tree = .{};
    defer root.ordered.deinit(gpa);
    defer root.flat.deinit(gpa);
    try root.ordered.put(gpa, "left", .{});
    try root.flat.put(gpa, "right", .{});
    try expectEqual(0, root.ordered.get("left").?.flat.count() + root.flat.get("right").?.ordered.count());
}

test "a flat map's iterator starts again when its index is reset" {
    var map: Flat = .initContext(gpa, .{});
    defer map.deinit();
    try fill(&map, 3);
    var entries = map.iterator();
    const first = entries.next();
    entries.index = 0;
    try expectEqual(first, entries.next());
}

test "batches on a map large enough to overlap them" {
    inline for (both) |Map| {
        var map: Map = .initContext(gpa, .{});
        defer map.deinit();
        try fill(&map, 33_000);
        var keys: [1000]u64 = undefined;
        var found: [1000]?u64 = undefined;
        for (&keys, 0..) |*key, nth| key.* = nth * 7919 % 66_000;
        map.getBatch(&keys, &found);
        for (keys, found) |key, value| try expectEqual(if (key < 33_000) key + 1 else null, value);
        if (Map == Ordered) {
            var indexes: [1000]?usize = undefined;
            map.getIndexBatch(&keys, &indexes);
            for (keys, indexes) |key, index| {
                try expectEqual(if (key < 33_000) @as(usize, @intCast(key)) else null, index);
            }
        }
    }
}
