//! The flat map against std's.

const std = @import("std");
const ziron = @import("ziron");
const support = @import("support");
const race = @import("race.zig");

pub const std_options = support.std_options;
pub const panic = support.panic;
pub const main = support.main(race.Program(Suite).run);

const Suite = struct {
    pub const name = "zig-flat";

    pub fn Peer(comptime K: type, comptime V: type) type {
        return if (K == []const u8) std.StringHashMapUnmanaged(V) else std.AutoHashMapUnmanaged(K, V);
    }

    pub fn Ziron(comptime K: type, comptime V: type) type {
        return if (K == []const u8) ziron.StringHashMapUnmanaged(V) else ziron.AutoHashMapUnmanaged(K, V);
    }

    pub fn FastHash(comptime K: type, comptime V: type) type {
        const load = ziron.hash_map.default_max_load_percentage;
        return ziron.HashMapUnmanaged(K, V, ziron.hash_map.FastContext(K), load);
    }
};
