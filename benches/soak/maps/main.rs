//! Soaks one Rust or C map: `soak-maps MAP churn|size|cap [--quick]`.

mod c_maps;
mod parts;
mod subjects;

use std::process::ExitCode;

use parts::{FULL, QUICK, Soak};
use ziron::alloc::{CountingAllocator, Global};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (name, part, scale) = match arguments.as_slice() {
        [name, part] => (name, part, FULL),
        [name, part, flag] if flag == "--quick" => (name, part, QUICK),
        _ => return refuse("usage: MAP churn|size|cap [--quick]"),
    };
    let meters = [(); 2].map(|()| CountingAllocator::new(Global));
    let soaks = meters.each_ref().map(|meter| {
        let map = subjects::named(name, meter)?;
        Some(Soak { map, meter, scale })
    });
    let [Some(mut soak), Some(twin)] = soaks else {
        return refuse(&format!("no map '{name}'"));
    };
    let (figures, within_bounds) = match part.as_str() {
        "churn" => soak.churn(twin, name.contains("incremental")),
        "size" => soak.size(),
        "cap" => soak.cap(),
        _ => return refuse(&format!("no part '{part}'")),
    };
    drop(soak);
    assert_eq!(meters[0].live_bytes(), 0, "the map leaked");
    let verdict = if within_bounds { "ok" } else { "OUT OF BOUNDS" };
    println!("{name:<16}{part:<6}{figures}: {verdict}");
    ExitCode::from(u8::from(!within_bounds))
}

fn refuse(message: &str) -> ExitCode {
    eprintln!("{message}");
    ExitCode::FAILURE
}
