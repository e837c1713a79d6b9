//! Finds keys in a flat table.
//!
//! A lookup inlines the first probe of one kind of table, and leaves the rest to functions that take and
//! return registers. With both kinds it would be too large for LLVM to inline the `get` that is made of it.

const c = @import("../c/table.zig");
const compat = @import("../compat.zig");
const context = @import("../context.zig");
const give = @import("../results.zig").give;
const known = @import("../known.zig");
const mix = @import("../hash/fast.zig").mix;
const probe = @import("probe.zig");
const small = @import("small.zig");
const Table = c.ziron_table;

/// What a search returns in place of a slot.
pub const absent = c.ZIRON_TABLE_NONE;

/// How much of a search is inline. The less, the surer LLVM is to inline the caller, which matters the more
/// that caller would otherwise pass through memory.
pub const Inlined = enum {
    /// A hit in the home slot of a small table.
    small,
    /// A hit in the window of a large table.
    large_hit,
    /// That, and a miss.
    large,

    /// For a call that takes or returns a `T`.
    pub fn toPass(comptime T: type) Inlined {
        return if (@sizeOf(T) <= @sizeOf(usize)) .large_hit else .small;
    }
};

/// How many keys are hashed before the core is given them.
const batch_len = 64;

/// A smaller map is in the cache, where a batch has no misses to overlap.
const least_batched_len = 32_768;

