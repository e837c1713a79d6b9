//! The names of the C library have no suffix. build.zig replaces this file with its object's suffix.

pub const suffix = "";
