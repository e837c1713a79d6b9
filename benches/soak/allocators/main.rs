//! Five minutes of mixed threads on `SmpAllocator`. Memory must stay level, speed must hold, and
//! nothing may be left at the end. `--quick` takes a few seconds, and does not judge speed.
//!
//! A shared machine's speed drifts by more than the bound within minutes. So the last tenth of one
//! process runs by turns with the second tenth of a younger twin, and those two are compared.

mod block;
mod load;
mod subject;

use std::env;
use std::process::ExitCode;
use std::time::Duration;

use subject::{SLICES_PER_TENTH, Subject, Tally};

const MOST_SLOWDOWN: f64 = 1.15;

fn main() -> ExitCode {
    match env::args().nth(1).as_deref() {
        None => soak(false),
        Some("--quick") => soak(true),
        Some(subject::FLAG) => {
            subject::serve();
            ExitCode::SUCCESS
        }
        Some(_) => {
            eprintln!("usage: soak-allocators [--quick]");
            ExitCode::from(2)
        }
    }
}

fn soak(quick: bool) -> ExitCode {
    let tenth = Duration::from_millis(if quick { 200 } else { 30_000 });
    let slice = tenth / SLICES_PER_TENTH as u32;

    let mut old = Subject::start(slice);
    let earlier = [(); 9].map(|()| old.run_tenth());
    let mut twin = Subject::start(slice);
    twin.run_tenth();
    let (mut last, mut second) = (Tally::default(), Tally::default());
    for _ in 0..SLICES_PER_TENTH {
        old.run_slice(&mut last);
        twin.run_slice(&mut second);
    }
    let lost = old.finish() + twin.finish();

    let tenths = || earlier.iter().chain([&last]);
    let slowdown = last.ns_per_step() / second.ns_per_step();
    let (early_bytes, late_bytes) = (earlier[1].mean_resident_bytes(), last.mean_resident_bytes());
    println!(
        "allocators: {} steps; {} -> {} MiB; {lost} bytes lost",
        tenths().map(|tenth| tenth.steps).sum::<u64>(),
        early_bytes >> 20,
        late_bytes >> 20,
    );
    if !quick {
        let times: Vec<_> = tenths().map(Tally::ns_per_step).collect();
        println!("allocators: ns per step in each tenth: {times:.1?}");
        println!("allocators: the last takes {slowdown:.2}x the time of the twin's second");
    }
    // The quick form's second tenth comes before the heap has settled.
    let most_bytes = if quick {
        256 << 20
    } else {
        early_bytes + early_bytes / 7
    };
    let faults = [
        (last.steps == 0, "no work was done"),
        (lost > 0, "memory leaked"),
        (late_bytes > most_bytes, "memory is not level"),
        (!quick && slowdown > MOST_SLOWDOWN, "it slowed down"),
    ];
    let mut verdict = ExitCode::SUCCESS;
    for (_, fault) in faults.iter().filter(|(found, _)| *found) {
        eprintln!("allocators: {fault}");
        verdict = ExitCode::FAILURE;
    }
    verdict
}
