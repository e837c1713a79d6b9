//! What is the same for any map: the parts of a get-or-put, and copying.

const std = @import("std");
const compat = @import("compat.zig");
const Allocator = std.mem.Allocator;

/// Where a get-or-put ended. It fits a register, unlike a `GetOrPutResult`, whose trips through
/// memory stall the processor.
pub const Spot = packed struct(u64) {
    found: bool,
    number: u63,

    /// The key is absent, and there is no room for it.
    pub const full: Spot = @bitCast(@as(u64, 0xffff_ffff_ffff_ffff));

    pub inline fn old(position: usize) Spot {
        return .{ .found = true, .number = @intCast(position) };
    }

    pub inline fn new(position: usize) Spot {
        return .{ .found = false, .number = @intCast(position) };
    }

    pub inline fn at(spot: Spot) usize {
        return @intCast(spot.number);
    }

    /// For an insert that has no allocator.
    pub inline fn orPanic(spot: Spot) Spot {
        if (spot == full) exceeded();
        return spot;
    }

    /// For an insert that has tried to grow.
    pub inline fn orError(spot: Spot) Allocator.Error!Spot {
        return if (spot == full) error.OutOfMemory else spot;
    }
};

pub fn exceeded() noreturn {
    stop("ziron: insert beyond the reserved capacity");
}

/// Ends the program in every build mode. A message would bring std's printing into a build for size.
pub inline fn stop(comptime message: []const u8) noreturn {
    if (compat.is_for_size) @trap() else @panic(message);
}

/// What an insert does about the key of a new entry.
pub const NewKey = enum { write, leave };

/// Fills an optional where it lies. A plain assignment builds it on the stack and copies it, and
/// that copy waits for every cache miss before it.
pub inline fn give(result: anytype, value: anytype) void {
    const Payload = @TypeOf(value);
    if (@sizeOf(?Payload) == @sizeOf(Payload)) {
        result.* = value;
    } else {
        result.* = @as(Payload, undefined);
        result.*.? = value;
    }
}

pub fn Results(comptime Map: type, comptime K: type, comptime V: type) type {
    return struct {
        /// Gives a new entry its key.
        pub inline fn withKey(result: Map.GetOrPutResult, key: K) Map.GetOrPutResult {
            if (!result.found_existing) result.key_ptr.* = key;
            return result;
        }

        /// Sets the value, and returns the pair that was there.
        pub inline fn exchange(result: Map.GetOrPutResult, value: V) ?Map.KV {
            const old: ?Map.KV = if (result.found_existing) .{
                .key = result.key_ptr.*,
                .value = result.value_ptr.*,
            } else null;
            result.value_ptr.* = value;
            return old;
        }
    };
}

/// A new unordered map, ours or std's, with the entries of another and room for at least `room`.
pub fn copyEntries(
    comptime Target: type,
    allocator: Allocator,
    source: anytype,
    room: usize,
    ctx: anytype,
) Allocator.Error!Target {
    var target: Target = .empty;
    errdefer target.deinit(allocator);
    const capacity = std.math.cast(Target.Size, @max(room, source.count())) orelse return error.OutOfMemory;
    if (source.count() != 0) try target.ensureTotalCapacityContext(allocator, capacity, ctx);
    var entries = source.iterator();
    while (entries.next()) |entry| try target.putNoClobberContext(allocator, entry.key_ptr.*, entry.value_ptr.*, ctx);
    return target;
}
