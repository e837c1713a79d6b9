//! The inlined hashes: that they have std's values, and that `ziron.fast` is sound on structured keys.

const std = @import("std");
const ziron = @import("ziron");
const reflect = @import("support/reflect.zig");
const expect = std.testing.expect;
const expectEqual = std.testing.expectEqual;
const gpa = std.testing.allocator;

const Colour = enum { red, green, blue };
const Padded = struct { row: u8, offset: u64, kind: u16 };
const Token = union(enum) { end, letter: u21, number: i64, span: struct { u16, u16 } };

const key_types = .{
    u1,                           u24,                             i20,
    u36,                          u64,                             u100,
    Colour,                       enum(i16) { low = -1, high },    *u32,
    ?*u32,                        ?u32,                            error{ A, B }!u16,
    Token,                        [3]u8,                           [20]u8,
    [4]i16,                       [3]u24,                          [2]?Token,
    [48]u8,                       [7]u64,                          struct { u32, u32 },
    struct { u8, u32, u8, u16 },  struct { Colour, u8, bool },     Padded,
    struct { Padded, ?u8, ?u8 },  packed struct { a: u3, b: i9 },  packed struct { a: u12, b: u20 },
    struct { u64, u64, u64, u8 }, extern struct { a: u8, b: u32 },
};

fn draw(comptime T: type, random: std.Random) T {
    switch (@typeInfo(T)) {
        .void => return {},
        .bool => return random.boolean(),
        // Few bits, so that keys repeat and differ in one part only.
        .int => return if (random.boolean()) random.int(T) else random.int(u1),
        .@"enum" => return random.enumValue(T),
        .pointer => return @ptrFromInt(4 + 4 * @as(usize, random.int(u20))),
        .optional => |info| return if (random.boolean()) draw(info.child, random) else null,
        .error_union => |info| return if (random.boolean()) draw(info.payload, random) else error.B,
        .array => |info| {
            var items: T = undefined;
            for (&items) |*item| item.* = draw(info.child, random);
            return items;
        },
        .@"struct" => {
            var value: T = undefined;
            inline for (comptime reflect.fieldNames(T)) |name| @field(value, name) = draw(@FieldType(T, name), random);
            return value;
        },
        .@"union" => |info| switch (random.enumValue(info.tag_type.?)) {
            inline else => |tag| return @unionInit(T, @tagName(tag), draw(@FieldType(T, @tagName(tag)), random)),
        },
        else => comptime unreachable,
    }
}

/// Hashes and compares as std does, in a type of which the maps know nothing.
fn PlainAdapter(comptime K: type) type {
    return struct {
        pub const hash = std.hash_map.getAutoHashFn(K, @This());
        pub const eql = std.hash_map.getAutoEqlFn(K, @This());
    };
}

test "every kind of key is hashed as std hashes it, and found by both families of maps" {
    var prng: std.Random.DefaultPrng = .init(1);
    inline for (key_types) |K| {
        var keys: [150]K = undefined;
        var ours: ziron.AutoHashMapUnmanaged(K, usize) = .empty;
        defer ours.deinit(gpa);
        var fast: ziron.fast.AutoHashMapUnmanaged(K, usize) = .empty;
        defer fast.deinit(gpa);
        for (&keys, 0..) |*key, nth| {
            key.* = draw(K, prng.random());
            const first = for (keys[0 .. nth + 1], 0..) |earlier, at| {
                if (std.meta.eql(earlier, key.*)) break at;
            } else unreachable;
            try expectEqual(first, (try ours.getOrPutValue(gpa, key.*, nth)).value_ptr.*);
            try expectEqual(first, (try fast.getOrPutValue(gpa, key.*, nth)).value_ptr.*);
            try expectEqual(first, ours.getAdapted(key.*, PlainAdapter(K){}));
        }
    }
}

/// Fills a model of the flat table to four fifths, and checks that keys fare as they do with random hashes.
fn expectScattered(comptime K: type, pattern: anytype, comptime keyAt: fn (@TypeOf(pattern), u64) K) !void {
    const homes = 2048;
    const count = homes * 4 / 5;
    var tags: [homes + 16]?u8 = @splat(null);
    var away: usize = 0;
    var overflowed: usize = 0;
    var false_matches: usize = 0;
    for (0..count) |nth| {
        const key = keyAt(pattern, nth);
        const hash = if (K == Name) ziron.fast.hash([]const u8, key.text[0..key.len]) else ziron.fast.hash(K, key);
        const tag: u8 = @intCast(hash >> 56);
        for (tags[@intCast(hash % homes)..][0..16], 0..) |*slot, distance| {
            if (slot.* == tag) false_matches += 1;
            if (slot.* != null) continue;
            slot.* = tag;
            away += @intFromBool(distance != 0);
            break;
        } else overflowed += 1;
    }
    // With random hashes these are about 38%, 2% and 1%.
    try expect(away < count / 2);
    try expect(overflowed < count / 10);
    try expect(false_matches < count / 25);
}

