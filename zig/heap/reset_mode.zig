//! How much of its memory an arena or a pool keeps on `reset`.

const std = @import("std");

/// The names are those of std's arena.
pub const ResetMode = union(enum) {
    /// Gives it all back to the parent.
    free_all,
    /// Keeps it all, so that the same work again asks nothing of the parent.
    retain_capacity,
    /// Keeps at most this many bytes.
    retain_with_limit: usize,
};

/// The limit that the core takes for a mode.
pub fn bytesKept(mode: ResetMode) usize {
    return switch (mode) {
        .free_all => 0,
        .retain_capacity => std.math.maxInt(usize),
        .retain_with_limit => |limit| limit,
    };
}
