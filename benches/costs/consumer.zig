//! A program that uses some map types, ordered and flat by turns, on std or on ziron.
//! It prints a row for each, with the nanoseconds per call.

const std = @import("std");
const options = @import("options");
const library = if (options.with_std) std else @import("ziron");

const entries = 50_000;
const calls_per_entry = 4;

fn exercise(comptime Map: type, comptime K: type) !void {
    const gpa = std.heap.smp_allocator;
    var map: Map = .empty;
    defer map.deinit(gpa);
    for (0..entries) |key| try map.put(gpa, @intCast(key), @splat(@truncate(key)));
    for (0..entries) |number| {
        const key: K = @intCast(number);
        const value = map.get(key) orelse return error.WrongAnswer;
        if (value[0] != key % 256 or map.contains(key + entries)) return error.WrongAnswer;
    }
    for (0..entries) |number| {
        const key: K = @intCast(number);
        const removed = if (@hasDecl(Map, "swapRemove")) map.swapRemove(key) else map.remove(key);
        if (!removed) return error.WrongAnswer;
    }
}

pub fn main(init: std.process.Init) !void {
    var stdout = std.Io.File.stdout().writerStreaming(init.io, &.{});
    inline for (0..options.map_types) |index| {
        const K = if (index % 4 < 2) u64 else u32;
        const V = [8 + index / 4]u8;
        const Map = if (index % 2 == 0) library.array_hash_map.Auto(K, V) else library.AutoHashMapUnmanaged(K, V);
        const start = std.Io.Timestamp.now(init.io, .awake);
        try exercise(Map, K);
        const ns: u64 = @intCast(start.untilNow(init.io, .awake).nanoseconds);
        try printRow(&stdout.interface, index, ns / (entries * calls_per_entry));
    }
}

fn printRow(out: *std.Io.Writer, index: usize, ns: u64) !void {
    const case = if (index % 2 == 0) "ordered" else "flat";
    const subject = if (options.with_std) "std" else "ziron";
    try out.print("costs\t{s}\t{d}\tdebug\t" ++ subject ++ "\tns={d}\n", .{ case, index / 2 + 1, ns });
}
