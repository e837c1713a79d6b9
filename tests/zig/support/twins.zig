//! Makes the same call on one of our maps and on std's, and compares what comes back.

const std = @import("std");
const builtin = @import("builtin");
const as_std = @import("as_std.zig");
const contexts = @import("contexts.zig");
const reflect = @import("reflect.zig");
const testing = std.testing;

const words = words: {
    @setEvalBranchQuota(1_000_000);
    var all: [2048][8]u8 = undefined;
    for (&all, 0..) |*word, number| std.mem.writeInt(u64, word, @as(u64, number) * 0x0101_0001_0001, .little);
    break :words all;
};

pub const Padded = struct { high: u32, low: u8 };

/// A key or value that stands for a number below 2048.
pub fn make(comptime T: type, number: usize) T {
    return switch (T) {
        void => {},
        []const u8 => words[number][0 .. 2 + number % 7],
        [2]u32 => .{ @intCast(number / 8), @intCast(number % 8) },
        ?u32 => if (number == 0) null else @intCast(number - 1),
        Padded => .{ .high = @intCast(number / 8), .low = @intCast(number % 8) },
        else => @truncate(number),
    };
}

/// Compares two results that may be of different but like types. Pointers are followed, except to
/// the parts of a new entry, which hold nothing yet.
pub fn expectSame(theirs: anytype, ours: anytype) !void {
    const T = @TypeOf(theirs);
    switch (@typeInfo(T)) {
        .error_union => try expectSame(try theirs, try ours),
        .optional => {
            try testing.expectEqual(theirs == null, ours == null);
            if (theirs != null) try expectSame(theirs.?, ours.?);
        },
        .@"struct" => inline for (comptime reflect.fieldNames(T)) |name| {
            const unset = @hasField(T, "found_existing") and !theirs.found_existing;
            const is_pointer = @typeInfo(@FieldType(T, name)) == .pointer;
            if (!unset or !is_pointer) try expectSame(@field(theirs, name), @field(ours, name));
        },
        .pointer => |pointer| switch (pointer.size) {
            .one => try expectSame(theirs.*, ours.*),
            else => try testing.expectEqualDeep(theirs, ours),
        },
        else => try testing.expectEqual(theirs, ours),
    }
}

