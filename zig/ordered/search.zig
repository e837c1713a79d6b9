//! Finds a key among an ordered map's entries: through the index, or by a scan if there is none.
//!
//! The functions take the arrays one by one and return a number, so that all travels in registers,
//! and maps that differ only in their values share them. Each leaves its rare cases to another.

const c = @import("../c/index.zig");
const compat = @import("../compat.zig");
const known = @import("../known.zig");
const lanes = @import("../lanes.zig");

/// The entry of a key that is absent.
pub const absent: u32 = @truncate(no_candidate);

/// An entry whose tag suits a hash, and in its high half where the index keeps it.
pub const Candidate = u64;
pub const no_candidate: Candidate = c.ZIRON_INDEX_NONE;

pub inline fn entryOf(candidate: Candidate) u32 {
    return @truncate(candidate);
}

pub fn Search(comptime K: type, comptime Context: type, comptime store_hash: bool) type {
    return struct {
        pub const Keys = if (@sizeOf(K) == 0) void else [*]K;
        pub const Hashes = if (store_hash) [*]u32 else void;

        /// A scan compares one array in vectors: the keys if they are plain words, or else the hashes.
        pub const scans_keys = known.Word(K, Context) != null;
        const Lane = known.Word(K, Context) orelse u32;
        const Run = lanes.Run(Lane, u8);
        pub const run_len: usize = Run.len;

        /// The most entries of a map that has no index.
        pub const scan_limit: usize = @max(1, 128 / @max(4, if (store_hash and !scans_keys) 4 else @sizeOf(K)));

        /// Keys of no size are reached through adapters alone, which may hash in any way.
        pub const is_mixed = known.mixesWell(K, Context) and @sizeOf(K) != 0;
        pub const first = if (is_mixed) c.ziron_index_first_mixed else c.ziron_index_find;
        pub const firstOrInsert = if (is_mixed) c.ziron_index_first_or_insert_mixed else c.ziron_index_find_or_insert;

        pub inline fn hashOf(key_ctx: anytype, key: anytype) u32 {
            return known.hash(u32, K, key_ctx, key);
        }

        /// Whether a stored hash is compared before the keys are. That costs a cache miss, but an
        /// `eql` that we do not know may count on it, as std lets it.
        pub fn checksHash(comptime KeyContext: type) bool {
            return store_hash and !known.comparesText(K, KeyContext) and !known.comparesBits(K, KeyContext);
        }

        inline fn equal(keys: Keys, entry: usize, key: anytype, key_ctx: anytype) bool {
            if (comptime known.comparesText(K, @TypeOf(key_ctx))) return known.sameText(key, keys[entry]);
            return key_ctx.eql(key, if (Keys == void) @as(K, undefined) else keys[entry], entry);
        }

        /// `hashes` is void unless `checksHash`.
        pub inline fn matches(keys: Keys, hashes: anytype, entry: usize, key: anytype, key_ctx: anytype, hash: u32) bool {
            return (@TypeOf(hashes) == void or hashes[entry] == hash) and equal(keys, entry, key, key_ctx);
        }

        /// The key's entry, or `absent`. What is inlined stays small and has few calls, or else the
        /// compiler would not inline the map's own `get`, and building its result would cost the most.
        pub inline fn find(index: ?*const c.ziron_index, keys: Keys, hashes: Hashes, len: usize, capacity: usize, key: anytype, key_ctx: anytype) u32 {
            if (scans_keys and @TypeOf(key_ctx) == Context) {
                // A word is hashed and compared in fewer instructions than a call takes.
                if (isTiny(len, capacity, key_ctx)) return scan(keys, {}, len, capacity, key, key_ctx, {});
                if (index) |some| {
                    const entry = entryOf(first(some, hashOf(key_ctx, key)));
                    if (entry == absent or equal(keys, entry, key, key_ctx)) return entry;
                }
                return findWordApart(index, keys, len, capacity, key, key_ctx);
            }
            // A few stored hashes are quicker to scan even if an index is left from a fuller time.
            if (index == null or store_hash and len <= run_len) return scanApart(keys, hashes, len, capacity, key, key_ctx);
            const some = index.?;
            if (comptime !known.comparesText(K, @TypeOf(key_ctx))) return findIndexed(some, keys, if (comptime checksHash(@TypeOf(key_ctx))) hashes, key, key_ctx);
            const entry = entryOf(firstFor(some, key, key_ctx));
            return if (entry == absent) absent else confirmText(some, keys, key, key_ctx, entry);
        }

        noinline fn findWordApart(index: ?*const c.ziron_index, keys: Keys, len: usize, capacity: usize, key: K, ctx: Context) u32 {
            return if (index) |some| findIndexed(some, keys, {}, key, ctx) else scan(keys, {}, len, capacity, key, ctx, {});
        }

        // Through the index

        /// It ends in a jump to the core, and so saves no registers.
        noinline fn firstFor(index: *const c.ziron_index, key: anytype, key_ctx: anytype) u64 {
            return if (known.isLong(key_ctx, key)) firstForLong(index, key, key_ctx) else first(index, hashOf(key_ctx, key));
        }

        noinline fn firstForLong(index: *const c.ziron_index, key: anytype, key_ctx: anytype) u64 {
            return first(index, key_ctx.hash(key));
        }

        noinline fn confirmText(index: *const c.ziron_index, keys: Keys, key: K, key_ctx: anytype, entry: u32) u32 {
            const same = key.len <= known.longest_inlined and equal(keys, entry, key, key_ctx);
            return if (same) entry else confirmSlowly(index, keys, key, key_ctx, entry);
        }

        noinline fn confirmSlowly(index: *const c.ziron_index, keys: Keys, key: K, key_ctx: anytype, entry: u32) u32 {
            return if (equal(keys, entry, key, key_ctx)) entry else entryOf(afterFirst(index, keys, {}, key, key_ctx, key_ctx.hash(key)));
        }

        noinline fn findIndexed(index: *const c.ziron_index, keys: Keys, hashes: anytype, key: anytype, key_ctx: anytype) u32 {
            const hash = hashOf(key_ctx, key);
            const entry = entryOf(first(index, hash));
            if (entry == absent or matches(keys, hashes, entry, key, key_ctx, hash)) return entry;
            return entryOf(afterFirst(index, keys, hashes, key, key_ctx, hash));
        }

        /// The candidate from this one on whose entry has the key, or `no_candidate`.
        pub inline fn confirm(index: *const c.ziron_index, keys: Keys, hashes: anytype, key: anytype, key_ctx: anytype, hash: u32, candidate: Candidate) Candidate {
            if (candidate == no_candidate or matches(keys, hashes, entryOf(candidate), key, key_ctx, hash)) return candidate;
            return afterFirst(index, keys, hashes, key, key_ctx, hash);
        }

        /// As `confirm`, for a search whose first candidate was another key's.
        pub noinline fn afterFirst(index: *const c.ziron_index, keys: Keys, hashes: anytype, key: anytype, key_ctx: anytype, hash: u32) Candidate {
            @branchHint(.cold);
            var candidate = c.ziron_index_find(index, hash);
            while (true) {
                candidate = c.ziron_index_find_next(index, hash, candidate);
                if (candidate == no_candidate or matches(keys, hashes, entryOf(candidate), key, key_ctx, hash)) return candidate;
            }
        }

        // Without one

        /// Whether a scan with this context needs the key's hash.
        pub fn scanHashes(comptime KeyContext: type) bool {
            return store_hash and !(scans_keys and KeyContext == Context);
        }

        /// Whether the scan is one compare, which takes less than a call does.
        pub inline fn isTiny(len: usize, capacity: usize, key_ctx: anytype) bool {
            return scans_keys and @TypeOf(key_ctx) == Context and len <= run_len and capacity >= run_len;
        }

        noinline fn scanApart(keys: Keys, hashes: Hashes, len: usize, capacity: usize, key: anytype, key_ctx: anytype) u32 {
            return scan(keys, hashes, len, capacity, key, key_ctx, if (comptime scanHashes(@TypeOf(key_ctx))) hashOf(key_ctx, key));
        }

        /// `hash` is void unless `scanHashes`.
        pub inline fn scan(keys: Keys, hashes: anytype, len: usize, capacity: usize, key: anytype, key_ctx: anytype, hash: anytype) u32 {
            if (compat.is_plain or if (scans_keys) @TypeOf(key_ctx) != Context else !store_hash) return oneByOne(keys, hashes, len, key, key_ctx, hash);
            const runs = runsOf(keys, hashes);
            const needle = if (scans_keys) known.word(K, Lane, key) else hash;
            var bits: u32 = 0;
            if (len <= run_len and capacity >= run_len) {
                @branchHint(.likely);
                bits = Run.equalAmong(&runs[0], len, needle);
            } else if (len <= scan_limit and capacity >= scan_limit) {
                inline for (0..scan_limit / run_len) |nth| bits |= Run.equal(&runs[nth], needle) << nth * run_len;
                bits &= lanes.lowBits(len);
            } else {
                @branchHint(.unlikely);
                return if (scans_keys) oneByOne(keys, hashes, len, key, key_ctx, hash) else slowly(keys, hashes, len, key, key_ctx, hash);
            }
            if (bits == 0) return absent;
            const entry: u32 = @ctz(bits);
            return if (scans_keys or equal(keys, entry, key, key_ctx)) entry else slowly(keys, hashes, len, key, key_ctx, hash);
        }

        noinline fn slowly(keys: Keys, hashes: Hashes, len: usize, key: anytype, key_ctx: anytype, hash: u32) u32 {
            return oneByOne(keys, hashes, len, key, key_ctx, hash);
        }

        inline fn oneByOne(keys: Keys, hashes: anytype, len: usize, key: anytype, key_ctx: anytype, hash: anytype) u32 {
            for (0..len) |entry| {
                if ((@TypeOf(hash) == void or hashes[entry] == hash) and equal(keys, entry, key, key_ctx)) return @intCast(entry);
            }
            return absent;
        }

        inline fn runsOf(keys: Keys, hashes: anytype) [*]align(1) [run_len]Lane {
            return @ptrCast(if (scans_keys) keys else hashes);
        }

        /// As `store` for the first entry of a new block, whose old bytes need not be read.
        pub inline fn storeFirst(keys: Keys, hashes: Hashes, capacity: usize, key: anytype, hash: anytype) void {
            if ((scans_keys or store_hash) and capacity >= run_len) Run.clear(&runsOf(keys, hashes)[0]);
            store(keys, hashes, 0, capacity, key, hash);
        }

        /// Writes a new entry's hash, and its key unless that is null, in the way that suits the next scan.
        pub inline fn store(keys: Keys, hashes: Hashes, entry: usize, capacity: usize, key: anytype, hash: anytype) void {
            const has_key = @TypeOf(key) != @TypeOf(null) and Keys != void;
            const whole_run = !compat.is_plain and (if (scans_keys) has_key else store_hash) and entry | (run_len - 1) < capacity;
            if (whole_run) Run.set(&runsOf(keys, hashes)[entry / run_len], entry % run_len, if (scans_keys) known.word(K, Lane, key) else hash);
            if (store_hash and (scans_keys or !whole_run)) hashes[entry] = hash;
            if (has_key and !(scans_keys and whole_run)) keys[entry] = key;
        }
    };
}
