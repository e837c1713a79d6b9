//! Grows one map of `u64` pairs from nothing: `SUBJECT speed|latency|moved SIZE [PERCENTILE...]`.
//!
//! Each trial is a process of its own, so that every map pays for fresh pages.

mod trial;

use std::error::Error;

use harness::Cell;
use harness::meter::Meter;
use trial::{Flat, Griddle, Hashbrown, Incremental, Subject};

#[global_allocator]
static METER: Meter = Meter;

const USAGE: &str = "usage: SUBJECT speed|latency|moved SIZE [PERCENTILE...]";

fn run<M: Subject>(cell: Cell, trial: &str, percentiles: &[String]) -> Result<(), &'static str> {
    match trial {
        "speed" => drop(trial::speed::<M>(cell)),
        "latency" => trial::latency::<M>(cell, percentiles),
        _ => return Err(USAGE),
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [subject, trial, size, percentiles @ ..] = arguments.as_slice() else {
        return Err(USAGE.into());
    };
    let cell = Cell {
        suite: "incremental",
        case: "u64",
        size: size.parse()?,
        subject,
    };
    match (subject.as_str(), trial.as_str()) {
        ("ziron", "speed") => trial::cursor(cell, &trial::speed(cell)),
        ("ziron", "moved") => cell.print(
            "moved",
            &[("entries", trial::most_moved(cell.size as u64) as f64)],
        ),
        ("ziron", _) => run::<Incremental>(cell, trial, percentiles)?,
        ("ziron-flat", _) => run::<Flat>(cell, trial, percentiles)?,
        ("hashbrown", _) => run::<Hashbrown>(cell, trial, percentiles)?,
        ("griddle", _) => run::<Griddle>(cell, trial, percentiles)?,
        _ => return Err(USAGE.into()),
    }
    Ok(())
}
