//! Faults that maps like the incremental one are prone to.

const std = @import("std");
const ziron = @import("ziron");
const contexts = @import("support/contexts.zig");
const Pages = @import("support/Pages.zig");
const Stingy = @import("support/Stingy.zig");
const incremental_map = ziron.incremental_map;
const testing = std.testing;
const gpa = testing.allocator;
const expect = testing.expect;
const expectEqual = testing.expectEqual;

const Numbers = incremental_map.Auto(u64, u64);

fn fill(map: anytype, allocator: std.mem.Allocator, end: u64) !void {
    for (map.count()..@intCast(end)) |key| try map.putNoClobber(allocator, key, key);
}

test "every call of the flat map is here, but those that rest on reserved room or on rehashing" {
    const Flat = ziron.hash_map.AutoHashMapUnmanaged(u64, u64);
    const left_out = .{ "AssumeCapacity", "Managed", "promote", "rehash" };
    @setEvalBranchQuota(100_000);
    inline for (comptime @import("support/reflect.zig").declNames(Flat)) |name| {
        const is_left_out = comptime for (left_out) |word| {
            if (std.mem.indexOf(u8, name, word) != null) break true;
        } else false;
        if (is_left_out == @hasDecl(Numbers, name)) @compileError(name);
    }
    testing.refAllDecls(Numbers);
}

test "a cache that evicts its iterator's first entry does not grow" {
    var stingy: Stingy = .{};
    var map: Numbers = .empty;
    defer map.deinit(stingy.allocator());
    try fill(&map, stingy.allocator(), 20_000);
    const bytes = stingy.live_bytes;
    for (20_000..200_000) |key| {
        var keys = map.keyIterator();
        try expect(map.remove(keys.next().?.*));
        try map.putNoClobber(stingy.allocator(), key, key);
    }
    try expectEqual(bytes, stingy.live_bytes);
}

test "strings, batches and another context" {
    var words: incremental_map.String(u8) = .empty;
    defer words.deinit(gpa);
    try words.put(gpa, "one", 1);
    try expectEqual(1, (try words.getOrPutValue(gpa, "one", 2)).value_ptr.*);
    try testing.expectEqualStrings("one", words.getKey("one").?);
    try expect(words.contains("one") and words.getPtr("two") == null and words.getEntry("two") == null);

    var map: Numbers = .empty;
    defer map.deinit(gpa);
    try fill(&map, gpa, 5000);
    var keys: [100]u64 = undefined;
    var values: [100]?u64 = undefined;
    for (&keys, 0..) |*key, nth| key.* = nth * 77;
    map.getBatch(&keys, &values);
    for (keys, values) |key, value| try expectEqual(if (key < 5000) key else null, value);

    const ctx: contexts.Flat = .{ .quality = .identity };
    var copy = try map.cloneContext(gpa, ctx);
    defer copy.deinit(gpa);
    for (0..5000) |key| try expectEqual(key, copy.getContext(key, ctx).?);
}

test "any entry may be removed during iteration" {
    var map: Numbers = .empty;
    defer map.deinit(gpa);
    try fill(&map, gpa, 6000);
    var keys = map.keyIterator();
    var pairs: usize = 0;
    while (keys.next()) |key| : (pairs += 1) {
        try expect(map.remove(key.* ^ 1));
        map.removeByPtr(key);
    }
    try expectEqual(3000, pairs);
    try expectEqual(0, map.count());
}

test "each allocation may fail" {
    try testing.checkAllAllocationFailures(gpa, struct {
        fn run(allocator: std.mem.Allocator) !void {
            var map: Numbers = .initSeed(1);
            defer map.deinit(allocator);
            defer for (0..map.count()) |key| std.debug.assert(map.get(key).? == key);
            try fill(&map, allocator, 4000);
            var copy = try map.clone(allocator);
            copy.deinit(allocator);
            try map.ensureTotalCapacity(allocator, 20_000);
            for (1000..4000) |key| try expect(map.remove(key));
            try map.shrinkToFit(allocator);
            try expect(map.capacity() < 2000);
        }
    }.run, .{});
}

