//! Runs a whole program and prints its row: `CASE SUBJECT PRELOAD COMMAND...`. `PRELOAD` may be empty.
//!
//! The driver cannot do this itself, because a child's peak memory starts at its parent's.
#![allow(unsafe_code)]

use std::hash::{DefaultHasher, Hasher};
use std::process::Command;
use std::time::Instant;

use harness::Cell;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [case, subject, preload, program, rest @ ..] = arguments.as_slice() else {
        panic!("usage: CASE SUBJECT PRELOAD COMMAND...");
    };
    let start = Instant::now();
    let output = Command::new(program)
        .args(rest)
        .env("LD_PRELOAD", preload)
        .output()
        .unwrap();
    let nanoseconds = start.elapsed().as_nanos() as f64;
    // The loader only warns of a library that it cannot preload.
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && errors.is_empty() && !output.stdout.is_empty(),
        "{}\n{errors}",
        output.status
    );

    // SAFETY: zeroes are a valid `rusage`, which the call fills.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let mut hasher = DefaultHasher::new();
    hasher.write(&output.stdout);
    let cell = Cell {
        suite: "programs",
        case,
        size: 1,
        subject,
    };
    let (peak, answer) = (
        usage.ru_maxrss as f64 * 1024.0,
        f64::from(hasher.finish() as u32),
    );
    cell.print(
        "run",
        &[("ns", nanoseconds), ("peak", peak), ("answer", answer)],
    );
}
