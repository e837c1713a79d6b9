//! Which names are maps, and which library has each.

const std = @import("std");

pub const Library = enum { std, ziron, fast };

/// The maps and their namespaces, as all three libraries name them.
const maps = [_][]const u8{
    "hash_map",           "array_hash_map",
    "HashMap",            "HashMapUnmanaged",
    "AutoHashMap",        "AutoHashMapUnmanaged",
    "StringHashMap",      "StringHashMapUnmanaged",
    "ArrayHashMap",       "ArrayHashMapUnmanaged",
    "AutoArrayHashMap",   "AutoArrayHashMapUnmanaged",
    "StringArrayHashMap", "StringArrayHashMapUnmanaged",
};

/// The only map in the namespace `json`.
pub const json_map = "ArrayHashMap";

pub fn isMap(name: []const u8) bool {
    for (maps) |map| if (std.mem.eql(u8, map, name)) return true;
    return false;
}

/// Whether the std of the Zig that runs this tool has the map or namespace `name`.
pub fn isInStd(name: []const u8) bool {
    return declares(std, name);
}

/// Whether std's namespace `name` has `member`. True if `name` is not a namespace.
pub fn hasMemberInStd(name: []const u8, member: []const u8) bool {
    if (std.mem.eql(u8, name, "hash_map")) return declares(std.hash_map, member);
    if (std.mem.eql(u8, name, "array_hash_map")) return declares(std.array_hash_map, member);
    return true;
}

fn declares(comptime Namespace: type, name: []const u8) bool {
    const info = @typeInfo(Namespace).@"struct";
    if (@hasField(@TypeOf(info), "decl_names")) {
        inline for (info.decl_names) |declared| if (std.mem.eql(u8, declared, name)) return true;
    } else {
        inline for (info.decls) |declared| if (std.mem.eql(u8, declared.name, name)) return true;
    }
    return false;
}
