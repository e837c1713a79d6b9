//! The first probe of an ordered map's index, which a build for speed inlines. It only reads.
//!
//! This is all that Zig knows of the core's layout (src/engine/index/control.rs). In tests, every
//! answer from here is compared with the core's.

const std = @import("std");
const c = @import("../c/index.zig");
const compat = @import("../compat.zig");
const lanes = @import("../lanes.zig");

/// How every index begins.
const Header = extern struct { groups: [*]const u8, mask: u32 };
const Group = extern struct { control: [16]u8, words: [lane_count]u32 };
const lane_count = 12;
const overflow_lane = 15;

/// An entry whose tag suits a hash, and where the index keeps it.
pub const Candidate = struct {
    entry: u32,
    position: u32,

    /// Its entry does not exist.
    pub const none: Candidate = .fromCore(c.ZIRON_INDEX_NONE);

    pub inline fn fromCore(bits: u64) Candidate {
        return .{ .entry = @truncate(bits), .position = @intCast(bits >> 32) };
    }

    pub inline fn forCore(candidate: Candidate) u64 {
        return @as(u64, candidate.position) << 32 | candidate.entry;
    }
};

/// Whether a candidate's entry was added under the very hash that is sought, if it exists at all.
pub fn provesHash(comptime is_mixed: bool) bool {
    return is_mixed and compat.inlines_first_probe;
}

/// The first candidate, or null if no entry has this hash. If its entry does not exist or has another
/// key, the caller must ask the core for the whole search.
pub inline fn first(index: *const c.ziron_index, hash: u32, comptime is_mixed: bool) ?Candidate {
    if (!compat.inlines_first_probe) return askCore(index, hash);
    const candidate = inHomeGroup(index, hash, is_mixed);
    if (@import("builtin").is_test) check(index, candidate, askCore(index, hash));
    return candidate;
}

inline fn askCore(index: *const c.ziron_index, hash: u32) ?Candidate {
    const candidate = c.ziron_index_find(index, hash);
    return if (candidate == c.ZIRON_INDEX_NONE) null else .fromCore(candidate);
}

fn check(index: *const c.ziron_index, ours: ?Candidate, cores: ?Candidate) void {
    const candidate = ours orelse return std.debug.assert(cores == null);
    if (candidate.position == Candidate.none.position) return;
    std.debug.assert(candidate.position == cores.?.position);
    std.debug.assert(candidate.entry == cores.?.entry or candidate.entry >= c.ziron_index_capacity(index));
}

inline fn inHomeGroup(index: *const c.ziron_index, hash: u32, comptime is_mixed: bool) ?Candidate {
    const header: *const Header = @ptrCast(@alignCast(index));
    const mixed = if (!is_mixed) mix(hash);
    const low: u32 = if (is_mixed) hash << 4 else @truncate(mixed & ~@as(u64, 15));
    const top: u8 = @intCast(if (is_mixed) hash >> 24 else mixed >> 56);
    const home = low & header.mask;
    const group: *const Group = @ptrCast(@alignCast(header.groups + @as(usize, home) * (@sizeOf(Group) / 16)));

    const matches = lanes.equalBytes(&group.control, homeTags(is_mixed)[top]);
    if (matches & lanes.lowBits(lane_count) == 0) {
        const class: u3 = @truncate(if (is_mixed) hash >> 28 else top);
        const overflows = @as(u32, group.control[overflow_lane]) >> class & 1 != 0;
        return if (overflows) Candidate.none else null;
    }
    // A word has more bits of its hash above the entry number. Unless they are ours, some are left over.
    const lane = @ctz(matches);
    return .{ .entry = group.words[lane] ^ (low ^ home), .position = home + lane };
}

/// `Hash::mix` of the core.
inline fn mix(hash: u32) u64 {
    const product = @as(u128, hash) * 0x9e37_79b9_7f4a_7c15;
    return @truncate(product ^ product >> 64);
}

/// The tag for each top byte of a hash, four times over. The tags below 64 have other meanings.
inline fn homeTags(comptime is_mixed: bool) *const [256]u32 {
    return comptime tags: {
        @setEvalBranchQuota(10_000);
        var tags: [256]u32 = undefined;
        for (&tags, 0..) |*tag, top| {
            const byte: u8 = if (is_mixed) top % 16 * 16 + top / 16 else top;
            tag.* = @as(u32, if (byte < 64) byte | 0xc0 else byte) * 0x0101_0101;
        }
        const all = tags;
        break :tags &all;
    };
}
