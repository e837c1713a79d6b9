//! A Zig file as tokens, and the names that it declares. A comment or a string is never taken for code.

const Source = @This();
const std = @import("std");
const Allocator = std.mem.Allocator;
const Token = std.zig.Token;

text: [:0]const u8,
/// The last is `eof`.
tokens: []const Token,
declarations: []const Declaration,
by_name: std.StringHashMapUnmanaged(std.ArrayList(Declaration)) = .empty,

/// A `const` or `var`. Its numbers are indices of tokens.
pub const Declaration = struct {
    name: usize,
    /// The braces around it, or the whole file.
    scope: Scope,

    pub fn isVisibleAt(declaration: Declaration, token: usize) bool {
        const scope = declaration.scope;
        return token <= scope.last and token >= if (scope.kind == .block) declaration.name else scope.first;
    }
};

pub const Scope = struct {
    kind: enum { file, container, block },
    first: usize = 0,
    last: usize = std.math.maxInt(usize),
};

pub fn init(arena: Allocator, text: [:0]const u8) !Source {
    var tokens: std.ArrayList(Token) = .empty;
    var tokenizer: std.zig.Tokenizer = .init(text);
    while (true) {
        const token = tokenizer.next();
        try tokens.append(arena, token);
        if (token.tag == .eof) break;
    }
    var source: Source = .{ .text = text, .tokens = tokens.items, .declarations = &.{} };
    source.declarations = try source.findDeclarations(arena);
    for (source.declarations) |declaration| {
        const entry = try source.by_name.getOrPutValue(arena, source.word(declaration.name), .empty);
        try entry.value_ptr.append(arena, declaration);
    }
    return source;
}

fn findDeclarations(source: Source, arena: Allocator) ![]const Declaration {
    var found: std.ArrayList(Declaration) = .empty;
    var outer_scopes: std.ArrayList(Scope) = .empty;
    var scope: Scope = .{ .kind = .file };
    for (source.tokens, 0..) |token, at| switch (token.tag) {
        .l_brace => {
            try outer_scopes.append(arena, scope);
            scope = .{ .kind = if (source.opensContainer(at)) .container else .block, .first = at };
        },
        .r_brace => {
            var inside = std.mem.reverseIterator(found.items);
            while (inside.nextPtr()) |declaration| {
                if (declaration.name < scope.first) break;
                if (declaration.scope.first == scope.first) declaration.scope.last = at;
            }
            scope = outer_scopes.pop() orelse scope;
        },
        .keyword_const, .keyword_var => if (source.startsDeclaration(at)) {
            try found.append(arena, .{ .name = at + 1, .scope = scope });
        },
        else => {},
    };
    return found.items;
}

/// Tells `const a = b` from the `const` of a pointer type.
fn startsDeclaration(source: Source, keyword: usize) bool {
    if (!source.matches(keyword + 1, &.{ .identifier, .equal }) and
        !source.matches(keyword + 1, &.{ .identifier, .colon })) return false;
    return switch (source.tag(keyword -% 1)) {
        .asterisk, .r_bracket => false,
        else => true,
    };
}

/// Whether this brace follows `struct`, `union(enum)` or the like.
fn opensContainer(source: Source, brace: usize) bool {
    var at = brace -% 1;
    var depth: usize = 0;
    while (source.tag(at) == .r_paren or (depth != 0 and source.tag(at) != .eof)) : (at -%= 1) {
        if (source.tag(at) == .r_paren) depth += 1;
        if (source.tag(at) == .l_paren) depth -= 1;
    }
    return switch (source.tag(at)) {
        .keyword_struct, .keyword_union, .keyword_enum, .keyword_opaque => true,
        else => false,
    };
}

/// `eof` for any index outside the file, so that callers may look to either side of a token.
pub fn tag(source: Source, at: usize) Token.Tag {
    return if (at < source.tokens.len) source.tokens[at].tag else .eof;
}

pub fn matches(source: Source, at: usize, tags: []const Token.Tag) bool {
    for (tags, at..) |expected, next| if (source.tag(next) != expected) return false;
    return true;
}

pub fn spelling(source: Source, at: usize) []const u8 {
    return source.text[source.tokens[at].loc.start..source.tokens[at].loc.end];
}

/// The name that an identifier spells, or what is between a string's quotes.
pub fn word(source: Source, at: usize) []const u8 {
    const spelled = source.spelling(at);
    const quote = std.mem.indexOfScalar(u8, spelled, '"') orelse return spelled;
    return spelled[quote + 1 .. spelled.len - 1];
}

pub fn isNamed(source: Source, at: usize, name: []const u8) bool {
    return source.tag(at) == .identifier and std.mem.eql(u8, source.word(at), name);
}

/// The name in `.name`, if that starts at this token.
pub fn member(source: Source, at: usize) ?[]const u8 {
    return if (source.matches(at, &.{ .period, .identifier })) source.word(at + 1) else null;
}

pub const Import = struct { name: []const u8, end: usize };

/// The `@import("name")` that starts at this token, and the token after it.
pub fn importAt(source: Source, at: usize) ?Import {
    if (!source.matches(at, &.{ .builtin, .l_paren, .string_literal })) return null;
    if (!std.mem.eql(u8, source.word(at), "@import")) return null;
    const close = at + 3 + @intFromBool(source.tag(at + 3) == .comma);
    return if (source.tag(close) == .r_paren) .{ .name = source.word(at + 2), .end = close + 1 } else null;
}

/// The declaration that the identifier at this token refers to.
pub fn lookUp(source: Source, at: usize) ?Declaration {
    if (source.tag(at) != .identifier) return null;
    // A member, or the name of a field, a parameter or a label.
    if (source.tag(at -% 1) == .period or source.tag(at + 1) == .colon) return null;
    const namesakes = source.by_name.get(source.word(at)) orelse return null;
    var innermost: ?Declaration = null;
    for (namesakes.items) |declaration| {
        if (!declaration.isVisibleAt(at)) continue;
        if (innermost == null or declaration.scope.first > innermost.?.scope.first) innermost = declaration;
    }
    return if (innermost != null and innermost.?.name == at) null else innermost;
}

/// The first token of the value in `const name = value` or `const name: type = value`.
pub fn valueOf(source: Source, declaration: Declaration) ?usize {
    if (source.tag(declaration.name - 1) != .keyword_const) return null;
    if (source.tag(declaration.name + 1) == .equal) return declaration.name + 2;
    return if (source.matches(declaration.name + 1, &.{ .colon, .identifier, .equal })) declaration.name + 4 else null;
}

pub fn lineOf(source: Source, at: usize) usize {
    return 1 + std.mem.count(u8, source.text[0..source.tokens[at].loc.start], "\n");
}

pub const SyntaxError = struct { line: usize, message: []const u8 };

/// The first error that the parser of the running Zig finds.
pub fn syntaxError(arena: Allocator, text: [:0]const u8) !?SyntaxError {
    const Ast = std.zig.Ast;
    const tree = try Ast.parse(arena, text, if (@hasDecl(Ast, "ParseOptions")) .{} else .zig);
    if (tree.errors.len == 0) return null;
    var message: std.Io.Writer.Allocating = .init(arena);
    try tree.renderError(tree.errors[0], &message.writer);
    const token = tree.errors[0].token;
    return .{ .line = tree.tokenLocation(0, token).line + 1, .message = message.written() };
}
