//! Every public declaration of std's maps exists here, with the same signature.

const std = @import("std");
const ziron = @import("ziron");
const reflect = @import("support/reflect.zig");

/// Whether two types are the same but for the map types that they mention.
fn alike(comptime Theirs: type, comptime Ours: type) bool {
    if (Theirs == Ours) return true;
    const theirs = @typeInfo(Theirs);
    const ours = @typeInfo(Ours);
    if (std.meta.activeTag(theirs) != std.meta.activeTag(ours)) return false;
    return switch (theirs) {
        .optional => alike(theirs.optional.child, ours.optional.child),
        .error_union => alike(theirs.error_union.payload, ours.error_union.payload),
        .pointer => (Theirs == *theirs.pointer.child) == (Ours == *ours.pointer.child) and
            theirs.pointer.size == ours.pointer.size and alike(theirs.pointer.child, ours.pointer.child),
        .@"struct" => {
            // Maps and iterators have fields of their own, and are told by their calls.
            if (@hasDecl(Theirs, "next")) return alike(returned(Theirs.next), returned(Ours.next));
            if (@hasDecl(Theirs, "put")) return @hasField(Theirs, "allocator") == @hasField(Ours, "allocator");
            for (reflect.fieldNames(Theirs)) |name| {
                if (!@hasField(Ours, name) or !alike(@FieldType(Theirs, name), @FieldType(Ours, name))) return false;
            }
            return reflect.fieldNames(Theirs).len == reflect.fieldNames(Ours).len;
        },
        .@"fn" => {
            const their_params = reflect.paramTypes(Theirs);
            const our_params = reflect.paramTypes(Ours);
            if (their_params.len != our_params.len) return false;
            for (their_params, our_params) |a, b| {
                if ((a == null) != (b == null) or a != null and !alike(a.?, b.?)) return false;
            }
            // A generic function has no return type until it is called; the model tests call them.
            return alike(theirs.@"fn".return_type orelse return true, ours.@"fn".return_type orelse return true);
        },
        else => false,
    };
}

fn returned(comptime function: anytype) type {
    return @typeInfo(@TypeOf(function)).@"fn".return_type.?;
}

/// The names that `Ours` lacks or has in another form.
fn differences(comptime Theirs: type, comptime Ours: type) []const u8 {
    @setEvalBranchQuota(1_000_000);
    var found: []const u8 = "";
    for (reflect.declNames(Theirs)) |name| {
        if (!@hasDecl(Ours, name) or !alike(@TypeOf(@field(Theirs, name)), @TypeOf(@field(Ours, name)))) {
            found = found ++ name ++ " ";
        } else if (@TypeOf(@field(Theirs, name)) == type) {
            const Inner = @field(Theirs, name);
            if (!alike(Inner, @field(Ours, name))) found = found ++ name ++ " ";
            if (@typeInfo(Inner) == .@"struct" and @hasDecl(Inner, "next")) {
                found = found ++ differences(Inner, @field(Ours, name));
            }
        }
    }
    return found;
}

fn expectDropIn(comptime Theirs: type, comptime Ours: type) !void {
    try std.testing.expectEqualStrings("", comptime differences(Theirs, Ours));
    try std.testing.expect(@sizeOf(Ours) <= @sizeOf(Theirs));
    // Taking an address compiles the body.
    inline for (comptime reflect.declNames(Ours)) |name| _ = &@field(Ours, name);
}

test "the check notices what is missing or changed" {
    const Theirs = struct {
        pub fn same(_: u8) void {}
        pub fn missing() void {}
        pub fn constness(_: *const u8) void {}
        pub fn result() ?u8 {}
    };
    const Ours = struct {
        pub fn same(_: u8) void {}
        pub fn constness(_: *u8) void {}
        pub fn result() ?u16 {}
    };
    try std.testing.expectEqualStrings("missing constness result ", comptime differences(Theirs, Ours));
}

test "namespaces" {
    try expectDropIn(std.array_hash_map, ziron.array_hash_map);
    try expectDropIn(std.hash_map, ziron.hash_map);
    @setEvalBranchQuota(100_000);
    inline for (comptime reflect.declNames(std)) |name| {
        if (comptime std.mem.indexOf(u8, name, "HashMap") != null) try std.testing.expect(@hasDecl(ziron, name));
    }
}

test "ordered maps" {
    try expectDropIn(std.AutoArrayHashMapUnmanaged(u64, u16), ziron.AutoArrayHashMapUnmanaged(u64, u16));
    try expectDropIn(std.StringArrayHashMapUnmanaged(void), ziron.StringArrayHashMapUnmanaged(void));
    const Context = std.array_hash_map.AutoContext(u8);
    const Theirs = std.array_hash_map.ArrayHashMap(u8, u8, Context, true);
    try expectDropIn(Theirs, ziron.array_hash_map.ArrayHashMap(u8, u8, Context, true));
}

test "flat maps" {
    try expectDropIn(std.AutoHashMapUnmanaged(u64, u16), ziron.AutoHashMapUnmanaged(u64, u16));
    try expectDropIn(std.StringHashMap(void), ziron.StringHashMap(void));
}
