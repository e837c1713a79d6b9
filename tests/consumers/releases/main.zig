//! Fills a map of each release, with memory from the next one.

const std = @import("std");

const releases = .{ @import("first"), @import("checkout"), @import("twin"), @import("archive") };

pub fn main() !void {
    inline for (releases, 1..) |ziron, next| {
        const gpa = releases[next % releases.len].heap.smp_allocator;
        var squares: ziron.AutoHashMapUnmanaged(u64, u64) = .empty;
        defer squares.deinit(gpa);
        for (0..10_000) |root| try squares.put(gpa, root, root * root);
        std.debug.print("{?d} by {s}\n", .{ squares.get(9999), ziron.backend() });
    }
}
