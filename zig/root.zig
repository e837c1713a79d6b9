//! SIMD hash maps and allocators. The maps have the names and calls of std's.

pub const array_hash_map = @import("array_hash_map.zig");
pub const hash_map = @import("hash_map.zig");
pub const incremental_map = @import("incremental_map.zig");
pub const json = @import("json.zig");
pub const heap = @import("heap.zig");
pub const fast = @import("fast.zig");

pub const ArrayHashMap = array_hash_map.ArrayHashMapWithAllocator;
pub const ArrayHashMapUnmanaged = array_hash_map.Custom;
pub const AutoArrayHashMap = array_hash_map.AutoArrayHashMap;
pub const AutoArrayHashMapUnmanaged = array_hash_map.Auto;
pub const StringArrayHashMap = array_hash_map.StringArrayHashMap;
pub const StringArrayHashMapUnmanaged = array_hash_map.String;

pub const HashMap = hash_map.HashMap;
pub const HashMapUnmanaged = hash_map.HashMapUnmanaged;
pub const AutoHashMap = hash_map.AutoHashMap;
pub const AutoHashMapUnmanaged = hash_map.AutoHashMapUnmanaged;
pub const StringHashMap = hash_map.StringHashMap;
pub const StringHashMapUnmanaged = hash_map.StringHashMapUnmanaged;

/// The instructions that probing uses: "sse2", "neon" or "portable".
pub fn backend() [:0]const u8 {
    return @import("std").mem.span(@import("c/index.zig").ziron_backend());
}
