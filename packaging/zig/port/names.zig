//! Which names are maps, and which library has each.

const std = @import("std");

pub const Library = enum { std, ziron, fast };

/// The maps that pick their own context, and the namespaces. `ziron.fast` has these.
const with_own_context = [_][]const u8{
    "AutoHashMap",      "AutoHashMapUnmanaged",      "StringHashMap",      "StringHashMapUnmanaged",
    "AutoArrayHashMap", "AutoArrayHashMapUnmanaged", "StringArrayHashMap", "StringArrayHashMapUnmanaged",
    "hash_map",         "array_hash_map",
};
const with_given_context = [_][]const u8{ "HashMap", "HashMapUnmanaged", "ArrayHashMap", "ArrayHashMapUnmanaged" };

/// The only map in the namespace `json`.
pub const json_map = "ArrayHashMap";

pub fn isMap(name: []const u8) bool {
    return contains(&with_own_context, name) or contains(&with_given_context, name);
}

pub fn isInFast(name: []const u8) bool {
    return contains(&with_own_context, name);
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

fn contains(names: []const []const u8, name: []const u8) bool {
    for (names) |listed| if (std.mem.eql(u8, listed, name)) return true;
    return false;
}
