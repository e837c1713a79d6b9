//! The general allocator as the system sees it: resident memory, mappings, limits and `fork`.
//!
//! Each test runs in a process of its own. They do not suit a sanitizer, whose own memory they would
//! measure.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

#[path = "../alloc/block.rs"]
mod block;
mod decay;
mod footprint;
mod limits;
mod memory;
mod misuse;
mod placement;
mod stats;
mod threads;

use std::io::Write;
use std::process::{Command, Output};
use std::{env, fs, thread};

const MIB: usize = 1 << 20;

/// Runs the calling test's body in a new process, which is ended if it hangs. In that process the
/// result is `None`.
fn output_alone(body: fn()) -> Option<Output> {
    const CHILD: &str = "ZIRON_TEST_ALONE";
    if env::var_os(CHILD).is_some() {
        // SAFETY: the call only sets a timer.
        unsafe { libc::alarm(240) };
        body();
        return None;
    }
    let current = thread::current();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", current.name().unwrap(), "--nocapture"])
        .env(CHILD, "1")
        .output();
    Some(output.unwrap())
}

/// As [`output_alone`], for a body that must succeed.
fn alone(body: fn()) {
    if let Some(output) = output_alone(body) {
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{}\n{errors}", output.status);
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
    }
}

/// Says so on the stream itself, which the test harness does not hide.
fn skip(what: &str, why: &str) {
    let notice = format!("SKIPPED {what}: {why}\n");
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
}

fn bytes_in(file: &str, field: &str) -> usize {
    let text = fs::read_to_string(file).unwrap();
    let value = text
        .lines()
        .find_map(|line| line.strip_prefix(field))
        .unwrap();
    value
        .trim_end_matches("kB")
        .trim()
        .parse::<usize>()
        .unwrap()
        * 1024
}

fn resident() -> usize {
    bytes_in("/proc/self/smaps_rollup", "Anonymous:")
}

/// Returns a function that says how much more is resident than now.
fn watch_resident() -> impl Fn() -> usize {
    let before = resident();
    move || resident().saturating_sub(before)
}

fn mappings() -> usize {
    fs::read_to_string("/proc/self/maps")
        .unwrap()
        .lines()
        .count()
}

#[track_caller]
fn assert_below(figure: usize, limit: usize) {
    assert!(figure < limit, "{figure} is not below {limit}");
}

/// Trims, and checks that the heap then holds nothing at all.
#[track_caller]
fn assert_nothing_leaked() {
    ziron::alloc::SmpAllocator::trim();
    let totals = ziron::alloc::SmpAllocator::check_invariants();
    assert_eq!(
        (
            totals.used_bytes,
            totals.large_bytes,
            totals.segments,
            totals.caches
        ),
        (0, 0, 0, 0)
    );
}
