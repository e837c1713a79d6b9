//! Starts and joins the general allocator's background thread for the core, which has no threads of its own.

const builtin = @import("builtin");
const std = @import("std");
const posix = std.posix;

/// Without libc, std can start a thread only in a program whose start-up code was Zig's.
pub const is_possible = builtin.os.tag == .linux and !builtin.single_threaded and
    (builtin.link_libc or builtin.output_mode == .Exe);

const Run = *const fn () callconv(.c) void;

/// The core makes one call at a time, and joins each thread before it spawns the next.
var thread: std.Thread = undefined;

/// Runs `run` on a new thread that blocks the program's signals, and says whether it could.
pub fn spawn(run: Run) callconv(.c) bool {
    // A thread inherits its creator's mask.
    var before: posix.sigset_t = undefined;
    posix.sigprocmask(posix.SIG.BLOCK, &posix.sigfillset(), &before);
    defer posix.sigprocmask(posix.SIG.SETMASK, &before, null);
    thread = std.Thread.spawn(.{}, enter, .{run}) catch return false;
    return true;
}

/// Waits until that thread has ended.
pub fn join() callconv(.c) void {
    thread.join();
}

fn enter(run: Run) void {
    run();
}
