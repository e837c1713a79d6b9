//! What the build asks of the machine it runs on. Each supported Zig spells these differently.

const std = @import("std");
const System = @import("System.zig");
const Build = std.Build;

const caches_configuration = @hasDecl(Build.Graph, "poisonCache");

/// The package's own files.
pub fn package(b: *Build) System {
    const io = if (System.has_io) b.graph.io;
    const root: Build.Cache.Path = if (caches_configuration) b.root else .{ .root_dir = b.build_root };
    const dir = if (System.has_io) root.openDir(io, ".", .{}) else root.openDir(".", .{});
    const opened = dir catch |err| std.debug.panic("cannot open ziron's folder: {t}", .{err});
    return .{ .arena = b.allocator, .io = io, .dir = opened };
}

/// Zig cannot see a file or a program come or go, so it must not reuse an earlier answer.
pub fn configureEveryTime(b: *Build) void {
    if (caches_configuration) b.graph.poisonCache();
}

pub fn configureAgainIfChanged(b: *Build, path: []const u8) void {
    if (caches_configuration) b.dependOnFileContents(b.path(path));
}

pub fn cachePath(b: *Build, name: []const u8) Build.LazyPath {
    if (caches_configuration) return b.graph.path(.local_cache, name);
    return .{ .cwd_relative = b.cache_root.join(b.allocator, &.{name}) catch @panic("OOM") };
}

/// Looks along PATH, and starts nothing.
pub fn hasProgram(b: *Build, name: []const u8) bool {
    if (caches_configuration) return b.findProgram(.{ .names = &.{name} }) != null;
    _ = b.findProgram(&.{name}, &.{}) catch return false;
    return true;
}

/// The package's files below `folder` whose names end in `suffix`, relative to its root.
pub fn filesUnder(b: *Build, folder: []const u8, suffix: []const u8) []const []const u8 {
    return package(b).filesUnder(folder, suffix) catch |err| std.debug.panic("cannot list {s}: {t}", .{ folder, err });
}

/// Zig 0.16's incremental linker leaves an object's zeroed data and GOT entries out of the program.
pub fn warnOfIncrementalLinker(b: *Build, target: std.Target) void {
    if (@import("builtin").zig_version.minor != 16) return;
    if (b.graph.incremental == true and target.ofmt == .elf) std.log.warn(
        "with -fincremental on Zig 0.16, a program that uses ziron crashes " ++
            "unless its build sets `use_new_linker = false`",
        .{},
    );
}
