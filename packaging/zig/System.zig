//! Files and processes, which each supported Zig spells differently. Nothing is ever freed.

const System = @This();
const std = @import("std");
const Allocator = std.mem.Allocator;

pub const has_io = @hasDecl(std.Io, "Dir");
const Dir = if (has_io) std.Io.Dir else std.fs.Dir;
const Environment = if (has_io) std.process.Environ.Map else std.process.EnvMap;

arena: Allocator,
io: if (has_io) std.Io else void,
/// Where relative paths start.
dir: Dir,

pub fn workingDirectory() Dir {
    return if (has_io) Dir.cwd() else std.fs.cwd();
}

pub fn exists(system: System, path: []const u8) bool {
    (if (has_io) system.dir.access(system.io, path, .{}) else system.dir.access(path, .{})) catch return false;
    return true;
}

pub fn read(system: System, path: []const u8) ![]u8 {
    if (has_io) return system.dir.readFileAlloc(system.io, path, system.arena, .unlimited);
    return system.dir.readFileAlloc(system.arena, path, std.math.maxInt(usize));
}

pub fn write(system: System, path: []const u8, data: []const u8) !void {
    if (has_io) return system.dir.writeFile(system.io, .{ .sub_path = path, .data = data });
    return system.dir.writeFile(.{ .sub_path = path, .data = data });
}

/// Makes `folder`, and keeps every other caller waiting until this process ends.
pub fn lockFolder(system: System, folder: []const u8) !void {
    const path = try std.fs.path.join(system.arena, &.{ folder, "lock" });
    // Zig refuses to make a folder that is already there as a link.
    if (!system.exists(folder)) try if (has_io) system.dir.createDirPath(system.io, folder) else system.dir.makePath(folder);
    _ = try if (has_io) system.dir.createFile(system.io, path, .{ .lock = .exclusive }) else system.dir.createFile(path, .{ .lock = .exclusive });
}

/// The sorted paths of the files below `folder` whose names end in `suffix`.
pub fn filesUnder(system: System, folder: []const u8, suffix: []const u8) ![]const []const u8 {
    const io = system.io;
    const opened = if (has_io) system.dir.openDir(io, folder, .{ .iterate = true }) else system.dir.openDir(folder, .{ .iterate = true });
    var dir = opened catch |err| return if (err == error.FileNotFound) &.{} else err;
    defer if (has_io) dir.close(io) else dir.close();
    var walker = try dir.walk(system.arena);
    defer walker.deinit();

    var paths: std.ArrayList([]const u8) = .empty;
    while (try if (has_io) walker.next(io) else walker.next()) |entry| {
        if (entry.kind == .directory or !std.mem.endsWith(u8, entry.basename, suffix)) continue;
        try paths.append(system.arena, try std.fs.path.join(system.arena, &.{ folder, entry.path }));
    }
    std.mem.sort([]const u8, paths.items, {}, lessThan);
    return paths.items;
}

fn lessThan(_: void, left: []const u8, right: []const u8) bool {
    return std.mem.lessThan(u8, left, right);
}

pub const Outcome = struct { succeeded: bool, stdout: []const u8, stderr: []const u8 };

pub fn run(system: System, argv: []const []const u8, environment: *const Environment) !Outcome {
    const result = try if (has_io)
        std.process.run(system.arena, system.io, .{ .argv = argv, .environ_map = environment })
    else
        std.process.Child.run(.{ .allocator = system.arena, .argv = argv, .env_map = environment, .max_output_bytes = 1 << 26 });
    return .{
        .succeeded = std.meta.eql(result.term, if (has_io) .{ .exited = 0 } else .{ .Exited = 0 }),
        .stdout = result.stdout,
        .stderr = result.stderr,
    };
}

pub const Process = struct { system: System, args: []const [:0]const u8, environment: *Environment };

/// The `main` of a program that does `work`.
pub fn Main(comptime work: fn (Process) anyerror!void) type {
    return if (has_io) struct {
        pub fn main(init: std.process.Init) !void {
            const arena = init.arena.allocator();
            const system: System = .{ .arena = arena, .io = init.io, .dir = workingDirectory() };
            try work(.{ .system = system, .args = try init.minimal.args.toSlice(arena), .environment = init.environ_map });
        }
    } else struct {
        pub fn main() !void {
            var state: std.heap.ArenaAllocator = .init(std.heap.page_allocator);
            const arena = state.allocator();
            var environment = try std.process.getEnvMap(arena);
            const system: System = .{ .arena = arena, .io = {}, .dir = workingDirectory() };
            try work(.{ .system = system, .args = try std.process.argsAlloc(arena), .environment = &environment });
        }
    };
}
