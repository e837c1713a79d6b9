//! The program that races the subjects of one suite. benches/README.md describes its arguments.

const std = @import("std");
const ziron = @import("ziron");
const support = @import("support");
const turn = @import("turn.zig");
const workload = @import("workload.zig");
const Allocator = std.mem.Allocator;
const Op = turn.Op;
const Tally = turn.Tally;

const Subject = enum { std, ziron, @"ziron+hash", @"ziron+heap" };
const Case = enum { u32, @"u32-seq", u64, @"u64-seq", @"u64-big", short, long, words };
const Small = [1]u64;
const Big = [8]u64;

const Job = struct {
    arena: Allocator,
    suite: []const u8,
    case: Case,
    sizes: []const usize,
    /// Empty when only memory is measured.
    ops: []const Op,
    subjects: []const Subject,
    rounds: usize,
    keys_per_round: usize,
    words: []const []const u8,
};

fn print(job: Job, size: usize, op: []const u8, subject: Subject, ns: ?f64, tally: Tally) void {
    support.print("{s}\t{t}\t{d}\t{s}\t{t}", .{ job.suite, job.case, size, op, subject });
    if (ns) |time| support.print("\tns={d:.3}", .{time});
    support.print("\tbytes={d}\tpeak={d}\n", .{ tally.bytes, tally.peak });
}

fn parse(comptime T: type, text: []const u8) T {
    const parsed = if (T == usize) std.fmt.parseInt(T, text, 10) catch null else std.meta.stringToEnum(T, text);
    if (parsed == null or (T == usize and parsed == 0)) support.fatal("bad argument '{s}'", .{text});
    return parsed.?;
}

fn parseList(comptime T: type, arena: Allocator, text: []const u8, separator: u8) ![]const T {
    var list: std.ArrayList(T) = .empty;
    var items = std.mem.splitScalar(u8, text, separator);
    while (items.next()) |item| try list.append(arena, if (T == []const u8) item else parse(T, item));
    return list.items;
}

/// `Suite` offers its `name`, `Peer(K, V)`, `Ziron(K, V)` and `FastHash(K, V)`.
pub fn Program(comptime Suite: type) type {
    return struct {
        pub fn run(arena: Allocator, args: []const [:0]const u8) !u8 {
            if (args.len < 6) support.fatal("usage: CASE SIZES OPS SUBJECTS ROUNDS KEYS [WORD_FILE]", .{});
            const case = parse(Case, args[0]);
            if (case == .words and args.len < 7) support.fatal("words need a WORD_FILE", .{});
            const text = if (case == .words) try support.readFile(arena, args[6]) else "";

            const job: Job = .{
                .arena = arena,
                .suite = Suite.name,
                .case = case,
                .sizes = try parseList(usize, arena, args[1], ','),
                .ops = if (std.mem.eql(u8, args[2], "memory")) &.{} else try parseList(Op, arena, args[2], ','),
                .subjects = try parseList(Subject, arena, args[3], ','),
                .rounds = parse(usize, args[4]),
                .keys_per_round = parse(usize, args[5]),
                .words = try parseList([]const u8, arena, text, '\n'),
            };
            try switch (case) {
                .u32 => Race(Suite, u32, Small).run(job, .random),
                .@"u32-seq" => Race(Suite, u32, Small).run(job, .sequential),
                .u64 => Race(Suite, u64, Small).run(job, .random),
                .@"u64-seq" => Race(Suite, u64, Small).run(job, .sequential),
                .@"u64-big" => Race(Suite, u64, Big).run(job, .random),
                .short => Race(Suite, []const u8, Small).run(job, .short),
                .long => Race(Suite, []const u8, Small).run(job, .long),
                .words => Race(Suite, []const u8, Small).run(job, .words),
            };
            return 0;
        }
    };
}

fn Race(comptime Suite: type, comptime K: type, comptime V: type) type {
    return struct {
        const Lane = workload.Lane(K);
        const Peer = turn.Turn(Suite.Peer(K, V), K, V);

        const Entrant = struct {
            take: *const @TypeOf(Peer.take),
            weigh: *const @TypeOf(Peer.weigh),
            gpa: Allocator,

            fn of(comptime Map: type, gpa: Allocator) Entrant {
                return .{ .take = turn.Turn(Map, K, V).take, .weigh = turn.Turn(Map, K, V).weigh, .gpa = gpa };
            }
        };

        fn entrant(subject: Subject) !Entrant {
            // Each further map type costs compile time, so the opt-in hash gets only two.
            const has_fast_hash = K != u32 and V == Small;
            return switch (subject) {
                .std => .of(Suite.Peer(K, V), std.heap.smp_allocator),
                .ziron => .of(Suite.Ziron(K, V), std.heap.smp_allocator),
                .@"ziron+hash" => if (has_fast_hash) .of(
                    Suite.FastHash(K, V),
                    std.heap.smp_allocator,
                ) else error.NotBuilt,
                .@"ziron+heap" => .of(Suite.Ziron(K, V), ziron.heap.smp_allocator),
            };
        }

        fn run(job: Job, kind: workload.Kind) !void {
            var source: workload.KeySource = .{ .kind = kind, .words = job.words };
            var generator: std.Random.DefaultPrng = .init(1);
            if (job.ops.len == 0) return weigh(job, &source, generator.random());
            for (job.sizes) |size| try time(job, &source, generator.random(), size);
        }

        fn weigh(job: Job, source: *workload.KeySource, random: std.Random) !void {
            const lanes = try Lane.batch(job.arena, source, random, std.mem.max(usize, job.sizes), false);
            const tallies = try job.arena.alloc(Tally, job.sizes.len);
            for (job.subjects) |subject| {
                const next = try entrant(subject);
                try next.weigh(next.gpa, lanes[0].stored, job.sizes, tallies);
                for (job.sizes, tallies) |size, tally| print(job, size, "memory", subject, null, tally);
            }
        }

        fn time(job: Job, source: *workload.KeySource, random: std.Random, size: usize) !void {
            const tallies = try job.arena.alloc(Tally, job.subjects.len * job.ops.len);
            const best = try job.arena.alloc(f64, tallies.len);
            @memset(best, std.math.inf(f64));
            var aged = false;
            for (job.ops) |op| aged = aged or op.needs() == .aged;

            var batch_arena: std.heap.ArenaAllocator = .init(std.heap.page_allocator);
            defer batch_arena.deinit();
            var first: usize = 0;
            for (0..job.rounds) |_| {
                @memset(tallies, .{});
                var keys: usize = 0;
                while (keys < job.keys_per_round) : (first += 1) {
                    _ = batch_arena.reset(.retain_capacity);
                    const lanes = try Lane.batch(batch_arena.allocator(), source, random, size, aged);
                    keys += lanes.len * size;
                    for (first..first + job.subjects.len) |position| {
                        const index = position % job.subjects.len;
                        const next = try entrant(job.subjects[index]);
                        const own = tallies[index * job.ops.len ..][0..job.ops.len];
                        next.take(next.gpa, lanes, job.ops, own) catch |err| support.fatal(
                            "{t}: {t}",
                            .{ job.subjects[index], err },
                        );
                    }
                }
                for (best, tallies) |*ns, tally| {
                    ns.* = @min(ns.*, @as(f64, @floatFromInt(tally.ns)) / @as(f64, @floatFromInt(tally.steps)));
                }
            }
            for (best, tallies, 0..) |ns, tally, index| {
                print(job, size, @tagName(job.ops[index % job.ops.len]), job.subjects[index / job.ops.len], ns, tally);
            }
        }
    };
}