/// The same keys in the same order, the same capacity, and no lock left on.
fn expectAlike(expected: *const Numbers, actual: *const Numbers) !void {
    try expectEqual(expected.count(), actual.count());
    try expectEqual(expected.capacity(), actual.capacity());
    actual.pointer_stability.assertUnlocked();
    var theirs = expected.iterator();
    var ours = actual.iterator();
    while (theirs.next()) |entry| try expectEqual(entry.key_ptr.*, ours.next().?.key_ptr.*);
}

const Change = union(enum) {
    put: u64,
    reserve: usize,
    shrink,

    fn apply(change: Change, map: *Numbers, allocator: std.mem.Allocator) !void {
        return switch (change) {
            .put => |key| map.put(allocator, key, key),
            .reserve => |size| map.ensureTotalCapacity(allocator, size),
            .shrink => map.shrinkToFit(allocator),
        };
    }

    /// Fails each allocation in turn. `twin` has the same past, but for the failures.
    fn applyGrudgingly(change: Change, map: *Numbers, heap: *Stingy, twin: *Numbers) !void {
        const first = map.getPtr(0);
        const bytes = heap.live_bytes;
        for (0..100) |allowance| {
            heap.allowance = allowance;
            if (change.apply(map, heap.allocator())) |_| return change.apply(twin, gpa) else |_| {}
            try expectAlike(twin, map);
            try expect(map.getPtr(0) == first and heap.live_bytes == bytes);
        }
        return error.NeverSucceeded;
    }
};

test "a failed allocation leaves the order, the capacity and the lock as they were" {
    var heap: Stingy = .{};
    var map: Numbers = .initSeed(1);
    defer map.deinit(heap.allocator());
    var twin: Numbers = .initSeed(1);
    defer twin.deinit(gpa);
    for (0..4000) |key| try (Change{ .put = key }).applyGrudgingly(&map, &heap, &twin);
    for (1000..4000) |key| try expect(map.remove(key) and twin.remove(key));
    for ([_]Change{ .shrink, .{ .reserve = 9000 }, .shrink }) |change| {
        const refusals = heap.refusals;
        try change.applyGrudgingly(&map, &heap, &twin);
        try expect(heap.refusals > refusals);
    }
    try expectAlike(&twin, &map);
}

test "a huge hint does not wrap" {
    var buffer: [256 * 1024]u8 = undefined;
    var small: std.heap.FixedBufferAllocator = .init(&buffer);
    var map: Numbers = .empty;
    try fill(&map, small.allocator(), 40);
    const capacity = map.capacity();
    for ([_]usize{ 3_435_973_837, std.math.maxInt(u32) }) |huge| {
        try testing.expectError(error.OutOfMemory, map.ensureTotalCapacity(small.allocator(), huge));
        try testing.expectError(error.OutOfMemory, map.ensureUnusedCapacity(small.allocator(), huge));
    }
    try expectEqual(capacity, map.capacity());
    for (0..40) |key| try expectEqual(key, map.get(key).?);
}

test "clearing an empty map touches no memory" {
    var pages: Pages = try .init();
    defer pages.deinit();
    var map: Numbers = .empty;
    try fill(&map, pages.allocator(), 5000);
    map.clearRetainingCapacity();
    const capacity = map.capacity();
    try expect(capacity >= 5000);
    try pages.seal(null);
    map.clearRetainingCapacity();
}

test "memory follows the count after deleting nearly all and shrinking" {
    var heap: Stingy = .{};
    var map: Numbers = .initSeed(1);
    defer map.deinit(heap.allocator());
    try fill(&map, heap.allocator(), 30_000);
    for (300..30_000) |key| try expect(map.remove(key));
    try map.shrinkToFit(heap.allocator());
    try expect(heap.live_bytes < 300 * 60);
    for (0..300) |key| try expectEqual(key, map.get(key).?);
}

