//! Looks up or puts many keys of an ordered map, with the cache misses of each step overlapped.

const std = @import("std");
const c = @import("../c/index.zig");
const give = @import("../results.zig").give;
const Candidate = @import("first_probe.zig").Candidate;

/// How many keys are hashed before the core is given them.
const batch_len = 64;

/// A smaller map is in the cache, where a batch has no misses to overlap.
const least_batched_len = 4096;

pub const Want = enum { index, value };

pub fn Batch(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const columns = @import("columns.zig").Columns(Map, K, V, Context);
        const insert = @import("insert.zig").Insert(Map, K, V, Context);
        const search = columns.search;
        const absent = search.absent;

        pub fn find(map: *const Map, keys: []const K, comptime want: Want, results: anytype, ctx: Context) void {
            std.debug.assert(keys.len == results.len);
            if (map.entries.len < least_batched_len or map.index_header == null) {
                for (keys, results) |key, *result| answer(map, columns.find(map, key, ctx) orelse absent, want, result);
                return;
            }
            const stored_keys, const stored_hashes = .{ columns.keysOf(map), columns.hashesOf(map) };
            const index, const len = .{ map.index_header.?, map.entries.len };
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u32 = undefined;
                var candidates: [batch_len]u64 = undefined;
                fetch(map, batch, &hashes, &candidates, want, ctx);
                for (batch, results[done..][0..batch.len], 0..) |key, *result, nth| {
                    var entry = Candidate.fromCore(candidates[nth]).entry;
                    const hash = hashes[nth];
                    if (entry != absent and !search.matches(stored_keys, stored_hashes, entry, key, ctx, hash)) {
                        entry = search.probe(index, stored_keys, stored_hashes, len, key, ctx, hash).entry;
                    }
                    answer(map, entry, want, result);
                }
            }
        }

        inline fn answer(map: *const Map, entry: usize, comptime want: Want, result: anytype) void {
            if (entry != absent) {
                give(result, if (want == .index) entry else columns.valueAt(map, entry).*);
            } else result.* = null;
        }

        /// The map has room for all the pairs.
        pub fn put(map: *Map, keys: []const K, values: []const V, ctx: Context) void {
            if (map.index_header == null) {
                for (keys, values) |key, value| {
                    _ = insert.setValue(map, insert.placeOrPanic(map, key, ctx, .write), value);
                }
                return;
            }
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u32 = undefined;
                var candidates: [batch_len]u64 = undefined;
                // The candidates go stale with the first insert, but their cache lines stay.
                fetch(map, batch, &hashes, &candidates, .value, ctx);
                for (batch, hashes[0..batch.len], values[done..][0..batch.len]) |key, hash, value| {
                    _ = insert.setValue(map, insert.placeHashed(map, key, ctx, hash, .write).orPanic(), value);
                }
            }
        }

        /// Hashes a batch, and starts loading the groups and the entries that its searches will read.
        fn fetch(
            map: *const Map,
            batch: []const K,
            hashes: *[batch_len]u32,
            candidates: *[batch_len]u64,
            comptime want: Want,
            ctx: Context,
        ) void {
            for (batch, hashes[0..batch.len]) |key, *hash| hash.* = search.hashOf(ctx, key);
            c.ziron_index_find_many(map.index_header, hashes, batch.len, candidates);
            for (candidates[0..batch.len]) |candidate| {
                if (candidate == c.ZIRON_INDEX_NONE) continue;
                const entry = Candidate.fromCore(candidate).entry;
                if (columns.store_hash) @prefetch(columns.fieldAt(map, .hash, entry), .{});
                if (@sizeOf(K) != 0) @prefetch(columns.keyAt(map, entry), .{});
                if (@sizeOf(V) != 0 and want == .value) @prefetch(columns.valueAt(map, entry), .{});
            }
        }
    };
}