pub fn Twins(comptime Theirs: type, comptime Ours: type) type {
    return struct {
        theirs: Theirs,
        ours: Ours,
        /// The counts of the context that both are given, if it keeps any.
        work: ?*contexts.Work = null,
        /// How often each has shown `eql` a key of another hash: std's, then ours.
        stray_comparisons: [2]usize = .{ 0, 0 },
        /// How many removals have left a value `undefined` in both.
        poisonings: usize = 0,

        const Self = @This();

        /// Calls std's map if `side` is 0, and ours if it is 1.
        fn invoke(self: *Self, comptime side: u1, comptime name: []const u8, args: anytype) @TypeOf(
            @call(.auto, @field(Side(side), name), .{receiver(self.mapOf(side), name)} ++ args),
        ) {
            const before = if (self.work) |work| work.stray_comparisons else 0;
            defer if (self.work) |work| {
                self.stray_comparisons[side] += work.stray_comparisons - before;
            };
            return @call(.auto, @field(Side(side), name), .{receiver(self.mapOf(side), name)} ++ args);
        }

        fn Side(comptime side: u1) type {
            return if (side == 0) Theirs else Ours;
        }

        fn mapOf(self: *Self, comptime side: u1) *Side(side) {
            return if (side == 0) &self.theirs else &self.ours;
        }

        fn Receiver(comptime Map: type, comptime name: []const u8) type {
            return reflect.paramTypes(@TypeOf(@field(Map, name)))[0].?;
        }

        fn receiver(map: anytype, comptime name: []const u8) Receiver(@TypeOf(map.*), name) {
            return if (Receiver(@TypeOf(map.*), name) == @TypeOf(map.*)) map.* else map;
        }

        pub fn call(self: *Self, comptime name: []const u8, args: anytype) !void {
            try expectSame(self.invoke(0, name, args), self.invoke(1, name, args));
        }

        /// As `call` for a removal. `theirs` and `ours` point to the places that it may vacate. If safe
        /// modes leave one `undefined`, so must they the other.
        pub fn remove(self: *Self, comptime name: []const u8, args: anytype, theirs: anytype, ours: anytype) !void {
            try self.call(name, args);
            if (!std.debug.runtime_safety) return;
            try testing.expectEqual(as_std.isUndefined(theirs.key_ptr), as_std.isUndefined(ours.key_ptr));
            try testing.expectEqual(as_std.isUndefined(theirs.value_ptr), as_std.isUndefined(ours.value_ptr));
            self.poisonings += @intFromBool(as_std.isUndefined(ours.key_ptr));
        }

        /// Replaces each map with its clone. Ours must have as much of its old room as std's has.
        pub fn clone(self: *Self, ctx: anytype) !void {
            const old_room = @min(as_std.room(&self.theirs), as_std.room(&self.ours));
            inline for (.{ &self.theirs, &self.ours }) |map| {
                var old = map.move();
                defer old.deinit(testing.allocator);
                try testing.expectEqual(0, map.count());
                map.* = try old.cloneContext(testing.allocator, ctx);
            }
            try testing.expect(as_std.room(&self.ours) >= @min(old_room, as_std.room(&self.theirs)));
        }

        /// As `call` for a get-or-put, whose entry is then given this key and value.
        pub fn fill(self: *Self, comptime name: []const u8, args: anytype, key: anytype, value: anytype) !void {
            const theirs = try settle(self.invoke(0, name, args));
            const ours = try settle(self.invoke(1, name, args));
            try expectSame(theirs, ours);
            inline for (.{ theirs, ours }) |result| {
                if (comptime std.mem.indexOf(u8, name, "Adapted") != null) result.key_ptr.* = key;
                result.value_ptr.* = value;
            }
        }

        fn settle(result: anytype) !Payload(@TypeOf(result)) {
            return result;
        }

        fn Payload(comptime Result: type) type {
            return if (@typeInfo(Result) == .error_union) @typeInfo(Result).error_union.payload else Result;
        }

        /// One of the inserts and lookups that both kinds of map have. `suffix` and `tail` are
        /// "Context" and the context, or nothing for the plain calls.
        pub fn commonStep(
            self: *Self,
            random: std.Random,
            key: anytype,
            value: anytype,
            adapter: anytype,
            comptime suffix: []const u8,
            tail: anytype,
        ) !void {
            const gpa = testing.allocator;
            const absent = !self.theirs.containsAdapted(&key, adapter);
            const choice = random.uintLessThan(u8, 13);
            if (choice >= 8) try self.call("ensureUnusedCapacity" ++ suffix, .{ gpa, 1 } ++ tail);
            switch (choice) {
                0 => try self.call("put" ++ suffix, .{ gpa, key, value } ++ tail),
                1 => try self.call("fetchPut" ++ suffix, .{ gpa, key, value } ++ tail),
                2 => if (absent) try self.call("putNoClobber" ++ suffix, .{ gpa, key, value } ++ tail),
                3 => try self.fill("getOrPut" ++ suffix, .{ gpa, key } ++ tail, key, value),
                4 => try self.fill("getOrPut" ++ suffix ++ "Adapted", .{ gpa, &key, adapter } ++ tail, key, value),
                // std's flat map drops the context in this one call, so it does not compile with state.
                5 => if (suffix.len == 0 or @hasField(Theirs, "entries")) {
                    try self.call("getOrPutValue" ++ suffix, .{ gpa, key, value } ++ tail);
                },
                6, 7 => {},
                8 => try self.call("putAssumeCapacity" ++ suffix, .{ key, value } ++ tail),
                9 => try self.call("fetchPutAssumeCapacity" ++ suffix, .{ key, value } ++ tail),
                10 => if (absent) try self.call("putAssumeCapacityNoClobber" ++ suffix, .{ key, value } ++ tail),
                11 => try self.fill("getOrPutAssumeCapacity" ++ suffix, .{key} ++ tail, key, value),
                else => try self.fill("getOrPutAssumeCapacityAdapted", .{ &key, adapter }, key, value),
            }
            inline for (.{ "get", "getPtr", "getKey", "getKeyPtr", "getEntry", "contains" }) |name| {
                // In WebAssembly std's pointer to a value of no size can be zero, which reads as absent.
                const has_no_address = comptime @sizeOf(@TypeOf(value)) == 0 and builtin.cpu.arch.isWasm();
                if (comptime has_no_address and std.mem.eql(u8, name, "getPtr")) continue;
                try self.call(name ++ suffix, .{key} ++ tail);
                try self.call(name ++ "Adapted", .{ &key, adapter });
            }
        }
    };
}
