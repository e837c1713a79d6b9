//! Gives types to the entries of the core's incremental map.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/incremental.zig");
const context = @import("../context.zig");
const known = @import("../known.zig");
const stop = @import("../results.zig").stop;
const Watch = @import("Watch.zig");
const Allocator = std.mem.Allocator;

/// How many keys are hashed before the core is given them.
const batch_len = 32;

pub fn Engine(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        /// An entry is never empty, so that even keys of no size have addresses of their own.
        const Stored = struct { key: K, value: V, filler: if (@sizeOf(K) + @sizeOf(V) == 0) u8 else void };
        const size = @sizeOf(Stored);
        const alignment = @alignOf(Stored);
        const is_boxed = size > c.ZIRON_DIRECTORY_LARGEST_INLINE;

        pub const Found = struct { entry: Map.Entry, spot: u64 };

        inline fn entryAt(address: *anyopaque) Map.Entry {
            const stored: *Stored = @ptrCast(@alignCast(address));
            return .{ .key_ptr = if (@sizeOf(K) == 0) @ptrCast(stored) else &stored.key, .value_ptr = &stored.value };
        }

        /// Safe modes then show up any read of the entry. Others do nothing.
        inline fn poison(entry: Map.Entry) void {
            entry.key_ptr.* = undefined;
            entry.value_ptr.* = undefined;
        }

        // Searching

        inline fn hashOf(key: anytype, key_ctx: anytype) u64 {
            comptime context.checkAdapter(K, Context, @TypeOf(key_ctx));
            return known.hash(u64, K, key_ctx, key);
        }

        /// Not `inline`, so that a faulty context is reported once, and not for each call of its map.
        fn isEqual(key: anytype, key_ctx: anytype, stored: *const K) bool {
            return key_ctx.eql(key, stored.*);
        }

        pub inline fn find(map: *const Map, key: anytype, key_ctx: anytype) ?Map.Entry {
            return findHashed(map, key, key_ctx, hashOf(key, key_ctx));
        }

        inline fn findHashed(map: *const Map, key: anytype, key_ctx: anytype, hash: u64) ?Map.Entry {
            const began = map.watch.beginRead();
            var spot: u64 = undefined;
            var candidate = c.ziron_directory_find(&map.directory, size, hash, &spot);
            while (candidate) |address| : (candidate = c.ziron_directory_find_next(&map.directory, size, hash, &spot)) {
                const is_equal = isEqual(key, key_ctx, entryAt(address).key_ptr);
                map.watch.checkRead(began);
                if (is_equal) {
                    @branchHint(.likely);
                    return entryAt(address);
                }
            }
            return null;
        }

        /// As `find`, during a write, and from a first candidate that is already known.
        inline fn confirm(
            map: *const Map,
            key: anytype,
            key_ctx: anytype,
            hash: u64,
            first: ?*anyopaque,
            spot: *u64,
        ) ?Map.Entry {
            var candidate = first;
            while (candidate) |address| : (candidate = c.ziron_directory_find_next(&map.directory, size, hash, spot)) {
                if (isEqual(key, key_ctx, entryAt(address).key_ptr)) return entryAt(address);
            }
            return null;
        }

        pub fn getBatch(map: *const Map, keys: []const K, results: []?V, ctx: anytype) void {
            std.debug.assert(keys.len == results.len);
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u64 = undefined;
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = hashOf(key, ctx);
                _ = map.watch.beginRead();
                c.ziron_directory_prefetch(&map.directory, size, &hashes, batch.len);
                for (batch, hashes[0..batch.len], results[done..][0..batch.len]) |key, hash, *result| {
                    result.* = if (findHashed(map, key, ctx, hash)) |entry| entry.value_ptr.* else null;
                }
            }
        }

        // Iterating

        /// An iterator that goes table by table, which asks the core about many slots at a time.
        pub const Occupied = struct {
            map: *const Map,
            /// The occupied slots still to come, counted from `first`, whose spot is `first_spot`.
            /// They hold while the map's changes are those of `seen`.
            pending: u64 = 0,
            first: ?*anyopaque = null,
            first_spot: u64 = 0,
            next_spot: u64 = 0,
            seen: Watch,

            pub inline fn next(it: *Occupied) ?Found {
                _ = it.map.watch.beginRead();
                if (it.pending == 0 or it.seen.changes != it.map.watch.changes) {
                    @branchHint(.unlikely);
                    const watch = it.map.watch;
                    if (it.seen.moves != watch.moves) {
                        stop("ziron: map grown or shrunk during iteration; use a cursor");
                    }
                    var spot = it.next_spot;
                    var first: ?*anyopaque = null;
                    it.pending = c.ziron_directory_scan(&it.map.directory, size, &spot, &first);
                    it.first = first;
                    it.first_spot = spot;
                    it.seen = watch;
                    if (it.pending == 0) return null;
                }
                const offset: usize = @ctz(it.pending);
                it.pending &= it.pending - 1;
                it.next_spot = it.first_spot + offset + 1;
                const slots: [*]if (is_boxed) *Stored else Stored = @ptrCast(@alignCast(it.first));
                return .{ .entry = entryAt(if (is_boxed) slots[offset] else &slots[offset]), .spot = it.next_spot - 1 };
            }
        };

        pub fn occupiedOf(map: *const Map) Occupied {
            return .{ .map = map, .seen = map.watch };
        }

        pub fn advance(map: *const Map, cursor: *c.ziron_directory_cursor) ?Map.Entry {
            const began = map.watch.beginRead();
            const address = c.ziron_directory_advance(&map.directory, size, cursor);
            map.watch.checkRead(began);
            return entryAt(address orelse return null);
        }

        // Changing

        /// Finds the key, or adds an entry whose key and value are left to the caller.
        pub inline fn place(
            map: *Map,
            gpa: Allocator,
            key: anytype,
            key_ctx: anytype,
        ) Allocator.Error!Map.GetOrPutResult {
            const hash: u64 = hashOf(key, key_ctx);
            map.watch.beginWrite();
            defer map.watch.endWrite();
            map.pointer_stability.assertUnlocked();
            var spot: u64 = 0;
            const first = c.ziron_directory_find_or_insert(&map.directory, size, hash, &spot);
            const entry = if (spot == c.ZIRON_DIRECTORY_ADDED)
                entryAt(first.?)
            else if (confirm(map, key, key_ctx, hash, first, &spot)) |present|
                return .{ .key_ptr = present.key_ptr, .value_ptr = present.value_ptr, .found_existing = true }
            else
                entryAt(try add(map, gpa, hash));
            map.watch.noteMove();
            poison(entry);
            return .{ .key_ptr = entry.key_ptr, .value_ptr = entry.value_ptr, .found_existing = false };
        }

        noinline fn add(map: *Map, gpa: Allocator, hash: u64) Allocator.Error!*anyopaque {
            var address: ?*anyopaque = null;
            try bridge.check(c.ziron_directory_insert(
                &map.directory,
                size,
                alignment,
                &bridge.Loan.of(gpa).view(),
                hash,
                &address,
            ));
            return address.?;
        }

        /// Removes the key and returns its pair, or nothing if `Result` is `void`.
        pub inline fn take(map: *Map, comptime Result: type, key: anytype, key_ctx: anytype) ?Result {
            const hash: u64 = hashOf(key, key_ctx);
            map.watch.beginWrite();
            defer map.watch.endWrite();
            var spot: u64 = undefined;
            const first = c.ziron_directory_find(&map.directory, size, hash, &spot);
            const entry = confirm(map, key, key_ctx, hash, first, &spot) orelse return null;
            const result: Result = if (Result == void) {} else .{ .key = entry.key_ptr.*, .value = entry.value_ptr.* };
            poison(entry);
            vacate(map, spot);
            return result;
        }

        pub fn removeByPtr(map: *Map, key_ptr: *const K, ctx: anytype) void {
            const found = locate(map, key_ptr, hashOf(key_ptr.*, ctx));
            map.watch.beginWrite();
            defer map.watch.endWrite();
            poison(found.entry);
            vacate(map, found.spot);
        }

        fn locate(map: *const Map, key_ptr: *const K, hash: u64) Found {
            _ = map.watch.beginRead();
            var spot: u64 = undefined;
            var candidate = c.ziron_directory_find(&map.directory, size, hash, &spot);
            while (candidate) |address| : (candidate = c.ziron_directory_find_next(&map.directory, size, hash, &spot)) {
                if (entryAt(address).key_ptr == key_ptr) return .{ .entry = entryAt(address), .spot = spot };
            }
            // The key no longer has the hash that it was stored under.
            var it = occupiedOf(map);
            while (it.next()) |found| {
                if (found.entry.key_ptr == key_ptr) return found;
            }
            stop("ziron: the pointer is not to a key of this map");
        }

        inline fn vacate(map: *Map, spot: u64) void {
            std.debug.assert(c.ziron_directory_remove(&map.directory, size, spot));
            map.watch.noteRemoval();
        }

        pub fn clear(map: *Map) void {
            map.watch.beginWrite();
            defer map.watch.endWrite();
            map.pointer_stability.assertUnlocked();
            c.ziron_directory_clear(&map.directory, size);
            map.watch.noteRemoval();
        }

        // Memory

        /// `call` is the core's reserve or shrink.
        pub fn rearrange(map: *Map, gpa: Allocator, comptime call: anytype, entries: usize) Allocator.Error!void {
            map.watch.beginWrite();
            defer map.watch.endWrite();
            map.pointer_stability.assertUnlocked();
            try bridge.check(call(&map.directory, size, alignment, &bridge.Loan.of(gpa).view(), entries));
            map.watch.noteMove();
        }

        pub fn cloneBytes(map: *const Map, gpa: Allocator) Allocator.Error!Map {
            const began = map.watch.beginRead();
            defer map.watch.checkRead(began);
            var copy: Map = .empty;
            try bridge.check(c.ziron_directory_clone(
                &map.directory,
                size,
                alignment,
                &bridge.Loan.of(gpa).view(),
                &copy.directory,
            ));
            return copy;
        }

        pub fn free(map: *Map, gpa: Allocator) void {
            map.watch.beginWrite();
            defer map.watch.endWrite();
            map.pointer_stability.assertUnlocked();
            bridge.check(c.ziron_directory_free(
                &map.directory,
                size,
                alignment,
                &bridge.Loan.of(gpa).view(),
            )) catch unreachable;
            map.watch.noteRemoval();
        }
    };
}
