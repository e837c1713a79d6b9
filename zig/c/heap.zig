//! The allocator calls of ziron.h.

const base = @import("base.zig");
const call = @import("../symbol.zig").call;
const ziron_allocator = base.ziron_allocator;
const ziron_status = base.ziron_status;

pub const ziron_arena = opaque {};
pub const ziron_bump = opaque {};
pub const ziron_counter = opaque {};
pub const ziron_pool = opaque {};
pub const ziron_smp_seat = opaque {};

pub const ziron_smp_stats = extern struct {
    struct_size: usize,
    in_use_bytes: usize,
    cached_bytes: usize,
    free_resident_bytes: usize,
    mapped_bytes: usize,
};

pub const ziron_page_allocator = call("ziron_page_allocator", fn () callconv(.c) *const ziron_allocator);

const ForkHandler = ?*const fn () callconv(.c) void;

pub const ziron_smp_allocator = call("ziron_smp_allocator", fn () callconv(.c) *const ziron_allocator);
pub const ziron_smp_set_huge_pages = call("ziron_smp_set_huge_pages", fn (allowed: bool) callconv(.c) void);
pub const ziron_smp_trim_from = call("ziron_smp_trim_from", fn (seat: ?*const ziron_smp_seat) callconv(.c) void);
pub const ziron_smp_get_stats_from = call("ziron_smp_get_stats_from", fn (
    seat: ?*const ziron_smp_seat,
    out: *ziron_smp_stats,
) callconv(.c) ziron_status);
pub const ziron_smp_set_background_thread_with = call("ziron_smp_set_background_thread_with", fn (
    spawn: ?*const fn (run: *const fn () callconv(.c) void) callconv(.c) bool,
    join: ?*const fn () callconv(.c) void,
) callconv(.c) bool);
pub const ziron_smp_find_seat = call("ziron_smp_find_seat", fn (
    local: *const anyopaque,
    at_fork: ?*const fn (prepare: ForkHandler, parent: ForkHandler, child: ForkHandler) callconv(.c) c_int,
) callconv(.c) ?*const ziron_smp_seat);
pub const ziron_smp_alloc = call("ziron_smp_alloc", fn (
    seat: *const ziron_smp_seat,
    size: usize,
    alignment: usize,
) callconv(.c) ?*anyopaque);
pub const ziron_smp_free = call("ziron_smp_free", fn (
    seat: *const ziron_smp_seat,
    block: *anyopaque,
    size: usize,
    alignment: usize,
) callconv(.c) void);
pub const ziron_smp_free_checked = call("ziron_smp_free_checked", fn (
    seat: *const ziron_smp_seat,
    block: *anyopaque,
    size: usize,
    alignment: usize,
) callconv(.c) void);
pub const ziron_smp_resize = call("ziron_smp_resize", fn (
    block: *anyopaque,
    size: usize,
    alignment: usize,
    new_size: usize,
    may_move: bool,
) callconv(.c) ?*anyopaque);

pub const ziron_arena_create = call("ziron_arena_create", fn (
    parent: *const ziron_allocator,
    out: **ziron_arena,
) callconv(.c) ziron_status);
pub const ziron_arena_destroy = call("ziron_arena_destroy", fn (arena: *ziron_arena) callconv(.c) void);
pub const ziron_arena_allocator = call("ziron_arena_allocator", fn (
    arena: *ziron_arena,
) callconv(.c) *const ziron_allocator);
pub const ziron_arena_reset = call("ziron_arena_reset", fn (
    arena: *ziron_arena,
    keep: usize,
) callconv(.c) ziron_status);
pub const ziron_arena_capacity = call("ziron_arena_capacity", fn (arena: *const ziron_arena) callconv(.c) usize);

pub const ziron_bump_create = call("ziron_bump_create", fn (
    buffer: *anyopaque,
    size: usize,
    out: **ziron_bump,
) callconv(.c) ziron_status);
pub const ziron_bump_allocator = call("ziron_bump_allocator", fn (
    bump: *ziron_bump,
) callconv(.c) *const ziron_allocator);
pub const ziron_bump_reset = call("ziron_bump_reset", fn (bump: *ziron_bump) callconv(.c) ziron_status);
pub const ziron_bump_used = call("ziron_bump_used", fn (bump: *const ziron_bump) callconv(.c) usize);

pub const ziron_counter_create = call("ziron_counter_create", fn (
    parent: *const ziron_allocator,
    out: **ziron_counter,
) callconv(.c) ziron_status);
pub const ziron_counter_destroy = call("ziron_counter_destroy", fn (counter: *ziron_counter) callconv(.c) void);
pub const ziron_counter_allocator = call("ziron_counter_allocator", fn (
    counter: *ziron_counter,
) callconv(.c) *const ziron_allocator);
pub const ziron_counter_set_limit = call("ziron_counter_set_limit", fn (
    counter: *ziron_counter,
    limit: usize,
) callconv(.c) ziron_status);
pub const ziron_counter_live_bytes = call("ziron_counter_live_bytes", fn (
    counter: *const ziron_counter,
) callconv(.c) usize);
pub const ziron_counter_peak_bytes = call("ziron_counter_peak_bytes", fn (
    counter: *const ziron_counter,
) callconv(.c) usize);
pub const ziron_counter_total_bytes = call("ziron_counter_total_bytes", fn (
    counter: *const ziron_counter,
) callconv(.c) usize);
pub const ziron_counter_allocations = call("ziron_counter_allocations", fn (
    counter: *const ziron_counter,
) callconv(.c) usize);

pub const ziron_pool_create = call("ziron_pool_create", fn (
    parent: *const ziron_allocator,
    size: usize,
    alignment: usize,
    out: **ziron_pool,
) callconv(.c) ziron_status);
pub const ziron_pool_destroy = call("ziron_pool_destroy", fn (pool: *ziron_pool) callconv(.c) void);
pub const ziron_pool_allocator = call("ziron_pool_allocator", fn (
    pool: *ziron_pool,
) callconv(.c) *const ziron_allocator);
pub const ziron_pool_reset = call("ziron_pool_reset", fn (pool: *ziron_pool, keep: usize) callconv(.c) ziron_status);
pub const ziron_pool_capacity = call("ziron_pool_capacity", fn (pool: *const ziron_pool) callconv(.c) usize);
