//! make-object CACHE OUTPUT CONTENTS RELEASE CPU_FEATURES RUST_TARGET...
//!
//! Run in the package's root, this compiles the core for the first of the Rust targets that is
//! installed. Both `zig build` and `make dist` make their objects with it.

const std = @import("std");
const System = @import("System.zig");
const Contents = @import("contents.zig").Contents;
const manifests = @import("contents.zig").manifests;
const symbols = @import("symbols.zig");
const fatal = std.process.fatal;

const usage = "usage: make-object CACHE OUTPUT CONTENTS RELEASE CPU_FEATURES RUST_TARGET...";

pub const main = System.Main(makeObject).main;

fn makeObject(process: System.Process) !void {
    const system = process.system;
    if (process.args.len < 7) fatal(usage, .{});
    const cache, const output, const contents_name, const release, const cpu_features = process.args[1..6].*;
    const contents = std.meta.stringToEnum(Contents, contents_name) orelse
        fatal("unknown contents: {s}", .{contents_name});
    const triple = firstInstalled(process, process.args[6..]);

    // This outranks RUSTFLAGS and every cargo config, whose flags are meant for the user's own Rust.
    // As for any dependency, a newer compiler's warnings are not the user's concern.
    try process.environment.put("CARGO_ENCODED_RUSTFLAGS", "--cap-lints=warn");
    // Every kind of object comes out of cargo under one file name, so builds take turns.
    const target_dir = try std.fs.path.join(system.arena, &.{ cache, "target" });
    try system.lockFolder(cache);
    const cargo = start(process, try cargoCommand(system, target_dir, contents, triple, cpu_features));
    if (!cargo.succeeded) fatal("cargo could not compile ziron's core:\n{s}", .{cargo.stderr});

    const library_name = if (std.mem.endsWith(u8, triple, "-msvc")) "ziron.lib" else "libziron.a";
    const library_path = try std.fs.path.join(system.arena, &.{ target_dir, triple, "standalone", library_name });
    const core = try coreIn(try system.read(library_path));
    try system.write(output, try symbols.makePrivate(system.arena, core, contents, release));
}

fn start(process: System.Process, argv: []const []const u8) System.Outcome {
    return process.system.run(argv, process.environment) catch |err|
        fatal("`{s}` does not start ({t}). Install Rust 1.88 or later: https://rustup.rs", .{ argv[0], err });
}

fn firstInstalled(process: System.Process, triples: []const [:0]const u8) []const u8 {
    const rustc = process.environment.get("RUSTC") orelse "rustc";
    var complaint: []const u8 = "";
    for (triples) |triple| {
        const answer = start(process, &.{ rustc, "--print=target-libdir", "--target", triple });
        if (answer.succeeded and process.system.exists(std.mem.trim(u8, answer.stdout, "\r\n"))) return triple;
        complaint = answer.stderr;
    }
    fatal(
        "ziron needs Rust's core library for this target. Install it with: rustup target add {s}\n{s}",
        .{ triples[0], complaint },
    );
}

fn cargoCommand(
    system: System,
    target_dir: []const u8,
    contents: Contents,
    triple: []const u8,
    cpu_features: []const u8,
) ![]const []const u8 {
    const arena = system.arena;
    const has_libc = !contains(triple, "-none") and !contains(triple, "-unknown-unknown");
    var argv: std.ArrayList([]const u8) = .empty;
    try argv.appendSlice(arena, &.{ "cargo", "rustc", "--quiet", "--locked", "--lib" });
    try argv.appendSlice(arena, &.{ "--target", triple, "--target-dir", target_dir });
    try argv.appendSlice(arena, &.{ "--profile=standalone", "--crate-type=staticlib", "--no-default-features" });
    const features = if (contents != .c_library) "ffi" else if (has_libc) "capi,libc" else "capi";
    try argv.appendSlice(arena, &.{ "--features", features });
    try argv.appendSlice(arena, &.{ "--", "--cfg=ziron_standalone" });
    // Cargo goes by a file's age alone, and could take another release's work for this one's.
    try argv.append(arena, try std.fmt.allocPrint(arena, "--cfg=ziron_source_{x}", .{try sourceHash(system)}));
    if (contents == .checked) {
        try argv.appendSlice(arena, &.{ "--cfg=ziron_checked", "-Cdebug-assertions=on", "-Copt-level=1" });
    }
    if (cpu_features.len != 0) {
        try argv.append(arena, try std.mem.concat(arena, u8, &.{ "-Ctarget-feature=", cpu_features }));
    }
    // Rust assumes LoongArch's vector unit, which the core has no use for.
    if (contains(triple, "loongarch")) try argv.append(arena, "-Ctarget-feature=-lsx");
    // Intel's Skylake family does not cache a decoded jump that crosses a 32-byte boundary.
    if (contains(triple, "x86_64-") or contains(triple, "86-")) {
        try argv.append(arena, "-Cllvm-args=-x86-branches-within-32B-boundaries");
    }
    return argv.items;
}

fn sourceHash(system: System) !u64 {
    var hash: u64 = 0;
    for ([_][]const []const u8{ &manifests, try system.filesUnder("src", ".rs") }) |paths| {
        for (paths) |path| hash = std.hash.Wyhash.hash(hash, try system.read(path));
    }
    return hash;
}

/// The crate's one object, out of a static library that also holds Rust's runtime. rustc would write
/// the object itself, but not to a path with a comma.
fn coreIn(library: []u8) ![]u8 {
    var at: usize = "!<arch>\n".len;
    while (at < library.len) {
        const header = library[at..][0..60];
        const name = std.mem.trim(u8, header[0..16], " ");
        const size = try std.fmt.parseInt(usize, std.mem.trim(u8, header[48..58], " "), 10);
        // BSD puts a long name before the contents.
        const name_size = if (std.mem.startsWith(u8, name, "#1/")) try std.fmt.parseInt(usize, name[3..], 10) else 0;
        const member = library[at + header.len ..][name_size..size];
        const is_index = at == "!<arch>\n".len or std.mem.eql(u8, name, "/");
        if (!is_index and contains(member, "ziron_version")) return member;
        at += header.len + size + size % 2;
    }
    return error.CoreNotInLibrary;
}

fn contains(text: []const u8, part: []const u8) bool {
    return std.mem.indexOf(u8, text, part) != null;
}
