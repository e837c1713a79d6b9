//! Names each suite that this `cargo test` leaves out, as an ignored test. `--ignored` runs them.

use std::process::Command;

fn cargo_test(arguments: &[&str]) {
    let status = Command::new(env!("CARGO"))
        .arg("test")
        .args(arguments)
        .status();
    assert!(status.expect("cargo starts").success());
}

#[test]
#[ignore = "run `cargo test --features serde --test fronts`"]
fn the_maps_against_their_peers() {
    cargo_test(&["--features=serde", "--test=fronts"]);
}

#[cfg(not(feature = "capi"))]
#[test]
#[ignore = "run `cargo test --features capi`"]
fn the_c_api() {
    cargo_test(&["--features=capi"]);
}

#[cfg(not(feature = "header"))]
#[test]
#[ignore = "run `cargo test --features header --test header`, which needs libclang"]
fn the_c_headers() {
    cargo_test(&["--features=header", "--test=header"]);
}

#[cfg(not(all(feature = "serde", feature = "allocator-api2")))]
#[test]
#[ignore = "run `cargo test --features serde,allocator-api2`"]
fn serde_and_allocator_api2() {
    cargo_test(&["--features=serde,allocator-api2"]);
}