/// A map under one fixed seed, with its work and memory counted.
const Metered = struct {
    map: incremental_map.Custom(u64, u64, contexts.Flat),
    quality: contexts.Quality,
    heap: Stingy = .{},
    work: contexts.Work = .{},

    fn init(quality: contexts.Quality) Metered {
        return .{ .map = .initSeed(1), .quality = quality };
    }

    fn deinit(self: *Metered) void {
        self.map.deinit(self.heap.allocator());
    }

    fn ctx(self: *Metered) contexts.Flat {
        return .{ .quality = self.quality, .work = &self.work };
    }

    fn add(self: *Metered, key: u64) !void {
        try self.map.putNoClobberContext(self.heap.allocator(), key, key, self.ctx());
    }

    fn expectOneComparisonPerHit(self: *Metered) !void {
        self.work = .{};
        var keys = self.map.keyIterator();
        while (keys.next()) |key| try expectEqual(key.*, self.map.getContext(key.*, self.ctx()));
        try expect(self.work.comparisons < self.map.count() * 13 / 10);
    }
};

test "patterned keys under the identity hash take about one comparison" {
    for ([_]u6{ 0, 12, 32 }) |shift| {
        var subject: Metered = .init(.identity);
        defer subject.deinit();
        for (0..10_000) |key| try subject.add(@as(u64, key) << shift);
        try subject.expectOneComparisonPerHit();
        try expect(subject.heap.live_bytes < 10_000 * 60);
    }
}

test "keys with one hash stay bounded and leave no trace" {
    const count = 10_000;
    var subject: Metered = .init(.constant);
    defer subject.deinit();
    for (0..count) |key| try subject.add(key);
    try expect(subject.heap.live_bytes < count * 60);
    try expectEqual(count - 1, subject.map.getContext(count - 1, subject.ctx()));
    try expectEqual(null, subject.map.getContext(count, subject.ctx()));
    var keys = subject.map.keyIterator();
    while (keys.next()) |key| try expect(subject.map.removeContext(key.*, subject.ctx()));
    try expectEqual(0, subject.map.count());

    subject.quality = .good;
    for (0..count) |key| try subject.add(key);
    try subject.expectOneComparisonPerHit();
    subject.work = .{};
    for (count..2 * count) |key| try expectEqual(null, subject.map.getContext(key, subject.ctx()));
    try expect(subject.work.comparisons < count / 4);
}

test "copying in iteration order under one seed is no more work" {
    var source: Metered = .init(.identity);
    defer source.deinit();
    var copy: Metered = .init(.identity);
    defer copy.deinit();
    for (0..30_000) |key| try source.add(key);
    var keys = source.map.keyIterator();
    while (keys.next()) |key| try copy.add(key.*);
    try expect(copy.work.comparisons < source.work.comparisons * 3 / 2);
    try expect(copy.heap.allocations < source.heap.allocations * 3 / 2);
}

test "memory and probes level off under churn" {
    for ([_]usize{ 50, 95, 100 }) |percent| {
        var subject: Metered = .init(.identity);
        defer subject.deinit();
        try subject.map.ensureTotalCapacity(subject.heap.allocator(), 1500);
        const len = subject.map.capacity() * percent / 100;
        for (0..len) |key| try subject.add(key);
        var bytes: [2]usize = undefined;
        for (&bytes, 0..) |*after, half| {
            for (half * 50 * len..(half + 1) * 50 * len) |key| {
                try expect(subject.map.removeContext(key, subject.ctx()));
                try subject.add(key + len);
            }
            after.* = subject.heap.live_bytes;
        }
        try expect(bytes[1] == bytes[0] and bytes[1] < len * 60);
        try subject.expectOneComparisonPerHit();
    }
}

