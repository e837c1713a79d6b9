//! An object file that is being edited. It comes straight from rustc, so its offsets are trusted.

const Object = @This();
const std = @import("std");

arena: std.mem.Allocator,
bytes: std.ArrayList(u8),
suffix: []const u8,
endian: std.builtin.Endian = .little,
renamed: usize = 0,

/// The new name of a defined symbol, or null if it is not one of the core's calls.
pub fn rename(object: *Object, name: []const u8) !?[]const u8 {
    // Mach-O and 32-bit Windows put an underscore before each C name.
    if (!std.mem.startsWith(u8, name, "ziron_") and !std.mem.startsWith(u8, name, "_ziron_")) return null;
    object.renamed += 1;
    return try std.mem.concat(object.arena, u8, &.{ name, object.suffix });
}

pub fn get(object: Object, comptime T: type, at: usize) usize {
    return @intCast(std.mem.readInt(T, object.bytes.items[at..][0..@sizeOf(T)], object.endian));
}

pub fn set(object: Object, comptime T: type, at: usize, value: usize) void {
    std.mem.writeInt(T, object.bytes.items[at..][0..@sizeOf(T)], @intCast(value), object.endian);
}

pub fn end(object: Object) usize {
    return object.bytes.items.len;
}

pub fn copy(object: Object, at: usize, size: usize) !std.ArrayList(u8) {
    return .fromOwnedSlice(try object.arena.dupe(u8, object.bytes.items[at..][0..size]));
}

/// Adds bytes at the end of the file, and returns where they start.
pub fn append(object: *Object, bytes: []const u8) !usize {
    try object.bytes.appendSlice(object.arena, bytes);
    return object.end() - bytes.len;
}

pub fn appendCopy(object: *Object, at: usize, size: usize) !usize {
    return object.append((try object.copy(at, size)).items);
}

pub fn alignEnd(object: *Object) !void {
    try object.bytes.appendNTimes(object.arena, 0, -%object.end() % 8);
}

/// Adds a name to a table of strings that end in zero, and returns where it starts.
pub fn addString(object: Object, table: *std.ArrayList(u8), name: []const u8) !usize {
    try table.print(object.arena, "{s}\x00", .{name});
    return table.items.len - name.len - 1;
}

pub fn stringAt(table: []const u8, at: usize) []const u8 {
    return std.mem.sliceTo(table[at..], 0);
}
