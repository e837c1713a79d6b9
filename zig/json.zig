//! What `std.json` has that is built on a map.

const array_hash_map = @import("array_hash_map.zig");

/// A JSON object whose keys are data, in the order in which they came. Each value is a `T`.
pub fn ArrayHashMap(comptime T: type) type {
    return @import("json/object.zig").Object(T, array_hash_map.String(T));
}
