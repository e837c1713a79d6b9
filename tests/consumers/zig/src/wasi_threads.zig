//! main.zig for WASI with threads, where std has no page allocator and asks the program for one.

pub const main = @import("main.zig").main;

pub const os = struct {
    pub const heap = struct {
        pub const page_allocator = @import("ziron").heap.page_allocator;
    };
};
