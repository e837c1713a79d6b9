//! Random mixes of every operation, on our ordered map and on std's.

const std = @import("std");
const ziron = @import("ziron");
const contexts = @import("support/contexts.zig");
const invariants = @import("support/invariants.zig");
const twins = @import("support/twins.zig");
const testing = std.testing;
const gpa = testing.allocator;

/// Orders entries by a few bits of the key's hash, so that many tie.
fn ByFewBits(comptime Map: type, comptime Context: type, comptime total: bool) type {
    return struct {
        map: *const Map,
        ctx: Context,

        pub fn lessThan(self: @This(), a: usize, b: usize) bool {
            const keys = self.map.keys();
            if (!total) return self.ctx.hash(keys[a]) % 4 < self.ctx.hash(keys[b]) % 4;
            return switch (@TypeOf(keys[a])) {
                []const u8 => std.mem.lessThan(u8, keys[a], keys[b]),
                ?u32 => keys[b] != null and (keys[a] == null or keys[a].? < keys[b].?),
                twins.Padded => keys[a].high * 8 + keys[a].low < keys[b].high * 8 + keys[b].low,
                else => keys[a] < keys[b],
            };
        }
    };
}

fn run(comptime K: type, comptime V: type, comptime store_hash: bool, ctx: anytype, seed: u64) !void {
    const Context = @TypeOf(ctx);
    const Theirs = std.ArrayHashMapUnmanaged(K, V, Context, store_hash);
    const Ours = ziron.ArrayHashMapUnmanaged(K, V, Context, store_hash);
    const suffix = if (@sizeOf(Context) == 0) "" else "Context";
    const tail = if (@sizeOf(Context) == 0) .{} else .{ctx};
    const adapter: contexts.ByPointer(K, Context, true) = .{ .inner = ctx };

    var maps: twins.Twins(Theirs, Ours) = .{ .theirs = .empty, .ours = .empty };
    if (@hasField(Context, "work")) maps.work = ctx.work;
    defer maps.theirs.deinit(gpa);
    defer maps.ours.deinit(gpa);
    var generator: std.Random.DefaultPrng = .init(seed);
    const random = generator.random();
    const key_count = ([_]usize{ 12, 40, 150, 700 })[@intCast(seed % 4)];
    const insert_share = random.intRangeAtMost(u8, 55, 92);

    for (0..1500) |_| {
        const key = twins.make(K, random.uintLessThan(usize, key_count));
        const value = twins.make(V, random.uintLessThan(usize, 2048));
        const len = maps.theirs.count();
        const at = random.uintLessThan(usize, @max(len, 1));
        const rarely = random.uintLessThan(u8, 12) == 0;
        const scanned_alone, const strays = .{ onlyOursScans(&maps), maps.stray_comparisons };
        defer if (!store_hash and (scanned_alone or onlyOursScans(&maps))) {
            maps.stray_comparisons = strays;
        };
        if (random.uintLessThan(u8, 100) < insert_share) {
            try maps.commonStep(random, key, value, adapter, suffix, tail);
        } else switch (random.uintLessThan(u8, 24)) {
            inline 0...7 => |nth| if (len > 0) {
                const theirs, const ours = .{ lastEntry(&maps.theirs), lastEntry(&maps.ours) };
                if (nth < 4) {
                    const name = .{ "swapRemove", "orderedRemove", "fetchSwapRemove", "fetchOrderedRemove" }[nth];
                    if (random.boolean()) {
                        try maps.remove(name ++ suffix, .{key} ++ tail, theirs, ours);
                    } else try maps.remove(name ++ suffix ++ "Adapted", .{ &key, adapter } ++ tail, theirs, ours);
                } else switch (nth) {
                    4 => try maps.remove("swapRemoveAt" ++ suffix, .{at} ++ tail, theirs, ours),
                    5 => try maps.remove("orderedRemoveAt" ++ suffix, .{at} ++ tail, theirs, ours),
                    6 => try maps.remove("orderedRemoveAt" ++ suffix, .{len -| 3} ++ tail, theirs, ours),
                    else => try maps.remove("pop" ++ suffix, tail, theirs, ours),
                }
            } else {
                try maps.call("swapRemove" ++ suffix, .{key} ++ tail);
                try maps.call("pop" ++ suffix, tail);
            },
            8 => if (len > 0) {
                try maps.call("orderedRemoveAtMany" ++ suffix, .{ gpa, &[_]usize{ at / 3, at / 2, at } } ++ tail);
                // This call leaves std's index stale in a map that was shrunk to a few entries.
                if (len < 40) maps.theirs = try rebuilt(maps.theirs, ctx);
            },
            9 => try maps.call("shrinkRetainingCapacity" ++ suffix, .{if (rarely) at else len -| 2} ++ tail),
            10 => try maps.call("shrinkAndFree" ++ suffix, .{ gpa, if (rarely) at else len -| 1 } ++ tail),
            11 => if (rarely) try maps.call("clearRetainingCapacity", .{}),
            12 => if (rarely) try maps.call("clearAndFree", .{gpa}),
            13 => try maps.call("ensureTotalCapacity" ++ suffix, .{ gpa, at * 2 } ++ tail),
            14 => inline for (.{ &maps.theirs, &maps.ours }) |map| {
                map.sortContext(ByFewBits(@TypeOf(map.*), Context, false){ .map = map, .ctx = ctx }, ctx);
            },
            15 => inline for (.{ &maps.theirs, &maps.ours }) |map| {
                map.sortUnstableContext(ByFewBits(@TypeOf(map.*), Context, true){ .map = map, .ctx = ctx }, ctx);
            },
            16 => try maps.clone(ctx),
            17, 18 => if (len > 0 and !maps.theirs.containsContext(key, ctx)) {
                // Older versions of std drop the context in `setKey`, so theirs goes the long way.
                maps.theirs.keys()[at] = key;
                maps.theirs = try rebuilt(maps.theirs, ctx);
                if (comptime @import("builtin").zig_version.minor < 17) {
                    try maps.ours.setKeyContext(gpa, at, key, ctx);
                } else maps.ours.setKeyContext(at, key, ctx);
            },
            19 => if (!maps.theirs.containsContext(key, ctx)) {
                try maps.ours.entries.append(gpa, .{ .hash = undefined, .key = key, .value = value });
                try maps.ours.reIndexContext(gpa, ctx);
                try maps.theirs.putContext(gpa, key, value, ctx);
            },
            else => |choice| {
                var keys: [150]K = undefined;
                var values: [150]V = undefined;
                const count = random.uintAtMost(usize, if (choice == 20 and !rarely) 5 else 150);
                for (&keys, &values, 0..) |*k, *v, nth| {
                    k.*, v.* = .{ twins.make(K, random.uintLessThan(usize, key_count)), twins.make(V, nth) };
                }
                if (choice == 20) {
                    try maps.ours.putBatchContext(gpa, keys[0..count], values[0..count], ctx);
                    for (keys[0..count], values[0..count]) |k, v| try maps.theirs.putContext(gpa, k, v, ctx);
                }
                var found: [150]?V = undefined;
                var indexes: [150]?usize = undefined;
                maps.ours.getBatchContext(keys[0..count], found[0..count], ctx);
                maps.ours.getIndexBatchContext(keys[0..count], indexes[0..count], ctx);
                for (keys[0..count], 0..) |k, nth| {
                    try twins.expectSame(maps.theirs.getContext(k, ctx), found[nth]);
                    try twins.expectSame(maps.theirs.getIndexContext(k, ctx), indexes[nth]);
                }
            },
        }
        try maps.call("getIndex" ++ suffix, .{key} ++ tail);
        try maps.call("keys", .{});
        try maps.call("values", .{});
        try testing.expect(maps.ours.capacity() >= maps.ours.count());
        try invariants.expectSoundOrdered(&maps.ours);
        if (rarely) {
            var entries = maps.ours.iterator();
            for (0..maps.ours.count()) |index| {
                try testing.expectEqual(index, maps.ours.getIndexContext(entries.next().?.key_ptr.*, ctx));
            }
            try testing.expect(entries.next() == null);
        }
    }
    const their_strays, const our_strays = maps.stray_comparisons;
    try testing.expect(if (store_hash) their_strays + our_strays == 0 else our_strays <= their_strays);
    try testing.expect(maps.poisonings > 0 or !std.debug.runtime_safety);
}

