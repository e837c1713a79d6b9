//! WebAssembly. The symbols are a part of the custom section "linking", which is written anew.

const std = @import("std");
const Object = @import("Object.zig");
const Reader = std.Io.Reader;
const Writer = std.Io.Writer;

const custom_section = 0;
const export_section = 7;
const symbol_table = 8;
const kinds = .{ .function = 0, .data = 1, .section = 3 };
const weak = 0x1;
const hidden = 0x4;
const is_undefined = 0x10;
const exported = 0x20;
const explicit_name = 0x40;
const no_strip = 0x80;

pub fn makePrivate(object: *Object) !void {
    var file: Reader = .fixed(object.bytes.items);
    var result: Writer.Allocating = .init(object.arena);
    try result.writer.writeAll(try file.take(8));
    while (file.bufferedLen() != 0) {
        const id = try file.takeByte();
        const section = try takeSized(&file);
        try result.writer.writeByte(id);
        try writeSized(&result.writer, switch (id) {
            custom_section => if (std.mem.startsWith(u8, section, "\x07linking"))
                try linking(object, section)
            else
                section,
            // Emptied, not dropped, because relocations count sections.
            export_section => "\x00",
            else => section,
        });
    }
    object.bytes = result.toArrayList();
}

fn linking(object: *Object, bytes: []const u8) ![]const u8 {
    var section: Reader = .fixed(bytes);
    var result: Writer.Allocating = .init(object.arena);
    try result.writer.writeAll(try section.take("\x07linking\x02".len));
    while (section.bufferedLen() != 0) {
        const id = try section.takeByte();
        const part = try takeSized(&section);
        try result.writer.writeByte(id);
        try writeSized(&result.writer, if (id == symbol_table) try symbols(object, part) else part);
    }
    return result.written();
}

fn symbols(object: *Object, bytes: []const u8) ![]const u8 {
    var table: Reader = .fixed(bytes);
    var entries: Writer.Allocating = .init(object.arena);
    var aliases: Writer.Allocating = .init(object.arena);
    const count = try table.takeLeb128(u32);
    for (0..count) |_| {
        const start = table.seek;
        const kind = try table.takeByte();
        const flags = try table.takeLeb128(u32);
        const is_defined = flags & is_undefined == 0;
        const index = if (kind == kinds.data) 0 else try table.takeLeb128(u32);
        const has_name = kind == kinds.data or (kind != kinds.section and (is_defined or flags & explicit_name != 0));
        const name = if (has_name) try takeSized(&table) else "";
        // The segment, the offset and the size.
        if (kind == kinds.data and is_defined) for (0..3) |_| {
            _ = try table.takeLeb128(u64);
        };

        if (if (kind == kinds.function and is_defined) try object.rename(name) else null) |new_name| {
            const private = flags & ~@as(u32, exported | no_strip) | hidden;
            try writeFunction(&entries.writer, private, index, new_name);
            try writeFunction(&aliases.writer, private | weak, index, name);
        } else try entries.writer.writeAll(bytes[start..table.seek]);
    }
    var result: Writer.Allocating = .init(object.arena);
    try result.writer.writeLeb128(count + object.renamed);
    try result.writer.print("{s}{s}", .{ entries.written(), aliases.written() });
    return result.written();
}

fn writeFunction(writer: *Writer, flags: u32, index: u32, name: []const u8) !void {
    try writer.writeByte(kinds.function);
    try writer.writeLeb128(flags);
    try writer.writeLeb128(index);
    try writeSized(writer, name);
}

fn takeSized(reader: *Reader) ![]const u8 {
    return reader.take(try reader.takeLeb128(u32));
}

fn writeSized(writer: *Writer, bytes: []const u8) !void {
    try writer.writeLeb128(bytes.len);
    try writer.writeAll(bytes);
}
