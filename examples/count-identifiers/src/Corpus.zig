//! The identifiers of some text files. As in Zig, an identifier is a run of ASCII letters, digits
//! and underscores that does not start with a digit.

const Corpus = @This();
const std = @import("std");
const system = @import("system.zig");

arena: std.mem.Allocator,
identifiers: std.ArrayList([]const u8) = .empty,
files: usize = 0,
/// Binary files met in folders. They are passed over.
binary_files: usize = 0,
/// Paths that could not be read. Each got a message.
failures: usize = 0,

const Origin = enum { named_by_user, found_in_folder };

/// Adds a file, or all that a folder holds apart from hidden names and symbolic links.
pub fn add(corpus: *Corpus, path: []const u8) error{OutOfMemory}!void {
    return corpus.addPath(path, .named_by_user);
}

fn addPath(corpus: *Corpus, path: []const u8, origin: Origin) error{OutOfMemory}!void {
    if (system.list(corpus.arena, path)) |names| {
        for (names) |name| {
            if (name[0] == '.') continue;
            try corpus.addPath(try std.fs.path.join(corpus.arena, &.{ path, name }), .found_in_folder);
        }
    } else |err| switch (err) {
        error.NotDir => try corpus.addFile(path, origin),
        else => try corpus.failBecause(path, err),
    }
}

fn addFile(corpus: *Corpus, path: []const u8, origin: Origin) !void {
    const bytes = system.read(corpus.arena, path) catch |err| return corpus.failBecause(path, err);
    switch (classify(bytes)) {
        .text => try corpus.addText(bytes),
        .utf16 => corpus.fail(path, "the text is UTF-16; save it as UTF-8"),
        .utf32 => corpus.fail(path, "the text is UTF-32; save it as UTF-8"),
        .binary => switch (origin) {
            .named_by_user => corpus.fail(path, "it holds zero bytes, so it is not UTF-8 text"),
            .found_in_folder => corpus.binary_files += 1,
        },
    }
}

fn addText(corpus: *Corpus, text: []const u8) !void {
    corpus.files += 1;
    var start: usize = 0;
    while (start < text.len) {
        var end = start;
        while (end < text.len and (std.ascii.isAlphanumeric(text[end]) or text[end] == '_')) end += 1;
        if (end > start and !std.ascii.isDigit(text[start])) {
            try corpus.identifiers.append(corpus.arena, text[start..end]);
        }
        start = end + 1;
    }
}

fn classify(bytes: []const u8) enum { text, utf16, utf32, binary } {
    const startsWith = std.mem.startsWith;
    if (startsWith(u8, bytes, "\xff\xfe\x00\x00") or startsWith(u8, bytes, "\x00\x00\xfe\xff")) return .utf32;
    if (startsWith(u8, bytes, "\xff\xfe") or startsWith(u8, bytes, "\xfe\xff")) return .utf16;
    if (std.mem.indexOfScalar(u8, bytes, 0) == null) return .text;
    return if (isUnmarkedUtf16(bytes, .little) or isUnmarkedUtf16(bytes, .big)) .utf16 else .binary;
}

/// Source code in UTF-16 is mostly ASCII characters of two bytes each, and none is a zero.
fn isUnmarkedUtf16(bytes: []const u8, endian: std.builtin.Endian) bool {
    if (bytes.len % 2 != 0) return false;
    const units = bytes.len / 2;
    var ascii: usize = 0;
    for (0..units) |i| switch (std.mem.readInt(u16, bytes[2 * i ..][0..2], endian)) {
        0 => return false,
        '\t', '\n', '\r', ' '...'~' => ascii += 1,
        else => {},
    };
    return ascii > units / 2;
}

fn failBecause(corpus: *Corpus, path: []const u8, err: anyerror) error{OutOfMemory}!void {
    corpus.fail(path, switch (err) {
        error.OutOfMemory => return error.OutOfMemory,
        error.FileNotFound, error.NotDir => "no such file or folder",
        error.AccessDenied, error.PermissionDenied => "permission denied",
        error.SymLinkLoop => "its symbolic links form a loop",
        else => @errorName(err),
    });
}

fn fail(corpus: *Corpus, path: []const u8, cause: []const u8) void {
    std.debug.print("count-identifiers: cannot read {s}: {s}\n", .{ path, cause });
    corpus.failures += 1;
}
