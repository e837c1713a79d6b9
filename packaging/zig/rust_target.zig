//! Translates a Zig target into Rust's terms.

const std = @import("std");
const Target = std.Target;

/// The Rust targets whose objects link into `target` and run on its CPU, best first. Empty if there is none.
pub fn triples(b: *std.Build, target: Target) []const []const u8 {
    const arch = architecture(target) orelse return &.{};
    const candidates = systems(target);
    const names = b.allocator.alloc([]const u8, candidates.len) catch @panic("OOM");
    for (names, candidates) |*name, system| name.* = b.fmt("{s}-{s}", .{ arch, system });
    return names;
}

fn architecture(target: Target) ?[]const u8 {
    const cpu = target.cpu;
    return switch (cpu.arch) {
        .x86_64, .aarch64, .wasm32, .powerpc64le, .s390x => @tagName(cpu.arch),
        .x86 => if (cpu.has(.x86, .sse2)) "i686" else "i586",
        .arm, .thumb => armArchitecture(target),
        .riscv64 => if (isRiscv64gc(cpu)) "riscv64gc" else null,
        .loongarch64 => if (cpu.has(.loongarch, .d)) "loongarch64" else null,
        else => null,
    };
}

fn armArchitecture(target: Target) ?[]const u8 {
    if (target.cpu.has(.arm, .mclass) or !target.cpu.has(.arm, .has_v6)) return null;
    return if (isArmv7(target)) "armv7" else "arm";
}

fn isRiscv64gc(cpu: Target.Cpu) bool {
    return cpu.hasAll(.riscv, &.{ .m, .a, .d }) and cpu.hasAny(.riscv, &.{ .c, .zca });
}

fn isArmv7(target: Target) bool {
    return target.cpu.has(.arm, .has_v7) and (target.abi.float() == .soft or target.cpu.has(.arm, .vfp3d16));
}

fn systems(target: Target) []const []const u8 {
    const arch = target.cpu.arch;
    // Shared memory takes only objects that were compiled with atomics.
    const wasm_threads = arch == .wasm32 and target.cpu.has(.wasm, .atomics);
    return switch (target.os.tag) {
        // The core uses nothing in which glibc and musl differ, so either target will do.
        .linux => switch (target.abi) {
            .gnu, .none => &.{ "unknown-linux-gnu", "unknown-linux-musl" },
            .musl => &.{ "unknown-linux-musl", "unknown-linux-gnu" },
            .gnueabihf, .eabihf => &.{ "unknown-linux-gnueabihf", "unknown-linux-musleabihf" },
            .musleabihf => &.{ "unknown-linux-musleabihf", "unknown-linux-gnueabihf" },
            .gnueabi, .eabi => &.{ "unknown-linux-gnueabi", "unknown-linux-musleabi" },
            .musleabi => &.{ "unknown-linux-musleabi", "unknown-linux-gnueabi" },
            .android => &.{"linux-android"},
            .androideabi => &.{"linux-androideabi"},
            else => &.{},
        },
        .macos => &.{"apple-darwin"},
        .ios => if (target.abi == .simulator and arch == .aarch64) &.{"apple-ios-sim"} else &.{"apple-ios"},
        .freebsd => &.{"unknown-freebsd"},
        .windows => switch (target.abi) {
            .msvc => &.{ "pc-windows-msvc", "pc-windows-gnullvm" },
            else => &.{ "pc-windows-gnullvm", "pc-windows-gnu", "pc-windows-msvc" },
        },
        .wasi => if (wasm_threads) &.{"wasip1-threads"} else &.{"wasip1"},
        .freestanding => switch (arch) {
            .wasm32 => if (wasm_threads) &.{} else &.{"unknown-unknown"},
            .x86_64 => &.{"unknown-none"},
            .aarch64 => if (target.cpu.has(.aarch64, .neon))
                &.{ "unknown-none", "unknown-none-softfloat" }
            else
                &.{"unknown-none-softfloat"},
            else => &.{},
        },
        else => &.{},
    };
}

pub fn callsSystemThroughLibc(target: Target) bool {
    return switch (target.os.tag) {
        .linux => target.abi.isAndroid() or target.cpu.arch == .powerpc64le,
        .windows, .wasi, .freestanding => false,
        else => true,
    };
}

/// The features of x86-64 that make the core faster, and Rust's names for them.
const useful_features = [_]struct { Target.x86.Feature, []const u8 }{
    .{ .avx2, "+avx2" },
    .{ .bmi, "+bmi1" },
    .{ .bmi2, "+bmi2" },
    .{ .lzcnt, "+lzcnt" },
    .{ .popcnt, "+popcnt" },
};

fn has(target: Target, feature: Target.x86.Feature) bool {
    // Rust's bare x86-64 target leaves the vector registers alone, as a kernel must.
    return target.cpu.arch == .x86_64 and target.os.tag != .freestanding and target.cpu.has(.x86, feature);
}

pub fn hasEveryUsefulFeature(target: Target) bool {
    for (useful_features) |feature| if (!has(target, feature[0])) return false;
    return true;
}

/// The value of `-Ctarget-feature`.
pub fn cpuFeatures(b: *std.Build, target: Target) []const u8 {
    var names: std.ArrayList([]const u8) = .empty;
    for (useful_features) |feature| {
        if (has(target, feature[0])) names.append(b.allocator, feature[1]) catch @panic("OOM");
    }
    return std.mem.join(b.allocator, ",", names.items) catch @panic("OOM");
}
