//! The Rust core as one object file: the release archive's, or else one that cargo compiles.

const Core = @This();
const std = @import("std");
const host = @import("host.zig");
const rust_target = @import("rust_target.zig");
const Contents = @import("contents.zig").Contents;
const manifests = @import("contents.zig").manifests;
const Build = std.Build;

/// Only the release archive has this file. It names the release, then a folder of objects on each line.
const prebuilt_index = "prebuilt/index.txt";

b: *Build,
target: std.Target,
prebuilt: ?struct { release: []const u8, folder: []const u8 } = null,
make_object: *Build.Step.Compile,

pub const Object = struct {
    file: Build.LazyPath,
    symbol_suffix: []const u8,
    os: std.Target.Os.Tag,
    needs_libc: bool,

    pub fn linkInto(object: Object, module: *Build.Module) void {
        module.addObjectFile(object.file);
        if (object.needs_libc) module.link_libc = true;
        if (object.os == .windows) {
            module.linkSystemLibrary("kernel32", .{});
            module.linkSystemLibrary("bcrypt", .{});
        }
    }

    /// Makes a module of zig/root.zig call this object and no other.
    pub fn bind(object: Object, module: *Build.Module) void {
        object.linkInto(module);
        const names = module.owner.addOptions();
        names.addOption([]const u8, "suffix", object.symbol_suffix);
        // An import of this name takes the place of the file in zig/.
        module.addOptions("symbol_suffix.zig", names);
    }
};

pub fn init(b: *Build, target: std.Target, from_source: bool) Core {
    var core: Core = .{ .b = b, .target = target, .make_object = b.addExecutable(.{
        .name = "make-object",
        .root_module = b.createModule(.{
            .root_source_file = b.path("packaging/zig/make_object.zig"),
            .target = b.graph.host,
            .strip = true,
            .single_threaded = true,
        }),
    }) };
    host.warnOfIncrementalLinker(b, target);
    if (!from_source) core.findPrebuilt();
    return core;
}

fn findPrebuilt(core: *Core) void {
    const b = core.b;
    const index = host.package(b).read(prebuilt_index) catch return;
    host.configureAgainIfChanged(b, prebuilt_index);
    var lines = std.mem.tokenizeAny(u8, index, "\r\n");
    const release = lines.next() orelse return;
    const can_use_avx2 = rust_target.hasEveryUsefulFeature(core.target);
    const flavours: []const []const u8 = if (can_use_avx2) &.{ "+avx2", "" } else &.{""};
    for (rust_target.triples(b, core.target)) |triple| for (flavours) |flavour| {
        var folders = lines;
        while (folders.next()) |folder| if (std.mem.eql(u8, folder, b.fmt("{s}{s}", .{ triple, flavour }))) {
            core.prebuilt = .{ .release = release, .folder = folder };
            return;
        };
    };
}

/// The core is optimised whatever Zig's mode is, so all modes share one object.
pub fn get(core: Core, contents: Contents) Object {
    const b = core.b;
    const os = core.target.os.tag;
    const name = b.fmt("{t}.{s}", .{ contents, if (os == .windows) "obj" else "o" });
    const prebuilt = if (contents == .checked) null else core.prebuilt;
    // The package's hash tells it from the others in this build, and its version from those of other builds.
    const version = @import("../../build.zig.zon").version;
    const release = if (prebuilt) |found| found.release else b.fmt("{s}{s}", .{ b.pkg_hash, version });
    const uses_libc = contents == .c_library or rust_target.callsSystemThroughLibc(core.target);
    return .{
        .file = if (prebuilt) |found|
            b.path(b.pathJoin(&.{ "prebuilt", found.folder, name }))
        else
            core.compile(contents, release, name),
        .symbol_suffix = b.fmt("{s}", .{&contents.symbolSuffix(release)}),
        .os = os,
        .needs_libc = os != .freestanding and uses_libc,
    };
}

/// Rust's tools start inside the step, and so only when it has work to do.
fn compile(core: Core, contents: Contents, release: []const u8, name: []const u8) Build.LazyPath {
    const b = core.b;
    const target = core.target;
    host.configureEveryTime(b);

    const run = b.addRunArtifact(core.make_object);
    run.setName(b.fmt("cargo ({t})", .{contents}));
    run.setCwd(b.path("."));
    run.addDirectoryArg(host.cachePath(b, "ziron-cargo"));
    const file = run.addOutputFileArg(name);
    run.addArgs(&.{ @tagName(contents), release, rust_target.cpuFeatures(b, target) });
    const triples = rust_target.triples(b, target);
    run.addArgs(triples);

    for (manifests) |path| run.addFileInput(b.path(path));
    for (host.filesUnder(b, "src", ".rs")) |path| run.addFileInput(b.path(path));

    const target_name = b.fmt(
        "{t}-{t}-{t} with the CPU {s}",
        .{ target.cpu.arch, target.os.tag, target.abi, target.cpu.model.name },
    );
    if (triples.len == 0) {
        run.step.dependOn(&b.addFail(b.fmt(
            "ziron knows no Rust target for {s}. docs/install.md lists the supported targets.",
            .{target_name},
        )).step);
    } else if (!host.hasProgram(b, "cargo")) {
        run.step.dependOn(&b.addFail(b.fmt(
            "ziron has to compile its Rust core for {s}, and `cargo` is not on PATH. Install Rust 1.88 or later " ++
                "(https://rustup.rs), or depend on a release archive that has this target: see docs/install.md.",
            .{target_name},
        )).step);
    }
    return file;
}
