//! Grows, shrinks and copies an ordered map's two blocks: the entries and the index.

const std = @import("std");
const bridge = @import("../bridge.zig");
const c = @import("../c/index.zig");
const Allocator = std.mem.Allocator;

/// The most that the core's index holds.
const max_entries = 10 << 28;

/// Smaller blocks gain nothing from `remap`, and its whims would upset tests that count allocations.
const least_remap_bytes = 16 * 1024;

/// A smaller index is as quickly filled anew.
const least_doubled = 256;

pub fn Memory(comptime Map: type, comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const engine = @import("engine.zig").Engine(Map, K, V, Context);
        const store_hash = Map.Hash != void;
        const search = @import("search.zig").Search(K, Context, store_hash);
        const scan_limit = search.scan_limit;
        const entry_size = Map.DataList.capacityInBytes(1);

        /// Growth adds at least about 128 bytes to the widest array.
        const least_step: usize = @max(1, 128 / @max(4, @sizeOf(K), @sizeOf(V), @sizeOf(Map.Hash)));

        /// The capacity that follows `old` when `wanted` entries must fit. While the map is scanned,
        /// it suits the scan's vectors, unless the entries are large.
        fn nextCapacity(old: usize, wanted: usize) usize {
            if (wanted <= scan_limit and least_step >= 8) return if (wanted <= search.run_len and least_step < 16) search.run_len else scan_limit;
            return @max(wanted, old +| old / 2 +| least_step + @intFromBool(least_step < 8));
        }

        /// Gives a map that owns nothing its first entries.
        pub inline fn start(map: *Map, gpa: Allocator) Allocator.Error!void {
            map.entries = try allocate(gpa, comptime nextCapacity(0, 1));
        }

        inline fn allocate(gpa: Allocator, capacity: usize) Allocator.Error!Map.DataList {
            if (entry_size == 0) return .{ .capacity = capacity };
            const bytes = gpa.rawAlloc(entry_size * capacity, .of(Map.Data), @returnAddress()) orelse return error.OutOfMemory;
            return .{ .bytes = @alignCast(bytes), .capacity = capacity };
        }

        pub fn reserve(map: *Map, gpa: Allocator, wanted: usize, ctx: Context) Allocator.Error!void {
            map.pointer_stability.lock();
            defer map.pointer_stability.unlock();
            if (try enlarge(map, gpa, wanted, &ctx)) engine.rebuild(map, ctx);
        }

        /// Indexes the entries anew, with room for as many as they have, or as an index can hold.
        pub fn reIndex(map: *Map, gpa: Allocator, ctx: Context) Allocator.Error!void {
            _ = try enlarge(map, gpa, @max(map.entries.len, @min(map.entries.capacity, max_entries)), null);
            engine.rehash(map, ctx);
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
            const is_empty = new_index and try enlargeIndex(map, gpa, if (map.index_header == null) next else wanted, ctx);
            copyEntries(&entries, map.entries);
            map.entries.deinit(gpa);
            map.entries = entries;
            return is_empty;
        }

        /// Doubles the index if that is enough, and otherwise replaces it. Returns whether it is empty.
        fn enlargeIndex(map: *Map, gpa: Allocator, wanted: usize, ctx: ?*const Context) Allocator.Error!bool {
            const held = c.ziron_index_capacity(map.index_header);
            if (ctx == null or held < least_doubled or wanted > held + held / 2 or !isInStep(map)) {
                try resetIndex(map, gpa, wanted);
                return true;
            }
            const hasher: Hasher = .{ .map = map, .ctx = ctx.? };
            try bridge.check(c.ziron_index_grow(&map.index_header, &bridge.Loan.of(gpa).view(), Hasher.hash, &hasher));
            return false;
        }

        /// False if the program has resized `entries` and has yet to call `reIndex`.
        fn isInStep(map: *const Map) bool {
            return c.ziron_index_count(map.index_header) == map.entries.len;
        }

        const Hasher = struct {
            map: *const Map,
            ctx: *const Context,

            fn hash(context: ?*const anyopaque, entry: u32) callconv(.c) u32 {
                const hasher: *const Hasher = @ptrCast(@alignCast(context));
                return engine.hashAt(hasher.map, entry, hasher.ctx.*);
            }
        };

        /// Grows the entries within their block, which spares a copy and most of the page faults.
        fn remapEntries(map: *Map, gpa: Allocator, next: usize) bool {
            const size = entry_size * map.entries.capacity;
            if (size < least_remap_bytes or @alignOf(Map.Data) > bridge.smallest_page) return false;
            const bytes = gpa.rawRemap(map.entries.bytes[0..size], .of(Map.Data), entry_size * next, @returnAddress()) orelse return false;
            map.entries.bytes = @alignCast(bytes);
            const old = map.entries;
            map.entries.capacity = next;
            var moves: [3]struct { from: []u8, to: []u8 } = undefined;
            inline for (.{ .hash, .key, .value }, &moves) |field, *move| {
                const empty = @sizeOf(@FieldType(Map.Data, @tagName(field))) == 0;
                move.* = if (empty) .{ .from = bytes[0..0], .to = bytes[0..0] } else .{
                    .from = std.mem.sliceAsBytes(old.items(field)),
                    .to = std.mem.sliceAsBytes(map.entries.items(field)),
                };
            }
            // The arrays move up, so the highest goes first.
            inline for (.{ 0, 1, 0 }) |low| {
                if (@intFromPtr(moves[low].from.ptr) < @intFromPtr(moves[low + 1].from.ptr)) std.mem.swap(@TypeOf(moves[0]), &moves[low], &moves[low + 1]);
            }
            for (moves) |move| if (move.to.ptr != move.from.ptr) @memmove(move.to, move.from);
            return true;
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

        /// Gives back the memory beyond the first `len` entries, as far as the allocator allows.
        pub fn shrink(map: *Map, gpa: Allocator, len: usize, ctx: Context) void {
            if (len <= scan_limit) {
                freeIndex(map, gpa);
            } else if (len > c.ziron_index_capacity(map.index_header) / 2) {
                engine.truncate(map, len, ctx);
            } else if (resetIndex(map, gpa, len)) {
                map.entries.len = len;
                engine.rebuild(map, ctx);
            } else |_| engine.truncate(map, len, ctx);
            if (len != map.entries.capacity) map.entries.shrinkAndFree(gpa, len);
        }

        pub fn clone(map: *const Map, gpa: Allocator, ctx: Context) Allocator.Error!Map {
            var copy: Map = .empty;
            errdefer copy.deinit(gpa);
            const len = map.entries.len;
            try copy.entries.setCapacity(gpa, len);
            copyEntries(&copy.entries, map.entries);
            if (len <= scan_limit or map.index_header == null) return copy;
            // A context with state may hash unlike the one that filled the index.
            if ((store_hash or @sizeOf(Context) == 0) and isInStep(map) and len > c.ziron_index_capacity(map.index_header) / 4) {
                try bridge.check(c.ziron_index_clone(map.index_header, &bridge.Loan.of(gpa).view(), &copy.index_header));
            } else {
                try resetIndex(&copy, gpa, len);
                engine.rebuild(&copy, ctx);
            }
            return copy;
        }
    };
}
