//! The names of `ziron.array_hash_map`. The maps that pick their own context have our quickest hash.

const context = @import("../context.zig");
const maps = @import("../array_hash_map.zig");

/// An ordered map for any key that std can hash by itself.
pub fn Auto(comptime K: type, comptime V: type) type {
    return Custom(K, V, context.FastOrderedOf(K, .implied), !autoEqlIsCheap(K));
}

/// An ordered map keyed by the contents of strings, which the caller keeps alive.
pub fn String(comptime V: type) type {
    return Custom([]const u8, V, context.FastOrderedOf([]const u8, .implied), true);
}

/// `Auto`, keeping its allocator.
pub fn AutoArrayHashMap(comptime K: type, comptime V: type) type {
    return ArrayHashMapWithAllocator(K, V, context.FastOrderedOf(K, .implied), !autoEqlIsCheap(K));
}

/// `String`, keeping its allocator.
pub fn StringArrayHashMap(comptime V: type) type {
    return ArrayHashMapWithAllocator([]const u8, V, context.FastOrderedOf([]const u8, .implied), true);
}

pub const AutoArrayHashMapUnmanaged = Auto;
pub const StringArrayHashMapUnmanaged = String;

// The contexts and hash functions among these are not those of the maps above.
pub const ArrayHashMap = maps.ArrayHashMap;
pub const ArrayHashMapUnmanaged = maps.ArrayHashMapUnmanaged;
pub const ArrayHashMapWithAllocator = maps.ArrayHashMapWithAllocator;
pub const AutoContext = maps.AutoContext;
pub const Custom = maps.Custom;
pub const FastContext = maps.FastContext;
pub const SeededContext = maps.SeededContext;
pub const StringContext = maps.StringContext;
pub const autoEqlIsCheap = maps.autoEqlIsCheap;
pub const eqlString = maps.eqlString;
pub const getAutoEqlFn = maps.getAutoEqlFn;
pub const getAutoHashFn = maps.getAutoHashFn;
pub const getAutoHashStratFn = maps.getAutoHashStratFn;
pub const getHashPtrAddrFn = maps.getHashPtrAddrFn;
pub const getTrivialEqlFn = maps.getTrivialEqlFn;
pub const hashString = maps.hashString;
