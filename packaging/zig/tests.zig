//! The steps that test the package. Tests are found by where they lie.

const std = @import("std");
const Core = @import("Core.zig");
const host = @import("host.zig");
const Build = std.Build;

pub fn addSteps(b: *Build, core: Core, ziron: *Build.Module, library: *Build.Step.Compile) void {
    const only = b.option([]const u8, "only", "Run one test file: NAME for NAME_test.zig or NAME_test.c");
    const filters = b.option([]const []const u8, "filter", "Run the Zig tests whose names contain this") orelse &.{};
    const link_libc = b.option(bool, "libc", "Link the Zig tests with libc, which the test of fork needs");

    const strip = b.option(bool, "strip", "Leave debug information out of the Zig tests");

    const checked = b.createModule(.{
        .root_source_file = ziron.root_source_file,
        .target = ziron.resolved_target,
        .optimize = ziron.optimize,
    });
    core.get(.checked).bind(checked);

    const zig_step = b.step("test", "Run tests/zig/*_test.zig");
    for (select(b, zig_step, "tests/zig", "_test.zig", only)) |path| {
        const module = zigModule(b, path, if (std.mem.endsWith(u8, path, "_model_test.zig")) checked else ziron);
        module.link_libc = link_libc;
        module.strip = strip;
        addRun(b, zig_step, b.addTest(.{ .name = std.fs.path.stem(path), .root_module = module, .filters = filters }));
    }

    const c_step = b.step("test-c", "Run tests/c/*_test.c");
    for (select(b, c_step, "tests/c", "_test.c", only)) |path| {
        addRun(b, c_step, b.addExecutable(.{ .name = std.fs.path.stem(path), .root_module = cModule(b, path, library) }));
    }

    const link_step = b.step("test-link", "Link and install a Zig and a C program, for a target that cannot run here");
    for ([_]Build.ExecutableOptions{
        .{ .name = "zig-consumer", .root_module = zigModule(b, "tests/consumers/zig/src/main.zig", ziron) },
        .{ .name = "c-consumer", .root_module = cModule(b, "tests/consumers/zig/src/main.c", library) },
    }) |options| link_step.dependOn(&b.addInstallArtifact(b.addExecutable(options), .{}).step);
}

fn zigModule(b: *Build, path: []const u8, ziron: *Build.Module) *Build.Module {
    return b.createModule(.{
        .root_source_file = b.path(path),
        .target = ziron.resolved_target,
        .optimize = ziron.optimize,
        .imports = &.{.{ .name = "ziron", .module = ziron }},
    });
}

fn cModule(b: *Build, path: []const u8, library: *Build.Step.Compile) *Build.Module {
    const module = b.createModule(.{ .target = library.root_module.resolved_target, .optimize = library.root_module.optimize });
    module.addCSourceFile(.{ .file = b.path(path), .flags = &.{"-UNDEBUG"} });
    module.sanitize_c = .off;
    module.linkLibrary(library);
    return module;
}

fn addRun(b: *Build, step: *Build.Step, program: *Build.Step.Compile) void {
    const run = b.addRunArtifact(program);
    // A test that this machine cannot run is a failure, not a skip.
    run.skip_foreign_checks = false;
    step.dependOn(&run.step);
}

/// The test files that `step` is to run. The step fails if there are none.
fn select(b: *Build, step: *Build.Step, folder: []const u8, suffix: []const u8, only: ?[]const u8) []const []const u8 {
    const ending = if (only) |name| b.fmt("{s}{s}", .{ name, suffix }) else suffix;
    const paths = host.package(b).filesUnder(folder, ending) catch |err| std.debug.panic("cannot list {s}: {t}", .{ folder, err });
    if (only == null and paths.len != 0) return paths;
    for (paths, 0..) |path, i| {
        if (std.mem.eql(u8, std.fs.path.basename(path), ending)) return paths[i..][0..1];
    }
    step.dependOn(&b.addFail(b.fmt("{s} has no file {s}{s}", .{ folder, only orelse "*", suffix })).step);
    return &.{};
}
