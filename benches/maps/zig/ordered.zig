//! The ordered map against std's.

const std = @import("std");
const ziron = @import("ziron");
const support = @import("support");
const race = @import("race.zig");

pub const std_options = support.std_options;
pub const panic = support.panic;
pub const main = support.main(race.Program(Suite).run);

const Suite = struct {
    pub const name = "zig-ordered";

    pub fn Peer(comptime K: type, comptime V: type) type {
        return if (K == []const u8) std.array_hash_map.String(V) else std.array_hash_map.Auto(K, V);
    }

    pub fn Ziron(comptime K: type, comptime V: type) type {
        return if (K == []const u8) ziron.array_hash_map.String(V) else ziron.array_hash_map.Auto(K, V);
    }

    pub fn FastHash(comptime K: type, comptime V: type) type {
        return ziron.array_hash_map.Custom(K, V, ziron.array_hash_map.FastContext(K), K == []const u8);
    }
};
