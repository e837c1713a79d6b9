//! The incremental map against std's, with cursors open throughout.

const std = @import("std");
const incremental_map = @import("ziron").incremental_map;
const contexts = @import("support/contexts.zig");
const invariants = @import("support/invariants.zig");
const gpa = std.testing.allocator;
const expect = std.testing.expect;
const expectEqual = std.testing.expectEqual;

/// A cursor, with what it has returned and what it must yet return. Entries are named by the step
/// that added them.
fn Walk(comptime Map: type) type {
    return struct {
        cursor: Map.Cursor,
        began: u32,
        seen: std.AutoHashMapUnmanaged(u32, void) = .empty,
        has_ended: bool = false,

        fn step(walk: *@This(), map: *const Map, model: anytype) !void {
            const entry = walk.cursor.next(map) orelse {
                var values = model.valueIterator();
                if (!walk.has_ended) while (values.next()) |value| {
                    try expect(value[0] >= walk.began or walk.seen.contains(value[0]));
                };
                walk.has_ended = true;
                return;
            };
            try expect(!walk.has_ended);
            try expectEqual(model.get(entry.key_ptr.*), entry.value_ptr.*);
            try expectEqual(null, try walk.seen.fetchPut(gpa, entry.value_ptr[0], {}));
        }
    };
}

fn runModel(comptime words: usize, ctx: contexts.Flat, key_count: u64, steps: u32, seed: u64) !void {
    const Value = [words]u32;
    const Map = incremental_map.Custom(u64, Value, contexts.Flat);
    const by_pointer: contexts.ByPointer(u64, contexts.Flat, false) = .{ .inner = ctx };
    var prng: std.Random.DefaultPrng = .init(seed);
    const random = prng.random();
    var map: Map = .initSeed(seed);
    defer map.deinit(gpa);
    var model: std.AutoHashMapUnmanaged(u64, Value) = .empty;
    defer model.deinit(gpa);
    var walks: [3]Walk(Map) = @splat(.{ .cursor = map.cursor(), .began = 0 });
    defer for (&walks) |*walk| walk.seen.deinit(gpa);

    for (0..steps) |index| {
        const now: u32 = @intCast(index);
        const key = random.uintLessThan(u64, key_count);
        const old = model.get(key);
        var value: Value = @splat(random.int(u32));
        value[0] = if (old) |present| present[0] else now;
        // The map swells and ebbs, so that tables both split and merge.
        const is_growing = index * 6 / steps % 3 != 2;
        if (random.uintLessThan(u8, 10) < @as(u8, if (is_growing) 9 else 1)) {
            switch (random.uintLessThan(u8, 4)) {
                0 => try map.putContext(gpa, key, value, ctx),
                1 => try expectEqual(
                    old,
                    if (try map.fetchPutContext(gpa, key, value, ctx)) |pair| pair.value else null,
                ),
                2 => {
                    const result = try map.getOrPutAdapted(gpa, &key, by_pointer);
                    try expectEqual(old != null, result.found_existing);
                    result.key_ptr.* = key;
                    result.value_ptr.* = value;
                },
                else => if (old == null) try map.putNoClobberContext(gpa, key, value, ctx) else {
                    const entry = try map.getOrPutValueContext(gpa, key, value, ctx);
                    try expectEqual(old, entry.value_ptr.*);
                    entry.value_ptr.* = value;
                },
            }
            try model.put(gpa, key, value);
        } else {
            switch (random.uintLessThan(u8, 3)) {
                0 => try expectEqual(old != null, map.removeContext(key, ctx)),
                1 => try expectEqual(old, if (map.fetchRemoveAdapted(&key, by_pointer)) |pair| pair.value else null),
                else => if (map.getKeyPtrContext(key, ctx)) |key_ptr| map.removeByPtrContext(key_ptr, ctx),
            }
            _ = model.remove(key);
        }
        switch (random.uintLessThan(u32, steps / 8)) {
            0, 1 => try map.shrinkToFit(gpa),
            2 => try map.ensureUnusedCapacity(gpa, 3000),
            3 => {
                const copy = try map.clone(gpa);
                map.deinit(gpa);
                map = copy;
            },
            else => {},
        }
        if (index == steps / 5 * 2) {
            if (seed % 2 == 0) map.clearRetainingCapacity() else map.clearAndFree(gpa);
            model.clearRetainingCapacity();
        }
        for (&walks, 1..) |*walk, pace| {
            if (model.count() == 0) walk.has_ended = true;
            if (index % pace == 0) try walk.step(&map, model);
            if (walk.has_ended and random.uintLessThan(u8, 50) == 0) {
                walk.seen.deinit(gpa);
                walk.* = .{ .cursor = map.cursor(), .began = now + 1 };
            }
        }
        const probe = random.uintLessThan(u64, key_count);
        try expectEqual(model.get(probe), map.getContext(probe, ctx));
        try expectEqual(model.count(), map.count());
        if (index % 256 == 0) try invariants.expectSoundIncremental(&map);
    }
    var entries = map.iterator();
    while (entries.next()) |entry| try expectEqual(model.fetchRemove(entry.key_ptr.*).?.value, entry.value_ptr.*);
    try expectEqual(0, model.count());
}

test "the map and its cursors agree with a model" {
    try runModel(2, .{ .quality = .good }, 8000, 40_000, 1);
    try runModel(2, .{ .quality = .constant }, 60, 3000, 2);
    try runModel(26, .{ .quality = .identity }, 2500, 15_000, 3);
    try runModel(26, .{ .quality = .weak }, 900, 6000, 4);
    try runModel(40, .{ .quality = .good }, 3000, 12_000, 6);
}
