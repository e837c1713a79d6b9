//! What only the ordered map must get right.

const std = @import("std");
const ziron = @import("ziron");
const contexts = @import("support/contexts.zig");
const Stingy = @import("support/Stingy.zig");
const testing = std.testing;
const gpa = testing.allocator;
const expectEqual = testing.expectEqual;

test "insert n and pop n" {
    for ([_][2]usize{ .{ 0, 301 }, .{ 65_535, 65_538 } }) |range| for (range[0]..range[1]) |count| {
        var map: ziron.array_hash_map.Auto(usize, u8) = .empty;
        defer map.deinit(gpa);
        for (0..count) |key| try map.put(gpa, key, @truncate(key));
        for (0..count) |popped| {
            const last = count - 1 - popped;
            try expectEqual(last / 2, map.getIndex(last / 2));
            const pair = map.pop().?;
            try testing.expect(pair.key == last and pair.value == last % 256 and !map.contains(last));
        }
        try expectEqual(null, map.pop());
    };
}

/// Names kept outside the map, which knows them only by their index.
const Names = struct {
    list: *const std.ArrayList([8]u8),

    pub fn hash(_: Names, name: [8]u8) u32 {
        return ziron.array_hash_map.hashString(&name);
    }

    pub fn eql(self: Names, name: [8]u8, _: void, index: usize) bool {
        return std.mem.eql(u8, &name, &self.list.items[index]);
    }
};

test "a million outside strings are interned in a map of nothing" {
    var list: std.ArrayList([8]u8) = .empty;
    defer list.deinit(gpa);
    var map: ziron.array_hash_map.Custom(void, void, void, true) = .empty;
    defer map.deinit(gpa);
    for (0..1_100_000) |step| {
        const name = std.mem.toBytes(@as(u64, step % 1_000_000));
        const result = try map.getOrPutAdapted(gpa, name, Names{ .list = &list });
        try testing.expect(result.found_existing == (step >= 1_000_000) and result.index == step % 1_000_000);
        if (!result.found_existing) try list.append(gpa, name);
    }
}

test "removing half in one call is linear" {
    var work: contexts.Work = .{};
    const ctx: contexts.Ordered = .{ .work = &work };
    var map: ziron.array_hash_map.Custom(u64, void, contexts.Ordered, false) = .empty;
    defer map.deinit(gpa);
    const doomed = try gpa.alloc(usize, 50_000);
    defer gpa.free(doomed);
    for (doomed, 0..) |*index, nth| index.* = 2 * nth;
    for (0..100_000) |key| try map.putContext(gpa, key, {}, ctx);
    work = .{};
    try map.orderedRemoveAtManyContext(testing.failing_allocator, doomed, ctx);
    try testing.expect(work.hashes + work.comparisons <= 50_000);
    // One pass writes nothing past the new end. Closing each gap in turn would shift all of that.
    for (map.keys().ptr[50_000..100_000], 50_000..) |left, key| try expectEqual(key, left);
    for (0..100_000) |key| try expectEqual(if (key % 2 == 1) key / 2 else null, map.getIndexContext(key, ctx));
}

test "entries may be resized and filled directly" {
    inline for (.{ false, true }) |store_hash| {
        var map: ziron.array_hash_map.Custom(u32, u32, std.array_hash_map.AutoContext(u32), store_hash) = .empty;
        defer map.deinit(gpa);
        for ([_]u32{ 4, 5000, 3, 90, 0, 40 }) |len| {
            map.entries.clearAndFree(gpa);
            try map.entries.resize(gpa, len);
            for (map.keys(), 0..) |*key, index| key.* = @intCast(len * 10_000 + index);
            try map.reIndex(gpa);
            try expectEqual(map.entries.capacity, map.capacity());
            for (0..5000) |index| {
                try expectEqual(if (index < len) index else null, map.getIndex(@intCast(len * 10_000 + index)));
            }
        }
        try map.reinit(gpa, &.{ 7, 8 }, &.{});
        try testing.expect(map.getIndex(8) == 1 and !map.contains(400_000));
    }
}

test "growth in place keeps every array" {
    var map: ziron.array_hash_map.Custom(u32, [3]u64, std.array_hash_map.AutoContext(u32), true) = .empty;
    defer map.deinit(std.heap.page_allocator);
    for (0..100_000) |key| try map.put(std.heap.page_allocator, @intCast(key), @splat(key));
    for (0..100_000) |key| try expectEqual(@as([3]u64, @splat(key)), map.get(@intCast(key)));
}

