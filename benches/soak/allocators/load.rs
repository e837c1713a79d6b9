//! Threads that allocate, resize, trade and free blocks of every tier, while threads come and go.

use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use fastrand::Rng;
use ziron::alloc::SmpAllocator;

use crate::block::{Block, random_size};

const WORKERS: u64 = 4;
const BLOCKS_PER_WORKER: usize = 4000;
const MAILBOXES: usize = 1024;
const STEPS_PER_BATCH: u64 = 1000;

type Mailbox = Mutex<Option<Block>>;

pub struct Load {
    workers: Vec<Worker>,
    mailboxes: Vec<Mailbox>,
}

impl Load {
    pub fn new() -> Self {
        Self {
            workers: (0..WORKERS).map(Worker::new).collect(),
            mailboxes: (0..MAILBOXES).map(|_| Mutex::new(None)).collect(),
        }
    }

    /// Works for about `time`, and returns the steps taken. `meanwhile` runs half way through.
    pub fn run(&mut self, time: Duration, meanwhile: impl FnOnce()) -> u64 {
        let (end, mailboxes) = (Instant::now() + time, &self.mailboxes);
        thread::scope(|scope| {
            let running: Vec<_> = (self.workers.iter_mut())
                .map(|worker| scope.spawn(move || worker.work_until(end, mailboxes)))
                .collect();
            thread::sleep(time / 2);
            meanwhile();
            running.into_iter().map(|one| one.join().unwrap()).sum()
        })
    }

    /// Frees every block, and returns the bytes that the heap still counts as used.
    pub fn finish(self) -> usize {
        drop(self);
        SmpAllocator::trim();
        let totals = SmpAllocator::check_invariants();
        totals.used_bytes + totals.large_bytes
    }
}

/// Aligned, so that no two workers write to one cache line.
#[repr(align(128))]
struct Worker {
    blocks: Vec<Block>,
    rng: Rng,
}

impl Worker {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let blocks = (0..BLOCKS_PER_WORKER)
            .map(|_| Block::new(&mut rng))
            .collect();
        Self { blocks, rng }
    }

    fn step(&mut self, mailboxes: &[Mailbox]) {
        let rng = &mut self.rng;
        let block = &mut self.blocks[rng.usize(..BLOCKS_PER_WORKER)];
        match rng.u8(..10) {
            0 => block.resize(random_size(rng)),
            1..=2 => {
                let letter = std::mem::replace(block, Block::new(rng));
                *mailboxes[rng.usize(..MAILBOXES)].lock().unwrap() = Some(letter);
            }
            _ => *block = Block::new(rng),
        }
    }

    /// Hands the blocks from each short-lived thread to the next, and returns the steps taken.
    fn work_until(&mut self, end: Instant, mailboxes: &[Mailbox]) -> u64 {
        let mut steps = 0;
        while Instant::now() < end {
            // Stacks of many sizes keep a new thread from simply inheriting an old one's cache.
            let thread = thread::Builder::new().stack_size(self.rng.usize(32..256) << 12);
            let lifetime = self.rng.u64(1..100) * STEPS_PER_BATCH;
            let life = || (0..lifetime).for_each(|_| self.step(mailboxes));
            thread::scope(|scope| thread.spawn_scoped(scope, life).unwrap().join().unwrap());
            steps += lifetime;
        }
        steps
    }
}
