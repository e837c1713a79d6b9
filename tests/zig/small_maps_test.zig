//! The shortcuts of small maps, and of the contexts that we know.

const std = @import("std");
const ziron = @import("ziron");
const contexts = @import("support/contexts.zig");
const Stingy = @import("support/Stingy.zig");
const testing = std.testing;
const gpa = testing.allocator;
const expectEqual = testing.expectEqual;

/// Hashes as std's string contexts do, but is not known to the maps.
fn Text(comptime ordered: bool) type {
    const maps = if (ordered) std.array_hash_map else std.hash_map;
    return contexts.ByPointer([]const u8, maps.StringContext, ordered);
}

test "strings of every length that differ in one byte are told apart, and hash as in std" {
    var texts: [71][70]u8 = @splat(@splat('a'));
    for (texts[1..], 0..) |*text, changed| text[changed] = 'b';
    const maps = .{ ziron.StringArrayHashMapUnmanaged(void), ziron.StringHashMapUnmanaged(void) };
    inline for (maps, .{ true, false }) |Map, ordered| {
        for ([_]u32{ 0, 100 }) |reserved| for (0..70) |len| {
            var map: Map = .empty;
            defer map.deinit(gpa);
            try map.ensureTotalCapacity(gpa, reserved);
            for (texts[0 .. len + 1]) |*text| try testing.expect(!(try map.getOrPut(gpa, text[0..len])).found_existing);
            for (texts[0 .. len + 1]) |*text| {
                const copy = text.*;
                const key: []const u8 = copy[0..len];
                try expectEqual(text, map.getKey(key).?.ptr);
                try expectEqual(text, map.getKeyAdapted(&key, Text(ordered){ .inner = .{} }).?.ptr);
                try testing.expect(!map.contains(text[0 .. len + 1]));
            }
        };
    }
}

test "integers hash as in std" {
    const maps = .{ ziron.AutoArrayHashMapUnmanaged(u32, u32), ziron.AutoHashMapUnmanaged(u32, u32) };
    inline for (maps, .{ std.array_hash_map, std.hash_map }) |Map, theirs| {
        const is_ordered = theirs == std.array_hash_map;
        const adapter: contexts.ByPointer(u32, theirs.AutoContext(u32), is_ordered) = .{ .inner = .{} };
        var map: Map = .empty;
        defer map.deinit(gpa);
        for (0..300) |number| {
            const key: u32 = @intCast(number);
            try map.put(gpa, key, key);
            try expectEqual(key / 2, map.getAdapted(&(key / 2), adapter));
        }
    }
}

test "an empty map does not hash, even with room in it" {
    var work: contexts.Work = .{};
    const maps = .{ ziron.ArrayHashMap(u64, u64, contexts.Ordered, true), ziron.HashMap(u64, u64, contexts.Flat, 80) };
    inline for (maps) |Map| for ([_]u32{ 0, 5, 500 }) |room| {
        var map: Map = .initContext(gpa, .{ .work = &work });
        defer map.deinit();
        try map.ensureTotalCapacity(room);
        try testing.expect(!map.contains(1) and !if (@hasDecl(Map, "pop")) map.swapRemove(1) else map.remove(1));
    };
    try expectEqual(0, work.hashes);
}

test "the smallest flat table holds at least std's six entries" {
    var map: ziron.AutoHashMapUnmanaged(u32, u8) = .empty;
    defer map.deinit(gpa);
    try map.ensureTotalCapacity(gpa, 1);
    for (0..6) |key| map.putAssumeCapacity(@intCast(key), 0);
    try expectEqual(6, map.count());
}

test "a map of up to 32 entries allocates three times at most" {
    // A small flat table has half as many slots as a word has bits.
    const count = @bitSizeOf(usize) / 2;
    // An ordered map grows in std's steps, which follow the target's cache line.
    var peer: std.AutoArrayHashMapUnmanaged(u32, u32) = .empty;
    defer peer.deinit(gpa);
    for (0..count) |key| try peer.put(gpa, @intCast(key), 0);
    const maps = .{ ziron.AutoArrayHashMapUnmanaged(u32, u32), ziron.AutoHashMapUnmanaged(u32, u32) };
    inline for (maps, [_]usize{ 8 * peer.entries.capacity, 32 * 10 }) |Map, most_bytes| {
        var heap: Stingy = .{ .allowance = 3 };
        var map: Map = .empty;
        defer map.deinit(heap.allocator());
        for (0..count) |key| try map.put(heap.allocator(), @intCast(key), 0);
        try testing.expect(heap.live_bytes <= most_bytes);
    }
}

test "a scan ignores what lies past the last entry, for keys of each width and any capacity" {
    inline for (.{ u8, u16, u64, enum(u32) { _ }, packed struct(u32) { number: u32 } }) |K| for (1..41) |capacity| {
        const keyOf = struct {
            fn keyOf(number: usize) K {
                const bytes = std.mem.toBytes(std.mem.nativeToLittle(u64, number));
                return std.mem.bytesToValue(K, bytes[0..@sizeOf(K)]);
            }
        }.keyOf;
        var map: ziron.AutoArrayHashMapUnmanaged(K, u8) = .empty;
        defer map.deinit(gpa);
        try map.entries.setCapacity(gpa, capacity);
        for (0..capacity) |number| map.putAssumeCapacity(keyOf(number), @intCast(number));
        for (0..capacity) |popped| {
            for (0..capacity) |number| {
                const expected: ?u8 = if (number < capacity - popped) @intCast(number) else null;
                try expectEqual(expected, map.get(keyOf(number)));
            }
            _ = map.pop();
        }
    };
}