const Name = struct { text: [80]u8, len: usize };

const patterns = struct {
    fn shifted(shift: usize, nth: u64) u64 {
        return nth << @intCast(shift);
    }

    fn address(stride: usize, nth: u64) u64 {
        return 0x7f12_3456_0000 + nth * stride;
    }

    fn packedGrid(shift: usize, nth: u64) u64 {
        return nth / 40 << @intCast(shift) | nth % 40;
    }

    fn wideGrid(shift: usize, nth: u64) [3]u64 {
        return .{ nth / 144 << @intCast(shift), nth / 12 % 12 << @intCast(shift), nth % 12 << @intCast(shift) };
    }

    /// Each of eleven cells is empty or holds the same piece. std's hash tells only how many do.
    fn board(_: void, nth: u64) [11]?u8 {
        var cells: [11]?u8 = undefined;
        for (&cells, 0..) |*cell, at| cell.* = if (nth >> @intCast(at) & 1 == 0) null else 1;
        return cells;
    }

    /// A number between a prefix and a suffix of so many bytes.
    fn name(ends: [2]usize, nth: u64) Name {
        var result: Name = .{ .text = @splat('x'), .len = undefined };
        result.len = ends[0] + (std.fmt.bufPrint(
            result.text[ends[0]..],
            "{d}",
            .{nth},
        ) catch unreachable).len + ends[1];
        return result;
    }
};

test "the fast hash scatters strides, pointers, grids and strings that share their ends" {
    for (0..53) |shift| try expectScattered(u64, shift, patterns.shifted);
    for (1..40) |words| try expectScattered(u64, 8 * words, patterns.address);
    for (6..50) |shift| try expectScattered(u64, shift, patterns.packedGrid);
    for (0..14) |step| try expectScattered([3]u64, 4 * step, patterns.wideGrid);
    try expectScattered([11]?u8, {}, patterns.board);
    for (0..36) |prefix| for ([_]usize{ 0, 1, 4, 9, 20 }) |suffix| {
        try expectScattered(Name, [2]usize{ prefix, suffix }, patterns.name);
    };
}

test "ziron.fast has every map name of ziron" {
    inline for (.{ "hash_map", "array_hash_map", "incremental_map", "json" }) |namespace| {
        inline for (comptime reflect.declNames(@field(ziron, namespace))) |name| {
            try expect(@hasDecl(@field(ziron.fast, namespace), name));
        }
    }
    inline for (comptime reflect.declNames(ziron)) |name| {
        if (comptime std.mem.indexOf(u8, name, "HashMap") != null) try expect(@hasDecl(ziron.fast, name));
    }
}

/// Hashes all of a key's bytes, as programs do that zero their keys first.
const ByBytes = struct {
    const Key = extern struct { kind: u8, id: u32, inner: extern struct { low: u8, high: u16 } };

    pub noinline fn hash(_: ByBytes, key: Key) u64 {
        const bytes = std.mem.asBytes(&key);
        if (bytes[1] | bytes[2] | bytes[3] | bytes[9] != 0) saw_other_padding = true;
        return std.hash.Wyhash.hash(0, bytes);
    }

    pub fn eql(_: ByBytes, a: Key, b: Key) bool {
        return std.meta.eql(a, b);
    }

    var saw_other_padding = false;
};

test "a program's own context is given its key with the padding that it had" {
    var keys: [100]ByBytes.Key = undefined;
    @memset(std.mem.asBytes(&keys), 0);
    for (&keys, 0..) |*key, nth| key.id = @intCast(nth);
    inline for (.{ std, ziron }) |library| {
        var map: library.HashMapUnmanaged(ByBytes.Key, void, ByBytes, 80) = .empty;
        defer map.deinit(gpa);
        for (&keys) |*key| try map.put(gpa, key.*, {});
        for (&keys) |*key| try expect(map.contains(key.*));
        try expect(!ByBytes.saw_other_padding);
    }
}
