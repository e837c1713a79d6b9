//! Removes entries from an ordered map. The core renumbers the index, and the arrays move here.

const std = @import("std");
const c = @import("../c/index.zig");
const assert = std.debug.assert;

pub const Removal = enum { swap, ordered };

pub fn Remove(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const columns = @import("columns.zig").Columns(Map, K, V, Context);
        const search = columns.search;

        pub inline fn byKey(map: *Map, key: anytype, key_ctx: anytype, ctx: Context, comptime how: Removal) ?Map.KV {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            const entry = unlinkKey(map, search.carry(key_ctx, key), key_ctx, ctx, how);
            // With a second `return`, the pair would be built on the stack, and copying it would stall.
            var pair: ?Map.KV = null;
            if (entry != search.absent) {
                pair = .{ .key = columns.keyAt(map, entry).*, .value = columns.valueAt(map, entry).* };
                closeGap(map, entry, how);
            }
            return pair;
        }

        pub fn at(map: *Map, entry: usize, ctx: Context, comptime how: Removal) void {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            assert(entry < map.entries.len);
            if (map.index_header) |index| {
                const candidate = c.ziron_index_locate(index, columns.hashAt(map, entry, ctx), @intCast(entry));
                assert(candidate != c.ZIRON_INDEX_NONE);
                unlink(map, candidate, ctx, how);
            }
            closeGap(map, entry, how);
        }

        /// Unlike the other removals, and as in std, it leaves the entry's bytes as they are.
        pub fn last(map: *Map, ctx: Context) ?Map.KV {
            if (map.entries.len == 0) return null;
            map.pointer_stability.assertUnlocked();
            const entry = map.entries.len - 1;
            if (map.index_header) |index| {
                assert(c.ziron_index_remove_entry(index, columns.hashAt(map, entry, ctx), @intCast(entry)));
            }
            defer map.entries.len = entry;
            return .{ .key = columns.keyAt(map, entry).*, .value = columns.valueAt(map, entry).* };
        }

        pub fn truncate(map: *Map, len: usize, ctx: Context) void {
            if (map.index_header) |index| {
                c.ziron_index_truncate(index, len, columns.Hasher.hash, &columns.Hasher{ .map = map, .ctx = &ctx });
            }
            map.entries.len = len;
        }

        /// Finds the key's entry, and takes it out of the index if there is one.
        inline fn unlinkKey(map: *Map, key: anytype, key_ctx: anytype, ctx: Context, comptime how: Removal) u32 {
            if (map.entries.len == 0) return search.absent;
            if (map.index_header != null) return unlinkIndexed(map, key, key_ctx, ctx, how);
            const keys, const hashes = .{ columns.keysOf(map), columns.hashesOf(map) };
            return search.findToRemove(keys, hashes, map.entries.len, map.entries.capacity, key, key_ctx);
        }

        noinline fn unlinkIndexed(map: *Map, key: anytype, key_ctx: anytype, ctx: Context, comptime how: Removal) u32 {
            const keys, const hashes = .{ columns.keysOf(map), columns.hashesOf(map) };
            const hash = search.hashOf(key_ctx, key);
            const found = search.probe(map.index_header.?, keys, hashes, map.entries.len, key, key_ctx, hash);
            if (found.entry != search.absent) unlink(map, found.forCore(), ctx, how);
            return found.entry;
        }

        /// Takes a candidate out of the index, and numbers the rest as they will be once its gap is closed.
        inline fn unlink(map: *Map, candidate: u64, ctx: Context, comptime how: Removal) void {
            const index, const end = .{ map.index_header.?, map.entries.len - 1 };
            // As in std, the key that goes is not hashed. The program may have freed it.
            if (@as(u32, @truncate(candidate)) == end) return c.ziron_index_remove(index, candidate);
            const hasher: columns.Hasher = .{ .map = map, .ctx = &ctx };
            switch (how) {
                .swap => c.ziron_index_swap_remove(index, candidate, columns.hashAt(map, end, ctx)),
                .ordered => c.ziron_index_shift_remove(index, candidate, columns.Hasher.hash, &hasher),
            }
        }

        /// Leaves the place of the last entry undefined, as std does.
        inline fn closeGap(map: *Map, gap: usize, comptime how: Removal) void {
            // A copy, which the writes below cannot be taken to change.
            const old: Map = .{ .entries = map.entries };
            const end = old.entries.len - 1;
            inline for (.{ .hash, .key, .value }) |field| {
                const item = columns.fieldAt(&old, field, gap);
                if (@sizeOf(@TypeOf(item.*)) != 0) {
                    const items = @as([*]@TypeOf(item.*), @ptrCast(item))[0 .. end - gap + 1];
                    switch (how) {
                        .swap => items[0] = items[end - gap],
                        .ordered => @memmove(items[0 .. end - gap], items[1..]),
                    }
                    items[end - gap] = undefined;
                }
            }
            map.entries.len = end;
        }
    };
}
