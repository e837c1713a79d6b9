//! A process with a heap of its own, which works one slice at a time when told to.

use std::io::{BufRead, BufReader, Write, stdin};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use ziron::alloc::SmpAllocator;

use crate::load::Load;

/// The argument that makes this program a subject.
pub const FLAG: &str = "--subject";
/// A subject trims its heap before the first slice of each tenth.
pub const SLICES_PER_TENTH: u64 = 50;

/// The sums over some slices.
#[derive(Default)]
pub struct Tally {
    pub steps: u64,
    slices: u64,
    nanoseconds: u64,
    resident_bytes: u64,
}

impl Tally {
    pub fn ns_per_step(&self) -> f64 {
        self.nanoseconds as f64 / self.steps as f64
    }

    pub fn mean_resident_bytes(&self) -> u64 {
        self.resident_bytes / self.slices
    }
}

pub struct Subject {
    process: Child,
    answers: BufReader<ChildStdout>,
    slice: Duration,
}

impl Subject {
    pub fn start(slice: Duration) -> Self {
        let mut process = Command::new(env::current_exe().unwrap())
            .arg(FLAG)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the soak starts copies of itself");
        Self {
            answers: BufReader::new(process.stdout.take().unwrap()),
            process,
            slice,
        }
    }

    pub fn run_slice(&mut self, tally: &mut Tally) {
        let orders = self.process.stdin.as_mut().unwrap();
        writeln!(orders, "{}", self.slice.as_micros()).expect("the subject has died");
        tally.slices += 1;
        tally.steps += self.answer();
        tally.nanoseconds += self.answer();
        tally.resident_bytes += self.answer();
    }

    pub fn run_tenth(&mut self) -> Tally {
        let mut tally = Tally::default();
        (0..SLICES_PER_TENTH).for_each(|_| self.run_slice(&mut tally));
        tally
    }

    /// Ends the process, and returns the bytes that its heap had lost.
    pub fn finish(mut self) -> u64 {
        drop(self.process.stdin.take());
        let lost = self.answer();
        assert!(self.process.wait().unwrap().success());
        lost
    }

    fn answer(&mut self) -> u64 {
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        line.trim().parse().expect("the subject has died")
    }
}

/// The subject's own side of the pipes.
pub fn serve() {
    let mut load = Load::new();
    for (nth, order) in (0..).zip(stdin().lines()) {
        let time = Duration::from_micros(order.unwrap().parse().unwrap());
        let (start, mut resident) = (Instant::now(), 0);
        let steps = load.run(time, || {
            resident = resident_bytes();
            SmpAllocator::check_invariants();
            if nth % SLICES_PER_TENTH == 0 {
                SmpAllocator::trim();
            }
        });
        println!("{steps}\n{}\n{resident}", start.elapsed().as_nanos());
    }
    println!("{}", load.finish());
}

fn resident_bytes() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"))
        .unwrap();
    line.trim_end_matches("kB").trim().parse::<u64>().unwrap() * 1024
}
