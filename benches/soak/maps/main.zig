//! Soaks the Zig maps. The parts and their bounds are those of parts.rs.

const std = @import("std");
const ziron = @import("ziron");
const support = @import("support");
const Allocator = std.mem.Allocator;

pub const std_options = support.std_options;
pub const panic = support.panic;
pub const main = support.main(run);

const Scale = struct { churn_keys: u64, churn_steps: u64, entries: u64, spare_address_space: u64, timed: bool };
const full: Scale = .{
    .churn_keys = 2_000_000,
    .churn_steps = 250_000_000,
    .entries = 4_000_000,
    .spare_address_space = 512 << 20,
    .timed = true,
};
const quick: Scale = .{
    .churn_keys = 12_000,
    .churn_steps = 1_500_000,
    .entries = 40_000,
    // Our allocator maps 64 MiB for a moment to align its first segment.
    .spare_address_space = 96 << 20,
    .timed = false,
};

const slices_per_tenth = 50;
const most_slowdown = 1.15;
const memory_slack = 1.05;

/// Comparisons of unequal keys. They grow with the length of the probes.
var wasted_comparisons: u64 = 0;

fn equal(left: u64, right: u64) bool {
    if (left != right) wasted_comparisons += 1;
    return left == right;
}

const FlatContext = struct {
    pub fn hash(_: FlatContext, key: u64) u64 {
        return std.hash.int(key);
    }
    pub fn eql(_: FlatContext, left: u64, right: u64) bool {
        return equal(left, right);
    }
};

const OrderedContext = struct {
    pub fn hash(_: OrderedContext, key: u64) u32 {
        return @truncate(std.hash.int(key));
    }
    pub fn eql(_: OrderedContext, left: u64, right: u64, _: usize) bool {
        return equal(left, right);
    }
};

const maps = .{
    .{ "zig-ordered", ziron.array_hash_map.Custom(u64, u64, OrderedContext, false) },
    .{ "zig-flat", ziron.HashMapUnmanaged(u64, u64, FlatContext, ziron.hash_map.default_max_load_percentage) },
    .{ "zig-incremental", ziron.incremental_map.Custom(u64, u64, FlatContext) },
};

fn ratio(numerator: u64, denominator: u64) f64 {
    return @as(f64, @floatFromInt(numerator)) / @as(f64, @floatFromInt(denominator));
}

