//! A JSON object that is kept in an ordered map.

const std = @import("std");
const Allocator = std.mem.Allocator;
const json = std.json;

/// `Map` is an unmanaged ordered map from strings to `T`.
pub fn Object(comptime T: type, comptime Map: type) type {
    return struct {
        map: Map = .empty,

        const Self = @This();

        /// Frees the map, but not its keys or values.
        pub fn deinit(self: *Self, allocator: Allocator) void {
            self.map.deinit(allocator);
        }

        /// Reads the object for `std.json.parseFromSlice` and the like.
        pub fn jsonParse(allocator: Allocator, source: anytype, options: json.ParseOptions) !Self {
            if (try source.next() != .object_begin) return error.UnexpectedToken;
            var object: Self = .{};
            errdefer object.deinit(allocator);
            while (try nextKey(allocator, source, options)) |key| {
                const entry = try object.map.getOrPut(allocator, key);
                const on_repeat = options.duplicate_field_behavior;
                if (entry.found_existing and on_repeat == .@"error") return error.DuplicateField;
                // A value that is dropped must still be a `T`.
                const value = try json.innerParse(T, allocator, source, options);
                if (!entry.found_existing or on_repeat == .use_last) entry.value_ptr.* = value;
            }
            return object;
        }

        fn nextKey(allocator: Allocator, source: anytype, options: json.ParseOptions) !?[]const u8 {
            return switch (try source.nextAlloc(allocator, options.allocate.?)) {
                .string => |key| key,
                .allocated_string => |key| key,
                .object_end => null,
                else => error.UnexpectedToken,
            };
        }

        /// Reads the object for `std.json.parseFromValue`.
        pub fn jsonParseFromValue(allocator: Allocator, source: json.Value, options: json.ParseOptions) !Self {
            const fields = if (source == .object) source.object else return error.UnexpectedToken;
            var object: Self = .{};
            errdefer object.deinit(allocator);
            try object.map.ensureTotalCapacity(allocator, fields.count());
            for (fields.keys(), fields.values()) |key, value| {
                object.map.putAssumeCapacity(key, try json.innerParseFromValue(T, allocator, value, options));
            }
            return object;
        }

        /// Writes the object for `std.json.Stringify`.
        pub fn jsonStringify(self: Self, writer: anytype) !void {
            try writer.beginObject();
            for (self.map.keys(), self.map.values()) |key, value| {
                try writer.objectField(key);
                try writer.write(value);
            }
            try writer.endObject();
        }
    };
}
