//! Short-lived maps of the identifiers in real source text, ours against std's.

const std = @import("std");
const ziron = @import("ziron");
const support = @import("support");
const work = @import("work.zig");
const Allocator = std.mem.Allocator;

pub const std_options = support.std_options;
pub const panic = support.panic;
pub const main = support.main(run);

const Op = enum { scopes, empty, reused };
const Family = enum { ordered, flat };
const String = []const u8;

const whole_corpus = std.math.maxInt(usize);
const scope_lens = [_]usize{ 2, 3, 5, 8, 12, 20, 32, 50, 100, 300, 1000, 10_000, 100_000, whole_corpus };
const largest_weighed = 200;

fn MapOf(comptime library: type, comptime family: Family, comptime K: type, comptime V: type) type {
    return switch (family) {
        .ordered => if (K == String) library.array_hash_map.String(V) else library.array_hash_map.Auto(K, V),
        .flat => if (K == String) library.StringHashMapUnmanaged(V) else library.AutoHashMapUnmanaged(K, V),
    };
}

fn run(arena: Allocator, args: []const [:0]const u8) !u8 {
    if (args.len < 2) support.fatal("usage: WORD_FILE ROUNDS [CASE_PREFIX]", .{});
    const rounds = try std.fmt.parseInt(usize, args[1], 10);
    const prefix = if (args.len > 2) args[2] else "";

    var words: std.ArrayList(String) = .empty;
    var numbers: std.ArrayList(u32) = .empty;
    var interned: std.StringArrayHashMapUnmanaged(void) = .empty;
    var lines = std.mem.tokenizeScalar(u8, try support.readFile(arena, args[0]), '\n');
    while (lines.next()) |word| {
        try words.append(arena, word);
        try numbers.append(arena, @intCast((try interned.getOrPut(arena, word)).index));
    }
    if (words.items.len < 100_000) return error.TooFewWords;

    inline for (comptime std.enums.values(Family)) |family| inline for (.{ String, u32 }) |K| {
        const case = @tagName(family) ++ if (K == String) "-string" else "-u32";
        if (std.mem.startsWith(u8, case, prefix)) {
            try Benchmark(family, K, case).all(if (K == String) words.items else numbers.items, rounds);
            inline for (.{ 0, 4, 24 }) |value_size| {
                try weigh(family, K, value_size, case, if (K == String) interned.keys() else {});
            }
        }
    };
    return 0;
}

fn Benchmark(comptime family: Family, comptime K: type, comptime case: []const u8) type {
    return struct {
        const subjects = .{ "std", "ziron" };

        fn all(words: []const K, rounds: usize) !void {
            var arena: std.heap.ArenaAllocator = .init(std.heap.page_allocator);
            defer arena.deinit();
            for ([_]work.Heap{ .{ .arena = null }, .{ .arena = &arena } }) |heap| {
                for (scope_lens) |len| try cell(.scopes, heap, words, @min(len, words.len), rounds);
            }
            try cell(.empty, .{ .arena = null }, words, 100, rounds);
            for ([_]usize{ 1000, 30_000 }) |len| try cell(.reused, .{ .arena = null }, words, len, rounds);
        }

        fn cell(comptime op: Op, heap: work.Heap, words: []const K, len: usize, rounds: usize) !void {
            const turns = [_]*const fn (work.Heap, []const K, usize) anyerror!u64{
                @field(work.Work(MapOf(std, family, K, u32), K), @tagName(op)),
                @field(work.Work(MapOf(ziron, family, K, u32), K), @tagName(op)),
            };
            var best: [turns.len]u64 = @splat(std.math.maxInt(u64));
            for (0..rounds) |round| {
                var checksums: [turns.len]u64 = undefined;
                for (round..round + turns.len) |position| {
                    const subject = position % turns.len;
                    const start = support.now();
                    checksums[subject] = try turns[subject](heap, words, len);
                    best[subject] = @min(best[subject], support.now() - start);
                }
                if (checksums[0] != checksums[1]) return error.WrongAnswer;
            }
            const steps: f64 = @floatFromInt(if (op == .scopes) words.len - words.len % len else words.len);
            inline for (subjects, 0..) |subject, nth| {
                const suffix = if (heap.arena == null) "" else "-arena";
                const ns = @as(f64, @floatFromInt(best[nth])) / steps;
                support.print("scopes\t{s}\t{d}\t{t}{s}\t{s}\tns={d:.3}\n", .{ case, len, op, suffix, subject, ns });
            }
        }
    };
}

/// Prints the bytes of a map at each count, as it grows.
fn weigh(
    comptime family: Family,
    comptime K: type,
    comptime value_size: usize,
    case: []const u8,
    strings: anytype,
) !void {
    const V = if (value_size == 0) void else if (value_size == 4) u32 else [value_size / 8]u64;
    inline for (.{ std, ziron }, .{ "std", "ziron" }) |library, subject| {
        var meter: support.Meter = .{ .parent = std.heap.smp_allocator };
        var map: MapOf(library, family, K, V) = .empty;
        defer map.deinit(meter.allocator());
        for (0..largest_weighed) |nth| {
            try map.put(meter.allocator(), if (K == String) strings[nth] else @intCast(nth), undefined);
            if (map.count() != nth + 1) return error.WrongAnswer;
            const row = .{ case, nth + 1, value_size, subject, meter.live };
            support.print("scopes\t{s}\t{d}\tvalue-{d}\t{s}\tbytes={d}\n", row);
        }
    }
}
