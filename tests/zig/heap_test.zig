const builtin = @import("builtin");
const std = @import("std");
const heap = @import("ziron").heap;
const testing = std.testing;
const Alignment = std.mem.Alignment;
const Allocator = std.mem.Allocator;

fn runStdSuites(allocator: Allocator) !void {
    try std.heap.testAllocator(allocator);
    try std.heap.testAllocatorAligned(allocator);
    try std.heap.testAllocatorLargeAlignment(allocator);
    try std.heap.testAllocatorAlignedShrink(allocator);
}

fn expectRefusesTheImpossible(allocator: Allocator) !void {
    const most = std.math.maxInt(usize);
    const block = try allocator.dupe(u8, "kept");
    defer allocator.free(block);
    for ([_]usize{ most, most - 4095, most / 2 + 1 }) |size| {
        try testing.expectEqual(null, allocator.rawAlloc(size, .@"1", 0));
        try testing.expectEqual(null, allocator.rawRemap(block, .@"1", size, 0));
        try testing.expect(!allocator.rawResize(block, .@"1", size, 0));
    }
    try testing.expectEqual(null, allocator.rawAlloc(1, .fromByteUnits(most / 2 + 1), 0));
    try testing.expectEqualStrings("kept", block);
}

fn expectSound(allocator: Allocator) !void {
    try expectRefusesTheImpossible(allocator);
    try runStdSuites(allocator);
}

test "the general and page allocators pass std's suites" {
    try expectSound(heap.smp_allocator);
    heap.trim();
    try expectSound(heap.smp_allocator);
    try expectSound(heap.page_allocator);
}

test "the general allocator's vtable makes an allocator, as std's does" {
    const allocator: Allocator = .{ .ptr = undefined, .vtable = &heap.SmpAllocator.vtable };
    heap.setHugePages(false);
    defer heap.setHugePages(true);
    const block = try allocator.dupe(u8, "one heap");
    defer heap.smp_allocator.free(block);
    try testing.expectEqualStrings("one heap", block);
}

test "the arena, pool, counter and bump pass std's suites" {
    const arena = try heap.ArenaAllocator.init(testing.allocator);
    defer arena.deinit();
    try expectSound(arena.allocator());

    const pool = try heap.PoolAllocator.init(heap.page_allocator, 256 << 10, .fromByteUnits(std.heap.page_size_min));
    defer pool.deinit();
    try expectSound(pool.allocator());

    const counter = try heap.CountingAllocator.init(arena.allocator());
    defer counter.deinit();
    try expectSound(counter.allocator());

    const buffer = try testing.allocator.alloc(u8, 1 << 20);
    defer testing.allocator.free(buffer);
    try expectSound((try heap.BumpAllocator.init(buffer)).allocator());
}

fn buildAndFill(parent: Allocator) !void {
    const counter = try heap.CountingAllocator.init(parent);
    defer counter.deinit();
    const arena = try heap.ArenaAllocator.init(counter.allocator());
    defer arena.deinit();
    const pool = try heap.PoolAllocator.init(arena.allocator(), 8, .@"8");
    defer pool.deinit();
    (try pool.allocator().create(u64)).* = 1;
}

test "a stack of allocators leaks nothing whichever allocation fails" {
    for (0..20) |fail_index| {
        var failing: testing.FailingAllocator = .init(testing.allocator, .{ .fail_index = fail_index });
        const result = buildAndFill(failing.allocator());
        try testing.expectEqual(failing.allocated_bytes, failing.freed_bytes);
        if (!failing.has_induced_failure) return result;
        // Two blocks each for the counter and the arena, and one chunk, are all that it must have.
        if (fail_index < 5) try testing.expectError(error.OutOfMemory, result);
    }
    return error.NeverSucceeded;
}

test "an arena keeps what its reset mode says" {
    const counter = try heap.CountingAllocator.init(testing.allocator);
    defer counter.deinit();
    const arena = try heap.ArenaAllocator.init(counter.allocator());
    defer arena.deinit();
    const empty = counter.liveBytes();

    for (0..100) |_| _ = try arena.allocator().alloc(u8, 1000);
    arena.reset(.retain_capacity);
    const calls = counter.allocations();
    for (0..100) |_| _ = try arena.allocator().alloc(u8, 1000);
    try testing.expectEqual(calls, counter.allocations());

    arena.reset(.{ .retain_with_limit = 5000 });
    try testing.expectEqual(5000, arena.queryCapacity());
    arena.reset(.free_all);
    try testing.expectEqual(empty, counter.liveBytes());
}

