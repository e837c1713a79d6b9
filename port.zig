//! Swaps a Zig program's maps between std's and ziron's. Run it with `zig run port.zig -- --help`.

const System = @import("packaging/zig/System.zig");

pub const main = System.Main(@import("packaging/zig/port/command.zig").run).main;
