//! One turn of one allocator at one workload: `WORKLOAD SIZE THREADS SUBJECT ZIG_SOURCES`.
//!
//! Each turn is a process of its own, so that no subject inherits another's heap.
#![allow(unsafe_code)]

mod block;
mod subjects;
mod workloads;

use std::error::Error;
use std::path::Path;

use harness::Cell;
use subjects::{Jemalloc, Mimalloc, MimallocFromZig, Subject, ZigSmp, ZironFromC, ZironFromZig};
use ziron::alloc::{SmpAllocator, SystemAllocator};

type Outcome = Result<(), Box<dyn Error>>;

struct Turn<'a> {
    cell: Cell<'a>,
    workload: &'a str,
    threads: u64,
    sources: &'a Path,
}

impl Turn<'_> {
    fn take(&self, subject: &impl Subject) -> Outcome {
        let (cell, size) = (self.cell, self.cell.size);
        let timed = |op, work: &(dyn Fn(fastrand::Rng) -> f64 + Sync)| {
            cell.print(op, &[("ns", workloads::in_threads(self.threads, work))]);
        };
        let weighed = |op, resident: usize, live: usize| {
            cell.print(op, &[("resident", resident as f64), ("live", live as f64)]);
        };
        match self.workload {
            "small" => timed("replace", &|rng| workloads::small(subject, size, rng)),
            "medium" => timed("replace", &|rng| workloads::medium(subject, size, rng)),
            "burst" => timed("alloc-free", &|rng| workloads::burst(subject, size, rng)),
            "growth" => timed("realloc", &|_| workloads::growth(subject, size)),
            "large" => timed("page", &|_| workloads::large(subject, size)),
            "identifiers" => {
                let mut text = Vec::new();
                workloads::read_sources(self.sources, size, &mut text);
                timed("count", &|_| workloads::identifiers(subject, &text));
            }
            "cross-thread" => {
                let before = workloads::resident_bytes();
                let nanoseconds = workloads::cross_thread(subject, size);
                let resident = workloads::resident_bytes().saturating_sub(before);
                cell.print("alloc-free", &[("ns", nanoseconds)]);
                weighed("resident", resident, size * workloads::MEAN_SMALL);
            }
            "footprint" => {
                let (live, [full, freed, trimmed]) = workloads::footprint(subject, size);
                weighed("resident", full, live);
                weighed("after-free", freed, live);
                weighed("after-trim", trimmed, live);
            }
            other => return Err(format!("no workload '{other}'").into()),
        }
        Ok(())
    }
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [workload, size, threads, subject, sources] = arguments.as_slice() else {
        return Err("usage: WORKLOAD SIZE THREADS SUBJECT ZIG_SOURCES".into());
    };
    let case = &format!("{workload}-{threads}t");
    let cell = Cell {
        suite: "alloc",
        case,
        size: size.parse()?,
        subject,
    };
    let turn = Turn {
        cell,
        workload,
        threads: threads.parse()?,
        sources: Path::new(sources),
    };
    match subject.as_str() {
        "ziron" => turn.take(&ZironFromZig),
        "ziron-rust" => turn.take(&SmpAllocator),
        "ziron-c" => turn.take(&ZironFromC::new()),
        "zig-smp" => turn.take(&ZigSmp),
        "mimalloc" => turn.take(&Mimalloc),
        "mimalloc-zig" => turn.take(&MimallocFromZig),
        "jemalloc" => turn.take(&Jemalloc::new()),
        "glibc" => turn.take(&SystemAllocator),
        other => Err(format!("no subject '{other}'").into()),
    }
}
