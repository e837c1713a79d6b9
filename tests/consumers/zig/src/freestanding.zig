//! Uses the maps, the allocators that need no system, and the C library, with no system at all.

const ziron = @import("ziron");

extern fn ziron_flat_count(map: ?*const anyopaque, count: ?*usize) c_uint;

var memory: [1 << 20]u8 align(16) = undefined;

export fn _start() void {
    const sound = countsRightly() catch false;
    if (!sound or ziron_flat_count(null, null) == 0) @trap();
}

fn countsRightly() !bool {
    const bump: ziron.heap.BumpAllocator = try .init(&memory);
    const arena: ziron.heap.ArenaAllocator = try .init(bump.allocator());
    defer arena.deinit();
    var ordered: ziron.AutoArrayHashMapUnmanaged(usize, void) = .empty;
    var flat: ziron.AutoHashMapUnmanaged(usize, void) = .empty;
    var incremental: ziron.incremental_map.Auto(usize, void) = .empty;
    for (0..1000) |number| {
        try ordered.put(arena.allocator(), number / 2, {});
        try flat.put(arena.allocator(), number / 2, {});
        try incremental.put(arena.allocator(), number / 2, {});
    }
    return ordered.count() == 500 and flat.count() == 500 and incremental.count() == 500;
}
