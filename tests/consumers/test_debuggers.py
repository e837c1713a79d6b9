"""The printers of debuggers/, in the real debuggers, on the programs of debugged/.

Each program adds the numbers from 0 on to every field of its variable `maps`, with three times the
number as the value. It removes 1, 4, 7 and so on, and calls `checkpoint` at each of `ENDS`. A field's name
starts with its family, and has "set" or "strings" if it is one or has them as keys.
"""

import os
import re
import shutil
import unittest
from functools import cache
from pathlib import Path

from support import CHECKOUT, HERE, SCRATCH, attempt, compile_c, new_folder, pkg_config, prefix, repository, run
from zig_project import DEFAULT, VERSIONS, find_zig, unpacked_archive

ENDS = [0, 1, 6, 18, 45, 90, 3000]
PROGRAMS = HERE / "debugged"
PRINTERS = CHECKOUT / "debuggers/ziron_printers.py"
GDB = ["gdb", "-iex", f"source {PRINTERS}"]
UNLIMITED = ["set print elements unlimited", "set print repeats 100"]


@cache
def zig_program(version: str, *options: str) -> Path:
    program = new_folder() / "main"
    package = unpacked_archive()
    core = min(package.glob("prebuilt/*/zig_package.o"))
    modules = ["--dep", "ziron", f"-Mroot={PROGRAMS / 'main.zig'}", f"-Mziron={package / 'zig/root.zig'}"]
    run(find_zig(version), "build-exe", *options, core, *modules, f"-femit-bin={program}")
    return program


def run_gdb(command: list[str], script: list[str], *files: Path) -> str:
    path = new_folder() / "script.gdb"
    path.write_text("\n".join([f"source {PROGRAMS / 'in_gdb.py'}", *script, ""]))
    result = attempt(*command, "-nx", "-batch", "-iex", "set debuginfod enabled off", "-x", path, *files)
    output = result.stdout + result.stderr
    if result.returncode != 0 or "Python Exception" in output or "Traceback" in output:
        raise AssertionError(output[-3000:])
    return result.stdout


def run_lldb(*arguments: str | Path) -> str:
    lldb = Path(shutil.which("lldb") or max(Path("/usr/lib").glob("llvm-*/bin/lldb"))).resolve()
    # Debian 12's lldb does not find its own Python module, and takes the first Python on PATH for its own.
    modules = ":".join(map(str, lldb.parent.parent.glob("lib/python3*/dist-packages")))
    python = {"PYTHONPATH": modules, "PATH": os.defpath, "PYTHONDONTWRITEBYTECODE": "1"}
    return run(lldb, "--no-lldbinit", "--batch", *arguments, env=python)


def to_stop(number: int) -> list[str]:
    return ["break checkpoint", f"ignore 1 {number}", "run", "up"]


def shown(output: str) -> list[tuple[str, str]]:
    return re.findall(r"^@(\w+) (.*)", output, re.MULTILINE)


