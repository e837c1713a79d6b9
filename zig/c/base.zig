//! The types of ziron.h that every part of the package uses.

pub const ziron_status = c_uint;
pub const ZIRON_STATUS_OK: ziron_status = 0;

pub const ziron_allocator_vtable = extern struct {
    alloc: ?*const fn (context: ?*anyopaque, size: usize, alignment: usize) callconv(.c) ?*anyopaque,
    resize: ?*const fn (
        context: ?*anyopaque,
        block: ?*anyopaque,
        size: usize,
        alignment: usize,
        new_size: usize,
    ) callconv(.c) bool,
    remap: ?*const fn (
        context: ?*anyopaque,
        block: ?*anyopaque,
        size: usize,
        alignment: usize,
        new_size: usize,
    ) callconv(.c) ?*anyopaque,
    free: ?*const fn (context: ?*anyopaque, block: ?*anyopaque, size: usize, alignment: usize) callconv(.c) void,
};

pub const ziron_allocator = extern struct {
    context: ?*anyopaque,
    vtable: *const ziron_allocator_vtable,
};
