//! Maps that grow in small steps, with cursors that survive any change.

const hash_map = @import("hash_map.zig");

/// An incremental map with a context of your own.
pub const Custom = @import("incremental/map.zig").IncrementalMap;

/// An incremental map for any key that std can hash by itself.
pub fn Auto(comptime K: type, comptime V: type) type {
    return Custom(K, V, hash_map.AutoContext(K));
}

/// An incremental map keyed by the contents of strings, which the caller keeps alive.
pub fn String(comptime V: type) type {
    return Custom([]const u8, V, hash_map.StringContext);
}