test "a present key in a full table needs no memory, and a vast hint is an error" {
    var map: Numbers = .empty;
    defer map.deinit(gpa);
    try fill(&map, gpa, 1500);
    try fill(&map, gpa, map.capacity());
    try expectEqual(map.getPtr(7).?, (try map.getOrPut(testing.failing_allocator, 7)).value_ptr);
    try testing.expectError(error.OutOfMemory, map.put(testing.failing_allocator, 1 << 40, 0));
    try testing.expectError(error.OutOfMemory, map.ensureTotalCapacity(gpa, std.math.maxInt(usize)));
    try testing.expectError(error.OutOfMemory, map.ensureUnusedCapacity(gpa, std.math.maxInt(usize)));
}

test "entries of no size, with padding, and aligned" {
    var unit: incremental_map.Auto(void, void) = .empty;
    defer unit.deinit(gpa);
    for (0..2) |_| try unit.put(gpa, {}, {});
    try expectEqual(1, unit.count());
    unit.removeByPtr(unit.getKeyPtr({}).?);
    try expectEqual(0, unit.count());

    var padded: incremental_map.Auto(?u36, void) = .empty;
    defer padded.deinit(gpa);
    for ([_]u8{ 0x00, 0xff }) |garbage| {
        var key: ?u36 = undefined;
        @memset(std.mem.asBytes(&key), garbage);
        key = 5;
        try padded.put(gpa, key, {});
    }
    try expectEqual(1, padded.count());

    // The last is too large to lie in a table.
    inline for (.{ .{ 2, 16 }, .{ 64, 2 }, .{ 128, 128 } }) |pair| {
        var heap: Stingy = .{};
        var map: incremental_map.Auto(
            struct { number: u16 align(pair[0]) },
            struct { byte: u8 align(pair[1]) },
        ) = .empty;
        defer map.deinit(heap.allocator());
        for (0..1000) |key| try map.put(heap.allocator(), .{ .number = @intCast(key) }, .{ .byte = 1 });
        var entries = map.iterator();
        while (entries.next()) |entry| {
            // Through `volatile`, or the compiler would assume the answer.
            var addresses = [_]usize{ @intFromPtr(entry.key_ptr), @intFromPtr(entry.value_ptr) };
            const seen: *volatile [2]usize = &addresses;
            try expectEqual(0, seen[0] % pair[0] + seen[1] % pair[1]);
        }
    }
}

test "a million outside strings are interned with their hashes alone" {
    const Outside = struct {
        matches: bool,

        pub fn hash(_: @This(), key: u32) u64 {
            return key;
        }
        pub fn eql(self: @This(), _: u32, _: void) bool {
            return self.matches;
        }
    };
    var map: incremental_map.Custom(void, void, void) = .empty;
    defer map.deinit(std.heap.page_allocator);
    for (0..1_000_000) |key| {
        _ = try map.getOrPutAdapted(std.heap.page_allocator, @as(u32, @intCast(key)), Outside{ .matches = false });
    }
    try expectEqual(1_000_000, map.count());

    // Growth must have taken each entry to where its hash leads. Few others find anything there.
    var strays: usize = 0;
    for (0..50_000) |nth| {
        const key: u32 = @intCast(nth * 20);
        try expect(map.containsAdapted(key, Outside{ .matches = true }));
        strays += @intFromBool(map.containsAdapted(key + 1_000_000, Outside{ .matches = true }));
    }
    try expect(strays < 50_000 / 4);
}

test "keys that equal nothing come once through growth, can be removed, and not after a clear" {
    const Floats = struct {
        var calls: u64 = 0;

        pub fn hash(_: @This(), key: f64) u64 {
            calls += 1;
            return if (key != key) calls % 5 else @bitCast(key);
        }
        pub fn eql(_: @This(), a: f64, b: f64) bool {
            return a == b;
        }
    };
    var map: incremental_map.Custom(f64, usize, Floats) = .empty;
    defer map.deinit(gpa);
    for (0..100) |id| try map.put(gpa, std.math.nan(f64), id);
    var seen: [100]u8 = @splat(0);
    var cursor = map.cursor();
    var cut_short = cursor;
    while (cursor.next(&map)) |entry| {
        const id = entry.value_ptr.*;
        if (id >= 100) continue;
        seen[id] += 1;
        if (id != 0) map.removeByPtr(entry.key_ptr);
        for (0..50) |nth| try map.put(gpa, @floatFromInt(id * 50 + nth), 100);
    }
    try expect(std.mem.allEqual(u8, &seen, 1));
    try expectEqual(5001, map.count());
    try expect(cut_short.next(&map) != null);
    map.clearRetainingCapacity();
    for (0..100) |id| try map.put(gpa, std.math.nan(f64), id);
    try expectEqual(null, cut_short.next(&map));
}

