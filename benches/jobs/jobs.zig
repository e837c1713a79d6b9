//! Whole jobs whose time goes on maps. `lib` is `std`, `ziron` or `ziron.fast`, and each job returns a
//! checksum that does not depend on the order of a flat map.

const std = @import("std");
const Allocator = std.mem.Allocator;

/// Real source text, as its words and as each word's number in the order of first use.
pub const Corpus = struct { words: []const []const u8, numbers: []const u32 };

/// A quick generator, so that drawing keys is a small part of any job.
const Draws = struct {
    state: u64 = 1,

    fn below(draws: *Draws, bound: u32) u32 {
        draws.state = draws.state *% 6364136223846793005 +% 1442695040888963407;
        return @intCast((draws.state >> 32) * bound >> 32);
    }

    /// Small numbers come far more often, as popular keys do.
    fn skewed(draws: *Draws, bound: u32) u32 {
        return draws.below(draws.below(draws.below(bound) + 1) + 1);
    }
};

/// Searches breadth first through every position of the sliding puzzle with nine cells.
pub fn puzzle(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Board = [9]u8;
    var depths = lib.AutoHashMap(Board, u8).init(gpa);
    defer depths.deinit();
    var queue: std.ArrayList(Board) = .empty;
    defer queue.deinit(gpa);
    try queue.append(gpa, .{ 0, 1, 2, 3, 4, 5, 6, 7, 8 });
    try depths.put(queue.items[0], 0);
    var sum: u64 = 0;
    var head: usize = 0;
    while (head < queue.items.len) : (head += 1) {
        const board = queue.items[head];
        const depth = depths.get(board).?;
        sum += depth;
        const gap = std.mem.indexOfScalar(u8, &board, 0).?;
        for ([_]bool{ gap % 3 > 0, gap % 3 < 2, gap > 2, gap < 6 }, [_]usize{ 8, 1, 6, 3 }) |can_move, step| {
            if (!can_move) continue;
            var next = board;
            std.mem.swap(u8, &next[gap], &next[(gap + step) % 9]);
            if (depths.contains(next)) continue;
            try depths.put(next, depth + 1);
            try queue.append(gpa, next);
        }
    }
    return sum;
}

/// Floods a maze. The ordered map is its own queue.
pub fn maze(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Point = struct { x: i32, y: i32 };
    var distances: lib.AutoArrayHashMapUnmanaged(Point, u32) = .empty;
    defer distances.deinit(gpa);
    try distances.put(gpa, .{ .x = 1, .y = 1 }, 0);
    var head: usize = 0;
    while (head < distances.count() and head < 250_000) : (head += 1) {
        const from = distances.keys()[head];
        const distance = distances.values()[head];
        for ([_]i32{ -1, 1, 0, 0 }, [_]i32{ 0, 0, -1, 1 }) |dx, dy| {
            const to: Point = .{ .x = from.x + dx, .y = from.y + dy };
            if ((to.x *% 7 +% to.y *% to.y *% 3) & 15 == 0) continue;
            const entry = try distances.getOrPut(gpa, to);
            if (!entry.found_existing) entry.value_ptr.* = distance + 1;
        }
    }
    return distances.count() + distances.values()[head - 1];
}

/// Counts each run of three words, and then scores the text by those counts.
pub fn trigrams(comptime lib: type, gpa: Allocator, corpus: Corpus) !u64 {
    var counts: lib.AutoArrayHashMapUnmanaged([3]u32, u32) = .empty;
    defer counts.deinit(gpa);
    const text = corpus.numbers[0..@min(corpus.numbers.len, 600_000)];
    for (2..text.len) |end| {
        (try counts.getOrPutValue(gpa, .{ text[end - 2], text[end - 1], text[end] }, 0)).value_ptr.* += 1;
    }
    var score: u64 = counts.count();
    for (3..text.len) |end| score += counts.get(.{ text[end - 3], text[end - 2], text[end] }) orelse 0;
    return score;
}

/// Serves skewed requests from a cache that evicts its oldest entry.
pub fn cache(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Page = struct { version: u32, reads: u32 };
    var pages = lib.AutoHashMap(u64, Page).init(gpa);
    defer pages.deinit();
    var ring: [10_000]u64 = undefined;
    var loaded: u32 = 0;
    var draws: Draws = .{};
    var sum: u64 = 0;
    for (1..1_000_000) |request| {
        // A program for std must do this, or tombstones fill its table.
        if (request % 20_000 == 0) pages.rehash();
        const address = @as(u64, draws.skewed(50_000)) << 12;
        if (pages.getPtr(address)) |page| {
            page.reads += 1;
            sum += page.version;
            continue;
        }
        const oldest = &ring[loaded % ring.len];
        if (loaded >= ring.len) sum += pages.fetchRemove(oldest.*).?.value.reads;
        oldest.* = address;
        try pages.putNoClobber(address, .{ .version = loaded, .reads = 0 });
        loaded += 1;
    }
    return sum;
}

