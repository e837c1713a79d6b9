//! What the printers in debuggers/ need of a map, beyond its memory.

const is_enabled = @import("std").debug.runtime_safety and !@import("builtin").strip_debug_info;

/// A field that leads a debugger to the types of a map's keys, values and stored hashes. LLVM leaves a
/// field of no size out of the debug information, so this takes a word, in the safe build modes alone.
pub fn EntryType(comptime K: type, comptime V: type, comptime StoredHash: type) type {
    if (!is_enabled) return struct {};
    return struct {
        never_set: ?*const Entry(K, V, StoredHash) = null,

        // A struct whose size nothing asks for gets no fields in the debug information.
        comptime {
            _ = @sizeOf(Entry(K, V, StoredHash));
        }
    };
}

/// Laid out as the maps' own entries are. Those will not do: with Zig's own back end, gdb sees no
/// fields in a struct that is declared inside a generic one.
fn Entry(comptime K: type, comptime V: type, comptime StoredHash: type) type {
    return struct { hash: StoredHash, key: K, value: V };
}
