//! One program on four copies of ziron, and on the C library of one of them.

const std = @import("std");

pub fn build(b: *std.Build) void {
    const program = b.createModule(.{
        .root_source_file = b.path("main.zig"),
        .target = b.graph.host,
        .sanitize_c = .off,
    });
    for ([_][]const u8{ "checkout", "twin", "archive" }) |name| {
        program.addImport(name, b.dependency(name, .{}).module("ziron"));
    }
    program.linkLibrary(b.dependency("archive", .{}).artifact("ziron"));

    // As the first release is linked: it calls the C library's names, which its object defines outright.
    const first = b.createModule(.{ .root_source_file = b.path("first/zig/root.zig") });
    first.addObjectFile(b.path("first/ziron.o"));
    program.addImport("first", first);

    b.installArtifact(b.addExecutable(.{ .name = "releases", .root_module = program }));
}
