//! The steps that test the package. Tests are found by where they lie.

const std = @import("std");
const Core = @import("Core.zig");
const host = @import("host.zig");
const Build = std.Build;

pub fn addSteps(b: *Build, core: Core, ziron: *Build.Module, library: *Build.Step.Compile) void {
    const only = b.option([]const u8, "only", "Run one test file: NAME for NAME_test.zig or NAME_test.c");
    const filters = b.option([]const []const u8, "filter", "Run the Zig tests whose names contain this") orelse &.{};
    const link_libc = b.option(bool, "libc", "Link the Zig tests with libc, which the test of fork needs");
    const strip = b.option(bool, "strip", "Leave debug information out of the tests");
    const programs: Programs = .{ .b = b, .ziron = ziron, .library = library, .link_libc = link_libc, .strip = strip };

    var checked = programs;
    checked.ziron = b.createModule(.{
        .root_source_file = ziron.root_source_file,
        .target = ziron.resolved_target,
        .optimize = ziron.optimize,
    });
    core.get(.checked).bind(checked.ziron);

    const zig_step = b.step("test", "Run tests/zig/*_test.zig");
    const zig_tests = select(b, zig_step, "tests/zig", "_test.zig", only);
    for (zig_tests) |path| {
        const module = (if (std.mem.endsWith(u8, path, "_model_test.zig")) checked else programs).zig(b.path(path));
        addRun(b, zig_step, b.addTest(.{ .name = std.fs.path.stem(path), .root_module = module, .filters = filters }));
    }

    const c_step = b.step("test-c", "Run tests/c/*_test.c, but for those that need Linux elsewhere");
    const c_tests = select(b, c_step, "tests/c", "_test.c", only);
    for (c_tests) |path| {
        if (suitsSystem(b, path, core.target)) {
            addRun(b, c_step, programs.c(std.fs.path.stem(path), path));
        } else if (only != null) {
            c_step.dependOn(&b.addFail(b.fmt("{s} needs Linux", .{path})).step);
        }
    }

    const link_step = b.step("test-link", "Link and install a Zig and a C program, for a target that cannot run here");
    if (core.target.os.tag == .freestanding) {
        const module = programs.zig(b.path("tests/consumers/zig/src/freestanding.zig"));
        module.linkLibrary(library);
        install(b, link_step, b.addExecutable(.{ .name = "freestanding-consumer", .root_module = module }));
    } else {
        const module = programs.zig(b.path("tests/consumers/zig/src/main.zig"));
        install(b, link_step, b.addExecutable(.{ .name = "zig-consumer", .root_module = module }));
        install(b, link_step, programs.c("c-consumer", "tests/consumers/zig/src/main.c"));
    }

    const install_step = b.step("install-tests", "Install the Zig tests as one program, and the C tests");
    if (zig_tests.len != 0) {
        const module = programs.together(zig_tests);
        install(b, install_step, b.addTest(.{ .name = "zig_tests", .root_module = module, .filters = filters }));
    }
    for (c_tests) |path| {
        if (!suitsSystem(b, path, core.target) or isMarked(b, path, "Native only")) continue;
        install(b, install_step, programs.c(std.fs.path.stem(path), path));
    }
    if (install_step.dependencies.items.len == 0) install_step.dependOn(&b.addFail("no test matches").step);

    for (filters) |filter| if (!isInAnyTestName(b, zig_tests, filter)) {
        const failure = b.addFail(b.fmt("no test has \"{s}\" in its name", .{filter}));
        zig_step.dependOn(&failure.step);
        install_step.dependOn(&failure.step);
    };
}

