//! The maps of `ziron` with our quickest hash in place of std's. Change `std.` to `ziron.fast.`.
//!
//! Only the maps that pick their own context differ. Every other name here is `ziron`'s, so a program's
//! own contexts and their adapters go on agreeing with each other.

const context = @import("context.zig");
const fast_hash = @import("hash/fast.zig");

/// The maps of `ziron.array_hash_map`, with this hash.
pub const array_hash_map = @import("fast/array_hash_map.zig");
/// The maps of `ziron.hash_map`, with this hash.
pub const hash_map = @import("fast/hash_map.zig");

/// The maps of `ziron.incremental_map`, with this hash.
pub const incremental_map = struct {
    /// An incremental map with a context of your own.
    pub const Custom = @import("incremental_map.zig").Custom;

    /// An incremental map for any key that std can hash by itself.
    pub fn Auto(comptime K: type, comptime V: type) type {
        return Custom(K, V, context.FastFlatOf(K, .implied));
    }

    /// An incremental map keyed by the contents of strings, which the caller keeps alive.
    pub fn String(comptime V: type) type {
        return Auto([]const u8, V);
    }
};

/// `ziron.json`, with this hash.
pub const json = struct {
    /// A JSON object whose keys are data, in the order in which they came. Each value is a `T`.
    pub fn ArrayHashMap(comptime T: type) type {
        return @import("json/object.zig").Object(T, array_hash_map.String(T));
    }
};

/// An ordered map with a context of your own, keeping its allocator.
pub const ArrayHashMap = array_hash_map.ArrayHashMapWithAllocator;
/// An ordered map with a context of your own.
pub const ArrayHashMapUnmanaged = array_hash_map.Custom;
/// An ordered map for any key that std can hash by itself, keeping its allocator.
pub const AutoArrayHashMap = array_hash_map.AutoArrayHashMap;
/// An ordered map for any key that std can hash by itself.
pub const AutoArrayHashMapUnmanaged = array_hash_map.Auto;
/// An ordered map keyed by the contents of strings, keeping its allocator.
pub const StringArrayHashMap = array_hash_map.StringArrayHashMap;
/// An ordered map keyed by the contents of strings, which the caller keeps alive.
pub const StringArrayHashMapUnmanaged = array_hash_map.String;

/// A flat map with a context of your own, keeping its allocator.
pub const HashMap = hash_map.HashMap;
/// A flat map with a context of your own.
pub const HashMapUnmanaged = hash_map.HashMapUnmanaged;
/// A flat map for any key that std can hash by itself, keeping its allocator.
pub const AutoHashMap = hash_map.AutoHashMap;
/// A flat map for any key that std can hash by itself.
pub const AutoHashMapUnmanaged = hash_map.AutoHashMapUnmanaged;
/// A flat map keyed by the contents of strings, keeping its allocator.
pub const StringHashMap = hash_map.StringHashMap;
/// A flat map keyed by the contents of strings, which the caller keeps alive.
pub const StringHashMapUnmanaged = hash_map.StringHashMapUnmanaged;

/// The hash that these maps have for a key of type `K`; an ordered map takes its low 32 bits. An adapter
/// returns it, and says so with `pub const uses_fast_hash = true;`. Its values may change between releases.
pub fn hash(comptime K: type, key: K) u64 {
    return fast_hash.of(K, key);
}
