//! SIMD hash maps and allocators. The maps have the names and calls of std's.

/// Maps that keep their entries in insertion order.
pub const array_hash_map = @import("array_hash_map.zig");
/// Maps that keep their entries in the table itself, in no particular order.
pub const hash_map = @import("hash_map.zig");
/// Maps that grow in small steps, with cursors that survive any change.
pub const incremental_map = @import("incremental_map.zig");
/// What `std.json` has that is built on a map.
pub const json = @import("json.zig");
/// Allocators.
pub const heap = @import("heap.zig");
/// The same maps with our quickest hash in place of std's.
pub const fast = @import("fast.zig");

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

/// The instructions that probing uses: "sse2", "neon" or "portable".
pub fn backend() [:0]const u8 {
    return @import("std").mem.span(@import("c/index.zig").ziron_backend());
}
