//! What a program can see of a map besides its answers, measured alike on std's and ours. Each
//! function takes an unmanaged map of any kind.

const std = @import("std");
const twins = @import("twins.zig");
const Stingy = @import("Stingy.zig");
const testing = std.testing;
const gpa = testing.allocator;

fn KeyOf(comptime Map: type) type {
    return @FieldType(Map.KV, "key");
}

fn filled(comptime Map: type, count: usize) !Map {
    var map: Map = .empty;
    errdefer map.deinit(gpa);
    for (0..count) |number| try map.put(gpa, twins.make(KeyOf(Map), number), @intCast(number));
    return map;
}

/// In how many of `count` lookups the map reads another key than the one it is asked for. That would be a
/// use after free if the program had freed the rest. It works with the built-in comparisons too: the other
/// keys are made equal to the one sought, so that reading any of them gives a wrong answer.
pub fn strayReads(comptime Map: type, count: usize) !usize {
    const K = KeyOf(Map);
    var map = try filled(Map, count);
    defer map.deinit(gpa);
    const places = try gpa.alloc(*K, count);
    defer gpa.free(places);
    var entries = map.iterator();
    while (entries.next()) |entry| places[entry.value_ptr.*] = entry.key_ptr;

    var stray: usize = 0;
    for (0..count) |number| {
        const key = twins.make(K, number);
        for (places) |place| place.* = key;
        stray += @intFromBool(map.get(key).? != number);
    }
    return stray;
}

/// Whether a value has the bytes that safe modes write for `undefined`.
pub fn isUndefined(pointer: anytype) bool {
    const bytes: *const volatile [@sizeOf(@TypeOf(pointer.*))]u8 = @ptrCast(pointer);
    for (0..bytes.len) |nth| if (bytes[nth] != 0xaa) return false;
    return true;
}

/// Puts `count` keys, and checks that each new value is `undefined` until it is set.
pub fn expectNewValuesUndefined(comptime Map: type, allocator: std.mem.Allocator, count: usize) !void {
    var map: Map = .empty;
    defer map.deinit(allocator);
    for (0..count) |number| {
        const entry = try map.getOrPut(allocator, twins.make(KeyOf(Map), number));
        try testing.expect(isUndefined(entry.value_ptr));
        @memset(std.mem.asBytes(entry.value_ptr), 1);
    }
}

/// How many entries the map can hold without an allocator.
pub fn room(map: anytype) usize {
    return if (@hasField(@TypeOf(map.*), "available")) map.count() + map.available else map.capacity();
}

/// The room in a clone of a map that has reserved some and holds `count` entries. The clone is filled to
/// that point, to show that the room is real.
pub fn roomInClone(comptime Map: type, reserved: u32, count: usize) !usize {
    var map = try filled(Map, count);
    defer map.deinit(gpa);
    try map.ensureTotalCapacity(gpa, reserved);
    var copy = try map.clone(gpa);
    defer copy.deinit(gpa);
    for (count..room(&copy)) |number| copy.putAssumeCapacity(twins.make(KeyOf(Map), number), 0);
    return copy.count();
}

/// The bytes of a map as it grows: item `n` is for `n + 1` entries.
pub fn bytesByCount(comptime Map: type, comptime most: usize) ![most]usize {
    var heap: Stingy = .{};
    var map: Map = .empty;
    defer map.deinit(heap.allocator());
    var bytes: [most]usize = undefined;
    for (&bytes, 0..) |*live, number| {
        _ = try map.getOrPut(heap.allocator(), twins.make(KeyOf(Map), number));
        live.* = heap.live_bytes;
    }
    return bytes;
}
