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

/// An ordered map for any key that std can hash by itself.
pub const AutoArrayHashMapUnmanaged = Auto;
/// An ordered map keyed by the contents of strings, which the caller keeps alive.
pub const StringArrayHashMapUnmanaged = String;

// The contexts and hash functions among these are not those of the maps above.

/// What this name means in the std that is compiled with: managed in Zig 0.15, `Custom` after.
pub const ArrayHashMap = maps.ArrayHashMap;
/// An ordered map with a context of your own.
pub const ArrayHashMapUnmanaged = maps.ArrayHashMapUnmanaged;
/// An ordered map with a context of your own, keeping its allocator.
pub const ArrayHashMapWithAllocator = maps.ArrayHashMapWithAllocator;
/// std's context for any key that it can hash by itself.
pub const AutoContext = maps.AutoContext;
/// An ordered map with a context of your own.
pub const Custom = maps.Custom;
/// A quicker context for strings and for the keys that `AutoContext` takes.
pub const FastContext = maps.FastContext;
/// A context for keys that an outsider may choose.
pub const SeededContext = maps.SeededContext;
/// std's context for the contents of strings.
pub const StringContext = maps.StringContext;
/// std's rule for when an ordered map does without stored hashes.
pub const autoEqlIsCheap = maps.autoEqlIsCheap;
/// std's comparison of strings.
pub const eqlString = maps.eqlString;
/// std's maker of an `eql` for a context.
pub const getAutoEqlFn = maps.getAutoEqlFn;
/// std's maker of a `hash` for a context.
pub const getAutoHashFn = maps.getAutoHashFn;
/// std's maker of a `hash` that may follow pointers.
pub const getAutoHashStratFn = maps.getAutoHashStratFn;
/// std's maker of a `hash` of an address.
pub const getHashPtrAddrFn = maps.getHashPtrAddrFn;
/// std's maker of an `eql` that is `==`.
pub const getTrivialEqlFn = maps.getTrivialEqlFn;
/// std's hash of a string.
pub const hashString = maps.hashString;