test "the managed map forwards adapted calls and sorting" {
    var map = ziron.array_hash_map.Auto(u32, u32).empty.promote(gpa);
    defer map.deinit();
    const adapter: contexts.ByPointer(u32, std.array_hash_map.AutoContext(u32), true) = .{ .inner = .{} };
    for (0..100) |number| {
        const key: u32 = @intCast(99 - number);
        const result = try map.getOrPutAdapted(&key, adapter);
        result.key_ptr.*, result.value_ptr.* = .{ key, key * 2 };
    }
    map.sort(struct {
        keys: []u32,

        pub fn lessThan(self: @This(), a: usize, b: usize) bool {
            return self.keys[a] < self.keys[b];
        }
    }{ .keys = map.keys() });
    try expectEqual(10, map.fetchOrderedRemoveAdapted(&@as(u32, 5), adapter).?.value);
    try testing.expect(map.swapRemoveAdapted(&@as(u32, 0), adapter));
    try testing.expectEqualSlices(u32, &.{ 99, 1, 2, 3, 4, 6 }, map.keys()[0..6]);
    var fast = try map.cloneWithContext(ziron.array_hash_map.FastContext(u32){});
    defer fast.deinit();
    try expectEqual(map.getIndexAdapted(&@as(u32, 50), adapter).?, fast.getIndex(50));
}

test "the opt-in contexts tell strings of every length apart, and the secret matters" {
    const Fast = ziron.array_hash_map.FastContext([]const u8);
    const Seeded = ziron.array_hash_map.SeededContext([]const u8);
    var hashes: std.AutoHashMapUnmanaged(u32, void) = .empty;
    defer hashes.deinit(gpa);
    var made: usize = 0;
    for (1..70) |len| for (0..len + 1) |changed| {
        var text: [70]u8 = @splat(0);
        text[changed] = 1;
        try hashes.put(gpa, (Fast{}).hash(text[0..len]), {});
        for (0..2) |secret| try hashes.put(gpa, (Seeded{ .secret = @splat(@intCast(secret)) }).hash(text[0..len]), {});
        made += 3;
    };
    try expectEqual(made, hashes.count());
}

test "a word equal to a constant of the fast hash does not blank the other" {
    const Fast = ziron.array_hash_map.FastContext([]const u8);
    const first = 0x6a09_e667_f3bc_c909;
    // The second factor also takes in the length.
    const second = 0xbb67_ae85_84ca_a73b ^ (@as(u64, first) *% 16);
    for ([_]u64{ first, second }, 0..) |constant, fixed| {
        var hashes: std.AutoHashMapUnmanaged(u32, void) = .empty;
        defer hashes.deinit(gpa);
        for (0..1000) |other| {
            var words: [2]u64 = @splat(@as(u64, other) << 40);
            words[fixed] = constant;
            var text: [16]u8 = undefined;
            for ([_]u64{ words[0] >> 32, words[1], words[1] >> 32, words[0] }, 0..) |part, nth| {
                std.mem.writeInt(u32, text[4 * nth ..][0..4], @truncate(part), .little);
            }
            try hashes.put(gpa, (Fast{}).hash(&text), {});
        }
        try expectEqual(1000, hashes.count());
    }
}

test "growth and clone notice entries that were dropped or added directly" {
    var map: ziron.array_hash_map.Auto(u32, void) = .empty;
    defer map.deinit(gpa);
    for (0..150) |key| try map.put(gpa, @intCast(key), {});
    map.entries.shrinkRetainingCapacity(100);
    try map.entries.append(gpa, .{ .hash = {}, .key = 1000, .value = {} });

    var copy = try map.clone(gpa);
    defer copy.deinit(gpa);
    try map.ensureTotalCapacity(gpa, 161);
    for ([_]@TypeOf(map){ map, copy }) |each| {
        for (0..150) |key| try expectEqual(key < 100, each.contains(@intCast(key)));
        try expectEqual(100, each.getIndex(1000));
    }
}

test "reIndex asks for the largest index when the entries have more room than that" {
    if (@sizeOf(usize) < 8) return error.SkipZigTest;
    var map: ziron.array_hash_map.Auto(void, void) = .empty;
    map.entries.capacity = 3_000_000_000;
    var heap: Stingy = .{ .allowance = 0 };
    try testing.expectError(error.OutOfMemory, map.reIndex(heap.allocator()));
    try expectEqual(1, heap.refusals);
}

test "the stored hashes of eight-byte keys are std's" {
    var generator: std.Random.DefaultPrng = .init(8);
    inline for (.{ u64, i64, [8]u8, [2]u32 }) |K| {
        const Context = std.array_hash_map.AutoContext(K);
        var map: ziron.array_hash_map.Custom(K, void, Context, true) = .empty;
        defer map.deinit(gpa);
        for (0..100) |_| try map.put(gpa, std.mem.bytesToValue(K, &std.mem.toBytes(generator.random().int(u64))), {});
        for (map.keys(), map.entries.items(.hash)) |key, hash| try expectEqual(Context.hash(.{}, key), hash);
    }
}
