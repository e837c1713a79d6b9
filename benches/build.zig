//! The Zig programs among the benchmarks. Each has a step of its name that installs it.

const std = @import("std");

pub fn build(b: *std.Build) void {
    const target = b.standardTargetOptions(.{});
    const optimize = b.standardOptimizeOption(.{});
    const ziron = b.dependency("ziron", .{ .target = target, .optimize = optimize }).module("ziron");
    const strip = b.option(bool, "strip", "Leave out symbols and debug information");

    const programs = [_]struct { []const u8, []const u8 }{
        .{ "zig-ordered", "maps/zig/ordered.zig" },
        .{ "zig-flat", "maps/zig/flat.zig" },
        .{ "zig-scopes", "scopes/main.zig" },
        .{ "zig-jobs", "jobs/run_jobs.zig" },
        .{ "zig-keys", "jobs/run_keys.zig" },
        .{ "zig-soak", "soak/maps/main.zig" },
        .{ "consumer", "costs/consumer.zig" },
    };
    const options = b.addOptions();
    const with_std = b.option(bool, "std", "Build the consumer or translate-c without ziron") orelse false;
    options.addOption(bool, "with_std", with_std);
    options.addOption(usize, "map_types", b.option(usize, "map_types", "Map types in the consumer") orelse 1);

    for (programs) |program| {
        const name, const root = program;
        const module = b.createModule(.{
            .root_source_file = b.path(root),
            .target = target,
            .optimize = optimize,
            .strip = strip,
        });
        if (!with_std) module.addImport("ziron", ziron);
        module.addOptions("options", options);
        module.addAnonymousImport("support", .{ .root_source_file = b.path("support/root.zig") });
        const executable = b.addExecutable(.{ .name = name, .root_module = module });
        b.step(name, root).dependOn(&b.addInstallArtifact(executable, .{}).step);
    }

    if (b.option([]const u8, "ported", "A folder with a copy of translate-c")) |folder| {
        var modules: [2]*std.Build.Module = undefined;
        for (&modules, [_][]const u8{ "root.zig", "aro/aro.zig" }) |*module, root| module.* = b.createModule(.{
            .root_source_file = .{ .cwd_relative = b.pathJoin(&.{ folder, root }) },
            .target = target,
            .optimize = optimize,
            .imports = if (with_std) &.{} else &.{.{ .name = "ziron", .module = ziron }},
        });
        modules[0].addImport("aro", modules[1]);
        modules[0].link_libc = b.option(bool, "libc", "Link translate-c with libc, so that it calls malloc");
        modules[0].addOptions("build_options", b.addOptions());
        const executable = b.addExecutable(.{ .name = "translate-c", .root_module = modules[0] });
        b.step("translate-c", "The program in -Dported").dependOn(&b.addInstallArtifact(executable, .{}).step);
    }
}
