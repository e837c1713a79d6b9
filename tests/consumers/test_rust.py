"""Rust programs that take the crate as it would be published, and from a git URL."""

import unittest

from support import COMMONEST, SCRATCH, TEXT, new_folder, new_project, repository, run

TARGET = SCRATCH / "cargo-target"
MANIFEST = """
[package]
name = "consumer"
edition = "2024"

[dependencies]
ziron = {{ {source} }}
"""


class RustConsumer(unittest.TestCase):
    def check(self, source: str) -> None:
        project = new_project("rust")
        (project / "Cargo.toml").write_text(MANIFEST.format(source=source))
        output = run("cargo", "run", "--target-dir", TARGET, "--", TEXT, cwd=project)
        self.assertIn(COMMONEST, output)
        self.assertNotIn("bindgen", (project / "Cargo.lock").read_text())

    def test_from_cargo_package(self) -> None:
        run("cargo", "package", "--no-verify", "--target-dir", TARGET, cwd=repository())
        (crate,) = (TARGET / "package").glob("*.crate")
        unpacked = new_folder()
        run("tar", "--extract", "--strip-components=1", "--file", crate, cwd=unpacked)
        self.check(f'path = "{unpacked}"')

    def test_from_a_git_url(self) -> None:
        self.check(f'git = "{repository().as_uri()}"')

    def test_without_std(self) -> None:
        project = new_project("rust_no_std")
        source = f'path = "{repository()}", default-features = false, features = ["alloc"]'
        (project / "Cargo.toml").write_text(MANIFEST.format(source=source))
        run("cargo", "check", "--target-dir", TARGET, cwd=project)