test "a counter counts, and keeps to its limit" {
    const counter = try heap.CountingAllocator.init(testing.allocator);
    defer counter.deinit();
    const allocator = counter.allocator();
    counter.setLimit(100);
    const block = try allocator.alloc(u8, 60);
    try testing.expectError(error.OutOfMemory, allocator.alloc(u8, 41));
    counter.setLimit(null);
    allocator.free(try allocator.alloc(u8, 41));
    allocator.free(block);
    allocator.free(try allocator.alloc(u8, 9));
    try testing.expectEqual(0, counter.liveBytes());
    try testing.expectEqual(101, counter.peakBytes());
    try testing.expectEqual(110, counter.totalBytes());
}

test "a pool recycles, and a bump runs out and resets" {
    const pool = try heap.PoolAllocator.init(testing.allocator, 24, .@"8");
    defer pool.deinit();
    const first = try pool.allocator().create([3]u64);
    pool.allocator().destroy(first);
    try testing.expect(first == try pool.allocator().create([3]u64));
    try testing.expectError(error.OutOfMemory, pool.allocator().create([4]u64));
    pool.reset(.free_all);
    try testing.expectEqual(0, pool.queryCapacity());

    var buffer: [164]u8 = undefined;
    try testing.expectError(error.OutOfMemory, heap.BumpAllocator.init(buffer[0..8]));
    const bump = try heap.BumpAllocator.init(&buffer);
    _ = try bump.allocator().alloc(u8, 100);
    try testing.expectError(error.OutOfMemory, bump.allocator().alloc(u8, 1));
    bump.reset();
    try testing.expectEqual(0, bump.used());
}

/// Notes the size and alignment of its latest `alloc` and `free`.
const Witness = struct {
    const Request = struct { usize, Alignment };

    allocated: Request = undefined,
    freed: Request = undefined,

    const vtable: Allocator.VTable = .{
        .alloc = alloc,
        .resize = Allocator.noResize,
        .remap = Allocator.noRemap,
        .free = free,
    };

    fn alloc(ptr: *anyopaque, len: usize, alignment: Alignment, caller: usize) ?[*]u8 {
        @as(*Witness, @ptrCast(@alignCast(ptr))).allocated = .{ len, alignment };
        return heap.page_allocator.rawAlloc(len, alignment, caller);
    }

    fn free(ptr: *anyopaque, memory: []u8, alignment: Alignment, caller: usize) void {
        @as(*Witness, @ptrCast(@alignCast(ptr))).freed = .{ memory.len, alignment };
        heap.page_allocator.rawFree(memory, alignment, caller);
    }
};

test "alignments above the page size cross the bridge both ways" {
    var witness: Witness = .{};
    const counter = try heap.CountingAllocator.init(.{ .ptr = &witness, .vtable = &Witness.vtable });
    defer counter.deinit();
    const lent = heap.toC(&heap.smp_allocator);

    for (12..25) |shift| {
        const alignment: Alignment = .fromByteUnits(@as(usize, 1) << @intCast(shift));
        for ([_]Allocator{ counter.allocator(), heap.fromC(&lent) }) |allocator| {
            const block = allocator.rawAlloc(1001, alignment, 0).?[0..1001];
            try testing.expect(alignment.check(@intFromPtr(block)));
            @memset(block, 1);
            allocator.rawFree(block, alignment, 0);
        }
        try testing.expectEqual(Witness.Request{ 1001, alignment }, witness.allocated);
        try testing.expectEqual(Witness.Request{ 1001, alignment }, witness.freed);
    }
}

test "the bridge lets no block move that is aligned above a page" {
    const Careless = struct {
        var elsewhere: [1]u8 = undefined;

        fn resize(_: *anyopaque, memory: []u8, _: Alignment, new_len: usize, _: usize) bool {
            return new_len <= memory.len;
        }
        fn remap(_: *anyopaque, _: []u8, _: Alignment, _: usize, _: usize) ?[*]u8 {
            return &elsewhere;
        }
    };
    const careless: Allocator = .{
        .ptr = undefined,
        .vtable = &.{
            .alloc = Witness.alloc,
            .resize = Careless.resize,
            .remap = Careless.remap,
            .free = Witness.free,
        },
    };
    const lent = heap.toC(&careless);
    const allocator = heap.fromC(&lent);
    var block: [2]u8 = undefined;
    try testing.expectEqual(@as([*]u8, &Careless.elsewhere), allocator.rawRemap(&block, .fromByteUnits(4096), 3, 0));
    try testing.expectEqual(null, allocator.rawRemap(&block, .fromByteUnits(8192), 3, 0));
    try testing.expectEqual(@as([*]u8, &block), allocator.rawRemap(&block, .fromByteUnits(8192), 1, 0));
}

