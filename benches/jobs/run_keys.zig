//! Runs the work of `keys.zig` on std's maps and on ours, for each kind of key.

const std = @import("std");
const support = @import("support");
const keys = @import("keys.zig");
const turns = @import("turns.zig");
const Allocator = std.mem.Allocator;

pub const std_options = support.std_options;
pub const panic = support.panic;
pub const main = support.main(run);

const sizes = [_]usize{ 6, 20, 60, 1500, 20_000 };
/// A small map's speed depends on which of its keys collide, so a figure is the total over so many sets.
const key_sets = 4;

const Work = *const fn (Allocator, []const u32) anyerror!u64;

fn run(arena: Allocator, args: []const [:0]const u8) !u8 {
    @setEvalBranchQuota(100_000);
    if (args.len < 1) support.fatal("usage: ROUNDS [KEY...]", .{});
    const rounds = try std.fmt.parseInt(usize, args[0], 10);
    const numbers = try arena.alloc(u32, 4 * sizes[sizes.len - 1]);
    inline for (@typeInfo(keys.makers).@"struct".decl_names) |name| if (turns.isChosen(name, args[1..])) {
        inline for (comptime std.enums.values(keys.Family)) |family| inline for (.{ "chain", "count" }) |op| {
            var subjects: [turns.names.len]Work = undefined;
            inline for (&subjects, turns.libraries) |*subject, lib| {
                subject.* = @field(keys.Work(lib, family, @field(keys.makers, name)), op);
            }
            for (sizes) |size| try cell(@tagName(family) ++ "-" ++ name, op, subjects, numbers[0 .. 4 * size], rounds);
        };
    };
    return 0;
}

/// The keys are a random quarter of `numbers`.
fn cell(case: []const u8, op: []const u8, subjects: [turns.names.len]Work, numbers: []u32, rounds: usize) !void {
    const size = numbers.len / 4;
    var prng: std.Random.DefaultPrng = .init(size);
    for (numbers, 0..) |*number, nth| number.* = @intCast(nth);
    var totals: @Vector(turns.names.len, u64) = @splat(0);
    for (0..key_sets) |_| {
        prng.random().shuffle(u32, numbers);
        totals += try turns.best(subjects, .{ std.heap.smp_allocator, numbers[0..size] }, rounds);
    }
    for (turns.names, @as([turns.names.len]u64, totals)) |subject, total| {
        const ns = @as(f64, @floatFromInt(total)) / (key_sets * keys.steps);
        support.print("keys\t{s}\t{d}\t{s}\t{s}\tns={d:.3}\n", .{ case, size, op, subject, ns });
    }
}
