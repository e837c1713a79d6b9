//! ELF, of either width and byte order. Longer symbol and string tables go at the end of the file.

const Object = @import("Object.zig");

const symbol_table = 2;
const global = 1;
const weak = 2;
const hidden = 2;

pub fn makePrivate(object: *Object) !void {
    object.endian = if (object.get(u8, 5) == 1) .little else .big;
    try if (object.get(u8, 4) == 1) rewrite(u32, object) else rewrite(u64, object);
}

fn rewrite(comptime Word: type, object: *Object) !void {
    const word = @sizeOf(Word);
    // Sizes and offsets in a section header, and in a symbol.
    const header = .{
        .bytes = 16 + 6 * word,
        .kind = 4,
        .start = 8 + 2 * word,
        .size = 8 + 3 * word,
        .link = 8 + 4 * word,
    };
    const symbol = .{ .bytes = 8 + 2 * word, .info = if (Word == u32) 12 else 4 };

    const headers = object.get(Word, 24 + 2 * word);
    const symbols_header = for (0..object.get(u16, 36 + 3 * word)) |section| {
        const at = headers + section * header.bytes;
        if (object.get(u32, at + header.kind) == symbol_table) break at;
    } else return error.NoSymbolTable;
    const strings_header = headers + object.get(u32, symbols_header + header.link) * header.bytes;
    const old_strings = object.get(Word, strings_header + header.start);
    var strings = try object.copy(old_strings, object.get(Word, strings_header + header.size));

    try object.alignEnd();
    const size = object.get(Word, symbols_header + header.size);
    const symbols = try object.appendCopy(object.get(Word, symbols_header + header.start), size);
    for (0..size / symbol.bytes) |index| {
        const at = symbols + index * symbol.bytes;
        const info = object.get(u8, at + symbol.info);
        const is_defined = object.get(u16, at + symbol.info + 2) != 0;
        if (info >> 4 != global or !is_defined) continue;
        const name = try object.rename(Object.stringAt(strings.items, object.get(u32, at))) orelse continue;
        object.set(u8, at + symbol.info + 1, object.get(u8, at + symbol.info + 1) & 0xfc | hidden);
        const alias = try object.appendCopy(at, symbol.bytes);
        object.set(u8, alias + symbol.info, weak << 4 | (info & 0xf));
        object.set(u32, at, try object.addString(&strings, name));
    }
    object.set(Word, symbols_header + header.start, symbols);
    object.set(Word, symbols_header + header.size, object.end() - symbols);
    object.set(Word, strings_header + header.size, strings.items.len);
    const strings_start = try object.append(strings.items);
    object.set(Word, strings_header + header.start, strings_start);
    // Zig 0.15 cannot read back a static library that it made from an object of odd size.
    try object.alignEnd();
}
