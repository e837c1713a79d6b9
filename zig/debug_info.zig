//! What the printers in debuggers/ need of a map, beyond its memory.

/// Puts `EntryOf(Map)` in the debug information, where a printer finds it by the map's name.
pub fn describeEntries(comptime Map: type) void {
    if (@import("builtin").strip_debug_info) return;
    // A struct whose size nothing asks for is described without its fields.
    _ = @sizeOf(EntryOf(Map));
    _ = &EntryOf(Map).never_used;
}

/// Laid out as the map's own entries are. Those will not do: with Zig's own back end, gdb sees no
/// fields in a struct that is declared inside a generic one.
fn EntryOf(comptime Map: type) type {
    return struct {
        hash: if (@hasField(Map, "entries")) Map.Hash else void,
        key: @FieldType(Map.KV, "key"),
        value: @FieldType(Map.KV, "value"),

        /// The optimiser drops the variable, but not its type.
        var never_used: ?*const @This() = null;
    };
}
