//! Maps that keep their entries in the table itself, with the names of `std.hash_map`.

const std_maps = @import("std").hash_map;
const context = @import("context.zig");

/// A flat map with a context of your own.
pub const HashMapUnmanaged = @import("flat/unmanaged.zig").HashMapUnmanaged;
/// A flat map with a context of your own, keeping its allocator.
pub const HashMap = @import("flat/managed.zig").HashMap;

/// A flat map for any key that std can hash by itself.
pub fn AutoHashMapUnmanaged(comptime K: type, comptime V: type) type {
    return HashMapUnmanaged(K, V, AutoContext(K), default_max_load_percentage);
}

/// A flat map keyed by the contents of strings, which the caller keeps alive.
pub fn StringHashMapUnmanaged(comptime V: type) type {
    return HashMapUnmanaged([]const u8, V, StringContext, default_max_load_percentage);
}

/// `AutoHashMapUnmanaged`, keeping its allocator.
pub fn AutoHashMap(comptime K: type, comptime V: type) type {
    return AutoHashMapUnmanaged(K, V).Managed;
}

/// `StringHashMapUnmanaged`, keeping its allocator.
pub fn StringHashMap(comptime V: type) type {
    return StringHashMapUnmanaged(V).Managed;
}

/// A quicker context for strings and for the keys that `AutoContext` takes.
pub const FastContext = context.Fast;
/// A context for keys that an outsider may choose. Its one field is `secret: [16]u8`.
pub const SeededContext = context.Seeded;

// These are std's own, so that a program's adapters agree with the maps.

/// std's context for any key that it can hash by itself.
pub const AutoContext = std_maps.AutoContext;
/// std's context for the contents of strings.
pub const StringContext = std_maps.StringContext;
/// std's adapter that finds a string among offsets into a table of strings.
pub const StringIndexAdapter = std_maps.StringIndexAdapter;
/// std's context for offsets into a table of strings.
pub const StringIndexContext = std_maps.StringIndexContext;
/// std's usual load. A lower one makes a large table emptier.
pub const default_max_load_percentage = std_maps.default_max_load_percentage;
/// std's comparison of strings.
pub const eqlString = std_maps.eqlString;
/// std's maker of an `eql` for a context.
pub const getAutoEqlFn = std_maps.getAutoEqlFn;
/// std's maker of a `hash` for a context.
pub const getAutoHashFn = std_maps.getAutoHashFn;
/// std's hash of a string.
pub const hashString = std_maps.hashString;