const Mailbox = std.atomic.Value(?[*]u8);

/// Swaps blocks with other threads. Each is filled with a byte that gives its length.
fn trade(mailboxes: []Mailbox, seed: u64, damaged: *std.atomic.Value(bool)) void {
    var generator: std.Random.DefaultPrng = .init(seed);
    const random = generator.random();
    for (0..20_000) |step| {
        const fill = random.intRangeAtMost(u8, 1, 255);
        const block = heap.smp_allocator.alloc(u8, @as(usize, fill) * 3) catch @panic("out of memory");
        @memset(block, fill);
        const mailbox = &mailboxes[random.uintLessThan(usize, mailboxes.len)];
        if (!consume(mailbox.swap(block.ptr, .acq_rel))) damaged.store(true, .monotonic);
        if (step % 1000 == 0) heap.trim();
    }
}

fn consume(letter: ?[*]u8) bool {
    const start = letter orelse return true;
    const block = start[0 .. @as(usize, start[0]) * 3];
    defer heap.smp_allocator.free(block);
    return std.mem.allEqual(u8, block, block[0]);
}

test "threads free each other's blocks while they trim" {
    if (builtin.single_threaded) return error.SkipZigTest;
    var mailboxes: [256]Mailbox = @splat(.init(null));
    var damaged: std.atomic.Value(bool) = .init(false);
    var threads: [4]std.Thread = undefined;
    for (&threads, 0..) |*thread, seed| thread.* = try .spawn(.{}, trade, .{ &mailboxes, seed, &damaged });
    for (threads) |thread| thread.join();
    for (mailboxes) |mailbox| try testing.expect(consume(mailbox.raw));
    try testing.expect(!damaged.raw);
}

fn churn(stop: *std.atomic.Value(bool)) void {
    while (!stop.load(.monotonic)) heap.smp_allocator.rawFree(allocMedium(), .@"1", 0);
}

fn allocMedium() []u8 {
    return heap.smp_allocator.rawAlloc(100_000, .@"1", 0).?[0..100_000];
}

test "with libc, the child of a fork can allocate" {
    if (!builtin.link_libc or builtin.os.tag != .linux) return error.SkipZigTest;
    var stop: std.atomic.Value(bool) = .init(false);
    const thread: std.Thread = try .spawn(.{}, churn, .{&stop});
    defer thread.join();
    defer stop.store(true, .monotonic);

    for (0..50) |_| {
        const child = std.c.fork();
        if (child == 0) {
            _ = std.c.alarm(20);
            allocMedium()[0] = 1;
            std.c._exit(0);
        }
        var status: c_int = -1;
        try testing.expectEqual(child, std.c.waitpid(child, &status, 0));
        try testing.expectEqual(0, status);
    }
}

test "the statistics count a block" {
    const before = heap.stats();
    const block = try heap.smp_allocator.alloc(u8, 48);
    defer heap.smp_allocator.free(block);
    const after = heap.stats();
    try testing.expectEqual(before.in_use_bytes + 48, after.in_use_bytes);
    try testing.expect(after.in_use_bytes + after.cached_bytes + after.free_resident_bytes < after.mapped_bytes);
}

const linux = std.os.linux;

/// After a raw fork, musl's `abort` would signal the parent, whose id it still remembers.
fn fork() i32 {
    return if (builtin.link_libc) std.c.fork() else @intCast(linux.fork());
}

/// Has the heap keep 20 MiB, and says whether they go back while no block is freed.
fn idleMemoryGoesBack() bool {
    var blocks: [200][]u8 = undefined;
    for (0..2) |_| {
        for (&blocks) |*block| block.* = allocMedium();
        for (blocks) |block| heap.smp_allocator.rawFree(block, .@"1", 0);
    }
    if (heap.stats().free_resident_bytes < 12 << 20) return false;
    for (0..600) |_| {
        _ = linux.nanosleep(&.{ .sec = 0, .nsec = 100_000_000 }, null);
        if (heap.stats().free_resident_bytes < 6 << 20) return true;
    }
    return false;
}

