//! The names of `ziron.hash_map`. The maps that pick their own context have our quickest hash.

const context = @import("../context.zig");
const maps = @import("../hash_map.zig");

/// A flat map for any key that std can hash by itself.
pub fn AutoHashMapUnmanaged(comptime K: type, comptime V: type) type {
    return HashMapUnmanaged(K, V, context.FastFlatOf(K, .implied), default_max_load_percentage);
}

/// A flat map keyed by the contents of strings, which the caller keeps alive.
pub fn StringHashMapUnmanaged(comptime V: type) type {
    return AutoHashMapUnmanaged([]const u8, V);
}

/// `AutoHashMapUnmanaged`, keeping its allocator.
pub fn AutoHashMap(comptime K: type, comptime V: type) type {
    return HashMap(K, V, context.FastFlatOf(K, .implied), default_max_load_percentage);
}

/// `StringHashMapUnmanaged`, keeping its allocator.
pub fn StringHashMap(comptime V: type) type {
    return AutoHashMap([]const u8, V);
}

// The contexts and hash functions among these are not those of the maps above.

/// std's context for any key that it can hash by itself.
pub const AutoContext = maps.AutoContext;
/// A quicker context for strings and for the keys that `AutoContext` takes.
pub const FastContext = maps.FastContext;
/// A flat map with a context of your own, keeping its allocator.
pub const HashMap = maps.HashMap;
/// A flat map with a context of your own.
pub const HashMapUnmanaged = maps.HashMapUnmanaged;
/// A context for keys that an outsider may choose.
pub const SeededContext = maps.SeededContext;
/// std's context for the contents of strings.
pub const StringContext = maps.StringContext;
/// std's adapter that finds a string among offsets into a table of strings.
pub const StringIndexAdapter = maps.StringIndexAdapter;
/// std's context for offsets into a table of strings.
pub const StringIndexContext = maps.StringIndexContext;
/// std's usual load. A lower one makes a large table emptier.
pub const default_max_load_percentage = maps.default_max_load_percentage;
/// std's comparison of strings.
pub const eqlString = maps.eqlString;
/// std's maker of an `eql` for a context.
pub const getAutoEqlFn = maps.getAutoEqlFn;
/// std's maker of a `hash` for a context.
pub const getAutoHashFn = maps.getAutoHashFn;
/// std's hash of a string.
pub const hashString = maps.hashString;