class DebuggerTest(unittest.TestCase):
    def check_entries(self, name: str, text: str, end: int) -> None:
        keys = [number for number in range(end) if number % 3 != 1]
        family, is_set = name.partition("_")[0], name.endswith("set")
        summary, _, body = text.partition(" = ")
        count = "1 entry" if len(keys) == 1 else f"{len(keys)} entries"
        self.assertEqual(summary, f"{family} {'set' if is_set else 'map'} of {count}", name)
        self.assertEqual(len(re.findall(r'"key \d{4}"', body)), len(keys) if "strings" in name else 0, name)

        numbers = [int(number) for number in re.findall(r"\b\d+\b(?! times)", body)]
        entries = [(key,) for key in numbers] if is_set else list(zip(numbers[::2], numbers[1::2], strict=True))
        expected = [(key,) if is_set else (key, 3 * key) for key in keys]
        self.assertTrue((entries if family == "ordered" else sorted(entries)) == expected, f"{name}: {text[:500]}")

    def check_in_gdb(self, command: list[str], program: Path, map_count: int, stops: int = len(ENDS)) -> None:
        later_stops = ["continue", "up", "python show_all()"] * (stops - 1)
        maps = shown(run_gdb(command, [*UNLIMITED, *to_stop(0), "python show_all()", *later_stops], program))
        self.assertEqual(len(maps), map_count * stops)
        for number, (name, text) in enumerate(maps):
            self.check_entries(name, text, ENDS[number // map_count])

    def check_damage_and_core_file(self, command: list[str], program: Path, map_count: int) -> None:
        core = new_folder() / "core"
        script = [*to_stop(5), f"gcore {core}", "python show_uninitialised()", "set print elements 4"]
        maps = shown(run_gdb(command, [*script, "python show_damaged()"], program))
        for _, text in maps[:map_count]:
            self.assertRegex(text, r"^<\w+ (map|set): not initialised, or damaged>$")
        self.assertGreater(sum("damaged" in text for _, text in maps[map_count:]), map_count)
        self.assertLess(max(len(text) for _, text in maps), 2000)

        maps = shown(run_gdb(command, [*UNLIMITED, "up", "python show_all()"], program, core))
        self.assertEqual(len(maps), map_count)
        for name, text in maps:
            self.check_entries(name, text, ENDS[5])


class Gdb(DebuggerTest):
    def test_zig(self) -> None:
        for build in [*((version,) for version in VERSIONS), (DEFAULT, "-fllvm")]:
            with self.subTest(build=build):
                # The last stop is the slow one, and only the core's layout bears on it.
                self.check_in_gdb(GDB, zig_program(*build), 11, len(ENDS) - (build != (DEFAULT,)))
                output = run_gdb(GDB, [*to_stop(0), "print ports", "print tree", "print dead"], zig_program(*build))
                self.assertIn('$1 = flat map of 1 entry = {["ssh"] = "22"}\n', output)
                self.assertIn("[1] = {children = flat map of 1 entry = {[2] = {children = flat map of 0", output)
                self.assertIn("$3 = <flat map: not initialised, or damaged>\n", output)
        self.check_damage_and_core_file(GDB, zig_program(DEFAULT), 11)

    def test_rust_has_the_printers_in_the_program(self) -> None:
        project, target = new_folder(), SCRATCH / "cargo-target"
        (project / "src").mkdir()
        shutil.copy(PROGRAMS / "main.rs", project / "src")
        manifest = f'[package]\nname = "debugged"\nedition = "2024"\n[dependencies]\nziron.path = "{repository()}"\n'
        (project / "Cargo.toml").write_text(manifest)
        run("cargo", "build", "--target-dir", target, cwd=project, env={"CARGO_PROFILE_DEV_DEBUG": "true"})
        command = ["rust-gdb", "-iex", f"add-auto-load-safe-path {target}"]
        self.check_in_gdb(command, target / "debug/debugged", 12)
        self.check_damage_and_core_file(command, target / "debug/debugged", 12)

    def test_c(self) -> None:
        program = compile_c(PROGRAMS / "main.c", "-g", *pkg_config("--cflags"), prefix() / "lib/libziron.a", "-pthread")
        self.check_in_gdb(GDB, program, 8)
        self.check_damage_and_core_file(GDB, program, 8)


class Lldb(DebuggerTest):
    def test_zig(self) -> None:
        names = re.findall(r"^    (\w+): ziron\.", (PROGRAMS / "main.zig").read_text(), re.MULTILINE)
        # lldb would list the padding of each large value, byte by byte.
        names.remove("incremental_large")
        look = ["up", f"frame variable {' '.join(f'maps.{name}' for name in names)}"]
        script = [f"command script import {PRINTERS}", "settings set target.max-children-count 100"]
        script += ["breakpoint set --name checkpoint", "run", *look, "frame variable ports dead"]
        script += ["continue", *look] * 5
        arguments = [word for line in script for word in ("--one-line", line)]
        output = run_lldb(*arguments, zig_program(DEFAULT, "-fllvm"))

        self.assertIn('ports = flat map of 1 entry {\n  ["ssh"] = "22"\n}', output)
        self.assertIn("dead = <flat map: not initialised, or damaged>", output)
        maps = re.findall(r" maps\.(\w+) = ([^{\n]*?)(?: {(.*?)})?$", output, re.MULTILINE | re.DOTALL)
        self.assertEqual(len(maps), 6 * len(names), output[-3000:])
        for number, (name, summary, body) in enumerate(maps):
            body = re.sub(r"\[\d+\] =", "", body) if name.endswith("set") else body
            self.check_entries(name, f"{summary} = {body}", ENDS[number // len(names)])