/// `shrinkAndFree` may leave ours to scan where std keeps its index.
fn onlyOursScans(maps: anytype) bool {
    return maps.ours.index_header == null and maps.theirs.index_header != null;
}

fn lastEntry(map: anytype) @TypeOf(map.*).Entry {
    return .{ .key_ptr = &map.keys()[map.count() - 1], .value_ptr = &map.values()[map.count() - 1] };
}

fn rebuilt(map: anytype, ctx: anytype) !@TypeOf(map) {
    var old = map;
    defer old.deinit(gpa);
    var new: @TypeOf(map) = .empty;
    for (old.keys(), old.values()) |key, value| try new.putContext(gpa, key, value, ctx);
    return new;
}

test "integers and strings with std's contexts" {
    for (0..8) |seed| {
        try run(u32, u8, false, std.array_hash_map.AutoContext(u32){}, seed);
        try run([]const u8, void, true, std.array_hash_map.StringContext{}, seed);
    }
}

test "keys with padding" {
    for (0..4) |seed| {
        try run(u24, u32, false, std.array_hash_map.AutoContext(u24){}, seed);
        try run(?u32, u8, true, std.array_hash_map.AutoContext(?u32){}, seed);
        try run(twins.Padded, u32, true, std.array_hash_map.AutoContext(twins.Padded){}, seed);
    }
}

test "hashes of every quality, stored or not" {
    var work: contexts.Work = .{};
    for (std.enums.values(contexts.Quality), 0..) |quality, nth| for (0..if (quality == .constant) 3 else 4) |seed| {
        try run(u64, u64, false, contexts.Ordered{ .quality = quality, .work = &work }, nth * 8 + seed);
        try run(u64, u16, true, contexts.Ordered{ .quality = quality, .work = &work }, nth * 8 + seed + 4);
    };
}
