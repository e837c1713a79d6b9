//! Changes to a text, none of which overlap. Every other byte stays, and a new line ends as its neighbour does.

const Edits = @This();
const std = @import("std");

arena: std.mem.Allocator,
text: []const u8,
/// In the order of the text.
list: std.ArrayList(Edit) = .empty,

const Edit = struct { start: usize, end: usize, text: []const u8 };

pub fn replace(edits: *Edits, start: usize, end: usize, text: []const u8) !void {
    var at = edits.list.items.len;
    while (at > 0 and edits.list.items[at - 1].end > start) at -= 1;
    try edits.list.insert(edits.arena, at, .{ .start = start, .end = end, .text = text });
}

/// Takes the line too, if that has nothing else.
pub fn delete(edits: *Edits, start: usize, end: usize) !void {
    const line_start = edits.lineStart(start);
    const line_end = edits.lineEnd(end);
    const is_alone = isBlank(edits.text[line_start..start]) and isBlank(edits.text[end..line_end]);
    if (is_alone) try edits.replace(line_start, line_end, "") else try edits.replace(start, end, "");
}

pub fn insertLineBefore(edits: *Edits, at: usize, line: []const u8) !void {
    try edits.replace(at, at, try std.mem.concat(edits.arena, u8, &.{ line, edits.lineEnding(at) }));
}

/// Adds a line below the one that `at` is in, or splits that line if it does not end before `limit`.
pub fn insertLineAfter(edits: *Edits, at: usize, limit: usize, line: []const u8) !void {
    const next_line = edits.lineEnd(at);
    const ending = edits.lineEnding(at);
    if (next_line <= limit and edits.text[next_line - 1] == '\n') {
        try edits.replace(next_line, next_line, try std.mem.concat(edits.arena, u8, &.{ line, ending }));
    } else {
        const split = if (next_line <= limit) next_line else at;
        try edits.replace(split, split, try std.mem.concat(edits.arena, u8, &.{ ending, line }));
    }
}

pub fn apply(edits: Edits) ![:0]const u8 {
    return edits.edited(0, edits.text.len, edits.list.items);
}

fn edited(edits: Edits, start: usize, end: usize, inside: []const Edit) ![:0]const u8 {
    var result: std.ArrayList(u8) = .empty;
    var at = start;
    for (inside) |edit| {
        try result.appendSlice(edits.arena, edits.text[at..edit.start]);
        try result.appendSlice(edits.arena, edit.text);
        at = edit.end;
    }
    try result.appendSlice(edits.arena, edits.text[at..end]);
    return result.toOwnedSliceSentinel(edits.arena, 0);
}

/// The changes as a unified diff with no lines of context.
pub fn diff(edits: Edits, path: []const u8) ![]const u8 {
    var output: std.Io.Writer.Allocating = .init(edits.arena);
    const writer = &output.writer;
    try writer.print("--- {s}\t\n+++ {0s}\t\n", .{path});
    var rest = edits.list.items;
    var old_lines_done: usize = 0;
    var new_lines_done: usize = 0;
    var done: usize = 0;
    while (rest.len != 0) {
        const start = edits.lineStart(rest[0].start);
        var end = start;
        var count: usize = 0;
        while (count < rest.len and edits.lineStart(rest[count].start) <= end) : (count += 1) {
            end = @max(end, edits.endOfLastLine(rest[count]));
        }
        const unchanged = countLines(edits.text[done..start]);
        const old = edits.text[start..end];
        const new = try edits.edited(start, end, rest[0..count]);
        // An empty range is numbered by the line before it.
        try writer.print("@@ -{d},{d} +{d},{d} @@\n", .{
            old_lines_done + unchanged + @intFromBool(old.len != 0), countLines(old),
            new_lines_done + unchanged + @intFromBool(new.len != 0), countLines(new),
        });
        try writeLines(writer, '-', old);
        try writeLines(writer, '+', new);
        old_lines_done += unchanged + countLines(old);
        new_lines_done += unchanged + countLines(new);
        done = end;
        rest = rest[count..];
    }
    return output.written();
}

fn endOfLastLine(edits: Edits, edit: Edit) usize {
    const is_whole_lines = edits.lineStart(edit.start) == edit.start and edits.lineStart(edit.end) == edit.end and
        (edit.text.len == 0 or std.mem.endsWith(u8, edit.text, "\n"));
    return if (is_whole_lines) edit.end else edits.lineEnd(edit.end);
}

fn writeLines(writer: *std.Io.Writer, sign: u8, text: []const u8) !void {
    var lines = std.mem.splitScalar(u8, text, '\n');
    for (0..countLines(text)) |_| try writer.print("{c}{s}\n", .{ sign, lines.next().? });
    if (lacksLastEnding(text)) try writer.writeAll("\\ No newline at end of file\n");
}

fn countLines(text: []const u8) usize {
    return std.mem.count(u8, text, "\n") + @intFromBool(lacksLastEnding(text));
}

fn lacksLastEnding(text: []const u8) bool {
    return text.len != 0 and text[text.len - 1] != '\n';
}

fn isBlank(text: []const u8) bool {
    return std.mem.trim(u8, text, " \t\r\n").len == 0;
}

fn lineStart(edits: Edits, at: usize) usize {
    return if (std.mem.lastIndexOfScalar(u8, edits.text[0..at], '\n')) |newline| newline + 1 else 0;
}

/// Just after the line's ending.
fn lineEnd(edits: Edits, at: usize) usize {
    return if (std.mem.indexOfScalarPos(u8, edits.text, at, '\n')) |newline| newline + 1 else edits.text.len;
}

/// That of the line that `at` is in, or else of the one before.
fn lineEnding(edits: Edits, at: usize) []const u8 {
    const whole_lines = edits.text[0..edits.lineStart(edits.lineEnd(at))];
    return if (std.mem.endsWith(u8, whole_lines, "\r\n")) "\r\n" else "\n";
}