test "the background thread gives memory back and lets a child allocate, with libc or without" {
    if (builtin.single_threaded or builtin.os.tag != .linux) return error.SkipZigTest;
    heap.trim();
    try testing.expect(heap.setBackgroundThread(true));
    defer _ = heap.setBackgroundThread(false);
    try testing.expect(idleMemoryGoesBack());

    const child = fork();
    if (child == 0) {
        // Had the heap missed the fork, this would wait for a thread that is not there. It comes before
        // any growth because qemu cannot start a thread in such a child.
        const still_runs = heap.setBackgroundThread(false);
        allocMedium()[0] = 1;
        linux.exit_group(@intFromBool(still_runs));
    }
    var status: u32 = 1;
    _ = linux.syscall4(.wait4, @intCast(child), @intFromPtr(&status), 0, 0);
    try testing.expect(!heap.setBackgroundThread(false));
    try testing.expectEqual(0, status);
}

/// Checks that a mistake, made in a process of its own, prints these words.
fn expectMessage(words: []const u8, comptime mistake: fn () anyerror!void) !void {
    var pipe: [2]i32 = undefined;
    try testing.expectEqual(0, linux.pipe(&pipe));
    const child = fork();
    if (child == 0) {
        _ = linux.dup2(pipe[1], 2);
        mistake() catch {};
        linux.exit_group(0);
    }
    _ = linux.close(pipe[1]);
    defer _ = linux.close(pipe[0]);
    var message: [200]u8 = undefined;
    var length: usize = 0;
    while (length < message.len and std.mem.indexOfScalar(u8, message[0..length], '\n') == null) {
        if (linux.read(pipe[0], message[length..].ptr, 1) != 1) break;
        length += 1;
    }
    // Its stack trace would only take time.
    _ = linux.syscall2(.kill, @intCast(child), 9);
    _ = linux.syscall4(.wait4, @intCast(child), 0, 0, 0);
    try testing.expect(std.mem.indexOf(u8, message[0..length], words) != null);
}

fn freeTwice() !void {
    const block = try heap.smp_allocator.alloc(u8, 100);
    for (0..2) |_| heap.smp_allocator.rawFree(block, .@"1", 0);
}

test "in a Debug build, a second free ends the process with a message" {
    const is_debug = comptime std.ascii.eqlIgnoreCase(@tagName(builtin.mode), "debug");
    if (!is_debug or builtin.os.tag != .linux) return error.SkipZigTest;
    try expectMessage("freed twice", freeTwice);
}

/// A parent that, once it has an intruder, has a second thread call that while the first waits.
const Interrupter = struct {
    intruder: ?Allocator = null,

    fn allocator(self: *Interrupter) Allocator {
        const vtable: Allocator.VTable = .{
            .alloc = alloc,
            .resize = Allocator.noResize,
            .remap = Allocator.noRemap,
            .free = Allocator.noFree,
        };
        return .{ .ptr = self, .vtable = &vtable };
    }

    fn alloc(ptr: *anyopaque, len: usize, alignment: Alignment, caller: usize) ?[*]u8 {
        const self: *Interrupter = @ptrCast(@alignCast(ptr));
        if (self.intruder) |intruder| {
            self.intruder = null;
            (std.Thread.spawn(.{}, intrude, .{intruder}) catch return null).join();
        }
        return heap.page_allocator.rawAlloc(len, alignment, caller);
    }

    fn intrude(intruder: Allocator) void {
        _ = intruder.create(u8) catch {};
    }
};

fn shareAnArena() !void {
    var parent: Interrupter = .{};
    parent.intruder = (try heap.ArenaAllocator.init(parent.allocator())).allocator();
    const shared = parent.intruder.?;
    _ = try shared.create(u8);
}

fn shareAPool() !void {
    var parent: Interrupter = .{};
    parent.intruder = (try heap.PoolAllocator.init(parent.allocator(), 8, .@"8")).allocator();
    const shared = parent.intruder.?;
    _ = try shared.create(u8);
}

test "in safe modes, two threads inside one arena or pool end the process with a message" {
    if (!std.debug.runtime_safety or builtin.single_threaded or builtin.os.tag != .linux) return error.SkipZigTest;
    try expectMessage("two threads", shareAnArena);
    try expectMessage("two threads", shareAPool);
}