test "order differs from map to map, unless the seed is fixed" {
    var maps = [_]Numbers{ .empty, .empty, .initSeed(1), .initSeed(1) };
    var orders: [maps.len][100]u64 = undefined;
    for (&maps, &orders) |*map, *order| {
        try fill(map, gpa, order.len);
        var cursor = map.cursor();
        var moved = map.move();
        defer moved.deinit(gpa);
        for (order) |*key| key.* = cursor.next(&moved).?.key_ptr.*;
        try expectEqual(0, map.count());
    }
    try expect(!std.mem.eql(u64, &orders[0], &orders[1]));
    try expectEqual(orders[2], orders[3]);
}

/// Overlaps two uses of a map, through an `eql` that makes the second.
const Overlap = struct {
    map: *Numbers,
    inner_writes: bool,

    pub fn hash(_: Overlap, key: u64) u64 {
        return std.hash_map.getAutoHashFn(u64, void)({}, key);
    }
    pub fn eql(self: Overlap, _: u64, _: u64) bool {
        return if (self.inner_writes) self.map.remove(2) else self.map.contains(2);
    }
};

const Misuse = enum { write_in_write, read_in_write, write_in_read, insert_in_iteration };

fn commit(misuse: Misuse) !void {
    var map: Numbers = .empty;
    try fill(&map, std.heap.page_allocator, 5);
    var entries = map.iterator();
    switch (misuse) {
        .write_in_write => _ = map.removeAdapted(@as(u64, 1), Overlap{ .map = &map, .inner_writes = true }),
        .read_in_write => _ = map.removeAdapted(@as(u64, 1), Overlap{ .map = &map, .inner_writes = false }),
        .write_in_read => _ = map.getAdapted(@as(u64, 1), Overlap{ .map = &map, .inner_writes = true }),
        .insert_in_iteration => while (entries.next()) |_| try map.put(std.heap.page_allocator, 5, 5),
    }
}

test "safe build modes name a write that overlaps another use" {
    if (!std.debug.runtime_safety or @import("builtin").os.tag != .linux) return error.SkipZigTest;
    const linux = std.os.linux;
    for ([_]struct { Misuse, []const u8 }{
        .{ .write_in_write, "concurrent map writes" },
        .{ .read_in_write, "concurrent map read and map write" },
        .{ .write_in_read, "concurrent map read and map write" },
        .{ .insert_in_iteration, "during iteration" },
    }) |case| {
        var pipe: [2]i32 = undefined;
        try expectEqual(0, linux.pipe(&pipe));
        defer _ = linux.close(pipe[0]);
        // After a raw fork, musl's `abort` would signal the parent, whose id it still remembers.
        const child: usize = if (@import("builtin").link_libc) @bitCast(@as(isize, std.c.fork())) else linux.fork();
        try expect(child <= std.math.maxInt(i32));
        if (child == 0) {
            _ = linux.dup2(pipe[1], 2);
            commit(case[0]) catch {};
            linux.exit(0);
        }
        _ = linux.close(pipe[1]);
        // The child is ended after its first line, before it spends time on a stack trace.
        var line: [200]u8 = undefined;
        var len: usize = 0;
        while (len < line.len and linux.read(pipe[0], line[len..].ptr, 1) == 1 and line[len] != '\n') len += 1;
        _ = linux.syscall2(.kill, child, 9);
        _ = linux.syscall4(.wait4, child, 0, 0, 0);
        try expect(std.mem.indexOf(u8, line[0..len], case[1]) != null);
    }
}
