//! COFF. A DLL exports only what it asks to, so there is nothing to hide.

const Object = @import("Object.zig");

const symbol_size = 18;
const external = 2;
const weak_external = 105;

/// A weak alias that a static library's index lists, as C programs need. For MSVC targets, two of one name clash.
const search_alias = 3;
/// A weak alias that gives way to any other symbol of its name, so that any number of cores link together.
const anti_dependency = 4;

pub fn makePrivate(object: *Object, is_c_library: bool) !void {
    switch (object.get(u16, 0)) {
        0x14c, 0x8664, 0xaa64 => {},
        else => return error.UnknownObjectFormat,
    }
    const symbols = object.get(u32, 8);
    const count = object.get(u32, 12);
    // The strings follow the symbols, begin with their own size, and end the file.
    const strings_start = symbols + count * symbol_size;
    var strings = try object.copy(strings_start, object.get(u32, strings_start));
    object.bytes.shrinkRetainingCapacity(strings_start);

    var index: usize = 0;
    while (index < count) : (index += 1 + object.get(u8, symbols + index * symbol_size + 17)) {
        const at = symbols + index * symbol_size;
        // None of the core's names fits in the symbol itself.
        const has_long_name = object.get(u32, at) == 0;
        const is_defined = object.get(u16, at + 12) != 0;
        if (object.get(u8, at + 16) != external or !is_defined or !has_long_name) continue;
        const old_name = object.get(u32, at + 4);
        const name = try object.rename(Object.stringAt(strings.items, old_name)) orelse continue;
        object.set(u32, at + 4, try object.addString(&strings, name));

        // The alias, and a second record that says what it stands for.
        const alias = try object.append(&@as([2 * symbol_size]u8, @splat(0)));
        object.set(u32, alias + 4, old_name);
        object.set(u8, alias + 16, weak_external);
        object.set(u8, alias + 17, 1);
        object.set(u32, alias + symbol_size, index);
        object.set(u32, alias + symbol_size + 4, if (is_c_library) search_alias else anti_dependency);
    }
    object.set(u32, 12, count + 2 * object.renamed);
    const moved_strings = try object.append(strings.items);
    object.set(u32, moved_strings, strings.items.len);
}
