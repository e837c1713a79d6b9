//! Finds a key among an ordered map's entries: through the index, or by a scan if there is none.
//!
//! The functions take the arrays one by one and return a number, so that all travels in registers,
//! and maps that differ only in their values share them. Each leaves its rare cases to another.
//!
//! As in std, a stored hash is always compared before its key is read. Programs free keys, or leave
//! them unset, and go on looking up others.

const std = @import("std");
const c = @import("../c/index.zig");
const compat = @import("../compat.zig");
const first_probe = @import("first_probe.zig");
const known = @import("../known.zig");
const scan = @import("scan.zig");
const checkAdapter = @import("../context.zig").checkAdapter;
const Candidate = first_probe.Candidate;
const Index = *const c.ziron_index;

pub fn Search(comptime K: type, comptime Context: type, comptime store_hash: bool) type {
    return struct {
        pub const Keys = if (@sizeOf(K) == 0) void else [*]K;
        pub const Hashes = if (store_hash) [*]u32 else void;

        /// The entry of a key that is absent.
        pub const absent = scan.absent;

        /// The most entries of a map that has no index. Of larger keys it scans no more than std does.
        pub const scan_limit: usize = if (store_hash or @sizeOf(K) <= 4)
            scan.limit
        else
            @min(scan.limit, @max(1, std.atomic.cache_line / @sizeOf(K)));

        /// Keys of no size are reached through adapters alone, which may hash in any way.
        pub const is_mixed = known.mixesWell(K, Context) and @sizeOf(K) != 0;

        /// The keys as numbers, if a scan can compare them so.
        const KeyBits = if (store_hash or compat.is_plain) null else Number(K, Context);
        const KeyItem = compat.Unsigned(8 * @sizeOf(K));
        const key_scan = scan.Scan(KeyItem, std.math.maxInt(KeyBits.?));
        const hash_scan = scan.Scan(u32, std.math.maxInt(u32));

        pub fn scansKeys(comptime KeyContext: type) bool {
            return KeyBits != null and KeyContext == Context;
        }

        inline fn itemOf(key: anytype) KeyItem {
            return if (K == KeyBits.?) @as(K, key) else known.word(K, KeyItem, key) & std.math.maxInt(KeyBits.?);
        }

        /// What to pass for a key to a function that is not inlined.
        pub inline fn carry(key_ctx: anytype, key: anytype) Carried(@TypeOf(key_ctx), @TypeOf(key)) {
            // Every search passes through here. Stored hashes of keys of no size are the adapters' own affair.
            comptime if (Keys != void or !store_hash) checkAdapter(K, Context, @TypeOf(key_ctx));
            if (comptime Carried(@TypeOf(key_ctx), @TypeOf(key)) == Hashed) {
                return .{ .bits = known.pack(K, Context, key), .hash = known.hash(u32, K, key_ctx, key) };
            }
            return if (comptime scansKeys(@TypeOf(key_ctx))) key else known.carry(K, key_ctx, key);
        }

        fn Carried(comptime KeyContext: type, comptime Key: type) type {
            if (scansKeys(KeyContext)) return K;
            const is_packed = KeyContext == Context and known.Packed(K, Context) != null and !compat.is_plain;
            if (store_hash and is_packed and @typeInfo(K) == .optional) return Hashed;
            return known.Carried(K, KeyContext, Key);
        }

        /// An optional in registers. Its hash comes along, since its bits do not give std's.
        const Hashed = packed struct { bits: (known.Packed(K, Context) orelse u8), hash: u32 };

        pub inline fn hashOf(key_ctx: anytype, key: anytype) u32 {
            return if (@TypeOf(key) == Hashed) key.hash else known.hash(u32, K, key_ctx, key);
        }

        inline fn hasKey(keys: Keys, entry: usize, key: anytype, key_ctx: anytype) bool {
            if (Keys == void) return askContext(key_ctx, key, @as(K, undefined), entry);
            if (@TypeOf(key) == Hashed) return key.bits == known.pack(K, Context, keys[entry]);
            const KeyContext = @TypeOf(key_ctx);
            if (comptime known.hasEquality(K, KeyContext)) return known.equal(K, KeyContext, key, &keys[entry]);
            return askContext(key_ctx, key, keys[entry], entry);
        }

        pub inline fn matches(
            keys: Keys,
            hashes: Hashes,
            entry: usize,
            key: anytype,
            key_ctx: anytype,
            hash: anytype,
        ) bool {
            return (!store_hash or hashes[entry] == hash) and hasKey(keys, entry, key, key_ctx);
        }

        /// The key's entry among `len`, which is not zero. What is inlined stays small, or else the compiler
        /// would not inline the map's own `get`, whose key and result would then go through memory.
        pub inline fn find(
            index: ?Index,
            keys: Keys,
            hashes: Hashes,
            len: usize,
            capacity: usize,
            key: anytype,
            key_ctx: anytype,
        ) u32 {
            if (comptime scansKeys(@TypeOf(key_ctx))) {
                if (len <= scan.few) return key_scan.oneByOne(@ptrCast(keys), len, itemOf(key));
            }
            // A few stored hashes are quicker to scan even if an index is left from a fuller time.
            if (index == null or store_hash and len <= scan.few) {
                return findByScan(keys, hashes, len, capacity, carry(key_ctx, key), key_ctx);
            }
            return findByIndex(index.?, keys, hashes, len, carry(key_ctx, key), key_ctx);
        }

        /// As `find`, in a map that has no index. A vector would have to wait for the writes of the last removal.
        pub inline fn findToRemove(
            keys: Keys,
            hashes: Hashes,
            len: usize,
            room: usize,
            key: anytype,
            ctx: anytype,
        ) u32 {
            if (comptime scansKeys(@TypeOf(ctx))) return key_scan.oneByOne(@ptrCast(keys), len, itemOf(key));
            return findByScan(keys, hashes, len, room, key, ctx);
        }

        // Through the index

        noinline fn findByIndex(index: Index, keys: Keys, hashes: Hashes, len: usize, key: anytype, ctx: anytype) u32 {
            if (known.isLong(ctx, key)) return findLong(index, keys, hashes, len, key, ctx);
            return probe(index, keys, hashes, len, key, ctx, hashOf(ctx, key)).entry;
        }

        /// Apart, so that the search for a short string makes no call and saves no registers.
        noinline fn findLong(index: Index, keys: Keys, hashes: Hashes, len: usize, key: anytype, ctx: anytype) u32 {
            return probe(index, keys, hashes, len, key, ctx, hashOf(ctx, key)).entry;
        }

        /// The candidate whose entry has the key, or `none`.
        pub inline fn probe(
            index: Index,
            keys: Keys,
            hashes: Hashes,
            len: usize,
            key: anytype,
            key_ctx: anytype,
            hash: u32,
        ) Candidate {
            const candidate = first_probe.first(index, hash, is_mixed) orelse return .none;
            if (candidate.entry < len) {
                @branchHint(.likely);
                const has_hash = !store_hash or first_probe.provesHash(is_mixed) or hashes[candidate.entry] == hash;
                if (has_hash and hasKey(keys, candidate.entry, key, key_ctx)) return candidate;
            }
            return .fromCore(probeAll(index, keys, hashes, key, key_ctx, hash));
        }

        /// The whole search, for the few that the first probe does not settle.
        noinline fn probeAll(index: Index, keys: Keys, hashes: Hashes, key: anytype, ctx: anytype, hash: u32) u64 {
            @branchHint(.cold);
            var candidate = c.ziron_index_find(index, hash);
            while (candidate != c.ZIRON_INDEX_NONE) : (candidate = c.ziron_index_find_next(index, hash, candidate)) {
                if (matches(keys, hashes, Candidate.fromCore(candidate).entry, key, ctx, hash)) break;
            }
            return candidate;
        }

        // Without one

        noinline fn findByScan(keys: Keys, hashes: Hashes, len: usize, room: usize, key: anytype, ctx: anytype) u32 {
            return scanFor(keys, hashes, len, room, key, ctx, if (store_hash) hashOf(ctx, key));
        }

        /// The key's entry among `len`. `hash` is void unless hashes are stored.
        pub inline fn scanFor(
            keys: Keys,
            hashes: Hashes,
            len: usize,
            capacity: usize,
            key: anytype,
            key_ctx: anytype,
            hash: anytype,
        ) u32 {
            if (comptime scansKeys(@TypeOf(key_ctx))) return key_scan.find(@ptrCast(keys), len, capacity, itemOf(key));
            if (!store_hash or compat.is_plain) return oneByOne(keys, hashes, 0, len, key, key_ctx, hash);
            const entry = hash_scan.find(hashes, len, capacity, hash);
            if (entry == absent or hasKey(keys, entry, key, key_ctx)) return entry;
            return @call(.never_inline, oneByOne, .{ keys, hashes, entry + 1, len, key, key_ctx, hash });
        }

        fn oneByOne(
            keys: Keys,
            hashes: Hashes,
            start: usize,
            len: usize,
            key: anytype,
            ctx: anytype,
            hash: anytype,
        ) u32 {
            for (start..len) |entry| if (matches(keys, hashes, entry, key, ctx, hash)) return @intCast(entry);
            return absent;
        }

        /// Writes the key of a new entry, in a map that is scanned.
        pub inline fn storeKey(keys: Keys, capacity: usize, entry: usize, key: K) void {
            if (KeyBits != null) return key_scan.store(@ptrCast(keys), capacity, entry, itemOf(key));
            if (Keys != void) keys[entry] = key;
        }

        /// As `storeKey`, for its hash.
        pub inline fn storeHash(hashes: Hashes, capacity: usize, entry: usize, hash: anytype) void {
            if (!store_hash) return;
            if (compat.is_plain) hashes[entry] = hash else hash_scan.store(hashes, capacity, entry, hash);
        }
    };
}

/// The unsigned integer that a key is in memory, if keys are equal just when those are.
fn Number(comptime K: type, comptime Context: type) ?type {
    if (known.Word(K, Context)) |Word| return Word;
    if (known.Packed(K, Context) == null or @sizeOf(K) == 0 or @sizeOf(K) > 8) return null;
    const Int = if (@typeInfo(K) == .@"enum") @typeInfo(K).@"enum".tag_type else K;
    const is_little = @import("builtin").cpu.arch.endian() == .little;
    return if (is_little and @typeInfo(Int) == .int and @typeInfo(Int).int.signedness == .unsigned) Int else null;
}

/// The one place that calls a context's `eql`, so that a bad one is reported once.
fn askContext(ctx: anytype, key: anytype, stored: anytype, entry: usize) bool {
    return ctx.eql(key, stored, entry);
}
