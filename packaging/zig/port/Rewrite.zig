//! Plans the edits that move one file's maps to another library.

const Rewrite = @This();
const std = @import("std");
const names = @import("names.zig");
const Edits = @import("Edits.zig");
const Source = @import("Source.zig");
const Allocator = std.mem.Allocator;
const Declaration = Source.Declaration;
const Library = names.Library;

arena: Allocator,
source: Source,
target: Library,
edits: Edits,
/// What stays with ziron on the way back to std.
kept: std.ArrayList(struct { token: usize, name: []const u8 }) = .empty,
/// For each token, whether an edit takes it out.
is_dropped: []bool,
/// The name under which an edit imports the target's module.
new_import: ?[]const u8 = null,

/// A library or its `json`, and the token after the expression that names it.
const Namespace = struct { library: Library, is_json: bool = false, end: usize };

/// Ends the search where constants are defined by each other, which parses.
const max_aliases = 32;

pub fn plan(arena: Allocator, source: Source, target: Library) !Rewrite {
    var rewrite: Rewrite = .{
        .arena = arena,
        .source = source,
        .target = target,
        .edits = .{ .arena = arena, .text = source.text },
        .is_dropped = try arena.alloc(bool, source.tokens.len),
    };
    @memset(rewrite.is_dropped, false);
    for (0..source.tokens.len) |at| try rewrite.moveMapAt(at);
    // Dropping one alias may leave another unused.
    while (try rewrite.dropUnusedAliases()) {}
    return rewrite;
}

/// The namespace that the expression from this token on names: `std`, `@import("ziron").fast`, an alias.
fn namespaceAt(rewrite: Rewrite, at: usize, aliases: usize) ?Namespace {
    const source = rewrite.source;
    var found: Namespace = undefined;
    if (source.importAt(at)) |import| {
        const library = std.meta.stringToEnum(Library, import.name) orelse return null;
        if (library == .fast) return null;
        found = .{ .library = library, .end = import.end };
    } else {
        found = rewrite.aliased(source.lookUp(at) orelse return null, aliases) orelse return null;
        found.end = at + 1;
    }
    while (source.member(found.end)) |name| : (found.end += 2) {
        if (found.is_json) break;
        if (std.mem.eql(u8, name, "json")) {
            found.is_json = true;
        } else if (found.library == .ziron and std.mem.eql(u8, name, "fast")) {
            found.library = .fast;
        } else break;
    }
    return found;
}

/// The namespace for which this constant is another name. Its `end` is the semicolon.
fn aliased(rewrite: Rewrite, declaration: Declaration, aliases: usize) ?Namespace {
    if (aliases == max_aliases) return null;
    const source = rewrite.source;
    const value = source.valueOf(declaration) orelse return null;
    const found = rewrite.namespaceAt(value, aliases + 1) orelse reexported: {
        // `@import("prelude.zig").std`, or `prelude.std`.
        var end = if (source.importAt(value)) |import| import.end else value + 1;
        while (source.member(end)) |_| end += 2;
        if (source.tag(end - 2) != .period or !source.isNamed(end - 1, "std")) return null;
        break :reexported Namespace{ .library = .std, .end = end };
    };
    return if (source.tag(found.end) == .semicolon) found else null;
}

fn moveMapAt(rewrite: *Rewrite, at: usize) !void {
    const source = rewrite.source;
    if (source.tag(at) == .identifier and source.tag(at + 1) != .period) return;
    const from = rewrite.namespaceAt(at, 0) orelse return;
    const name = source.member(from.end) orelse return;
    const is_map = if (from.is_json) std.mem.eql(u8, name, names.json_map) else names.isMap(name);

    if (rewrite.target == .std and from.library != .std) {
        const lacking = if (is_map) rewrite.lackingInStd(at, from) else name;
        if (lacking) |kept| return rewrite.kept.append(rewrite.arena, .{ .token = at, .name = kept });
    }
    const to = rewrite.target;
    // Whoever wrote `ziron.fast` chose it.
    if (!is_map or from.library == to or (from.library == .fast and to == .ziron)) return;

    const module = try rewrite.moduleNameAt(at);
    const path = [_][]const u8{ module, if (to == .fast) ".fast" else "", if (from.is_json) ".json" else "" };
    try rewrite.replaceTokens(at, from.end, try std.mem.concat(rewrite.arena, u8, &path));
}