/// Joins orders to their customers, half of whom are gone, and totals them by region.
pub fn join(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Customer = struct { region: u16, discount: u32 };
    const ids = 400_000;
    var customers: lib.AutoHashMapUnmanaged(u64, Customer) = .empty;
    defer customers.deinit(gpa);
    var draws: Draws = .{};
    for (0..ids) |id| if (draws.below(2) == 0) {
        try customers.put(gpa, id * 1009, .{ .region = @intCast(draws.below(200)), .discount = draws.below(30) });
    };
    var totals: lib.AutoHashMapUnmanaged(u16, u64) = .empty;
    defer totals.deinit(gpa);
    for (0..1_000_000) |_| {
        const customer = customers.get(@as(u64, draws.below(ids)) * 1009) orelse continue;
        (try totals.getOrPutValue(gpa, customer.region, 0)).value_ptr.* += 100 - customer.discount;
    }
    var sum: u64 = 0;
    var regions = totals.iterator();
    while (regions.next()) |region| sum += region.key_ptr.* * region.value_ptr.*;
    return sum;
}

/// Conway's game of life on an unbounded grid.
pub fn life(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Cell = struct { x: i16, y: i16 };
    var alive = lib.AutoHashMap(Cell, void).init(gpa);
    defer alive.deinit();
    var neighbours = lib.AutoHashMap(Cell, u8).init(gpa);
    defer neighbours.deinit();
    var draws: Draws = .{};
    for (0..8000) |_| try alive.put(.{ .x = @intCast(draws.below(150)), .y = @intCast(draws.below(150)) }, {});
    var sum: u64 = 0;
    for (0..60) |_| {
        neighbours.clearRetainingCapacity();
        var cells = alive.keyIterator();
        while (cells.next()) |cell| for ([_]i16{ -1, 0, 1 }) |dx| for ([_]i16{ -1, 0, 1 }) |dy| {
            if (dx == 0 and dy == 0) continue;
            (try neighbours.getOrPutValue(.{ .x = cell.x + dx, .y = cell.y + dy }, 0)).value_ptr.* += 1;
        };
        var next = lib.AutoHashMap(Cell, void).init(gpa);
        errdefer next.deinit();
        try next.ensureTotalCapacity(neighbours.count() / 3);
        var counted = neighbours.iterator();
        while (counted.next()) |entry| {
            const count = entry.value_ptr.*;
            if (count == 3 or (count == 2 and alive.contains(entry.key_ptr.*))) try next.put(entry.key_ptr.*, {});
        }
        alive.deinit();
        alive = next;
        sum += alive.count();
    }
    return sum;
}

/// Gives each word a number, as a compiler's first pass does.
pub fn interning(comptime lib: type, gpa: Allocator, corpus: Corpus) !u64 {
    var symbols: lib.StringArrayHashMapUnmanaged(void) = .empty;
    defer symbols.deinit(gpa);
    var sum: u64 = 0;
    for (corpus.words) |word| sum += (try symbols.getOrPut(gpa, word)).index;
    return sum + symbols.getIndex(corpus.words[0]).?;
}

/// Counts the words that are not keywords.
pub fn words(comptime lib: type, gpa: Allocator, corpus: Corpus) !u64 {
    var keywords = lib.StringHashMap(void).init(gpa);
    defer keywords.deinit();
    for (std.zig.Token.keywords.keys()) |keyword| try keywords.put(keyword, {});
    var counts = lib.StringHashMap(u32).init(gpa);
    defer counts.deinit();
    for (corpus.words) |word| {
        if (keywords.contains(word)) continue;
        const entry = try counts.getOrPut(word);
        entry.value_ptr.* = if (entry.found_existing) entry.value_ptr.* + 1 else 1;
    }
    var sum: u64 = 0;
    var entries = counts.iterator();
    while (entries.next()) |entry| sum += entry.key_ptr.len * entry.value_ptr.*;
    return sum;
}

