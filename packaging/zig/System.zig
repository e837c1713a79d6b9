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

pub fn read(system: System, path: []const u8) ![:0]u8 {
    if (has_io) return system.dir.readFileAllocOptions(system.io, path, system.arena, .unlimited, .of(u8), 0);
    return system.dir.readFileAllocOptions(system.arena, path, std.math.maxInt(usize), null, .of(u8), 0);
}

pub fn write(system: System, path: []const u8, data: []const u8) !void {
    if (has_io) return system.dir.writeFile(system.io, .{ .sub_path = path, .data = data });
    return system.dir.writeFile(.{ .sub_path = path, .data = data });
}

/// Gives a writable file new contents, all at once or not at all. Its permissions, and a link to it, stay.
pub fn replace(system: System, path: []const u8, data: []const u8) !void {
    const dir = system.dir;
    const real = try system.realPath(path);
    if (has_io) {
        const io = system.io;
        try dir.access(io, real, .{ .write = true });
        var new = try dir.createFileAtomic(io, real, .{ .replace = true });
        defer new.deinit(io);
        try new.file.setPermissions(io, (try dir.statFile(io, real, .{})).permissions);
        try new.file.writeStreamingAll(io, data);
        try new.replace(io);
    } else {
        try dir.access(real, .{ .mode = .write_only });
        var new = try dir.atomicFile(real, .{ .write_buffer = &.{} });
        defer new.deinit();
        if (std.fs.has_executable_bit) try new.file_writer.file.chmod((try dir.statFile(real)).mode);
        try new.file_writer.file.writeAll(data);
        try new.finish();
    }
}

/// Writes to the standard output.
pub fn print(system: System, text: []const u8) !void {
    if (has_io) return std.Io.File.stdout().writeStreamingAll(system.io, text);
    return std.fs.File.stdout().writeAll(text);
}

pub fn realPath(system: System, path: []const u8) ![]const u8 {
    if (has_io) return system.dir.realPathFileAlloc(system.io, path, system.arena);
    return system.dir.realpathAlloc(system.arena, path);
}

/// Makes `folder`, and keeps every other caller waiting until this process ends.
pub fn lockFolder(system: System, folder: []const u8) !void {
    const dir = system.dir;
    const path = try std.fs.path.join(system.arena, &.{ folder, "lock" });
    // Zig refuses to make a folder that is already there as a link.
    if (!system.exists(folder)) try if (has_io) dir.createDirPath(system.io, folder) else dir.makePath(folder);
    _ = try if (has_io)
        dir.createFile(system.io, path, .{ .lock = .exclusive })
    else
        dir.createFile(path, .{ .lock = .exclusive });
}

pub const Entry = struct {
    name: []const u8,
    kind: enum { file, folder, link },

    fn lessThan(_: void, left: Entry, right: Entry) bool {
        return std.mem.lessThan(u8, left.name, right.name);
    }
};

/// What is in `folder`, sorted by name.
pub fn list(system: System, folder: []const u8) ![]const Entry {
    const io = system.io;
    var dir = try if (has_io)
        system.dir.openDir(io, folder, .{ .iterate = true })
    else
        system.dir.openDir(folder, .{ .iterate = true });
    defer if (has_io) dir.close(io) else dir.close();

    var entries: std.ArrayList(Entry) = .empty;
    var iterator = dir.iterate();
    while (try if (has_io) iterator.next(io) else iterator.next()) |entry| {
        try entries.append(system.arena, .{
            .name = try system.arena.dupe(u8, entry.name),
            .kind = if (entry.kind == .directory) .folder else if (entry.kind == .sym_link) .link else .file,
        });
    }
    std.mem.sort(Entry, entries.items, {}, Entry.lessThan);
    return entries.items;
}

/// The paths of the files below `folder` whose names end in `suffix`, always in the same order.
pub fn filesUnder(system: System, folder: []const u8, suffix: []const u8) ![]const []const u8 {
    var paths: std.ArrayList([]const u8) = .empty;
    for (system.list(folder) catch |err| return if (err == error.FileNotFound) &.{} else err) |entry| {
        const path = try std.fs.path.join(system.arena, &.{ folder, entry.name });
        if (entry.kind == .folder) {
            try paths.appendSlice(system.arena, try system.filesUnder(path, suffix));
        } else if (std.mem.endsWith(u8, entry.name, suffix)) {
            try paths.append(system.arena, path);
        }
    }
    return paths.items;
}

pub const Outcome = struct { succeeded: bool, stdout: []const u8, stderr: []const u8 };

pub fn run(system: System, argv: []const []const u8, environment: *const Environment) !Outcome {
    const result = try if (has_io)
        std.process.run(system.arena, system.io, .{ .argv = argv, .environ_map = environment })
    else
        std.process.Child.run(.{
            .allocator = system.arena,
            .argv = argv,
            .env_map = environment,
            .max_output_bytes = 1 << 26,
        });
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
            const args = try init.minimal.args.toSlice(arena);
            try work(.{ .system = system, .args = args, .environment = init.environ_map });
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
