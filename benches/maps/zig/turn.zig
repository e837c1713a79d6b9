//! One subject's turn at one batch of work.

const std = @import("std");
const kernels = @import("kernels.zig");
const workload = @import("workload.zig");
const support = @import("support");
const Allocator = std.mem.Allocator;

/// Operations that can share a map stand next to each other.
pub const Op = enum {
    insert,
    hit,
    miss,
    batch,
    iterate,
    clone,
    remove,
    churn,
    @"ordered-remove",
    reserve,
    count,
    @"aged-hit",
    @"aged-miss",

    /// The map that the operation starts from.
    pub fn needs(op: Op) State {
        return switch (op) {
            .insert, .reserve, .count => .empty,
            .@"aged-hit", .@"aged-miss" => .aged,
            else => .full,
        };
    }

    fn leaves(op: Op) State {
        return switch (op) {
            .insert => .full,
            .remove, .churn, .@"ordered-remove", .reserve, .count => .spent,
            else => op.needs(),
        };
    }

    fn steps(op: Op, lane: anytype) usize {
        return switch (op) {
            .insert, .reserve, .iterate, .clone => lane.stored.len,
            .hit, .batch, .count, .@"aged-hit" => lane.hits.len,
            .miss, .remove, .churn, .@"aged-miss" => lane.absent.len,
            .@"ordered-remove" => kernels.ordered_removals,
        };
    }
};

const State = enum { empty, full, aged, spent };

/// What one subject has spent on one operation. Bytes are those of one map.
pub const Tally = struct {
    ns: u64 = 0,
    steps: usize = 0,
    bytes: usize = 0,
    peak: usize = 0,
};

pub fn Turn(comptime Map: type, comptime K: type, comptime V: type) type {
    return struct {
        const run = kernels.Kernels(Map, K, V);
        const Lanes = []const workload.Lane(K);

        pub fn take(parent: Allocator, lanes: Lanes, ops: []const Op, tallies: []Tally) anyerror!void {
            var meter: support.Meter = .{ .parent = parent };
            const gpa = meter.allocator();
            const maps = try parent.alloc(Map, lanes.len);
            defer parent.free(maps);
            @memset(maps, .empty);
            defer for (maps) |*map| map.deinit(gpa);

            var state: State = .empty;
            for (ops, tallies) |op, *tally| {
                if (state != op.needs()) {
                    for (maps) |*map| map.deinit(gpa);
                    @memset(maps, .empty);
                    if (op.needs() == .full) try each(run.insert, maps, gpa, lanes);
                    if (op.needs() == .aged) try each(run.age, maps, gpa, lanes);
                }
                meter.peak = meter.live;
                const start = support.now();
                try perform(op, maps, gpa, lanes);
                tally.ns += support.now() - start;
                tally.steps += lanes.len * op.steps(lanes[0]);
                tally.bytes = meter.live / lanes.len;
                tally.peak = tally.bytes + meter.peak - meter.live;
                state = op.leaves();
            }
        }

        fn perform(op: Op, maps: []Map, gpa: Allocator, lanes: Lanes) !void {
            return switch (op) {
                .hit, .@"aged-hit" => each(run.hit, maps, gpa, lanes),
                .miss, .@"aged-miss" => each(run.miss, maps, gpa, lanes),
                .@"ordered-remove" => if (run.is_ordered) each(
                    run.orderedRemove,
                    maps,
                    gpa,
                    lanes,
                ) else error.NotOrdered,
                inline else => |named| each(@field(run, @tagName(named)), maps, gpa, lanes),
            };
        }

        fn each(comptime kernel: anytype, maps: []Map, gpa: Allocator, lanes: Lanes) !void {
            for (maps, lanes) |*map, *lane| {
                if (!try kernel(map, gpa, lane)) return error.WrongAnswer;
            }
        }

        /// Grows one map, and notes its bytes at each of the rising `sizes`.
        pub fn weigh(parent: Allocator, keys: []const K, sizes: []const usize, tallies: []Tally) anyerror!void {
            var meter: support.Meter = .{ .parent = parent };
            var map: Map = .empty;
            defer map.deinit(meter.allocator());
            for (sizes, tallies) |size, *tally| {
                try run.fill(&map, meter.allocator(), keys[map.count()..size]);
                if (map.count() != size) return error.WrongAnswer;
                tally.* = .{ .bytes = meter.live, .peak = meter.peak };
            }
        }
    };
}
