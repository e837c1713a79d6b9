//! How the package names the core's calls.

const suffix = @import("symbol_suffix.zig").suffix;

/// The core's call `name`, to be called directly like any other. Each copy of the core ends its names
/// in a suffix of its own, so that several releases can be in one program.
pub fn call(comptime name: []const u8, comptime Signature: type) Signature {
    return @extern(*const Signature, .{ .name = name ++ suffix }).*;
}
