//! Everything that differs between the supported versions of Zig.

const std = @import("std");

const builtin = @import("builtin");
const minor = builtin.zig_version.minor;

/// Whether std's `array_hash_map.ArrayHashMap` is the type that keeps its allocator.
pub const array_hash_map_is_managed = minor < 16;

/// Whether std's `setKey` takes an allocator and can fail.
pub const set_key_allocates = minor < 17;

/// The parameter of `removeByPtr`.
pub fn KeyPointer(comptime K: type) type {
    return if (minor < 17) *K else *const K;
}

/// Pointer locks nest where std's do.
pub fn lockPointers(lock: *std.debug.SafetyLock) void {
    if (minor < 17) lock.lock() else lock.lockShared();
}

pub fn unlockPointers(lock: *std.debug.SafetyLock) void {
    if (minor < 17) lock.unlock() else lock.unlockShared();
}

/// Whether to leave out the shortcuts that pay only once they are optimised. Tests take them anyway,
/// except on one Zig, so that both paths are tested.
pub const is_plain = (!builtin.is_test or minor == 16) and isMode("debug");

pub const is_for_size = isMode("small");

/// Whether a search makes its first probe in Zig. A build for size leaves that to the core.
pub const inlines_first_probe = !is_plain and !is_for_size;

/// The modes lost their capitals and the word "Release" in 0.17.
fn isMode(comptime name: []const u8) bool {
    return std.ascii.endsWithIgnoreCase(@tagName(builtin.mode), name);
}

/// Whether std records a stack trace by following frame pointers, which the core lacks on x86.
pub const traces_by_frames = minor < 16 and std.debug.runtime_safety and !builtin.omit_frame_pointer and
    builtin.cpu.arch.isX86() and builtin.os.tag != .windows;

/// Whether `hasUniqueRepresentation` overlooks padding in this type, as it does in enums before 0.16.
pub fn hidesEnumPadding(comptime T: type) bool {
    if (minor >= 16) return false;
    return switch (@typeInfo(T)) {
        .@"enum" => |info| @bitSizeOf(info.tag_type) != 8 * @sizeOf(T),
        .array => |info| hidesEnumPadding(info.child),
        .@"struct" => |info| info.layout != .@"packed" and for (info.fields) |field| {
            if (hidesEnumPadding(field.type)) break true;
        } else false,
        else => false,
    };
}

/// The unsigned integer of so many bits.
pub fn Unsigned(comptime bits: comptime_int) type {
    return std.math.IntFittingRange(0, (1 << bits) - 1);
}

pub fn hasComptimeField(comptime Struct: type) bool {
    const info = @typeInfo(Struct).@"struct";
    for (if (minor < 17) info.fields else info.field_attrs) |field| {
        if (if (minor < 17) field.is_comptime else field.@"comptime") return true;
    }
    return false;
}

// The formatter of 0.17 would give this builtin a name that the older versions lack.
// zig fmt: off
pub inline fn tagNumber(value: anytype) @typeInfo(@TypeOf(value)).@"enum".tag_type {
    return @intFromEnum(value);
}
// zig fmt: on
