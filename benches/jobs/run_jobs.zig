//! Runs each job of `jobs.zig` on std's maps and on ours, all on std's allocator.

const std = @import("std");
const support = @import("support");
const jobs = @import("jobs.zig");
const turns = @import("turns.zig");
const Allocator = std.mem.Allocator;

pub const std_options = support.std_options;
pub const panic = support.panic;
pub const main = support.main(run);

const Job = *const fn (Allocator, jobs.Corpus) anyerror!u64;

fn run(arena: Allocator, args: []const [:0]const u8) !u8 {
    if (args.len < 2) support.fatal("usage: WORD_FILE ROUNDS [JOB...]", .{});
    const corpus = try readCorpus(arena, args[0]);
    const rounds = try std.fmt.parseInt(usize, args[1], 10);
    inline for (@typeInfo(jobs).@"struct".decl_names) |name| {
        if (@TypeOf(@field(jobs, name)) != type and turns.isChosen(name, args[2..])) {
            var subjects: [turns.names.len]Job = undefined;
            inline for (&subjects, turns.libraries) |*subject, lib| subject.* = on(lib, name);
            const times = try turns.best(subjects, .{ std.heap.smp_allocator, corpus }, rounds);
            for (turns.names, times) |subject, ns| {
                support.print("jobs\t{s}\t1\trun\t{s}\tns={d}\n", .{ name, subject, ns });
            }
        }
    }
    return 0;
}

fn on(comptime lib: type, comptime name: []const u8) Job {
    return struct {
        fn job(gpa: Allocator, corpus: jobs.Corpus) anyerror!u64 {
            return @field(jobs, name)(lib, gpa, corpus);
        }
    }.job;
}

fn readCorpus(arena: Allocator, path: []const u8) !jobs.Corpus {
    var words: std.ArrayList([]const u8) = .empty;
    var numbers: std.ArrayList(u32) = .empty;
    var interned: std.StringArrayHashMapUnmanaged(void) = .empty;
    var lines = std.mem.tokenizeScalar(u8, try support.readFile(arena, path), '\n');
    while (lines.next()) |word| {
        try words.append(arena, word);
        try numbers.append(arena, @intCast((try interned.getOrPut(arena, word)).index));
    }
    if (words.items.len < 100_000) return error.TooFewWords;
    return .{ .words = words.items, .numbers = numbers.items };
}
