//! An allocator of the core together with its Zig parent.

const builtin = @import("builtin");
const std = @import("std");
const base = @import("../c/base.zig");
const bridge = @import("../bridge.zig");
const foreign = @import("foreign.zig");
const Allocator = std.mem.Allocator;
const Exclusive = @import("Exclusive.zig");

/// Who may call an allocator.
pub const Threads = enum { one_at_a_time, as_the_parent };

/// `calls` has the core's `create`, `destroy` and `allocator` for a `Handle`.
pub fn Child(comptime Handle: type, comptime calls: type, comptime threads: Threads) type {
    const is_checked = threads == .one_at_a_time and std.debug.runtime_safety and !builtin.single_threaded;

    return struct {
        const Self = @This();

        /// The core and the allocator point at this, so it is allocated, and the rest is free to move.
        const Pinned = struct { parent: Allocator, exclusive: if (is_checked) Exclusive else void };

        handle: *Handle,
        pinned: *Pinned,

        /// `arguments` are those of `create`, between the parent and the result.
        pub fn init(parent: Allocator, arguments: anytype) Allocator.Error!Self {
            const pinned = try parent.create(Pinned);
            errdefer parent.destroy(pinned);
            pinned.parent = parent;
            const lent = bridge.lend(&pinned.parent);
            var handle: *Handle = undefined;
            const status = @call(.auto, calls.create, .{&lent} ++ arguments ++ .{&handle});
            if (status != base.ZIRON_STATUS_OK) return error.OutOfMemory;
            if (is_checked) pinned.exclusive = .{ .target = calls.allocator(handle) };
            return .{ .handle = handle, .pinned = pinned };
        }

        /// Destroys the core's allocator.
        pub fn deinit(self: Self) void {
            const parent = self.pinned.parent;
            if (is_checked) self.pinned.exclusive.enter();
            calls.destroy(self.handle);
            parent.destroy(self.pinned);
        }

        /// Valid until `deinit`.
        pub fn allocator(self: Self) Allocator {
            return if (is_checked) self.pinned.exclusive.allocator() else foreign.borrow(calls.allocator(self.handle));
        }

        /// Frees every block and keeps at most `keep` bytes, where `calls` has a `reset`.
        pub fn reset(self: Self, keep: usize) void {
            if (is_checked) self.pinned.exclusive.enter();
            defer if (is_checked) self.pinned.exclusive.leave();
            _ = calls.reset(self.handle, keep);
        }
    };
}
