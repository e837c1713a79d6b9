//! Soaks one Rust or C map: `soak-maps MAP churn|size|cap [--quick]`.

mod c_maps;
mod parts;
mod rust_maps;
mod subject;

use std::process::ExitCode;

use c_maps::CMap;
use parts::{FULL, QUICK, Soak};
use rust_maps::Pair;
use subject::{Counted, Subject};
use ziron::alloc::{Allocator, CountingAllocator, Global};
use ziron::ffi::maps::{Flat, Incremental, Ordered};
use ziron::raw::{HashedTable, RawTable};
use ziron::{ArrayHashMap, ExHashMap, HashTable, IncrementalMap};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (name, part, scale) = match arguments.as_slice() {
        [name, part] => (name, part, FULL),
        [name, part, flag] if flag == "--quick" => (name, part, QUICK),
        _ => return refuse("usage: MAP churn|size|cap [--quick]"),
    };
    let meters = [(); 2].map(|()| CountingAllocator::new(Global));
    let soaks = meters.each_ref().map(|meter| {
        let map = named(name, meter)?;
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

fn named<'a>(name: &str, memory: &'a impl Allocator) -> Option<Box<dyn Subject + 'a>> {
    Some(match name {
        "raw-table" => Box::new(RawTable::<Pair, _>::new_in(memory)),
        "hashed-table" => Box::new(HashedTable::<Pair, u32, _>::new_in(memory)),
        "hash-table" => Box::new(HashTable::<Pair, _>::new_in(memory)),
        "ex-hash-map" => Box::new(ExHashMap::new(memory, Counted)),
        "array-hash-map" => Box::new(ArrayHashMap::new(memory, Counted)),
        "incremental-map" => Box::new(IncrementalMap::new(memory, Counted)),
        "c-flat" => Box::new(CMap::<Flat>::new(memory)),
        "c-ordered" => Box::new(CMap::<Ordered>::new(memory)),
        "c-incremental" => Box::new(CMap::<Incremental>::new(memory)),
        _ => return None,
    })
}

fn refuse(message: &str) -> ExitCode {
    eprintln!("{message}");
    ExitCode::FAILURE
}
