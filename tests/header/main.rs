//! Checks the headers against the Rust that they were generated from.
//!
//! bindgen reads the header back. Each file of a scratch copy of the crate then gets assertions
//! about its own exports, private fields included, and the compiler judges them.
#![cfg(feature = "header")]

mod bindings;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bindings::Bindings;

const MAIN: &str = include_str!("../../include/ziron.h");
const LOW_LEVEL: &str = include_str!("../../include/ziron_low_level.h");

/// What a program sees that includes ziron.h.
fn header() -> String {
    let low_level = LOW_LEVEL.replace("#include \"ziron.h\"", "");
    MAIN.replace("#include \"ziron_low_level.h\"", &low_level)
}

#[test]
fn committed_headers_are_current() {
    let generated = [
        include_str!(concat!(env!("OUT_DIR"), "/ziron.h")),
        include_str!(concat!(env!("OUT_DIR"), "/ziron_low_level.h")),
    ];
    assert!([MAIN, LOW_LEVEL] == generated, "run `make header`");
}

#[test]
fn the_maps_come_first_and_the_low_level_calls_are_apart() {
    let place = |call| MAIN.find(call).expect(call);
    assert!(place("ziron_flat_create(") < place("*ziron_smp_allocator(void)"));
    for prefix in ["ziron_table_", "ziron_index_", "ziron_directory_"] {
        assert!(LOW_LEVEL.contains(prefix) && !MAIN.contains(prefix));
    }
}

#[test]
fn symbol_list_names_the_functions_of_the_header() {
    let listed = include_str!("../../packaging/symbols.txt").lines();
    let declared = Bindings::read(&header()).arities.into_keys();
    assert_eq!(
        listed.map(String::from).collect::<BTreeSet<_>>(),
        declared.collect::<BTreeSet<_>>()
    );
}

#[test]
fn zig_package_has_the_version_of_the_crate() {
    let version = concat!(".version = \"", env!("CARGO_PKG_VERSION"), "\"");
    assert!(include_str!("../../build.zig.zon").contains(version));
}

#[test]
fn header_agrees_with_rust_and_a_wrong_one_does_not() {
    if let Err(errors) = compare_with_rust(&header()) {
        panic!("{errors}");
    }

    let wrong = header()
        .replace("message(uint32_t", "message(int32_t")
        .replace("    void *context;", "    void *spare;\n    void *context;")
        .replace("STATUS_OVERFLOW = 3", "STATUS_OVERFLOW = 33");
    let errors = compare_with_rust(&wrong).expect_err("three faults were planted");
    for culprit in ["ziron_status_message", "ziron_allocator", "STATUS_OVERFLOW"] {
        assert!(errors.contains(culprit), "{culprit} is not in:\n{errors}");
    }
}

/// Compiles the crate with assertions drawn from `header`. The error holds the compiler's output.
fn compare_with_rust(header: &str) -> Result<(), String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("header");
    let mut bindings = Bindings::read(header);
    // An earlier run may have copied files that have since moved.
    if scratch.join("src").exists() {
        fs::remove_dir_all(scratch.join("src")).unwrap();
    }

    let others = [
        "Cargo.toml",
        "Cargo.lock",
        "build.rs",
        "debuggers/ziron_printers.py",
    ]
    .map(|name| root.join(name));
    for path in files_under(&root.join("src")).into_iter().chain(others) {
        let name = path.strip_prefix(root).unwrap();
        let mut text = fs::read_to_string(&path).unwrap();
        let is_abi = name.starts_with("src/ffi") && !name.ends_with("checked.rs");
        if is_abi || name == Path::new("src/alloc/foreign.rs") {
            text += &bindings.take_assertions(&text);
        } else if name == Path::new("src/lib.rs") {
            text += &format!("mod abi {{\n{}}}\n", include_str!("same_abi.rs"));
            text += &format!("#[allow(unsafe_code)]\nmod c {{\n{}}}\n", bindings.source);
        }
        let copy = scratch.join(name);
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::write(copy, text).unwrap();
    }
    assert_eq!(bindings.untaken(), [""; 0], "declared only in the header");

    let check = Command::new(env!("CARGO"))
        .args("rustc --quiet --lib --profile check --no-default-features".split(' '))
        .args("--features capi,libc --target-dir target -- --cap-lints allow".split(' '))
        .current_dir(scratch)
        .output()
        .unwrap();
    if check.status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&check.stderr).into_owned())
    }
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files_under(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}
