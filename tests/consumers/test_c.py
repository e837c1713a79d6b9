"""C and Python programs that use the installed library."""

import ctypes
import shutil
import unittest
from collections import Counter
from pathlib import Path

import support
from support import CHECKOUT, COMMONEST, HERE, TEXT, pkg_config, prefix, run

EXAMPLE = CHECKOUT / "examples/count_identifiers.c"
SONAME = "libziron.so.0"


class CConsumer(unittest.TestCase):
    def check_program(self, program: Path, *, shared: bool) -> None:
        self.assertIn(COMMONEST, run(program, TEXT))
        self.assertEqual(f"[{SONAME}]" in run("readelf", "--dynamic", program), shared)
        if not shared:
            symbols = run("nm", "-j", program).split()
            self.assertIn("ziron_status_message", symbols)
            self.assertNotIn("ziron_incremental_create", symbols, "the link kept unused code")

    def test_pkg_config_shared(self) -> None:
        self.check_program(support.compile_c_shared(EXAMPLE), shared=True)

    def test_pkg_config_static(self) -> None:
        flags = pkg_config("--static", "--cflags", "--libs")
        self.check_program(support.compile_c(EXAMPLE, "-static", *flags), shared=False)

    def test_cmake_with_an_installation_that_was_moved(self) -> None:
        moved = shutil.copytree(prefix(), support.new_folder() / "moved here", symlinks=True)
        project = support.new_project("cmake")
        shutil.copy(EXAMPLE, project)
        run("cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={moved}", cwd=project)
        commands = run("cmake", "--build", "out", "--verbose", cwd=project)
        self.assertNotIn(str(prefix()), commands)
        self.check_program(project / "out/shared", shared=True)
        self.check_program(project / "out/static", shared=False)

    def test_cmake_from_source(self) -> None:
        project = support.new_project("cmake")
        shutil.copy(EXAMPLE, project)
        out, source = project / "out here", support.repository()
        commit = run("git", "rev-parse", "HEAD", cwd=source).strip()
        fetched = [f"-DREPOSITORY={source}", f"-DCOMMIT={commit}"]
        subdirectory = ["-DREPOSITORY=", f"-DFOLDER={out}/_deps/ziron-src"]
        for options in (fetched, subdirectory):
            run("cmake", "-B", out, *options, cwd=project)
            run("cmake", "--build", out)
            for name in ("shared", "static"):
                self.check_program(out / name, shared=name == "shared")
                (out / name).unlink()
        exported = run("nm", "-Dj", "--defined-only", out / "_deps/ziron-build" / SONAME).split()
        self.assertCountEqual(exported, (CHECKOUT / "packaging/symbols.txt").read_text().split())

    def test_beside_another_rust_staticlib_in_both_orders(self) -> None:
        theirs, ours = support.new_folder() / "libneighbour.a", prefix() / "lib/libziron.a"
        run("rustc", "--edition=2024", "--crate-type=staticlib", HERE / "neighbour/lib.rs", "-o", theirs)
        for order in ((ours, theirs), (theirs, ours)):
            flags = [*pkg_config("--cflags"), *map(str, order), "-pthread", "-ldl"]
            run(support.compile_c(HERE / "neighbour/main.c", *flags))

    def test_uninstall_removes_every_file(self) -> None:
        stage = support.new_folder()
        run("make", "install", f"DESTDIR={stage}", "LIBDIR=/usr/lib64", cwd=CHECKOUT)
        self.assertTrue((stage / "usr/lib64" / SONAME).is_file())
        self.assertTrue((stage / "usr/local/share/ziron/ziron_printers.py").is_file())
        run("make", "uninstall", f"DESTDIR={stage}", "LIBDIR=/usr/lib64", cwd=CHECKOUT)
        self.assertEqual([path for path in stage.rglob("*") if not path.is_dir()], [])

    def test_a_relative_prefix_is_refused(self) -> None:
        result = support.attempt("make", "install", "PREFIX=build/relative", cwd=CHECKOUT)
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("must be absolute", result.stderr)


class MapOptions(ctypes.Structure):
    _fields_ = (
        ("struct_size", ctypes.c_size_t),
        ("key_kind", ctypes.c_uint32),
        ("key_size", ctypes.c_size_t),
        ("key_alignment", ctypes.c_size_t),
        ("value_size", ctypes.c_size_t),
        ("value_alignment", ctypes.c_size_t),
        ("capacity", ctypes.c_size_t),
        ("seed", ctypes.c_uint64),
        ("allocator", ctypes.c_void_p),
        ("hash", ctypes.c_void_p),
        ("equal", ctypes.c_void_p),
        ("context", ctypes.c_void_p),
    )


class Entry(ctypes.Structure):
    _fields_ = (("key", ctypes.c_void_p), ("value", ctypes.POINTER(ctypes.c_uint64)))


class PythonConsumer(unittest.TestCase):
    KEY_U64 = 2

    def setUp(self) -> None:
        self.ziron = ctypes.CDLL(str(prefix() / "lib" / SONAME))

    def test_version_is_that_of_pkg_config(self) -> None:
        self.ziron.ziron_version.restype = ctypes.c_char_p
        self.assertEqual([self.ziron.ziron_version().decode()], pkg_config("--modversion"))

    def test_counts_as_python_does(self) -> None:
        ziron, at = self.ziron, ctypes.byref
        options = MapOptions(ctypes.sizeof(MapOptions), self.KEY_U64, value_size=8)
        counts, entry, inserted = ctypes.c_void_p(), Entry(), ctypes.c_bool()
        self.assertEqual(ziron.ziron_flat_create(at(options), at(counts)), 0)

        residues = [number**2 % 10_000 for number in range(20_000)]
        for residue in residues:
            key = at(ctypes.c_uint64(residue))
            self.assertEqual(ziron.ziron_flat_get_or_put(counts, key, at(entry), at(inserted)), 0)
            entry.value[0] = 1 if inserted else entry.value[0] + 1

        found = {
            number: entry.value[0]
            for number in range(10_000)
            if ziron.ziron_flat_get(counts, at(ctypes.c_uint64(number)), at(entry)) == 0
        }
        self.assertEqual(found, Counter(residues))
        self.assertEqual(ziron.ziron_flat_destroy(counts), 0)
