//! Times the three subjects of a cell by turns.

const std = @import("std");
const ziron = @import("ziron");
const support = @import("support");

pub const libraries = .{ std, ziron, ziron.fast };
pub const names = [_][]const u8{ "std", "ziron", "ziron.fast" };

/// The nanoseconds that each function takes. They must all return the same checksum.
pub fn time(functions: anytype, args: anytype, round: usize) ![names.len]u64 {
    var times: [names.len]u64 = undefined;
    var checksums: [names.len]u64 = undefined;
    for (round..round + names.len) |position| {
        const subject = position % names.len;
        const start = support.now();
        checksums[subject] = try @call(.never_inline, functions[subject], args);
        times[subject] = support.now() - start;
    }
    if (!std.mem.allEqual(u64, &checksums, checksums[0])) return error.WrongAnswer;
    return times;
}

/// The least of each over so many rounds.
pub fn best(functions: anytype, args: anytype, rounds: usize) ![names.len]u64 {
    var least: @Vector(names.len, u64) = @splat(std.math.maxInt(u64));
    for (0..rounds) |round| least = @min(least, @as(@TypeOf(least), try time(functions, args, round)));
    return least;
}

/// Whether the command line names this case, or none.
pub fn isChosen(case: []const u8, chosen: []const [:0]const u8) bool {
    for (chosen) |name| if (std.mem.eql(u8, name, case)) return true;
    return chosen.len == 0;
}
