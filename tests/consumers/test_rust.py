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
SWAPPED = """
[package]
name = "consumer"
edition = "2024"

[features]
# Never turned on, but Cargo checks that they exist.
unused = [{unused}]

[dependencies]
{peer} = {{ {source}, default-features = false, features = {features} }}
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

    def swap(self, peer: str, features: list[str], unused: list[str], root: str) -> None:
        """Runs a program that was written for a peer, with ziron named in the peer's place."""
        project = new_project("rust_swapped")
        manifest = SWAPPED.format(
            peer=peer,
            source=f'package = "ziron", version = "0.1", path = "{repository()}"',
            features=features,
            unused=", ".join(f'"{peer}/{feature}"' for feature in unused),
        )
        (project / "Cargo.toml").write_text(manifest)
        (project / "src/main.rs").write_text(root)
        output = run("cargo", "run", "--target-dir", TARGET, "--", TEXT, cwd=project)
        self.assertIn(COMMONEST, output)
        self.assertNotIn(f'name = "{peer}"', (project / "Cargo.lock").read_text())

    def test_in_place_of_hashbrown(self) -> None:
        features = ["default-hasher", "inline-more", "equivalent", "ahash", "raw-entry"]
        unused = ["allocator-api2", "nightly", "rayon", "serde"]
        root = "mod by_equivalent; mod on_hashbrown; fn main() { by_equivalent::main(); on_hashbrown::main(); }"
        self.swap("hashbrown", features, unused, root)

    def test_in_place_of_indexmap_and_hashbrown_at_once(self) -> None:
        root = """
            extern crate indexmap as hashbrown;
            mod on_hashbrown;
            mod on_indexmap;
            fn main() { on_hashbrown::main(); on_indexmap::main(); }
        """
        self.swap("indexmap", ["alloc"], ["rayon", "serde", "std"], root)

    def test_without_std(self) -> None:
        project = new_project("rust_no_std")
        source = f'path = "{repository()}", default-features = false, features = ["alloc"]'
        (project / "Cargo.toml").write_text(MANIFEST.format(source=source))
        run("cargo", "check", "--target-dir", TARGET, cwd=project)
