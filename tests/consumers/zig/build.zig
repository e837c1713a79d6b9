const std = @import("std");

pub fn build(b: *std.Build) void {
    const target = b.standardTargetOptions(.{});
    const optimize = b.standardOptimizeOption(.{});
    const c_api = b.option(bool, "c_api", "Also call the C library") orelse false;
    const strip = b.option(bool, "strip", "Leave out debug information");
    const from_source = b.option(bool, "from_source", "Leave the archive's objects unused") orelse false;
    const new_linker = b.option(bool, "new_linker", "Use Zig's incremental linker");
    const ziron = b.dependency("ziron", .{
        .target = target,
        .optimize = optimize,
        .c_api = c_api,
        .from_source = from_source,
    });

    for ([_][]const u8{ "without-libc", "with-libc" }, [_]bool{ false, true }) |name, link_libc| {
        const module = b.createModule(.{
            .root_source_file = b.path("src/main.zig"),
            .target = target,
            .optimize = optimize,
            .link_libc = link_libc,
            .strip = strip,
            .imports = &.{.{ .name = "ziron", .module = ziron.module("ziron") }},
        });
        if (c_api) {
            module.addCSourceFile(.{ .file = b.path("src/main.c"), .flags = &.{"-Dmain=c_main"} });
            module.sanitize_c = .off;
            module.linkLibrary(ziron.artifact("ziron"));
        }
        const program = b.addExecutable(.{ .name = name, .root_module = module });
        if (@hasField(std.Build.Step.Compile, "use_new_linker")) program.use_new_linker = new_linker;
        b.installArtifact(program);
        addStep(b, program);
    }

    const c_module = b.createModule(.{ .target = target, .optimize = optimize, .sanitize_c = .off });
    c_module.addCSourceFile(.{ .file = b.path("src/main.c") });
    c_module.linkLibrary(ziron.artifact("ziron"));
    addStep(b, b.addExecutable(.{ .name = "c-only", .root_module = c_module }));

    for ([_][]const u8{ "plugin", "ordered_plugin" }) |name| {
        addStep(b, b.addLibrary(.{ .name = name, .linkage = .dynamic, .root_module = b.createModule(.{
            .root_source_file = b.path(b.fmt("src/{s}.zig", .{name})),
            .target = target,
            .optimize = optimize,
            .imports = &.{.{ .name = "ziron", .module = ziron.module("ziron") }},
        }) }));
    }
}

fn addStep(b: *std.Build, artifact: *std.Build.Step.Compile) void {
    b.step(artifact.name, "").dependOn(&b.addInstallArtifact(artifact, .{}).step);
}
