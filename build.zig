//! Offers the module "ziron" to Zig and the static library "ziron" to C. Both hold the Rust core.

const std = @import("std");
const Core = @import("packaging/zig/Core.zig");
const tests = @import("packaging/zig/tests.zig");

pub fn build(b: *std.Build) void {
    const target = b.standardTargetOptions(.{});
    const optimize = b.standardOptimizeOption(.{});
    const c_api = b.option(bool, "c_api", "Put the whole C library in the module too") orelse false;
    const from_source = b.option(bool, "from_source", "Compile the core, even if the archive has it") orelse false;

    const core = Core.init(b, target.result, from_source);
    const whole_library = core.get(.c_library);

    const module = b.addModule("ziron", .{
        .root_source_file = b.path("zig/root.zig"),
        .target = target,
        .optimize = optimize,
    });
    (if (c_api) whole_library else core.get(.zig_package)).bind(module);

    const library = b.addLibrary(.{
        .name = "ziron",
        .linkage = .static,
        // It holds no C, and must not make its users link Zig's runtime for checking C.
        .root_module = b.createModule(.{ .target = target, .optimize = optimize, .sanitize_c = .off }),
    });
    whole_library.linkInto(library.root_module);
    library.installHeadersDirectory(b.path("include"), "", .{});
    b.installArtifact(library);

    const is_dependency = b.dep_prefix.len != 0;
    if (!is_dependency) tests.addSteps(b, core, module, library);
}
