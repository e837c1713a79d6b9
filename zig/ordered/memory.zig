//! Grows, shrinks and copies an ordered map's two blocks: the entries and the index.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/index.zig");
const scan = @import("scan.zig");
const Allocator = std.mem.Allocator;

/// The most that the core's index holds.
const max_entries = 10 << 28;

/// Smaller blocks gain nothing from `remap`, and its whims would upset tests that count allocations.
const least_remap_bytes = 16 * 1024;

/// How many keys are hashed before the core is given them.
const rebuild_len = 1024;

pub fn Memory(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const columns = @import("columns.zig").Columns(Map, K, V, Context);
        const remove = @import("remove.zig").Remove(Map, K, V, Context);
        const search = columns.search;
        const store_hash = columns.store_hash;
        const scan_limit = search.scan_limit;
        const entry_size = Map.DataList.capacityInBytes(1);

        /// How many entries fit, whatever mix of inserts and removals leads there.
        pub fn capacity(map: *const Map) usize {
            const indexed = if (map.index_header) |index| c.ziron_index_capacity(index) else scan_limit;
            return @min(map.entries.capacity, indexed);
        }

        /// The capacity that std's map gives entries that must grow from `old` to hold `wanted`. With
        /// its steps, the entries take its bytes and have its room.
        fn grownAsStd(old: usize, wanted: usize) usize {
            if (@hasDecl(Map.DataList, "growCapacity")) return Map.DataList.growCapacity(wanted);
            const step = @max(1, std.atomic.cache_line / @max(1, @sizeOf(K), @sizeOf(V), @sizeOf(Map.Hash)));
            var grown = old;
            while (grown < wanted) grown +|= grown / 2 + step;
            return grown;
        }

        /// A reservation of more than one step gets no extra room, unless it is small.
        fn nextCapacity(old: usize, wanted: usize) usize {
            return if (wanted <= scan.limit) grownAsStd(old, wanted) else @max(wanted, grownAsStd(old, old +| 1));
        }

        /// Gives a map that owns nothing its first entries.
        pub inline fn start(map: *Map, gpa: Allocator) Allocator.Error!void {
            map.entries = try allocate(gpa, comptime nextCapacity(0, 1));
        }

        inline fn allocate(gpa: Allocator, room: usize) Allocator.Error!Map.DataList {
            if (entry_size == 0 or room == 0) return .{ .capacity = room };
            const size = entry_size * room;
            const bytes = gpa.rawAlloc(size, .of(Map.Data), @returnAddress()) orelse return error.OutOfMemory;
            @memset(bytes[0..size], undefined);
            return .{ .bytes = @alignCast(bytes), .capacity = room };
        }

        pub fn reserve(map: *Map, gpa: Allocator, wanted: usize, ctx: Context) Allocator.Error!void {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            if (try enlarge(map, gpa, wanted, &ctx)) rebuild(map, ctx);
        }

        /// Indexes the entries anew, with room for as many as they have, or as an index can hold.
        pub fn reIndex(map: *Map, gpa: Allocator, ctx: Context) Allocator.Error!void {
            _ = try enlarge(map, gpa, @max(map.entries.len, @min(map.entries.capacity, max_entries)), null);
            rehash(map, ctx);
        }

        /// Makes room in the entries and the index, or in neither. Returns whether the index is new
        /// and must be filled. Without a context, its contents are not wanted.
        ///
        /// It is inlined because a debug allocator's trace has few frames, and should reach the program.
        pub inline fn enlarge(map: *Map, gpa: Allocator, wanted: usize, ctx: ?*const Context) Allocator.Error!bool {
            const old = map.entries.capacity;
            const new_index = wanted > scan_limit and wanted > c.ziron_index_capacity(map.index_header);
            if (wanted <= old) return new_index and try enlargeIndex(map, gpa, wanted, ctx);
            const next = nextCapacity(old, wanted);
            if (wanted > max_entries or next *| entry_size > std.math.maxInt(isize)) return error.OutOfMemory;
            if (!new_index and remapEntries(map, gpa, next)) return false;

            var entries = try allocate(gpa, next);
            errdefer entries.deinit(gpa);
            const is_empty = new_index and try enlargeIndex(map, gpa, wanted, ctx);
            copyEntries(&entries, map.entries);
            map.entries.deinit(gpa);
            map.entries = entries;
            return is_empty;
        }

        /// Doubles the index if that is enough, and otherwise replaces it. Returns whether it is empty.
        fn enlargeIndex(map: *Map, gpa: Allocator, wanted: usize, ctx: ?*const Context) Allocator.Error!bool {
            const held = c.ziron_index_capacity(map.index_header);
            if (ctx == null or wanted > held + held / 2 or !isInStep(map)) {
                try resetIndex(map, gpa, wanted);
                return true;
            }
            const hasher: columns.Hasher = .{ .map = map, .ctx = ctx.? };
            const loan: bridge.Loan = .of(gpa);
            try bridge.check(c.ziron_index_grow(&map.index_header, &loan.view(), columns.Hasher.hash, &hasher));
            return false;
        }

        /// False if the program has resized `entries` and has yet to call `reIndex`.
        fn isInStep(map: *const Map) bool {
            return c.ziron_index_count(map.index_header) == map.entries.len;
        }

        /// Only safe modes have the message, because printing it would be most of a small library.
        pub fn indexIsStale() noreturn {
            if (std.debug.runtime_safety) @panic("ziron: the index is stale; call reIndex after changing entries");
            @trap();
        }

        /// Grows the entries within their block, which spares a copy and most of the page faults.
        fn remapEntries(map: *Map, gpa: Allocator, next: usize) bool {
            const old, const len = .{ map.entries.capacity, map.entries.len };
            if (entry_size * old < least_remap_bytes or @alignOf(Map.Data) > bridge.smallest_page) return false;
            const block = map.entries.bytes[0 .. entry_size * old];
            const bytes = gpa.rawRemap(block, .of(Map.Data), entry_size * next, @returnAddress()) orelse return false;
            map.entries.bytes, map.entries.capacity = .{ @alignCast(bytes), next };
            inline for (comptime fieldsFromLast()) |field| {
                const offset = comptime columns.startOf(field);
                const size = @sizeOf(@FieldType(Map.Data, @tagName(field)));
                const array = bytes[offset * next ..][0 .. size * next];
                if (offset != 0) @memmove(array[0 .. size * len], bytes[offset * old ..][0 .. size * len]);
                @memset(array[size * len ..], undefined);
            }
            return true;
        }

        /// The arrays move up, so the last in the block goes first.
        fn fieldsFromLast() [3]Map.DataList.Field {
            var fields: [3]Map.DataList.Field = .{ .hash, .key, .value };
            for (.{ 0, 1, 0 }) |nth| {
                const is_before = columns.startOf(fields[nth]) < columns.startOf(fields[nth + 1]);
                if (is_before) std.mem.swap(Map.DataList.Field, &fields[nth], &fields[nth + 1]);
            }
            return fields;
        }

        fn copyEntries(to: *Map.DataList, from: Map.DataList) void {
            to.len = from.len;
            inline for (.{ .hash, .key, .value }) |field| {
                if (@sizeOf(@FieldType(Map.Data, @tagName(field))) != 0) @memcpy(to.items(field), from.items(field));
            }
        }

        inline fn resetIndex(map: *Map, gpa: Allocator, wanted: usize) Allocator.Error!void {
            const reset = if (search.is_mixed) c.ziron_index_reset_mixed else c.ziron_index_reset;
            return bridge.check(reset(&map.index_header, wanted, &bridge.Loan.of(gpa).view()));
        }

        pub fn freeIndex(map: *Map, gpa: Allocator) void {
            if (map.index_header != null) resetIndex(map, gpa, 0) catch unreachable;
        }

        /// Fills the index, if there is one, from the entries.
        pub fn rebuild(map: *Map, ctx: Context) void {
            const index = map.index_header orelse return;
            c.ziron_index_clear(index);
            if (store_hash) return addAll(index, map.entries.items(.hash), 0);
            const keys = map.entries.items(.key);
            var hashes: [rebuild_len]u32 = undefined;
            var done: usize = 0;
            while (done < keys.len) : (done += rebuild_len) {
                const batch = keys[done..@min(keys.len, done + rebuild_len)];
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = search.hashOf(ctx, key);
                addAll(index, hashes[0..batch.len], done);
            }
        }

        fn addAll(index: *c.ziron_index, hashes: []const u32, first: usize) void {
            if (!c.ziron_index_insert_many(index, hashes.ptr, hashes.len, @intCast(first))) indexIsStale();
        }

        /// As `rebuild`, for keys that may have changed.
        pub fn rehash(map: *Map, ctx: Context) void {
            if (store_hash) for (map.entries.items(.key), map.entries.items(.hash)) |key, *hash| {
                hash.* = search.hashOf(ctx, key);
            };
            rebuild(map, ctx);
        }

        /// Makes the stored hashes those of a context with other state. One that an adapter gave stays, as in
        /// std, and so does each of a key that has no size.
        pub fn changeContext(map: *Map, old: Context, new: Context) void {
            const can_hash = comptime std.meta.hasMethod(Context, "hash");
            if (comptime !store_hash or @sizeOf(K) == 0 or @sizeOf(Context) == 0 or !can_hash) return;
            if (std.mem.eql(u8, std.mem.asBytes(&old), std.mem.asBytes(&new))) return;
            for (map.entries.items(.key), map.entries.items(.hash)) |key, *hash| {
                if (hash.* == search.hashOf(old, key)) hash.* = search.hashOf(new, key);
            }
            rebuild(map, new);
        }

        /// Gives back the memory beyond the first `len` entries, as far as the allocator allows.
        pub fn shrink(map: *Map, gpa: Allocator, len: usize, ctx: Context) void {
            if (len <= scan_limit) {
                freeIndex(map, gpa);
            } else if (len > c.ziron_index_capacity(map.index_header) / 2) {
                remove.truncate(map, len, ctx);
            } else if (resetIndex(map, gpa, len)) {
                map.entries.len = len;
                rebuild(map, ctx);
            } else |_| remove.truncate(map, len, ctx);
            if (len != map.entries.capacity) map.entries.shrinkAndFree(gpa, len);
        }

        /// The copy has std's room: about half as much again as its entries, within that of the map's index.
        pub fn clone(map: *const Map, gpa: Allocator, ctx: Context) Allocator.Error!Map {
            const len, const held = .{ map.entries.len, c.ziron_index_capacity(map.index_header) };
            var copy: Map = .{ .entries = try allocate(gpa, if (len == 0) 0 else grownAsStd(0, len)) };
            errdefer copy.deinit(gpa);
            copyEntries(&copy.entries, map.entries);
            if (held == 0 or copy.entries.capacity <= scan_limit) return copy;
            // A context with state may hash unlike the one that filled the index.
            if ((store_hash or @sizeOf(Context) == 0) and isInStep(map) and copy.entries.capacity > held / 2) {
                const loan: bridge.Loan = .of(gpa);
                try bridge.check(c.ziron_index_clone(map.index_header, &loan.view(), &copy.index_header));
            } else {
                try resetIndex(&copy, gpa, @max(len, @min(held, copy.entries.capacity)));
                rebuild(&copy, ctx);
            }
            return copy;
        }
    };
}
