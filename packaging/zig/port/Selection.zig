//! The files to port. All are chosen before any is changed, so a mistake in the command changes nothing.

const Selection = @This();
const std = @import("std");
const System = @import("../System.zig");
const Source = @import("Source.zig");
const fatal = std.process.fatal;

/// Each file's real path, and its path as the user knows it.
const Files = std.StringArrayHashMapUnmanaged([]const u8);

system: System,
files: Files = .empty,
/// Real paths.
skipped: []const []const u8,
/// build.zig and what it imports. There `@import("ziron")` is the package's build script, not its maps.
build_script: Files = .empty,

const generated_folders = [_][]const u8{ "zig-cache", "zig-out", "zig-pkg" };

pub fn init(system: System, skipped: []const []const u8) !Selection {
    const real_paths = try system.arena.alloc([]const u8, skipped.len);
    var selection: Selection = .{ .system = system, .skipped = real_paths };
    for (real_paths, skipped) |*real, path| real.* = selection.realPath(path);
    if (system.exists("build.zig")) selection.build_script = try selection.importedFrom("build.zig");
    return selection;
}

/// A Zig file, or those below a folder.
pub fn addPath(selection: *Selection, path: []const u8) !void {
    if (selection.isSkipped(selection.realPath(path))) return;
    const entries = selection.system.list(path) catch |err| switch (err) {
        error.NotDir => return selection.addFile(path),
        else => fatal("cannot list {s}: {t}", .{ path, err }),
    };
    for (entries) |entry| {
        const is_zig = std.mem.endsWith(u8, entry.name, ".zig");
        const child = try std.fs.path.resolve(selection.system.arena, &.{ path, entry.name });
        if (entry.name[0] == '.' or isGenerated(entry.name)) continue;
        switch (entry.kind) {
            .file => if (is_zig) try selection.addFile(child),
            .link => if (is_zig or !std.meta.isError(selection.system.list(child))) report(child, "it is a link"),
            .folder => if (try selection.isPackage(child)) {
                if (!selection.isSkipped(selection.realPath(child))) report(child, "it is a package of its own");
            } else try selection.addPath(child),
        }
    }
}

/// The root file of a module, and every file that belongs to the module.
pub fn addModule(selection: *Selection, root: []const u8) !void {
    for ((try selection.importedFrom(root)).values()) |path| try selection.addFile(path);
}

fn addFile(selection: *Selection, path: []const u8) !void {
    const real = selection.realPath(path);
    if (selection.isSkipped(real)) return;
    if (!std.mem.endsWith(u8, path, ".zig")) fatal("{s} is not a Zig file", .{path});
    if (selection.build_script.contains(real) or std.mem.eql(u8, std.fs.path.basename(path), "build.zig")) {
        return report(path, "it is part of the build script");
    }
    try selection.files.put(selection.system.arena, real, path);
}

fn importedFrom(selection: Selection, root: []const u8) !Files {
    const system = selection.system;
    var found: Files = .empty;
    try found.put(system.arena, selection.realPath(root), root);
    var next: usize = 0;
    while (next < found.count()) : (next += 1) {
        const path = found.values()[next];
        // A file that cannot be read is reported when its turn comes.
        const source: Source = try .init(system.arena, system.read(path) catch continue);
        for (0..source.tokens.len) |at| {
            const name = (source.importAt(at) orelse continue).name;
            if (!std.mem.endsWith(u8, name, ".zig")) continue;
            const imported = try std.fs.path.resolve(system.arena, &.{ std.fs.path.dirname(path) orelse ".", name });
            // A module may have a file's name.
            const real = system.realPath(imported) catch continue;
            if (!found.contains(real)) try found.put(system.arena, real, imported);
        }
    }
    return found;
}

fn realPath(selection: Selection, path: []const u8) []const u8 {
    return selection.system.realPath(path) catch |err| fatal("cannot find {s}: {t}", .{ path, err });
}

fn isSkipped(selection: Selection, real: []const u8) bool {
    for (selection.skipped) |skipped| {
        if (!std.mem.startsWith(u8, real, skipped)) continue;
        if (real.len == skipped.len or std.fs.path.isSep(real[skipped.len])) return true;
    }
    return false;
}

fn isPackage(selection: Selection, folder: []const u8) !bool {
    return selection.system.exists(try std.fs.path.join(selection.system.arena, &.{ folder, "build.zig.zon" }));
}

fn isGenerated(name: []const u8) bool {
    for (generated_folders) |folder| if (std.mem.eql(u8, name, folder)) return true;
    return false;
}

fn report(path: []const u8, reason: []const u8) void {
    std.debug.print("{s}: skipped, because {s}\n", .{ path, reason });
}
