//! The bytes that make up a key's value, gathered into one integer.
//!
//! A caller has often just stored its key field by field, and a load that spans two such stores waits
//! until both reach the cache. So each field is read alone, and the rest happens in registers.

const std = @import("std");
const builtin = @import("builtin");
const compat = @import("../compat.zig");

/// A longer key is hashed where it lies.
const longest = 48;

pub const is_little_endian = builtin.cpu.arch.endian() == .little;

pub const Encoding = enum {
    /// What `std.hash.autoHash` feeds to a hasher. The length may depend on the value.
    as_std,
    /// Every value has one length, and no two have the same bytes.
    fixed,
};

/// The first `len` bytes of `bits` in little-endian order, or null if `K` is too long or too odd.
pub fn Bytes(comptime K: type, comptime encoding: Encoding) ?type {
    @setEvalBranchQuota(100_000);
    if (encoding == .as_std and !is_little_endian) return null;
    const most = maxLen(K, encoding) orelse return null;
    if (most > longest) return null;
    return struct {
        bits: Bits = 0,
        len: usize = 0,

        pub const max_len = most;
        pub const Bits = compat.Unsigned(8 * if (most > 8) most else std.math.ceilPowerOfTwoAssert(u8, @max(most, 1)));

        pub inline fn of(key: K) @This() {
            @setEvalBranchQuota(100_000);
            var bytes: @This() = .{};
            append(&bytes, encoding, K, key);
            return bytes;
        }

        /// The `Int` that starts at a byte's offset.
        pub inline fn read(bytes: @This(), comptime Int: type, offset: usize) u64 {
            return @as(Int, @truncate(bytes.bits >> @intCast(8 * offset)));
        }
    };
}

/// Whether all of a type's bytes count, in which case std hashes them in the order of memory.
fn isDense(comptime T: type) bool {
    return std.meta.hasUniqueRepresentation(T);
}

fn maxLen(comptime T: type, comptime encoding: Encoding) ?usize {
    const flag_len = @intFromBool(encoding == .fixed);
    const len: usize = switch (@typeInfo(T)) {
        .void => 0,
        .bool, .int, .error_set => (@bitSizeOf(T) + 7) / 8,
        .@"enum" => |info| if (compat.hidesEnumPadding(T) and std.math.minInt(info.tag_type) < 0)
            return null
        else
            (@bitSizeOf(info.tag_type) + 7) / 8,
        .pointer => |info| if (info.size == .slice) return null else @sizeOf(usize),
        .optional => |info| flag_len + (maxLen(info.child, encoding) orelse return null),
        .error_union => |info| flag_len + @max(@sizeOf(anyerror), maxLen(info.payload, encoding) orelse return null),
        .array => |info| info.len * (maxLen(info.child, encoding) orelse return null),
        .vector => |info| info.len * (maxLen(info.child, encoding) orelse return null),
        .@"struct" => sum: {
            if (compat.hasComptimeField(T)) return null;
            var sum: usize = 0;
            for (std.meta.fieldNames(T)) |name| sum += maxLen(@FieldType(T, name), encoding) orelse return null;
            break :sum sum;
        },
        .@"union" => |info| widest: {
            const tag_len = maxLen(info.tag_type orelse return null, encoding) orelse return null;
            var widest: usize = 0;
            for (std.meta.fieldNames(T)) |name| {
                widest = @max(widest, maxLen(@FieldType(T, name), encoding) orelse return null);
            }
            break :widest tag_len + widest;
        },
        else => return null,
    };
    return if (isDense(T)) @sizeOf(T) else len;
}

inline fn append(bytes: anytype, comptime encoding: Encoding, comptime T: type, value: T) void {
    const start = bytes.len;
    const len = comptime maxLen(T, encoding).?;
    if (len == 0) return;
    if (comptime isDense(T)) {
        place(bytes, start, T, value);
    } else switch (@typeInfo(T)) {
        .bool, .int, .@"enum", .error_set, .pointer => {
            place(bytes, start, T, value);
            bytes.len += len;
        },
        .optional => |info| if (value) |payload| {
            if (encoding == .fixed) append(bytes, encoding, bool, true);
            append(bytes, encoding, info.child, payload);
        },
        .error_union => |info| if (value) |payload| {
            if (encoding == .fixed) append(bytes, encoding, bool, true);
            append(bytes, encoding, info.payload, payload);
        } else |err| {
            if (encoding == .fixed) append(bytes, encoding, bool, false);
            append(bytes, encoding, anyerror, err);
        },
        inline .array, .vector => |info| inline for (0..info.len) |at| append(bytes, encoding, info.child, value[at]),
        .@"struct" => inline for (comptime std.meta.fieldNames(T)) |name| {
            append(bytes, encoding, @FieldType(T, name), @field(value, name));
        },
        .@"union" => |info| {
            append(bytes, encoding, info.tag_type.?, value);
            switch (value) {
                inline else => |payload| append(bytes, encoding, @TypeOf(payload), payload),
            }
        },
        else => comptime unreachable,
    }
    if (comptime encoding == .fixed or isDense(T)) bytes.len = start + len;
}

