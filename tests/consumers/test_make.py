"""No check passes when it was asked for something that does not exist."""

import unittest

from support import CHECKOUT, attempt, run
from zig_project import VERSIONS, ZigProject


class Mistakes(unittest.TestCase):
    def test_make_refuses_a_name_that_matches_nothing(self) -> None:
        for command, complaint in {
            "test-consumers ONLY=typo": "no test matches",
            "test-c ONLY=typo": "no test matches",
            "sanitize-address-c ONLY=typo": "no test matches",
            "lint ONLY=typo --dry-run": "ONLY does not narrow `make lint`",
            "test-rust ONLY=typo --dry-run": "ONLY does not narrow `make test-rust`",
            "cross-x86_64-macos ONLY=typo --dry-run": "ONLY does not narrow",
            "test-soak SOAK=typo": "SOAK must be",
            "fuzz FUZZ_TARGET=": "names no target",
        }.items():
            with self.subTest(command=command):
                result = attempt("make", *command.split(), cwd=CHECKOUT, env={"ONLY": ""})
                self.assertNotEqual(result.returncode, 0)
                self.assertIn(complaint, result.stderr)

    def test_zig_refuses_a_file_or_a_filter_that_matches_nothing(self) -> None:
        package = ZigProject(CHECKOUT, VERSIONS[-1], has_own_cache=True)
        message = package.refusal("test", "-Donly=typo", "-Dfilter=a typo")
        self.assertIn("tests/zig has no file typo_test.zig", message)
        self.assertIn('no test has "a typo" in its name', message)

    def test_make_test_first_says_that_it_may_install_packages(self) -> None:
        first_command = run("make", "--dry-run", "test", "MAKE=true", cwd=CHECKOUT).splitlines()[0]
        self.assertRegex(first_command, "^echo .*may install system packages")
