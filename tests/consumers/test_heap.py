"""The installed heap in whole processes: as `malloc`, in a plugin, under limits and under checkers."""

import random
import sys
import unittest
from functools import cache
from pathlib import Path

import support
from support import CHECKOUT, HERE, attempt, prefix, run

FAMILY = "malloc free calloc realloc reallocarray posix_memalign aligned_alloc memalign valloc pvalloc"


def preload() -> dict[str, str]:
    return {"LD_PRELOAD": str(prefix() / "lib/libziron-malloc.so")}


def compile_c(source: Path, *flags: str | Path) -> Path:
    """With none of the compiler's own knowledge of `malloc`, which would remove calls."""
    program = support.new_folder() / source.stem
    includes = [f"-I{CHECKOUT}/tests/c", f"-I{prefix()}/include"]
    run("cc", "-std=c11", "-w", "-fno-builtin", *includes, source, *flags, "-pthread", "-ldl", "-o", program)
    return program


@cache
def one_map(*flags: str) -> Path:
    return compile_c(HERE / "heap/one_map.c", prefix() / "lib/libziron.a", *flags)


class Preloaded(unittest.TestCase):
    def output(self, *command: str | Path, cwd: Path = support.SCRATCH) -> str:
        """The loader only warns of a library that it cannot preload, so warnings are errors."""
        result = attempt(*command, cwd=cwd, env={**preload(), "PYTHONMALLOC": "malloc"})
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return result.stdout

    def check_same_output(self, *command: str | Path, cwd: Path = support.SCRATCH) -> None:
        expected = run(*command, cwd=cwd)
        self.assertTrue(expected and self.output(*command, cwd=cwd) == expected)

    def test_it_exports_the_whole_family_and_nothing_else(self) -> None:
        names = run("nm", "-Dj", "--defined-only", preload()["LD_PRELOAD"]).split()
        self.assertCountEqual(
            names, [*FAMILY.split(), "malloc_usable_size", "malloc_trim", "mallinfo2", "malloc_stats"]
        )

    def test_the_rules_of_c(self) -> None:
        self.output(compile_c(CHECKOUT / "tests/c/malloc_test.c", "-DPRELOADED"))

    def test_glibcs_other_calls_and_moments(self) -> None:
        self.output(compile_c(HERE / "heap/replaced.c"))

    def test_malloc_stats_prints_the_four_figures(self) -> None:
        script = "import ctypes; block = bytes(50 << 20); ctypes.CDLL(None).malloc_stats()"
        lines = attempt(sys.executable, "-c", script, env=preload()).stderr.splitlines()
        figures = {name.strip(): int(value) for name, value in (line.split("=") for line in lines)}
        self.assertEqual(list(figures), ["in use bytes", "cached bytes", "free resident bytes", "mapped bytes"])
        self.assertTrue(50 << 20 < figures["in use bytes"] < figures["mapped bytes"] < 100 << 20, figures)

    def test_a_compiler(self) -> None:
        source = CHECKOUT / "examples/count_identifiers.c"
        self.check_same_output("cc", "-O2", "-S", "-o", "-", f"-I{prefix()}/include", source)

    def test_git(self) -> None:
        self.check_same_output("git", "log", "--patch", "--stat", cwd=support.repository())
        self.check_same_output("git", "grep", "--threads=4", "-n", "unsafe", cwd=support.repository())

    def test_a_threaded_sort(self) -> None:
        lines, rng = support.new_folder() / "lines", random.Random(1)
        lines.write_text("".join(f"{rng.getrandbits(60):x}\n" for _ in range(300_000)))
        self.check_same_output("env", "LC_ALL=C", "sort", "--parallel=4", lines)

    def test_python_with_threads_and_processes(self) -> None:
        self.check_same_output(sys.executable, HERE / "heap/workers.py")

    def test_huge_pages_can_be_declined(self) -> None:
        if not Path("/sys/kernel/mm/transparent_hugepage").exists():
            self.skipTest("this kernel has no huge pages to decline")
        script = "block = b'x' * (40 << 20); print(open('/proc/self/smaps').read().count(' hg'))"
        self.assertEqual(self.output(sys.executable, "-c", script), "1\n")
        self.assertEqual(self.output("env", "ZIRON_HUGE_PAGES=0", sys.executable, "-c", script), "0\n")


class DefaultMap(unittest.TestCase):
    def test_it_needs_few_addresses(self) -> None:
        run(one_map(), "limited")

    def test_it_makes_only_the_system_calls_of_malloc(self) -> None:
        run(one_map(), "sandboxed")

    def test_a_plugin_leaves_nothing_behind(self) -> None:
        pages = run(compile_c(HERE / "heap/plugin_host.c"), one_map("-shared", "-fPIC")).split()
        self.assertLess(max(map(int, pages)), 100, pages)

    def test_the_optimised_heap_notices_a_second_free(self) -> None:
        self.assertIn("freed twice", attempt(one_map(), "twice").stderr)

    def check_findings(self, *command: str | Path, leak: str, stale: str, overrun: str) -> None:
        run(*command)
        self.assertIn(leak, attempt(*command, "leak").stderr)
        self.assertIn(stale, attempt(*command, "stale").stderr)
        self.assertIn(overrun, attempt(*command, "overrun").stderr)

    def test_the_sanitizers_see_its_blocks(self) -> None:
        # An older AddressSanitizer may collide with a program that the kernel places at random.
        program = one_map("-fsanitize=address", "-no-pie")
        self.check_findings(program, leak="Direct leak", stale="heap-use-after-free", overrun="heap-buffer-overflow")

    def test_valgrind_sees_its_blocks(self) -> None:
        run(CHECKOUT / "scripts/tool", "debian", "valgrind")
        valgrind = ["valgrind", "--quiet", "--leak-check=full", "--error-exitcode=1"]
        self.check_findings(
            *valgrind, one_map(), leak="definitely lost", stale="Invalid read", overrun="bytes after a block"
        )
