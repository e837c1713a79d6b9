//! Has cargo compile the Rust core to one object file in Zig's cache.

const Core = @This();
const std = @import("std");
const host = @import("host.zig");
const rust_target = @import("rust_target.zig");
const Build = std.Build;

b: *Build,
target: std.Target,
toolchain: Toolchain,

const Toolchain = union(enum) {
    /// The Rust target to compile for.
    triple: []const u8,
    /// What the user has to install.
    missing: []const u8,
};

pub const Contents = enum {
    zig_package,
    /// As `zig_package`, with debug assertions and calls that check invariants. For tests.
    checked,
    c_library,
};

pub const Object = struct {
    file: Build.LazyPath,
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
};

pub fn init(b: *Build, target: Build.ResolvedTarget) Core {
    host.configureEveryTime(b);
    return .{ .b = b, .target = target.result, .toolchain = findToolchain(b, target.result) };
}

/// The core is optimised whatever Zig's mode is, so all modes share one object.
pub fn compile(core: Core, contents: Contents) Object {
    const b = core.b;
    const os = core.target.os.tag;
    const needs_libc = contents == .c_library and os != .freestanding;

    const cargo = b.addSystemCommand(&.{ "cargo", "rustc", "--quiet", "--locked", "--lib" });
    cargo.setName(b.fmt("cargo ({s})", .{@tagName(contents)}));
    // rustc runs here too, so the relative paths that Zig passes mean the same to both.
    cargo.setCwd(b.path("."));
    cargo.addArgs(&.{ "--profile=standalone", "--crate-type=staticlib", "--no-default-features" });
    cargo.addArg(switch (contents) {
        .zig_package, .checked => "--features=ffi",
        .c_library => if (needs_libc) "--features=capi,libc" else "--features=capi",
    });
    switch (core.toolchain) {
        .triple => |triple| cargo.addArgs(&.{ "--target", triple }),
        .missing => |advice| cargo.step.dependOn(&b.addFail(advice).step),
    }
    cargo.addPrefixedDirectoryArg("--target-dir=", host.cachePath(b, "ziron-cargo"));
    // As for any dependency, a newer compiler's warnings are not the user's concern.
    cargo.addArgs(&.{ "--", "--cfg=ziron_standalone", "--cap-lints=allow" });
    if (contents == .checked) cargo.addArgs(&.{ "--cfg=ziron_checked", "-Cdebug-assertions=on", "-Copt-level=1" });
    for (rust_target.cpuFeatures(b, core.target)) |feature| {
        cargo.addArg(b.fmt("-Ctarget-feature=+{s}", .{feature}));
    }
    // Intel's Skylake family does not cache a decoded jump that crosses a 32-byte boundary.
    if (core.target.cpu.arch.isX86()) cargo.addArg("-Cllvm-args=-x86-branches-within-32B-boundaries");
    const file = cargo.addPrefixedOutputFileArg("--emit=obj=", if (os == .windows) "ziron.obj" else "ziron.o");

    for ([_][]const u8{ "Cargo.toml", "Cargo.lock", "build.rs" }) |name| cargo.addFileInput(b.path(name));
    for (host.filesUnder(b, "src", ".rs")) |source| cargo.addFileInput(b.path(source));
    return .{ .file = file, .os = os, .needs_libc = needs_libc };
}

fn findToolchain(b: *Build, target: std.Target) Toolchain {
    if (host.output(b, &.{ "cargo", "--version" }) == null) return .{
        .missing = "ziron's core is written in Rust, and `cargo` does not run. " ++
            "Install Rust 1.88 or later (https://rustup.rs) and put cargo on PATH.",
    };
    const triples = rust_target.triples(b, target);
    if (triples.len == 0) return .{ .missing = b.fmt(
        "ziron knows no Rust target for {s}-{s}-{s}. docs/install.md lists the supported targets.",
        .{ @tagName(target.cpu.arch), @tagName(target.os.tag), @tagName(target.abi) },
    ) };
    for (triples) |triple| {
        const libraries = host.output(b, &.{ "rustc", "--print=target-libdir", "--target", triple }) orelse continue;
        if (host.exists(b, libraries)) return .{ .triple = triple };
    }
    return .{ .missing = b.fmt(
        "ziron needs Rust's core library for this target. Install it with: rustup target add {s}",
        .{triples[0]},
    ) };
}