pub fn Search(comptime K: type, comptime V: type, comptime Context: type) type {
    return struct {
        const slots = @import("slots.zig").Slots(K, V);

        pub const has_cheap_tags = small.hasCheapTags(K, Context);

        /// Strings take too long to hash and compare for inlining them, or guessing their slots, to pay.
        pub const is_inlined = compat.inlines_first_probe and !known.comparesText(K, Context);

        /// An adapter hashes as `Context` does, so it is `Context` that tells how well.
        pub inline fn hashOf(key: anytype, key_ctx: anytype) u64 {
            const hash = known.hash(u64, K, key_ctx, key);
            return if (comptime known.mixesWell(K, Context)) hash else mix(hash);
        }

        pub inline fn usesCheapTags(table: *const Table) bool {
            return has_cheap_tags and !small.hasForgoneCheapTags(table);
        }

        /// A key's tag in a small table. An adapted key has none while the table uses cheap tags.
        pub inline fn tagIn(table: *const Table, key: anytype, key_ctx: anytype) u8 {
            if (@TypeOf(key_ctx) == Context and usesCheapTags(table)) return small.cheapTag(K, Context, key);
            return hashedTag(key, key_ctx);
        }

        pub inline fn hashedTag(key: anytype, key_ctx: anytype) u8 {
            return small.tagOfWord(known.hash(u64, K, key_ctx, key));
        }

        pub inline fn holds(table: *const Table, slot: usize, key: anytype, key_ctx: anytype) bool {
            const stored = slots.keyAt(table, slot);
            if (comptime known.hasEquality(K, @TypeOf(key_ctx))) return known.equal(K, @TypeOf(key_ctx), key, stored);
            return askIfEqual(key_ctx, key, stored);
        }

        /// Not `inline`, so that a faulty context is reported once, and not for each call of its map.
        fn askIfEqual(key_ctx: anytype, key: anytype, stored: *const K) bool {
            return key_ctx.eql(key, stored.*);
        }

        /// The key's slot.
        pub inline fn find(
            table: *const Table,
            capacity: u32,
            whole_key: anytype,
            key_ctx: anytype,
            comptime inlined: Inlined,
        ) ?usize {
            comptime context.checkAdapter(K, Context, @TypeOf(key_ctx));
            const key = known.carry(K, key_ctx, whole_key);
            if (!is_inlined and !small.is(table)) {
                return slotOrNull(@call(.never_inline, findInLarge, .{ table, key, key_ctx }));
            }
            if (!is_inlined or @TypeOf(key_ctx) != Context) {
                return slotOrNull(findAnywhere(table, capacity, key, key_ctx));
            }
            if (inlined == .small) {
                if (small.is(table)) if (findAtHome(table, capacity, key, key_ctx)) |slot| return slot;
                return slotOrNull(findAnywhere(table, capacity, key, key_ctx));
            }
            var hash: u64 = undefined;
            if (!small.is(table)) {
                hash = hashOf(key, key_ctx);
                if (firstCandidate(table, hash)) |slot| {
                    if (holds(table, slot, key, key_ctx)) return slot;
                } else if (inlined == .large and !probe.overflows(table, hash)) return null;
            }
            return slotOrNull(findRest(table, capacity, key, key_ctx, hash, inlined));
        }

        inline fn slotOrNull(slot: isize) ?usize {
            return if (slot < 0) null else @intCast(slot);
        }

        noinline fn findAnywhere(table: *const Table, capacity: u32, key: anytype, key_ctx: anytype) isize {
            if (!is_inlined or small.is(table)) return findInSmall(table, capacity, key, key_ctx);
            return @call(.always_inline, findInLarge, .{ table, key, key_ctx });
        }

        /// `hash` is set if the table is large.
        noinline fn findRest(
            table: *const Table,
            capacity: u32,
            key: anytype,
            key_ctx: anytype,
            hash: u64,
            comptime inlined: Inlined,
        ) isize {
            if (!small.is(table)) {
                if (firstCandidate(table, hash) == null and !probe.overflows(table, hash)) return absent;
                return findInCore(table, key, key_ctx, hash);
            }
            // A caller that wants a value most often waits for it. For the others, a wrong guess at the slot
            // costs more than a right one saves.
            if (inlined == .large_hit) if (findAtHome(table, capacity, key, key_ctx)) |slot| return @intCast(slot);
            return findInSmall(table, capacity, key, key_ctx);
        }

        // Small tables

        pub inline fn findAtHome(table: *const Table, capacity: u32, key: anytype, key_ctx: Context) ?usize {
            // If the table has forgone cheap tags, this fails as it would for a key that is not at home.
            const tag = if (has_cheap_tags) small.cheapTag(K, Context, key) else tagIn(table, key, key_ctx);
            const home = small.home(capacity, tag);
            return if (small.matchesAtHome(table, capacity, tag) and holds(table, home, key, key_ctx)) home else null;
        }

        inline fn findInSmall(table: *const Table, capacity: u32, key: anytype, key_ctx: anytype) isize {
            if (has_cheap_tags and !usesCheapTags(table)) return findByHashedTag(table, capacity, key, key_ctx);
            if (has_cheap_tags and @TypeOf(key_ctx) != Context) return scan(table, key, key_ctx);
            return findByTag(table, capacity, key, key_ctx, tagIn(table, key, key_ctx));
        }

        noinline fn findByHashedTag(table: *const Table, capacity: u32, key: anytype, key_ctx: anytype) isize {
            return findByTag(table, capacity, key, key_ctx, hashedTag(key, key_ctx));
        }

        inline fn findByTag(table: *const Table, capacity: u32, key: anytype, key_ctx: anytype, tag: u8) isize {
            const candidates = small.candidates(table, capacity, tag);
            if (candidates == 0) return absent;
            if (holds(table, @ctz(candidates), key, key_ctx)) return @ctz(candidates);
            return findAmong(table, key, key_ctx, candidates & (candidates - 1));
        }

        pub noinline fn findAmong(table: *const Table, key: anytype, key_ctx: anytype, candidates: u32) isize {
            var rest = candidates;
            while (rest != 0) : (rest &= rest - 1) {
                if (holds(table, @ctz(rest), key, key_ctx)) return @ctz(rest);
            }
            return absent;
        }

        /// Finds an adapted key where the tags say nothing of it. An adapter's `eql` may accept keys that
        /// its hash tells apart, so both must agree.
        noinline fn scan(table: *const Table, key: anytype, key_ctx: anytype) isize {
            var rest = small.occupied(table);
            while (rest != 0) : (rest &= rest - 1) {
                if (!holds(table, @ctz(rest), key, key_ctx)) continue;
                if (hashOf(slots.keyAt(table, @ctz(rest)).*, Context{}) == hashOf(key, key_ctx)) return @ctz(rest);
            }
            return absent;
        }

        // The core's tables

        pub inline fn firstCandidate(table: *const Table, hash: u64) ?usize {
            return probe.firstCandidate(table, hash, @sizeOf(slots.Slot));
        }

        fn findInLarge(table: *const Table, key: anytype, key_ctx: anytype) isize {
            const hash = hashOf(key, key_ctx);
            if (compat.inlines_first_probe) {
                if (firstCandidate(table, hash)) |slot| {
                    if (holds(table, slot, key, key_ctx)) return @intCast(slot);
                } else if (!probe.overflows(table, hash)) return absent;
            }
            return findInCore(table, key, key_ctx, hash);
        }

        noinline fn findInCore(table: *const Table, key: anytype, key_ctx: anytype, hash: u64) isize {
            return findFrom(table, key, key_ctx, hash, c.ziron_table_find_mixed(table, hash));
        }

        /// Compares the key with each of the core's candidates from `first` on.
        pub inline fn findFrom(table: *const Table, key: anytype, key_ctx: anytype, hash: u64, first: isize) isize {
            var slot = first;
            while (slot >= 0 and !holds(table, @intCast(slot), key, key_ctx)) {
                slot = c.ziron_table_find_next(table, hash, @intCast(slot));
            }
            return slot;
        }

        /// Looks up many keys, with the cache misses of each step overlapped.
        pub fn getBatch(table: *const Table, capacity: u32, keys: []const K, results: []?V, ctx: Context) void {
            if (capacity < least_batched_len) {
                for (keys, results) |key, *result| {
                    giveValue(result, table, find(table, capacity, key, ctx, .large));
                }
                return;
            }
            var done: usize = 0;
            while (done < keys.len) : (done += batch_len) {
                const batch = keys[done..@min(keys.len, done + batch_len)];
                var hashes: [batch_len]u64 = undefined;
                var firsts: [batch_len]isize = undefined;
                for (batch, hashes[0..batch.len]) |key, *hash| hash.* = hashOf(key, ctx);
                c.ziron_table_find_many(table, &hashes, batch.len, &firsts);
                for (firsts[0..batch.len]) |candidate| {
                    if (candidate < 0) continue;
                    @prefetch(slots.slotAt(table, @intCast(candidate)), .{});
                    if (!slots.is_paired) @prefetch(slots.valueAt(table, @intCast(candidate)), .{});
                }
                for (batch, results[done..][0..batch.len], 0..) |key, *result, nth| {
                    giveValue(result, table, slotOrNull(findFrom(table, key, ctx, hashes[nth], firsts[nth])));
                }
            }
        }

        inline fn giveValue(result: *?V, table: *const Table, found: ?usize) void {
            if (found) |slot| give(result, slots.valueAt(table, slot).*) else result.* = null;
        }
    };
}
