//! Makes the core's symbols private to the program that links it. Stable Rust has no way to.
//!
//! Each call `ziron_x` becomes `ziron_x<suffix>`, which is what the Zig module calls, so releases
//! cannot be mixed up. `ziron_x` stays as a weak alias, for programs that declare it themselves.
//! Both are hidden: a shared library does not export them, and the linker can drop the unused ones.

const std = @import("std");
const Contents = @import("contents.zig").Contents;
const Object = @import("symbols/Object.zig");

pub fn makePrivate(arena: std.mem.Allocator, bytes: []u8, contents: Contents, release: []const u8) ![]const u8 {
    const suffix = contents.symbolSuffix(release);
    var object: Object = .{ .arena = arena, .bytes = .fromOwnedSlice(bytes), .suffix = &suffix };
    if (std.mem.startsWith(u8, bytes, "\x7fELF")) {
        try @import("symbols/elf.zig").makePrivate(&object);
    } else if (std.mem.startsWith(u8, bytes, "\xcf\xfa\xed\xfe")) {
        try @import("symbols/macho.zig").makePrivate(&object);
    } else if (std.mem.startsWith(u8, bytes, "\x00asm")) {
        try @import("symbols/wasm.zig").makePrivate(&object);
    } else {
        try @import("symbols/coff.zig").makePrivate(&object, contents == .c_library);
    }
    return if (object.renamed == 0) error.NoSymbolsOfTheCore else object.bytes.items;
}
