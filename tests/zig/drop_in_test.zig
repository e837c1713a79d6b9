//! What ports of real programs need beyond the maps' own calls.

const std = @import("std");
const builtin = @import("builtin");
const ziron = @import("ziron");
const Stingy = @import("support/Stingy.zig");
const testing = std.testing;
const gpa = testing.allocator;
const expectEqual = testing.expectEqual;

const Ordered = ziron.AutoArrayHashMapUnmanaged(u32, u32);
const Incremental = ziron.incremental_map.Auto(u32, u32);
const Flat = ziron.AutoHashMapUnmanaged(u32, u32);

fn fill(map: anytype, allocator: std.mem.Allocator, count: u32) !void {
    for (0..count) |key| try map.put(allocator, @intCast(key), @intCast(key + 1));
}

fn expectFilled(map: anytype, count: u32) !void {
    try expectEqual(count, map.count());
    for (0..count + 1) |key| {
        try expectEqual(if (key < count) @as(u32, @intCast(key + 1)) else null, map.get(@intCast(key)));
    }
}

test "a map goes to std and back, and a failure changes nothing" {
    inline for (.{ Ordered, Flat, Incremental }) |Map| for ([_]u32{ 0, 5, 32, 33, 1000 }) |count| {
        var heap: Stingy = .{};
        const allocator = heap.allocator();
        var theirs: Map.Std = .empty;
        try fill(&theirs, allocator, count);
        const keys = if (Map == Ordered) theirs.keys();

        heap.allowance = 0;
        var ours = Map.fromStd(allocator, &theirs) catch retried: {
            try expectFilled(theirs, count);
            heap.allowance = 100;
            break :retried try Map.fromStd(allocator, &theirs);
        };
        try expectFilled(ours, count);
        try expectEqual(0, theirs.capacity());

        heap.allowance = 0;
        theirs = ours.intoStd(allocator) catch retried: {
            try expectFilled(ours, count);
            heap.allowance = 100;
            break :retried try ours.intoStd(allocator);
        };
        try expectFilled(theirs, count);
        try expectEqual(0, ours.count());
        if (Map == Ordered and count != 0) try expectEqual(keys.ptr, theirs.keys().ptr);
        if (count == 1000) try expectEqual(2, heap.refusals);
        theirs.deinit(allocator);
        try expectEqual(0, heap.live_bytes);
    };
}

test "managed maps convert too, and stored hashes go with the entries" {
    var flat: ziron.AutoHashMap(u32, u32) = .init(gpa);
    defer flat.deinit();
    try fill(&flat.unmanaged, gpa, 100);
    var their_flat: std.AutoHashMap(u32, u32) = try flat.intoStd();
    try expectFilled(their_flat, 100);
    flat = try .fromStd(&their_flat);
    try expectFilled(flat, 100);

    const text = "the quick brown fox jumps over the lazy dog";
    var words: ziron.StringArrayHashMap(u8) = .init(gpa);
    defer words.deinit();
    for (0..text.len) |end| try words.put(text[0..end], @intCast(end));
    var theirs = try words.intoStd();
    for (0..text.len) |end| try expectEqual(end, theirs.getIndex(text[0..end]));
    words = try if (builtin.zig_version.minor < 16) @TypeOf(words).fromStd(&theirs) else @TypeOf(words).fromStd(
        gpa,
        &theirs,
    );
    for (0..text.len) |end| try expectEqual(end, words.getIndex(text[0..end]));
}

test "an empty map answers at compile time" {
    const maps = .{ Ordered, Flat, ziron.StringArrayHashMapUnmanaged(u32), ziron.StringHashMapUnmanaged(u32) };
    inline for (maps, .{ 7, 7, "key", "key" }) |Map, key| comptime {
        var map: Map = .empty;
        map.clearRetainingCapacity();
        try testing.expect(!map.contains(key) and map.get(key) == null);
        try testing.expect(map.getPtr(key) == null and map.getKey(key) == null);
        try testing.expect(map.count() == 0 and map.capacity() == 0);
        var entries = map.iterator();
        try testing.expect(entries.next() == null);
        if (@hasDecl(Map, "pop")) {
            try testing.expect(map.pop() == null and !map.swapRemove(key));
            try testing.expect(!map.orderedRemove(key) and map.keys().len == 0);
            map.shrinkRetainingCapacity(0);
        } else {
            var keys = map.keyIterator();
            try testing.expect(!map.remove(key) and keys.next() == null);
        }
    };
}

test "the iterators of keys and values tell how many are left" {
    for ([_]u32{ 0, 3, 100 }) |count| {
        var map: Flat = .empty;
        defer map.deinit(gpa);
        try fill(&map, gpa, count);
        var keys, var values = .{ map.keyIterator(), map.valueIterator() };
        for (0..count + 1) |done| {
            try testing.expect(keys.len == count - done and values.len == count - done);
            try testing.expect((keys.next() == null) == (done == count) and (values.next() == null) == (done == count));
        }
    }
}

