//! The clock, and subjects that take turns in one process.

use std::time::{Duration, Instant};

/// What one subject has spent on one operation.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    time: Duration,
    steps: usize,
    pub bytes: usize,
    pub peak: usize,
    pub wrong: bool,
}

impl Tally {
    /// Adds the time of `work`, which takes `steps` steps and says whether its answers were right.
    /// It is not inlined, so that each loop has the registers to itself.
    #[inline(never)]
    pub fn time(&mut self, steps: usize, work: impl FnOnce() -> bool) {
        let start = Instant::now();
        self.wrong |= !std::hint::black_box(work());
        self.time += start.elapsed();
        self.steps += steps;
    }

    /// Nanoseconds for each step, or NaN after a wrong answer.
    pub fn ns(&self) -> f64 {
        if self.wrong {
            return f64::NAN;
        }
        self.time.as_nanos() as f64 / self.steps as f64
    }

    /// The figures for [`Cell::print`](crate::Cell::print). Work that was not timed has no `ns`.
    pub fn metrics(&self) -> Vec<(&'static str, f64)> {
        let time = (self.steps > 0 || self.wrong).then(|| ("ns", self.ns()));
        let memory = [("bytes", self.bytes as f64), ("peak", self.peak as f64)];
        time.into_iter().chain(memory).collect()
    }
}

/// Repeats `batch`, which returns its count of steps, and gives the nanoseconds for each step.
pub fn repeat_for(budget: Duration, mut batch: impl FnMut() -> usize) -> f64 {
    let (start, mut steps) = (Instant::now(), 0);
    while steps == 0 || start.elapsed() < budget {
        steps += batch();
    }
    start.elapsed().as_nanos() as f64 / steps as f64
}

/// Rounds in which the subjects take turns, with a tally for each subject and operation.
pub struct Race {
    first: usize,
    round: Vec<Vec<Tally>>,
    best: Vec<Vec<Tally>>,
}

impl Race {
    pub fn new(subjects: usize, ops: usize) -> Self {
        let round = vec![vec![Tally::default(); ops]; subjects];
        Self {
            first: 0,
            best: round.clone(),
            round,
        }
    }

    /// Gives each subject one turn. Each call starts with the next subject.
    pub fn take_turns(&mut self, mut turn: impl FnMut(usize, &mut [Tally])) {
        let subjects = self.round.len();
        for subject in (self.first..self.first + subjects).map(|place| place % subjects) {
            turn(subject, &mut self.round[subject]);
        }
        self.first += 1;
    }

    /// Keeps each tally that is the fastest so far. A wrong answer is kept for good.
    pub fn end_round(&mut self) {
        for (best, tally) in self
            .best
            .iter_mut()
            .flatten()
            .zip(self.round.iter_mut().flatten())
        {
            let tally = std::mem::take(tally);
            if tally.wrong || best.steps == 0 && !best.wrong || tally.ns() < best.ns() {
                *best = tally;
            }
        }
    }

    /// The subject's best round at each operation.
    pub fn best(&self, subject: usize) -> &[Tally] {
        &self.best[subject]
    }
}
