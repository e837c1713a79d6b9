//! The porting tool's command line, and what it does with each file.

const std = @import("std");
const System = @import("../System.zig");
const Selection = @import("Selection.zig");
const Source = @import("Source.zig");
const Library = @import("names.zig").Library;
const Rewrite = @import("Rewrite.zig");
const fatal = std.process.fatal;
const print = std.debug.print;

const usage =
    \\usage: zig run port.zig -- [OPTION...] [PATH...]
    \\
    \\Swaps std's maps for ziron's in each Zig file, or folder of them, that is named.
    \\
    \\  --module ROOT  also port the file ROOT, and every file that it imports
    \\  --skip PATH    leave this file or folder alone
    \\  --dry-run      print the changes as a diff, and make none
    \\  --fast         swap std's maps and ziron's for those of ziron.fast
    \\  --std          swap ziron's maps back for std's
    \\
;

const Options = struct {
    target: Library = .ziron,
    dry_run: bool = false,
    paths: std.ArrayList([]const u8) = .empty,
    modules: std.ArrayList([]const u8) = .empty,
    skipped: std.ArrayList([]const u8) = .empty,
};

pub fn run(process: System.Process) !void {
    const system = process.system;
    const options = try parseOptions(system, process.args[1..]);

    var selection: Selection = try .init(system, options.skipped.items);
    for (options.paths.items) |path| try selection.addPath(path);
    for (options.modules.items) |root| try selection.addModule(root);
    const paths = selection.files.values();
    if (paths.len == 0) fatal("found no Zig file to port", .{});

    var changed: usize = 0;
    var failed: usize = 0;
    for (paths) |path| {
        var arena: std.heap.ArenaAllocator = .init(std.heap.page_allocator);
        defer arena.deinit();
        var for_file = system;
        for_file.arena = arena.allocator();
        if (portFile(for_file, path, options)) |has_changed| {
            changed += @intFromBool(has_changed);
        } else |err| {
            // Whoever reads the diff has seen enough.
            if (err == error.BrokenPipe) std.process.exit(1);
            if (err != error.Reported) print("{s}: left as it is: {t}\n", .{ path, err });
            failed += 1;
        }
    }
    print("{s} {d} of {d} files.\n", .{ if (options.dry_run) "Would change" else "Changed", changed, paths.len });
    if (failed != 0) fatal("could not port {d} of them", .{failed});
}

fn parseOptions(system: System, args: []const [:0]const u8) !Options {
    const Flag = enum { @"--module", @"--skip", @"--dry-run", @"--fast", @"--std", @"--help", @"-h" };
    var options: Options = .{};
    var at: usize = 0;
    while (at < args.len) : (at += 1) {
        const arg = args[at];
        if (!std.mem.startsWith(u8, arg, "-")) {
            try options.paths.append(system.arena, arg);
            continue;
        }
        const flag = std.meta.stringToEnum(Flag, arg) orelse fatal("unknown option {s}\n{s}", .{ arg, usage });
        switch (flag) {
            .@"--module", .@"--skip" => {
                at += 1;
                if (at == args.len) fatal("{s} needs a path", .{arg});
                const list = if (flag == .@"--module") &options.modules else &options.skipped;
                try list.append(system.arena, args[at]);
            },
            .@"--fast", .@"--std" => {
                const target: Library = if (flag == .@"--fast") .fast else .std;
                if (options.target != .ziron and options.target != target) fatal("choose --fast or --std", .{});
                options.target = target;
            },
            .@"--dry-run" => options.dry_run = true,
            .@"--help", .@"-h" => {
                try system.print(usage);
                std.process.exit(0);
            },
        }
    }
    if (options.paths.items.len + options.modules.items.len == 0) fatal("name what to port\n{s}", .{usage});
    return options;
}

/// Returns whether the file needed a change. After an error it is as it was.
fn portFile(system: System, path: []const u8, options: Options) !bool {
    const text = try system.read(path);
    if (try Source.syntaxError(system.arena, text)) |problem| {
        print("{s}:{d}: left as it is, because it does not parse: {s}\n", .{ path, problem.line, problem.message });
        return error.Reported;
    }
    const source: Source = try .init(system.arena, text);
    const rewrite: Rewrite = try .plan(system.arena, source, options.target);
    for (rewrite.kept.items) |kept| {
        print("{s}:{d}: kept {s}, which std lacks\n", .{ path, source.lineOf(kept.token), kept.name });
    }
    const edits = rewrite.edits;
    if (edits.list.items.len == 0) return false;

    const ported = try edits.apply();
    if (try Source.syntaxError(system.arena, ported) != null) return error.ResultWouldNotParse;
    if (options.dry_run) {
        try system.print(try edits.diff(path));
    } else {
        try system.replace(path, ported);
        print("{s}: ported\n", .{path});
    }
    return true;
}
