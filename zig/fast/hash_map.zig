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
pub const AutoContext = maps.AutoContext;
pub const FastContext = maps.FastContext;
pub const HashMap = maps.HashMap;
pub const HashMapUnmanaged = maps.HashMapUnmanaged;
pub const SeededContext = maps.SeededContext;
pub const StringContext = maps.StringContext;
pub const StringIndexAdapter = maps.StringIndexAdapter;
pub const StringIndexContext = maps.StringIndexContext;
pub const default_max_load_percentage = maps.default_max_load_percentage;
pub const eqlString = maps.eqlString;
pub const getAutoEqlFn = maps.getAutoEqlFn;
pub const getAutoHashFn = maps.getAutoHashFn;
pub const hashString = maps.hashString;