/// One map, in which key `k` has the value `~k`. Each part prints its figures and judges them.
fn Soak(comptime Map: type, comptime may_allocate_in_churn: bool) type {
    return struct {
        arena: Allocator,
        scale: Scale,
        meter: support.Meter = .{ .parent = ziron.heap.smp_allocator },
        map: Map = .empty,

        const Self = @This();
        const Tally = struct { ns: u64 = 0, wasted: u64 = 0 };

        fn put(soak: *Self, key: u64) !void {
            try soak.map.put(soak.meter.allocator(), key, ~key);
        }

        fn fillTo(soak: *Self, count: u64) !void {
            for (soak.map.count()..count) |key| try soak.put(key);
        }

        fn expectExactly(soak: *Self, first: u64, count: u64) !void {
            if (soak.map.count() != count or soak.map.contains(first + count)) return error.WrongAnswer;
            for (first..first + count) |key| if (soak.map.get(key) != ~key) return error.WrongAnswer;
        }

        fn runSlice(soak: *Self, nth: u64, tally: *Tally) !void {
            const steps = soak.scale.churn_steps / 10 / slices_per_tenth;
            const start = support.now();
            wasted_comparisons = 0;
            for (nth * steps..(nth + 1) * steps) |old| {
                const is_ordered = @hasDecl(Map, "swapRemove");
                const removed = if (is_ordered) soak.map.fetchSwapRemove(old) else soak.map.fetchRemove(old);
                if (removed == null or removed.?.value != ~old) return error.WrongAnswer;
                try soak.put(old + soak.scale.churn_keys);
            }
            tally.ns += support.now() - start;
            tally.wasted += wasted_comparisons;
        }

        /// Fills the map and churns it for some tenths. Returns the allocations that filling made.
        fn age(soak: *Self, tenths: u64) !usize {
            try soak.fillTo(soak.scale.churn_keys);
            const allocations = soak.meter.allocations;
            var unjudged: Tally = .{};
            for (0..tenths * slices_per_tenth) |nth| try soak.runSlice(nth, &unjudged);
            return allocations;
        }

        fn churn(soak: *Self) !bool {
            const allocations_before = try soak.age(9);
            var twin: Self = .{ .arena = soak.arena, .scale = soak.scale };
            defer twin.map.deinit(twin.meter.allocator());
            _ = try twin.age(1);
            var early: Tally = .{};
            var late: Tally = .{};
            for (0..slices_per_tenth) |nth| {
                try twin.runSlice(slices_per_tenth + nth, &early);
                try soak.runSlice(9 * slices_per_tenth + nth, &late);
            }
            try soak.expectExactly(soak.scale.churn_steps, soak.scale.churn_keys);

            const steps = soak.scale.churn_steps / 10;
            const allocations = soak.meter.allocations - allocations_before;
            if (soak.scale.timed) {
                support.print("{d:.1} -> {d:.1} ns and ", .{ ratio(early.ns, steps), ratio(late.ns, steps) });
            }
            support.print("{d:.4} -> {d:.4} wasted comparisons per step, {d} -> {d} bytes, {d} allocations", .{
                ratio(early.wasted, steps), ratio(late.wasted, steps), twin.meter.live, soak.meter.live, allocations,
            });
            return (!soak.scale.timed or ratio(late.ns, early.ns) <= most_slowdown) and
                ratio(late.wasted, early.wasted + steps / 1000) <= most_slowdown and
                ratio(soak.meter.live, twin.meter.live) <= memory_slack and
                (may_allocate_in_churn or allocations == 0);
        }

        fn size(soak: *Self) !bool {
            const entries = soak.scale.entries;
            var least = std.math.inf(f64);
            var most: f64 = 0;
            for (50..201) |percent| {
                try soak.fillTo(entries / 100 * percent);
                least = @min(least, ratio(soak.meter.live, soak.map.count()));
                most = @max(most, ratio(soak.meter.live, soak.map.count()));
            }
            try soak.fillTo(10 * entries);
            try soak.expectExactly(0, 10 * entries);
            const large = ratio(soak.meter.live, 10 * entries);
            support.print("{d:.1} bytes per entry at {d}, {d:.1} to {d:.1} around {d}", .{
                large, 10 * entries, least, most, entries,
            });
            return large >= least / memory_slack and large <= most * memory_slack;
        }

        fn cap(soak: *Self) !bool {
            const spare = soak.scale.spare_address_space;
            const before = try std.posix.getrlimit(.AS);
            ziron.heap.trim();
            try std.posix.setrlimit(.AS, .{ .cur = try addressSpace(soak.arena) + spare, .max = before.max });
            // An entry takes 16 bytes, so this many cannot fit.
            const refused = if (soak.fillTo(spare)) false else |err| err == error.OutOfMemory;
            try std.posix.setrlimit(.AS, before);

            const count: u64 = soak.map.count();
            try soak.expectExactly(0, count);
            try soak.fillTo(count + 1);
            try soak.expectExactly(0, count + 1);
            support.print("{d} entries kept when {d} MiB ran out", .{ count, spare >> 20 });
            return refused and count > spare / 256;
        }
    };
}

fn addressSpace(arena: Allocator) !u64 {
    const pages = std.mem.sliceTo(try support.readFile(arena, "/proc/self/statm"), ' ');
    return try std.fmt.parseInt(u64, pages, 10) * std.heap.pageSize();
}

fn run(arena: Allocator, args: []const [:0]const u8) !u8 {
    if (args.len < 2) support.fatal("usage: MAP churn|size|cap [--quick]", .{});
    const scale = if (args.len > 2 and std.mem.eql(u8, args[2], "--quick")) quick else full;
    inline for (maps) |named| inline for (.{ "churn", "size", "cap" }) |part| {
        if (std.mem.eql(u8, args[0], named[0]) and std.mem.eql(u8, args[1], part)) {
            const Subject = Soak(named[1], std.mem.eql(u8, named[0], "zig-incremental"));
            var soak: Subject = .{ .arena = arena, .scale = scale };
            support.print("{s:<16}{s:<6}", .{ named[0], part });
            const within_bounds = try @field(Subject, part)(&soak);
            soak.map.deinit(soak.meter.allocator());
            if (soak.meter.live != 0) return error.Leak;
            support.print(": {s}\n", .{if (within_bounds) "ok" else "OUT OF BOUNDS"});
            return @intFromBool(!within_bounds);
        }
    };
    support.fatal("no map '{s}' with a part '{s}'", .{ args[0], args[1] });
}
