//! Maps that keep their entries in insertion order, with the names of `std.array_hash_map`.

const std_maps = @import("std").array_hash_map;
const compat = @import("compat.zig");
const context = @import("context.zig");

/// An ordered map with a context of your own, which has `hash(self, key) u32` and `eql(self, a, b, b_index) bool`.
pub const Custom = @import("ordered/unmanaged.zig").Custom;

/// An ordered map for any key that std can hash by itself.
pub fn Auto(comptime K: type, comptime V: type) type {
    return Custom(K, V, AutoContext(K), !autoEqlIsCheap(K));
}

/// An ordered map keyed by the contents of strings, which the caller keeps alive.
pub fn String(comptime V: type) type {
    return Custom([]const u8, V, StringContext, true);
}

/// `Custom`, keeping its allocator and its context.
pub const ArrayHashMapWithAllocator = @import("ordered/managed.zig").Managed;

/// `Auto`, keeping its allocator.
pub fn AutoArrayHashMap(comptime K: type, comptime V: type) type {
    return ArrayHashMapWithAllocator(K, V, AutoContext(K), !autoEqlIsCheap(K));
}

/// `String`, keeping its allocator.
pub fn StringArrayHashMap(comptime V: type) type {
    return ArrayHashMapWithAllocator([]const u8, V, StringContext, true);
}

/// What this name means in the std that is compiled with: managed in Zig 0.15, `Custom` after.
pub const ArrayHashMap = if (compat.array_hash_map_is_managed) ArrayHashMapWithAllocator else Custom;
/// Another name for `Custom`.
pub const ArrayHashMapUnmanaged = Custom;
/// Another name for `Auto`.
pub const AutoArrayHashMapUnmanaged = Auto;
/// Another name for `String`.
pub const StringArrayHashMapUnmanaged = String;

/// A quicker context for strings and for the keys that `AutoContext` takes.
pub const FastContext = context.FastOrdered;
/// A context for keys that an outsider may choose. Its one field is `secret: [16]u8`.
pub const SeededContext = context.SeededOrdered;

// These are std's own, so that a program's adapters agree with the maps.

/// The context of `Auto`.
pub const AutoContext = std_maps.AutoContext;
/// The context of `String`.
pub const StringContext = std_maps.StringContext;
/// Whether keys compare so quickly that `Auto` stores no hashes.
pub const autoEqlIsCheap = std_maps.autoEqlIsCheap;
/// How `String` compares its keys.
pub const eqlString = std_maps.eqlString;
/// The `eql` of `AutoContext`, for a context of your own.
pub const getAutoEqlFn = std_maps.getAutoEqlFn;
/// The `hash` of `AutoContext`, for a context of your own.
pub const getAutoHashFn = std_maps.getAutoHashFn;
/// As `getAutoHashFn`, following pointers as far as the strategy says.
pub const getAutoHashStratFn = std_maps.getAutoHashStratFn;
/// A `hash` that takes a pointer by its address.
pub const getHashPtrAddrFn = std_maps.getHashPtrAddrFn;
/// An `eql` that compares with `==`.
pub const getTrivialEqlFn = std_maps.getTrivialEqlFn;
/// How `String` hashes its keys.
pub const hashString = std_maps.hashString;
