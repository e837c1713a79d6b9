//! One kind of key after another, each built from its fields just before the call that takes it.

const std = @import("std");
const Allocator = std.mem.Allocator;

pub const Family = enum { flat, ordered };

/// Each function makes a different key of each number below 2^20.
pub const makers = struct {
    const Symbol = enum(u32) { _ };
    const Operand = union(enum) { register: u16, constant: i64, label: u32 };
    const Packed = packed struct { low: u9, middle: u5, high: u13 };
    const Padded = struct { kind: u8, offset: u64, line: u16 };

    pub inline fn @"u24"(n: u32) u24 {
        return @intCast(n);
    }
    pub inline fn @"i40"(n: u32) i40 {
        return @as(i40, n) * -4099;
    }
    pub inline fn @"u64"(n: u32) u64 {
        return @as(u64, n) * 1_000_003;
    }
    pub inline fn @"enum"(n: u32) Symbol {
        return std.enums.fromInt(Symbol, n).?;
    }
    pub inline fn pointer(n: u32) *const u64 {
        return @ptrFromInt(0x1000_0000 + @as(usize, n) * 48);
    }
    pub inline fn optional(n: u32) ?u32 {
        return if (n == 0) null else n;
    }
    pub inline fn @"union"(n: u32) Operand {
        return if (n < 4) .{ .register = @intCast(n) } else if (n % 8 == 0) .{ .label = n } else .{ .constant = n };
    }
    pub inline fn array(n: u32) [3]u8 {
        return .{ @truncate(n), @truncate(n >> 8), @truncate(n >> 16) };
    }
    pub inline fn @"packed"(n: u32) Packed {
        return .{ .low = @truncate(n), .middle = @truncate(n >> 9), .high = @truncate(n >> 14) };
    }
    pub inline fn padded(n: u32) Padded {
        return .{ .kind = @truncate(n & 3), .offset = n >> 2, .line = @truncate(n >> 5) };
    }
    pub inline fn @"struct-8"(n: u32) struct { u32, u32 } {
        return .{ n & 63, n >> 6 };
    }
    pub inline fn @"struct-12"(n: u32) struct { i32, i32, i32 } {
        return .{ @intCast(n & 15), @intCast(n >> 4 & 15), @intCast(n >> 8) };
    }
    pub inline fn @"struct-32"(n: u32) struct { u64, u64, u32, u32, u64 } {
        return .{ n & 7, n >> 3, n & 1, 5, n };
    }
    pub inline fn context(n: u32) Position {
        return .{ .row = n >> 7, .column = n & 127 };
    }
};

/// A key with a program's own hash function.
const Position = struct {
    row: u32,
    column: u32,

    fn hashed(position: Position) u64 {
        const product = (@as(u64, position.row) << 32 | position.column) *% 0x9e37_79b9_7f4a_7c15;
        return product ^ product >> 32;
    }

    const FlatContext = struct {
        pub fn hash(_: FlatContext, key: Position) u64 {
            return key.hashed();
        }
        pub fn eql(_: FlatContext, a: Position, b: Position) bool {
            return a.row == b.row and a.column == b.column;
        }
    };

    const OrderedContext = struct {
        pub fn hash(_: OrderedContext, key: Position) u32 {
            return @truncate(key.hashed());
        }
        pub fn eql(_: OrderedContext, a: Position, b: Position, _: usize) bool {
            return a.row == b.row and a.column == b.column;
        }
    };
};

/// The lookups that one timed call makes.
pub const steps = 200_000;

/// Each function is given a shuffled list of the keys' numbers, and returns a checksum.
pub fn Work(comptime lib: type, comptime family: Family, comptime make: anytype) type {
    const K = @TypeOf(make(0));
    const Map = switch (family) {
        .flat => if (K == Position)
            lib.HashMapUnmanaged(K, u32, Position.FlatContext, 80)
        else
            lib.AutoHashMapUnmanaged(K, u32),
        .ordered => if (K == Position)
            lib.ArrayHashMapUnmanaged(K, u32, Position.OrderedContext, false)
        else
            lib.AutoArrayHashMapUnmanaged(K, u32),
    };
    return struct {
        /// Follows a cycle in which each value names the next key, so each lookup waits for the last.
        pub fn chain(gpa: Allocator, numbers: []const u32) anyerror!u64 {
            var map: Map = .empty;
            defer map.deinit(gpa);
            for (numbers, 1..) |number, next| try map.put(gpa, make(number), numbers[next % numbers.len]);
            var number = numbers[0];
            for (0..steps) |_| number = map.get(make(number)).?;
            return number;
        }

        /// Counts random keys by `get` and then `put`.
        pub fn count(gpa: Allocator, numbers: []const u32) anyerror!u64 {
            var map: Map = .empty;
            defer map.deinit(gpa);
            var sum: u64 = 0;
            var state: u64 = 1;
            for (0..steps) |_| {
                state = state *% 6364136223846793005 +% 1442695040888963407;
                const number = numbers[@intCast((state >> 32) * numbers.len >> 32)];
                const seen = map.get(make(number)) orelse 0;
                try map.put(gpa, make(number), seen + 1);
                sum += seen;
            }
            return sum;
        }
    };
}