const Programs = struct {
    b: *Build,
    ziron: *Build.Module,
    library: *Build.Step.Compile,
    link_libc: ?bool,
    strip: ?bool,

    fn zig(programs: Programs, root: Build.LazyPath) *Build.Module {
        return programs.b.createModule(.{
            .root_source_file = root,
            .target = programs.ziron.resolved_target,
            .optimize = programs.ziron.optimize,
            .link_libc = programs.link_libc,
            .strip = programs.strip,
            .imports = &.{.{ .name = "ziron", .module = programs.ziron }},
        });
    }

    /// All of these test files on the core as it ships. As one module they compile std but once.
    fn together(programs: Programs, paths: []const []const u8) *Build.Module {
        const b = programs.b;
        var imports: []const u8 = "";
        for (paths) |path| imports = b.fmt("{s}_ = @import(\"{s}\");\n", .{ imports, std.fs.path.basename(path) });
        const files = b.addWriteFiles();
        _ = files.addCopyDirectory(b.path("tests/zig"), "", .{});
        const module = programs.zig(files.add("all.zig", b.fmt("comptime {{\n{s}}}\n", .{imports})));

        const core_checks = b.addOptions();
        core_checks.addOption(bool, "present", false);
        module.addOptions("core_checks.zig", core_checks);
        return module;
    }

    fn c(programs: Programs, name: []const u8, path: []const u8) *Build.Step.Compile {
        const b = programs.b;
        const ziron = programs.ziron;
        const module = b.createModule(.{
            .target = ziron.resolved_target,
            .optimize = ziron.optimize,
            .strip = programs.strip,
            .sanitize_c = .off,
        });
        module.addCSourceFile(.{ .file = b.path(path), .flags = &.{"-UNDEBUG"} });
        module.linkLibrary(programs.library);
        return b.addExecutable(.{ .name = name, .root_module = module });
    }
};

fn read(b: *Build, path: []const u8) []const u8 {
    return host.package(b).read(path) catch |err| std.debug.panic("cannot read {s}: {t}", .{ path, err });
}

fn contains(text: []const u8, part: []const u8) bool {
    return std.mem.indexOf(u8, text, part) != null;
}

/// A C test says in its first line if it is "Linux only", or "Native only" and so not for an emulator.
fn isMarked(b: *Build, path: []const u8, mark: []const u8) bool {
    return contains(std.mem.sliceTo(read(b, path), '\n'), mark);
}

fn suitsSystem(b: *Build, path: []const u8, target: std.Target) bool {
    return target.os.tag == .linux or !isMarked(b, path, "Linux only");
}

/// Zig passes a run in which a filter left no test.
fn isInAnyTestName(b: *Build, paths: []const []const u8, filter: []const u8) bool {
    for (paths) |path| {
        var after_each = std.mem.splitSequence(u8, read(b, path), "test \"");
        _ = after_each.first();
        while (after_each.next()) |rest| {
            const name = b.fmt("{s}.test.{s}", .{ std.fs.path.stem(path), std.mem.sliceTo(rest, '\n') });
            if (contains(name, filter)) return true;
        }
    }
    return false;
}

fn install(b: *Build, step: *Build.Step, program: *Build.Step.Compile) void {
    step.dependOn(&b.addInstallArtifact(program, .{}).step);
}

fn addRun(b: *Build, step: *Build.Step, program: *Build.Step.Compile) void {
    const run = b.addRunArtifact(program);
    // A test that this machine cannot run is a failure, not a skip.
    run.skip_foreign_checks = false;
    step.dependOn(&run.step);
}

/// The test files that `step` is to run. The step fails if there are none.
fn select(b: *Build, step: *Build.Step, folder: []const u8, suffix: []const u8, only: ?[]const u8) []const []const u8 {
    host.configureEveryTime(b);
    const ending = if (only) |name| b.fmt("{s}{s}", .{ name, suffix }) else suffix;
    const paths = host.filesUnder(b, folder, ending);
    if (only == null and paths.len != 0) return paths;
    for (paths, 0..) |path, i| {
        if (std.mem.eql(u8, std.fs.path.basename(path), ending)) return paths[i..][0..1];
    }
    step.dependOn(&b.addFail(b.fmt("{s} has no file {s}{s}", .{ folder, only orelse "*", suffix })).step);
    return &.{};
}
