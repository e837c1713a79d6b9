//! Random mixes of every operation, on our flat map and on std's.

const std = @import("std");
const ziron = @import("ziron");
const contexts = @import("support/contexts.zig");
const invariants = @import("support/invariants.zig");
const twins = @import("support/twins.zig");
const testing = std.testing;
const gpa = testing.allocator;

fn run(comptime K: type, comptime V: type, comptime max_load: u64, ctx: anytype, seed: u64) !void {
    const Context = @TypeOf(ctx);
    const suffix = if (@sizeOf(Context) == 0) "" else "Context";
    const tail = if (@sizeOf(Context) == 0) .{} else .{ctx};
    const adapter: contexts.ByPointer(K, Context, false) = .{ .inner = ctx };

    var maps: twins.Twins(
        std.HashMapUnmanaged(K, V, Context, max_load),
        ziron.HashMapUnmanaged(K, V, Context, max_load),
    ) = .{ .theirs = .empty, .ours = .empty };
    defer maps.theirs.deinit(gpa);
    defer maps.ours.deinit(gpa);
    var generator: std.Random.DefaultPrng = .init(seed);
    const random = generator.random();
    const key_count = ([_]usize{ 12, 40, 150, 700 })[@intCast(seed % 4)];
    const insert_share = random.intRangeAtMost(u8, 50, 90);

    for (0..2000) |_| {
        const key = twins.make(K, random.uintLessThan(usize, key_count));
        const value = twins.make(V, random.uintLessThan(usize, 2048));
        const rarely = random.uintLessThan(u8, 16) == 0;
        if (random.uintLessThan(u8, 100) < insert_share) {
            try maps.commonStep(random, key, value, adapter, suffix, tail);
        } else switch (random.uintLessThan(u8, 14)) {
            0, 1 => try remove(&maps, "remove" ++ suffix, .{key} ++ tail, key, ctx),
            2 => try remove(&maps, "fetchRemove" ++ suffix, .{key} ++ tail, key, ctx),
            3 => try remove(&maps, "removeAdapted", .{ &key, adapter }, key, ctx),
            4 => try remove(&maps, "fetchRemoveAdapted", .{ &key, adapter }, key, ctx),
            5 => inline for (.{ &maps.theirs, &maps.ours }) |map| {
                if (map.getKeyPtrContext(key, ctx)) |key_ptr| map.removeByPtr(key_ptr);
            },
            6 => if (rarely) try maps.call("clearRetainingCapacity", .{}),
            7 => if (rarely) try maps.call("clearAndFree", .{gpa}),
            8 => try maps.call(
                "ensureTotalCapacity" ++ suffix,
                .{ gpa, random.uintAtMost(u32, maps.theirs.count() * 5) } ++ tail,
            ),
            9 => try maps.ours.shrinkToFitContext(gpa, ctx),
            10 => maps.ours.rehash(ctx),
            11 => try maps.clone(ctx),
            12 => {
                // Remove entries behind, at and ahead of the iterator.
                var entries = maps.ours.iterator();
                while (entries.next()) |entry| {
                    try testing.expect(maps.theirs.containsContext(entry.key_ptr.*, ctx));
                    if (random.uintLessThan(u8, 30) != 0) continue;
                    const victim = if (random.boolean()) entry.key_ptr.* else twins.make(
                        K,
                        random.uintLessThan(usize, key_count),
                    );
                    try maps.call("remove" ++ suffix, .{victim} ++ tail);
                }
            },
            else => {
                var keys: [150]K = undefined;
                var found: [150]?V = undefined;
                const count = random.uintAtMost(usize, 150);
                for (&keys) |*k| k.* = twins.make(K, random.uintLessThan(usize, key_count));
                maps.ours.getBatchContext(keys[0..count], found[0..count], ctx);
                for (keys[0..count], found[0..count]) |k, v| try twins.expectSame(maps.theirs.getContext(k, ctx), v);
            },
        }
        try maps.call("count", .{});
        try maps.call("get" ++ suffix, .{key} ++ tail);
        try invariants.expectSoundFlat(&maps.ours);
        if (rarely) try expectSameEntries(&maps.theirs, &maps.ours, ctx);
    }
    try testing.expect(maps.poisonings > 0 or !std.debug.runtime_safety);
}

fn remove(maps: anytype, comptime name: []const u8, args: anytype, key: anytype, ctx: anytype) !void {
    const theirs = maps.theirs.getEntryContext(key, ctx) orelse return maps.call(name, args);
    try maps.remove(name, args, theirs, maps.ours.getEntryContext(key, ctx).?);
}

fn expectSameEntries(theirs: anytype, ours: anytype, ctx: anytype) !void {
    var unseen = try theirs.cloneContext(gpa, ctx);
    defer unseen.deinit(gpa);
    var entries = ours.iterator();
    var keys = ours.keyIterator();
    var values = ours.valueIterator();
    while (entries.next()) |entry| {
        try testing.expectEqual(entry.key_ptr, keys.next());
        try testing.expectEqual(entry.value_ptr.*, values.next().?.*);
        try testing.expectEqual(entry.value_ptr.*, ours.getContext(entry.key_ptr.*, ctx));
        try testing.expectEqual(unseen.fetchRemoveContext(entry.key_ptr.*, ctx).?.value, entry.value_ptr.*);
    }
    try testing.expect(unseen.count() == 0);
    try testing.expect(entries.next() == null and keys.next() == null and values.next() == null);
}

test "integers, strings and structs with std's contexts" {
    for (0..8) |seed| {
        try run(u32, u8, 80, std.hash_map.AutoContext(u32){}, seed);
        try run([]const u8, void, 80, std.hash_map.StringContext{}, seed);
        try run(twins.Padded, u64, 30, std.hash_map.AutoContext(twins.Padded){}, seed);
    }
}

test "hashes of every quality" {
    for (std.enums.values(contexts.Quality), 0..) |quality, nth| for (0..if (quality == .constant) 3 else 4) |seed| {
        try run(u64, u64, 80, contexts.Flat{ .quality = quality }, nth * 4 + seed);
    };
}