test "keys rewritten in place are found in a small ordered map, and in any after reIndex or rehash" {
    inline for (.{ Ordered, Flat }) |Map| for ([_]u32{ 5, 32, 100, 1000 }) |count| {
        var map: Map = .empty;
        defer map.deinit(gpa);
        for (0..count) |key| try map.put(gpa, @intCast(key + 5000), @intCast(key + 1));
        var entries = map.iterator();
        while (entries.next()) |entry| entry.key_ptr.* -= 5000;
        if (Map == Flat) map.rehash(std.hash_map.AutoContext(u32){}) else if (count > 32) try map.reIndex(gpa);
        try expectFilled(map, count);
    };
}

const Ports = ziron.json.ArrayHashMap(u16);

test "a JSON object is read in order and written back" {
    const text =
        \\{"ssh":22,"a\nb":7,"http":80}
    ;
    const parsed = try std.json.parseFromSlice(Ports, gpa, text, .{});
    defer parsed.deinit();
    try testing.expectEqualSlices(u16, &.{ 22, 7, 80 }, parsed.value.map.values());
    try expectEqual(7, parsed.value.map.get("a\nb"));
    const written = try std.json.Stringify.valueAlloc(gpa, parsed.value, .{});
    defer gpa.free(written);
    try testing.expectEqualStrings(text, written);

    const tree = try std.json.parseFromSlice(std.json.Value, gpa, text, .{});
    defer tree.deinit();
    const converted = try std.json.parseFromValue(Ports, gpa, tree.value, .{});
    defer converted.deinit();
    try testing.expectEqualDeep(parsed.value.map.keys(), converted.value.map.keys());
    try testing.expectEqualSlices(u16, &.{ 22, 7, 80 }, converted.value.map.values());
    try testing.expectError(error.UnexpectedToken, std.json.parseFromValue(Ports, gpa, .null, .{}));
}

test "repeated keys and bad JSON fare as in std" {
    var arena: std.heap.ArenaAllocator = .init(gpa);
    defer arena.deinit();
    const texts = [_][]const u8{
        "{}",
        "[]",
        "{\"a\":1,\"b\":2,\"a\":3}",
        "{\"a\":1,\"a\":\"x\"}",
        "{\"a\":1,",
        "{\"a\":70000}",
    };
    for (texts) |text| {
        inline for (.{ .use_first, .use_last, .@"error" }) |behavior| {
            const options: std.json.ParseOptions = .{ .duplicate_field_behavior = behavior };
            const ours = std.json.parseFromSliceLeaky(Ports, arena.allocator(), text, options);
            if (std.json.parseFromSliceLeaky(std.json.ArrayHashMap(u16), arena.allocator(), text, options)) |theirs| {
                try testing.expectEqualSlices(u16, theirs.map.values(), (try ours).map.values());
            } else |err| try testing.expectError(err, ours);
        }
    }
}

/// Counts the allocations whose stack trace, as std's debug allocators take it, misses an address.
const Tracer = struct {
    wanted: usize = 0,
    traces: usize = 0,
    misses: usize = 0,

    fn alloc(context: *anyopaque, len: usize, alignment: std.mem.Alignment, caller: usize) ?[*]u8 {
        const tracer: *Tracer = @ptrCast(@alignCast(context));
        var addresses: [8]usize = @splat(0);
        if (comptime builtin.zig_version.minor < 16) {
            var trace: std.builtin.StackTrace = .{ .instruction_addresses = &addresses, .index = 0 };
            std.debug.captureStackTrace(caller, &trace);
        } else _ = std.debug.captureCurrentStackTrace(.{ .first_address = caller }, &addresses);
        tracer.traces += 1;
        tracer.misses += @intFromBool(std.mem.indexOfScalar(usize, &addresses, tracer.wanted) == null);
        return gpa.rawAlloc(len, alignment, caller);
    }

    fn free(_: *anyopaque, block: []u8, alignment: std.mem.Alignment, caller: usize) void {
        gpa.rawFree(block, alignment, caller);
    }

    fn allocator(tracer: *Tracer) std.mem.Allocator {
        return .{
            .ptr = tracer,
            .vtable = &.{
                .alloc = alloc,
                .resize = std.mem.Allocator.noResize,
                .remap = std.mem.Allocator.noRemap,
                .free = free,
            },
        };
    }

    noinline fn use(tracer: *Tracer, map: anytype) !void {
        tracer.wanted = @returnAddress();
        for (0..2000) |key| try map.put(tracer.allocator(), @intCast(key), 0);
    }
};

test "the trace of each allocation reaches the program's call" {
    if (builtin.omit_frame_pointer or builtin.strip_debug_info) return error.SkipZigTest;
    if (builtin.os.tag != .linux or builtin.cpu.arch != .x86_64) return error.SkipZigTest;
    inline for (.{ Ordered, Flat, Incremental }) |Map| {
        var tracer: Tracer = .{};
        var map: Map = .empty;
        defer map.deinit(tracer.allocator());
        try tracer.use(&map);
        try testing.expect(tracer.traces > 3);
        try expectEqual(0, tracer.misses);
    }
}