/// The name that keeps this use of a map, or of a namespace of maps, from going back to std.
fn lackingInStd(rewrite: Rewrite, at: usize, from: Namespace) ?[]const u8 {
    if (from.is_json) return null;
    const source = rewrite.source;
    const name = source.word(from.end + 1);
    if (!names.isInStd(name)) return name;
    if (source.member(from.end + 2)) |member| return if (names.hasMemberInStd(name, member)) null else member;

    // After `const maps = ziron.hash_map;` the members are named elsewhere.
    for (0..source.tokens.len) |use| {
        const member = source.member(use + 1) orelse continue;
        if (names.hasMemberInStd(name, member)) continue;
        if (source.valueOf(source.lookUp(use) orelse continue) == at) return member;
    }
    return null;
}

/// What the target's module is called at this token. If nothing, the file gets an import.
fn moduleNameAt(rewrite: *Rewrite, at: usize) ![]const u8 {
    const source = rewrite.source;
    const module: Library = if (rewrite.target == .std) .std else .ziron;
    for (source.declarations) |declaration| {
        if (!declaration.isVisibleAt(at)) continue;
        const found = rewrite.aliased(declaration, 0) orelse continue;
        if (found.library == module and !found.is_json) return source.spelling(declaration.name);
    }
    if (rewrite.new_import == null) try rewrite.addImport(@tagName(module));
    return rewrite.new_import.?;
}

fn addImport(rewrite: *Rewrite, module: []const u8) !void {
    const source = rewrite.source;
    // Zig lets no name shadow another.
    var name = module;
    var number: usize = 2;
    while (rewrite.isTaken(name)) : (number += 1) {
        name = try std.fmt.allocPrint(rewrite.arena, "{s}{d}", .{ module, number });
    }
    rewrite.new_import = name;
    const line = try std.fmt.allocPrint(rewrite.arena, "const {s} = @import(\"{s}\");", .{ name, module });

    for (source.declarations) |declaration| {
        if (declaration.scope.kind != .file) continue;
        const semicolon = (rewrite.aliased(declaration, 0) orelse continue).end;
        const next = source.tokens[semicolon + 1];
        return rewrite.edits.insertLineAfter(source.tokens[semicolon].loc.end, next.loc.start, line);
    }
    var first: usize = 0;
    while (source.tag(first) == .container_doc_comment) first += 1;
    try rewrite.edits.insertLineBefore(source.tokens[first].loc.start, line);
}

fn isTaken(rewrite: Rewrite, name: []const u8) bool {
    const source = rewrite.source;
    for (0..source.tokens.len) |at| if (source.isNamed(at, name) and source.tag(at -% 1) != .period) return true;
    return false;
}

/// An unused local constant is a compile error, and a program that is back on std should not name ziron.
fn dropUnusedAliases(rewrite: *Rewrite) !bool {
    const source = rewrite.source;
    var has_dropped = false;
    for (source.declarations) |declaration| {
        const keyword = declaration.name - 1;
        if (rewrite.is_dropped[keyword]) continue;
        const found = rewrite.aliased(declaration, 0) orelse continue;
        const is_target = (found.library == .std) == (rewrite.target == .std);
        if (declaration.scope.kind != .block) {
            const before = source.tag(keyword -% 1);
            if (found.library == .std or before == .keyword_pub or before == .doc_comment) continue;
        }
        // `moduleNameAt` may have given it new uses.
        if (is_target and !found.is_json and found.library != .fast) continue;
        if (!rewrite.hasLostEveryUse(declaration)) continue;

        @memset(rewrite.is_dropped[keyword .. found.end + 1], true);
        try rewrite.edits.delete(source.tokens[keyword].loc.start, source.tokens[found.end].loc.end);
        has_dropped = true;
    }
    return has_dropped;
}

fn hasLostEveryUse(rewrite: Rewrite, declaration: Declaration) bool {
    const source = rewrite.source;
    var has_lost_one = false;
    for (rewrite.is_dropped, 0..) |is_dropped, at| {
        if (at == declaration.name or !source.isNamed(at, source.word(declaration.name))) continue;
        // Only a container's declaration can be reached as a member, from anywhere in the file.
        const is_use = if (source.tag(at -% 1) == .period)
            declaration.scope.kind != .block
        else if (source.lookUp(at)) |found| found.name == declaration.name else false;
        if (is_use and !is_dropped) return false;
        has_lost_one = has_lost_one or is_use;
    }
    return has_lost_one;
}

/// Any comment between the tokens stays.
fn replaceTokens(rewrite: *Rewrite, first: usize, end: usize, text: []const u8) !void {
    @memset(rewrite.is_dropped[first..end], true);
    for (rewrite.source.tokens[first..end], 0..) |token, i| {
        try rewrite.edits.replace(token.loc.start, token.loc.end, if (i == 0) text else "");
    }
}
