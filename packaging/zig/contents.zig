//! The kinds of object that the core is compiled to.

const std = @import("std");

pub const Contents = enum {
    /// The calls that the Zig package makes.
    zig_package,
    /// As `zig_package`, with debug assertions and calls that check invariants. For tests.
    checked,
    /// Every call of ziron.h.
    c_library,

    /// What ends the name of each call in such an object, so that any two objects link together.
    pub fn symbolSuffix(contents: Contents, release: []const u8) [9]u8 {
        var hasher: std.hash.Fnv1a_32 = .init();
        hasher.update(release);
        hasher.update(@tagName(contents));
        const digest = std.mem.toBytes(std.mem.nativeToBig(u32, hasher.final()));
        return "_".* ++ std.fmt.bytesToHex(digest, .lower);
    }
};

/// The files that the core is compiled from, besides src/**/*.rs.
pub const manifests = [_][]const u8{ "Cargo.toml", "Cargo.lock", "build.rs" };
