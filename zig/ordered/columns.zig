//! An ordered map's three arrays: keys, values and stored hashes.

const std = @import("std");
const assert = std.debug.assert;

pub fn Columns(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        pub const store_hash = Map.Hash != void;
        pub const search = @import("search.zig").Search(K, Context, store_hash);
        const Field = Map.DataList.Field;

        fn Item(comptime field: Field) type {
            return @FieldType(Map.Data, @tagName(field));
        }

        /// Where a field's array begins, for each entry of capacity. `items` works that out anew each
        /// time, which in a Debug build is most of a lookup.
        pub fn startOf(comptime field: Field) usize {
            if (@sizeOf(Item(field)) == 0) return 0;
            const base = 1 << 20;
            var list: Map.DataList = .{ .bytes = @ptrFromInt(base), .capacity = 1 };
            const start = @intFromPtr(list.items(field).ptr) - base;
            list.capacity = 3;
            assert(@intFromPtr(list.items(field).ptr) - base == 3 * start);
            return start;
        }

        inline fn arrayOf(map: *const Map, comptime field: Field) [*]Item(field) {
            if (@sizeOf(Item(field)) == 0) return @ptrFromInt(@alignOf(Map.Data));
            return @ptrCast(@alignCast(map.entries.bytes + map.entries.capacity * comptime startOf(field)));
        }

        /// One field of an entry that exists.
        pub inline fn fieldAt(map: *const Map, comptime field: Field, entry: usize) *Item(field) {
            const pointer = &arrayOf(map, field)[0..map.entries.len][entry];
            // It spares `getPtr`'s caller a second test for null.
            if (!std.debug.runtime_safety and @sizeOf(Item(field)) != 0) assert(@intFromPtr(pointer) != 0);
            return pointer;
        }

        pub inline fn keyAt(map: *const Map, entry: usize) *K {
            return fieldAt(map, .key, entry);
        }

        pub inline fn valueAt(map: *const Map, entry: usize) *V {
            return fieldAt(map, .value, entry);
        }

        pub inline fn hashAt(map: *const Map, entry: usize, ctx: Context) u32 {
            return if (store_hash) fieldAt(map, .hash, entry).* else search.hashOf(ctx, keyAt(map, entry).*);
        }

        pub inline fn keysOf(map: *const Map) search.Keys {
            return if (search.Keys != void) @ptrCast(arrayOf(map, .key));
        }

        pub inline fn hashesOf(map: *const Map) search.Hashes {
            return if (store_hash) arrayOf(map, .hash);
        }

        /// The key's entry.
        pub inline fn find(map: *const Map, key: anytype, key_ctx: anytype) ?usize {
            const len, const room = .{ map.entries.len, map.entries.capacity };
            if (len == 0) return null;
            const entry = search.find(map.index_header, keysOf(map), hashesOf(map), len, room, key, key_ctx);
            return if (entry == search.absent) null else entry;
        }

        /// Tells the core the hash of any entry.
        pub const Hasher = struct {
            map: *const Map,
            ctx: *const Context,

            pub fn hash(context: ?*const anyopaque, entry: u32) callconv(.c) u32 {
                const hasher: *const Hasher = @ptrCast(@alignCast(context));
                return hashAt(hasher.map, entry, hasher.ctx.*);
            }
        };
    };
}