/// Fills a knapsack in which no two items may be neighbours, memoising on a struct with padding.
pub fn knapsack(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Solver = struct {
        const State = struct { item: u16, room: u32, took_last: bool };

        memo: lib.AutoHashMap(State, u32),
        weights: [150]u32 = undefined,

        fn best(solver: *@This(), item: u16, room: u32, took_last: bool) Allocator.Error!u32 {
            if (item == solver.weights.len) return 0;
            const state: State = .{ .item = item, .room = room, .took_last = took_last };
            if (solver.memo.get(state)) |known| return known;
            var worth = try solver.best(item + 1, room, false);
            const weight = solver.weights[item];
            if (!took_last and weight <= room) {
                worth = @max(worth, weight * weight % 97 + try solver.best(item + 1, room - weight, true));
            }
            try solver.memo.put(state, worth);
            return worth;
        }
    };
    var solver: Solver = .{ .memo = .init(gpa) };
    defer solver.memo.deinit();
    var draws: Draws = .{};
    for (&solver.weights) |*weight| weight.* = 1 + draws.below(90);
    return try solver.best(0, 1200, false) + solver.memo.count();
}

/// Counts each pair of bytes by `get` and then `put`, as a tokenizer's training does.
pub fn pairs(comptime lib: type, gpa: Allocator, corpus: Corpus) !u64 {
    const Pair = struct { first: u32, second: u32 };
    var counts = lib.AutoHashMap(Pair, usize).init(gpa);
    defer counts.deinit();
    var most: u64 = 0;
    for (corpus.words[0..@min(corpus.words.len, 400_000)]) |word| for (word[0 .. word.len - 1], word[1..]) |a, b| {
        const pair: Pair = .{ .first = a, .second = b };
        const count = (counts.get(pair) orelse 0) + 1;
        try counts.put(pair, count);
        most = @max(most, count);
    };
    return most + counts.count();
}

/// Runs a bytecode whose every step looks a name up in a small map, and waits for the answer.
pub fn interpreter(comptime lib: type, gpa: Allocator, _: Corpus) !u64 {
    const Value = union(enum) { number: u64, object: u32, method: u24 };
    const Table = lib.AutoHashMap(u24, Value);
    const total_name, const next_name, const first_method = [_]u24{ 3, 4, 20 };
    var objects: [5]Table = @splat(.init(gpa));
    defer for (&objects) |*object| object.deinit();
    var methods: Table = .init(gpa);
    defer methods.deinit();
    for (&objects, 0..) |*object, nth| {
        for (0..2 + nth) |field| try object.put(@intCast(total_name + field), .{ .number = field });
        try object.put(next_name, .{ .object = @intCast((nth + 2) % objects.len) });
    }
    for (0..12) |nth| {
        try methods.put(@intCast(first_method + nth), .{ .method = @intCast(first_method + (nth + 5) % 12) });
    }

    var receiver: u32 = 0;
    var selector: u24 = first_method;
    for (0..2_000_000) |_| {
        const fields = &objects[receiver];
        switch (fields.get(selector) orelse methods.get(selector).?) {
            .method => |callee| selector = callee,
            else => return error.NotCallable,
        }
        const total = fields.get(total_name + @as(u24, @intCast(receiver >> 8))).?.number;
        try fields.put(total_name, .{ .number = total + selector });
        receiver = fields.get(next_name).?.object;
    }
    return objects[0].get(total_name).?.number;
}

/// Makes many short-lived records of a few named fields, as a parser of JSON does, and reads them.
pub fn records(comptime lib: type, gpa: Allocator, corpus: Corpus) !u64 {
    var draws: Draws = .{};
    var sum: u64 = 0;
    var start: usize = 0;
    while (start + 24 < @min(corpus.words.len, 700_000)) {
        const names = corpus.words[start..][0 .. 2 + draws.skewed(22)];
        var record: lib.StringArrayHashMapUnmanaged(u64) = .empty;
        defer record.deinit(gpa);
        for (names, 0..) |name, nth| try record.put(gpa, name, nth);
        for (corpus.words[start + 1 ..][0..names.len]) |name| sum += record.get(name) orelse 0;
        start += names.len;
    }
    return sum;
}

/// Finds which numbered values are live in each block of a program, with a set for each block.
pub fn liveness(comptime lib: type, gpa: Allocator, corpus: Corpus) !u64 {
    const block_len = 60;
    var sum: u64 = 0;
    var blocks = std.mem.window(u32, corpus.numbers[0..@min(corpus.numbers.len, 1_000_000)], block_len, block_len);
    while (blocks.next()) |uses| {
        var live: lib.AutoHashMapUnmanaged(u32, void) = .empty;
        defer live.deinit(gpa);
        for (uses, 0..) |value, nth| {
            if (nth % 4 == 3) sum += @intFromBool(live.remove(value)) else try live.put(gpa, value, {});
        }
        sum += live.count();
    }
    return sum;
}
