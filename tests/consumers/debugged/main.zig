//! Holds each kind of map at several sizes, for test_debuggers.py, which says what is in them.

const std = @import("std");
const ziron = @import("ziron");

/// The code that prints stack traces would take most of the time to compile.
pub const panic = std.debug.no_panic;

const gpa = std.heap.page_allocator;
const Large = struct { number: u32, padding: [200]bool = @splat(false) };
const Tree = struct { children: ziron.AutoHashMapUnmanaged(u32, Tree) = .empty };

const Maps = struct {
    flat: ziron.AutoHashMapUnmanaged(u32, u32) = .empty,
    flat_unpaired: ziron.AutoHashMapUnmanaged(u24, u16) = .empty,
    flat_managed_strings: ziron.StringHashMap(u64) = .init(gpa),
    flat_set: ziron.fast.AutoHashMapUnmanaged(u64, void) = .empty,
    ordered: ziron.AutoArrayHashMapUnmanaged(u16, u64) = .empty,
    ordered_strings: ziron.StringArrayHashMapUnmanaged(u32) = .empty,
    ordered_managed: ziron.AutoArrayHashMap(u64, u16) = .init(gpa),
    ordered_strings_set: ziron.StringArrayHashMapUnmanaged(void) = .empty,
    incremental: ziron.incremental_map.Auto(u16, u64) = .empty,
    incremental_large: ziron.incremental_map.Auto(u32, Large) = .empty,
    incremental_set: ziron.incremental_map.Auto(u32, void) = .empty,
};

var texts: [3000]["key 0000".len]u8 = undefined;

fn key(comptime K: type, number: u32) K {
    if (K != []const u8) return @intCast(number);
    texts[number][0..4].* = "key ".*;
    for (texts[number][4..], [_]u32{ 1000, 100, 10, 1 }) |*digit, unit| digit.* = @intCast('0' + number / unit % 10);
    return &texts[number];
}

fn value(comptime V: type, number: u32) V {
    return if (V == void) {} else if (V == Large) .{ .number = number * 3 } else @intCast(number * 3);
}

fn addAndThin(map: anytype, number: u32) !void {
    const Map = @TypeOf(map.*);
    const K, const V = .{ @FieldType(Map.KV, "key"), @FieldType(Map.KV, "value") };
    if (@hasField(Map, "unmanaged")) return addAndThin(&map.unmanaged, number);
    try map.put(gpa, key(K, number), value(V, number));
    if (number % 3 != 2) return;
    _ = if (@hasField(Map, "entries")) map.orderedRemove(key(K, number - 1)) else map.remove(key(K, number - 1));
}

export fn checkpoint() void {}

pub fn main() u8 {
    fill() catch return 1;
    return 0;
}

fn fill() !void {
    var maps: Maps = .{};
    var tree: Tree = .{};
    var ports: ziron.StringHashMapUnmanaged([]const u8) = .empty;
    var dead: ziron.AutoHashMapUnmanaged(u32, u32) = .empty;
    try ports.put(gpa, "ssh and more"[0..3], "22 and more"[0..2]);
    try tree.children.put(gpa, 1, .{});
    try tree.children.getPtr(1).?.children.put(gpa, 2, .{});
    try dead.put(gpa, 1, 2);
    dead.deinit(gpa);

    var number: u32 = 0;
    for ([_]u32{ 0, 1, 6, 18, 45, 90, 3000 }) |end| {
        while (number < end) : (number += 1) {
            inline for (comptime std.meta.fieldNames(Maps)) |name| try addAndThin(&@field(maps, name), number);
        }
        checkpoint();
    }
}
