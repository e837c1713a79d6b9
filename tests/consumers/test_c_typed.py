"""What compilers make of the installed ziron_typed.h."""

import re
import shutil
import subprocess
import unittest
from functools import cache

from support import CHECKOUT, attempt, new_folder, pkg_config, prefix, run
from zig_project import DEFAULT

STRICT = ("-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wcast-qual", "-Werror")

PRELUDE = """
#include <ziron_typed.h>
#include <stdlib.h>
typedef struct { int x, y; } pair;
typedef struct { char tag; int number; } padded;
typedef char word[8];
ZIRON_FLAT_MAP(numbers, uint64_t, pair);
ZIRON_FLAT_MAP(twins, uint64_t, pair);
ZIRON_ORDERED_STRING_MAP(files, char *, free);
"""
USE = "void use(numbers *n, files *f, pair p) {{ (void)n, (void)f, (void)p; {}; }}"

# Each fault, with the mended code that must compile.
FAULTS = {
    "pointer as an integer key": (USE.format('numbers_get(n, "one")'), USE.format("numbers_get(n, 1)")),
    "integer as a string key": (USE.format("files_get(f, 1)"), USE.format('files_get(f, "one")')),
    "wrong pointer as a key": (USE.format("files_get(f, &p.x)"), USE.format("numbers_get(n, p.x)")),
    "wrong value": (USE.format("numbers_put(n, 1, 2)"), USE.format("numbers_put(n, 1, p)")),
    "wrong result": (USE.format("int *v = numbers_get(n, 1)"), USE.format("pair *v = numbers_get(n, 1); (void)v")),
    "wrong map": (USE.format("twins_count(n)"), USE.format("numbers_count(n)")),
    "clone with destructors": (USE.format("(void)files_clone"), USE.format("(void)numbers_clone")),
    "float key": ("ZIRON_FLAT_MAP(m, float, int);", "ZIRON_FLAT_MAP(m, int, float);"),
    "array key": ("ZIRON_FLAT_SET(m, word);", "ZIRON_FLAT_SET(m, pair);"),
    "one destructor of two": (
        "ZIRON_FLAT_MAP(m, char *, char *, free);",
        "ZIRON_FLAT_MAP(m, char *, char *, free, free);",
    ),
}

MISCOUNTED = {
    "ZIRON_FLAT_MAP(m);": "(name, K, V)",
    "ZIRON_ORDERED_CUSTOM_MAP(m, int, int, abs);": "(name, K, V, hash, equal)",
    "ZIRON_INCREMENTAL_SET(m, char *, free, free);": "(name, K)",
}

HASH = "static uint64_t hash(const char *key) { return (uint64_t)*key; }"
SOUND_EQUALS = f"""{HASH}
static bool same(const char *a, const char *b) {{ return strcmp(a, b) == 0; }}
#define SAME(a, b) (strcmp(a, b) == 0)
ZIRON_FLAT_CUSTOM_SET(by_function, const char *, hash, same);
ZIRON_FLAT_CUSTOM_SET(by_macro, const char *, hash, SAME);
"""
INT_EQUALS = f"""{HASH}
static int same(const char *a, const char *b) {{ return strcmp(a, b) == 0; }}
ZIRON_FLAT_CUSTOM_SET(by_strcmp, const char *, hash, strcmp);
ZIRON_ORDERED_CUSTOM_MAP(by_int, const char *, int, hash, same);
"""


@cache
def compilers() -> dict[str, tuple[str, ...]]:
    zig = run(CHECKOUT / "scripts/tool", "zig", DEFAULT).strip()
    return {
        "gcc": ("gcc", "-std=c99"),
        "g++": ("g++", "-std=c++17", "-xc++"),
        "zig cc": (zig, "cc", "-std=c99"),
        "zig c++": (zig, "c++", "-std=c++17", "-xc++"),
    }


def compile_text(compiler: str, code: str, *flags: str) -> subprocess.CompletedProcess[str]:
    folder = new_folder()
    (folder / "main.c").write_text(PRELUDE + code + "\n")
    return attempt(*compilers()[compiler], *flags, f"-I{prefix()}/include", "-c", "main.c", cwd=folder)


class TypedHeader(unittest.TestCase):
    def test_every_form_is_clean_on_every_compiler(self) -> None:
        """The suite leaves most calls unused. `make test-c` runs it as C."""
        folder = new_folder()
        shutil.copytree(CHECKOUT / "tests/c", folder, dirs_exist_ok=True)
        for name, compiler in compilers().items():
            with self.subTest(compiler=name):
                run(*compiler, *STRICT, *pkg_config("--cflags"), "-c", "typed_test.c", "-o", f"{name}.o", cwd=folder)
        run("g++", "g++.o", prefix() / "lib/libziron.a", "-pthread", "-o", "typed_test", cwd=folder)
        run(folder / "typed_test")

    def test_a_wrong_type_is_an_error_with_no_warning_turned_on(self) -> None:
        for compiler in ("gcc", "g++", "zig cc"):
            for name, (wrong, right) in FAULTS.items():
                with self.subTest(compiler=compiler, fault=name):
                    self.assertEqual(compile_text(compiler, right, *STRICT).stderr, "")
                    self.assertNotEqual(compile_text(compiler, wrong).returncode, 0)

    def test_a_wrong_number_of_arguments_gets_one_short_error(self) -> None:
        for compiler in ("gcc", "g++", "zig cc"):
            for code, usage in MISCOUNTED.items():
                with self.subTest(compiler=compiler, code=code):
                    errors = compile_text(compiler, code).stderr
                    self.assertEqual(errors.count("error:"), 1, errors)
                    self.assertIn(f"this macro takes {usage}", errors)

    def test_an_equal_that_returns_no_bool_gets_a_warning(self) -> None:
        """Also from a system header, which an installed one is."""
        for compiler in compilers():
            with self.subTest(compiler=compiler):
                self.assertEqual(compile_text(compiler, SOUND_EQUALS, *STRICT).stderr, "")
                result = compile_text(compiler, INT_EQUALS, f"-isystem{prefix()}/include")
                self.assertEqual(result.returncode, 0)
                warned = re.findall(r"warning: .(by_[a-z]+).*`equal` must return a bool", result.stderr)
                self.assertEqual(set(warned), {"by_strcmp", "by_int"})

    def test_padding_is_refused_where_the_compiler_can_see_it(self) -> None:
        code = "ZIRON_FLAT_SET(m, {}); m *make(void) {{ return m_create(NULL); }}"
        for compiler in ("gcc", "g++", "zig c++"):
            with self.subTest(compiler=compiler):
                self.assertEqual(compile_text(compiler, code.format("pair"), "-O2", *STRICT).stderr, "")
                self.assertIn("CUSTOM", compile_text(compiler, code.format("padded"), "-O2").stderr)
