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
pub const is_plain = (!builtin.is_test or minor == 16) and std.ascii.eqlIgnoreCase(@tagName(builtin.mode), "debug");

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