/// Puts a scalar, or a dense value with its parts where they are in memory, at a byte's offset.
inline fn place(bytes: anytype, offset: usize, comptime T: type, value: T) void {
    if (@sizeOf(T) == 0) return;
    const number = switch (@typeInfo(T)) {
        .bool => @intFromBool(value),
        .int => @as(compat.Unsigned(@bitSizeOf(T)), @bitCast(value)),
        .@"enum" => |info| return place(bytes, offset, info.tag_type, compat.tagNumber(value)),
        .error_set => @intFromError(value),
        .pointer, .optional => @intFromPtr(value),
        .@"struct" => |info| if (info.layout == .@"packed") whole(T, value) else {
            inline for (comptime std.meta.fieldNames(T)) |name| {
                place(bytes, offset + @offsetOf(T, name), @FieldType(T, name), @field(value, name));
            }
            return;
        },
        .array => |info| if (comptime !isBuiltByItem(T)) whole(T, value) else {
            inline for (0..info.len) |at| place(bytes, offset + at * @sizeOf(info.child), info.child, value[at]);
            return;
        },
        else => whole(T, value),
    };
    bytes.bits |= @as(@TypeOf(bytes.bits), number) << @intCast(8 * offset);
}

/// Whether a dense array is more like a few coordinates than like a digest, which is copied as a whole.
fn isBuiltByItem(comptime Array: type) bool {
    const info = @typeInfo(Array).array;
    if (info.sentinel_ptr != null) return false;
    return compat.hidesEnumPadding(Array) or info.len <= if (@sizeOf(info.child) == 1) 4 else 8;
}

inline fn whole(comptime T: type, value: T) compat.Unsigned(8 * @sizeOf(T)) {
    return std.mem.readInt(compat.Unsigned(8 * @sizeOf(T)), std.mem.asBytes(&value), .little);
}

/// A copy of a key that a caller may have just built. Where the map's call is not inlined, LLVM would merge
/// the loads of the key's fields; it cannot merge those of this copy's.
pub inline fn loadByField(comptime T: type, value: T) T {
    if (!can_hide_origin or @sizeOf(T) > longest or @inComptime()) return value;
    @setEvalBranchQuota(100_000);
    // A program's context may hash the padding too, having zeroed it. If nothing reads that, it is not copied.
    var copy = value;
    switch (@typeInfo(T)) {
        .@"struct" => |info| {
            if (comptime info.layout == .@"packed" or compat.hasComptimeField(T)) return value;
            inline for (comptime std.meta.fieldNames(T)) |name| {
                @field(copy, name) = loadField(@FieldType(T, name), @field(value, name));
            }
        },
        .array => |info| {
            if (comptime !isBuiltByItem(T)) return value;
            inline for (0..info.len) |at| copy[at] = loadField(info.child, value[at]);
        },
        else => return value,
    }
    return copy;
}

const can_hide_origin = compat.inlines_first_probe and builtin.zig_backend == .stage2_llvm and
    (builtin.cpu.arch == .x86_64 or builtin.cpu.arch == .aarch64);

/// Only integers are hidden, since any bits are valid for them, even in a field that was left undefined.
inline fn loadField(comptime T: type, field: T) T {
    const is_narrow_integer = @typeInfo(T) == .int and @sizeOf(T) > 0 and @sizeOf(T) < 8;
    return if (is_narrow_integer) hideOrigin(T, field) else loadByField(T, field);
}

inline fn hideOrigin(comptime Int: type, number: Int) Int {
    const Bits = compat.Unsigned(@bitSizeOf(Int));
    const hidden = asm (""
        : [hidden] "=r" (-> u64),
        : [number] "0" (@as(u64, @as(Bits, @bitCast(number)))),
    );
    return @bitCast(@as(Bits, @intCast(hidden)));
}

/// Whether both encodings give the same bytes for every value.
pub fn hasOneEncoding(comptime K: type) bool {
    @setEvalBranchQuota(100_000);
    return Bytes(K, .fixed) != null and !hasChoice(K);
}

fn hasChoice(comptime T: type) bool {
    return !isDense(T) and switch (@typeInfo(T)) {
        .optional, .error_union, .@"union" => true,
        .array => |info| hasChoice(info.child),
        .@"struct" => for (std.meta.fieldNames(T)) |name| {
            if (hasChoice(@FieldType(T, name))) break true;
        } else false,
        else => false,
    };
}