test "a scan ignores the padding of odd-sized integers and enums" {
    inline for (.{ u24, enum(u24) { _ } }) |K| for ([_]usize{ 5, 30 }) |count| {
        if (@import("builtin").cpu.arch.endian() != .little) return error.SkipZigTest;
        var keys: [31]K = undefined;
        for (&keys, 0..) |*key, number| std.mem.writeInt(u32, std.mem.asBytes(key), @intCast(number), .little);
        var map: ziron.AutoArrayHashMapUnmanaged(K, void) = .empty;
        defer map.deinit(gpa);
        for (keys[0..count]) |key| try map.put(gpa, key, {});
        for (map.keys()) |*key| std.mem.asBytes(key)[3] = 0xff;
        // Zig 0.16's own back end compares the padding too, and a Debug build leaves the comparing to it.
        if (!std.meta.eql(map.keys()[0], keys[0])) return error.SkipZigTest;
        for (keys, 0..) |key, number| try expectEqual(if (number < count) number else null, map.getIndex(key));
    };
}

test "entries that an adapter added to a small flat map are found by their keys" {
    var map: ziron.StringHashMapUnmanaged(usize) = .empty;
    defer map.deinit(gpa);
    const text = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    for (0..2) |_| {
        for (0..text.len) |end| {
            const key: []const u8 = text[0..end];
            if (end % 3 == 2) {
                const entry = try map.getOrPutAdapted(gpa, &key, Text(false){ .inner = .{} });
                entry.key_ptr.*, entry.value_ptr.* = .{ key, end };
            } else try map.put(gpa, key, end);
            for (0..text.len) |other| try expectEqual(if (other <= end) other else null, map.get(text[0..other]));
        }
        for (4..text.len) |end| try testing.expect(map.remove(text[0..end]));
        try map.shrinkToFit(gpa);
        try expectEqual(2, map.get("ab"));
        map.clearRetainingCapacity();
    }
}

test "an ordered map of strings may be used through an adapter that hashes in its own way" {
    const Caseless = struct {
        pub fn hash(_: @This(), key: []const u8) u32 {
            var sum: u32 = 0;
            for (key) |byte| sum = sum *% 31 +% std.ascii.toLower(byte);
            return sum;
        }
        pub fn eql(_: @This(), a: []const u8, b: []const u8, _: usize) bool {
            comparisons += 1;
            return std.ascii.eqlIgnoreCase(a, b);
        }
        var comparisons: usize = 0;
    };
    var names: [2][3000][4]u8 = undefined;
    var map: ziron.StringArrayHashMapUnmanaged(void) = .empty;
    defer map.deinit(gpa);
    for (&names, "aA", 0..) |*list, first, round| for (list, 0..) |*name, number| {
        for (name, [_]usize{ 1, 26, 676, 17576 }) |*letter, step| {
            letter.* = first + @as(u8, @intCast(number / step % 26));
        }
        const entry = try map.getOrPutAdapted(gpa, @as([]const u8, name), Caseless{});
        try testing.expect(entry.index == number and entry.found_existing == (round == 1));
        entry.key_ptr.* = name;
    };
    try expectEqual(3000, Caseless.comparisons);
}

test "a key of many fields compiles" {
    const Ten = struct {
        a: u32 = 0,
        b: u32 = 0,
        c: u32 = 0,
        d: u32 = 0,
        e: u32 = 0,
        f: u32 = 0,
        g: u32 = 0,
        h: u32 = 0,
        i: u32 = 0,
        j: u32 = 0,
    };
    const Key = struct {
        a: Ten = .{},
        b: Ten = .{},
        c: Ten = .{},
        d: Ten = .{},
        e: Ten = .{},
        f: Ten = .{},
        g: Ten = .{},
        h: Ten = .{},
        i: Ten = .{},
        j: Ten = .{},
        k: Ten = .{},
    };
    var map: ziron.AutoArrayHashMapUnmanaged(Key, void) = .empty;
    defer map.deinit(gpa);
    try map.put(gpa, .{}, {});
    try testing.expect(map.swapRemove(.{}));
}

test "an adapter is given a key of the map's type, even one of no size" {
    const Adapter = struct {
        pub fn hash(_: @This(), key: u32) u32 {
            return key;
        }
        pub fn eql(_: @This(), _: u32, stored: anytype, _: usize) bool {
            return @TypeOf(stored) == void;
        }
    };
    var map: ziron.AutoArrayHashMapUnmanaged(void, void) = .empty;
    defer map.deinit(gpa);
    for ([_]bool{ false, true }) |found| {
        try expectEqual(found, (try map.getOrPutAdapted(gpa, @as(u32, 1), Adapter{})).found_existing);
    }
}

test "a small flat map of large values is cloned on a small stack" {
    if (@import("builtin").single_threaded) return error.SkipZigTest;
    const clone = struct {
        fn clone(count: *usize) !void {
            var map: ziron.AutoHashMapUnmanaged(u32, [64 << 10]u8) = .empty;
            defer map.deinit(std.heap.page_allocator);
            for (0..20) |key| _ = try map.getOrPut(std.heap.page_allocator, @intCast(key));
            var copy = try map.clone(std.heap.page_allocator);
            defer copy.deinit(std.heap.page_allocator);
            count.* = copy.count();
        }
    }.clone;
    var count: usize = 0;
    (try std.Thread.spawn(.{ .stack_size = 2 << 20 }, clone, .{&count})).join();
    try expectEqual(20, count);
}
