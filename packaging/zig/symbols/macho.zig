//! 64-bit Mach-O. Its symbols are in three runs: local, defined and undefined. The aliases join the
//! second run, so the undefined symbols get new numbers.

const Object = @import("Object.zig");

const commands = .{ .symbols = 0x2, .symbol_runs = 0xb, .segment = 0x19 };
const symbol_size = 16;
const private_external = 0x10;
const no_dead_strip = 0x20;
const weak_definition = 0x80;

pub fn makePrivate(object: *Object) !void {
    const table = try find(object, commands.symbols);
    const runs = try find(object, commands.symbol_runs);
    const count = object.get(u32, table + 12);
    const first_defined = object.get(u32, runs + 16);
    const first_undefined = object.get(u32, runs + 24);
    const symbols = object.get(u32, table + 8);
    const undefined_symbols = try object.copy(
        symbols + first_undefined * symbol_size,
        (count - first_undefined) * symbol_size,
    );
    var strings = try object.copy(object.get(u32, table + 16), object.get(u32, table + 20));
    if (object.get(u32, table + 16) + strings.items.len != object.end()) return error.TablesAreNotLast;

    object.bytes.shrinkRetainingCapacity(symbols + first_undefined * symbol_size);
    for (first_defined..first_undefined) |index| {
        const at = symbols + index * symbol_size;
        const name = try object.rename(Object.stringAt(strings.items, object.get(u32, at))) orelse continue;
        object.set(u8, at + 4, object.get(u8, at + 4) | private_external);
        object.set(u16, at + 6, object.get(u16, at + 6) & ~@as(usize, no_dead_strip));
        const alias = try object.appendCopy(at, symbol_size);
        object.set(u16, alias + 6, object.get(u16, alias + 6) | weak_definition);
        object.set(u32, at, try object.addString(&strings, name));
    }
    _ = try object.append(undefined_symbols.items);
    const strings_start = try object.append(strings.items);
    try object.alignEnd();

    const added = object.renamed;
    object.set(u32, table + 12, count + added);
    object.set(u32, table + 16, strings_start);
    object.set(u32, table + 20, object.end() - strings_start);
    object.set(u32, runs + 20, first_undefined - first_defined + added);
    object.set(u32, runs + 24, first_undefined + added);
    try renumberRelocations(object, first_undefined, added);
}

fn renumberRelocations(object: *Object, first: usize, added: usize) !void {
    const segment = try find(object, commands.segment);
    for (0..object.get(u32, segment + 64)) |section| {
        const header = segment + 72 + section * 80;
        for (0..object.get(u32, header + 60)) |relocation| {
            const at = object.get(u32, header + 56) + relocation * 8 + 4;
            const fields = object.get(u32, at);
            const names_a_symbol = fields >> 27 & 1 == 1;
            if (names_a_symbol and fields & 0xff_ffff >= first) object.set(u32, at, fields + added);
        }
    }
}

fn find(object: *const Object, command: u32) !usize {
    var at: usize = 32;
    for (0..object.get(u32, 16)) |_| {
        if (object.get(u32, at) == command) return at;
        at += object.get(u32, at + 4);
    }
    return error.MissingLoadCommand;
}
