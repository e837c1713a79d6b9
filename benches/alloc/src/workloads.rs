//! The work. Every block is freed to the subject that made it, once.

use std::hash::BuildHasher;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Duration;
use std::{fs, hint, ptr, thread};

use fastrand::Rng;
use harness::repeat_for;
use hashbrown::HashTable;
use ziron::alloc::ToApi2;

use crate::block::{Block, PAGE};
use crate::subjects::Subject;

/// How long a process measures for, after warming up for half as long.
const TURN: Duration = Duration::from_millis(8);
const SMALL: Range<usize> = 8..521;
pub const MEAN_SMALL: usize = (SMALL.start + SMALL.end) / 2;
const MEDIUM: Range<usize> = 40_000..540_001;

/// Repeats `batch`, which returns how many operations it did, and gives nanoseconds for each.
fn time(mut batch: impl FnMut() -> usize) -> f64 {
    // Twice, so that even a long batch has been through a heap that it used before.
    repeat_for(TURN / 4, &mut batch);
    repeat_for(TURN / 4, &mut batch);
    repeat_for(TURN, &mut batch)
}

/// The mean of what `threads` threads report when they run side by side.
pub fn in_threads(threads: u64, work: impl Fn(Rng) -> f64 + Sync) -> f64 {
    thread::scope(|scope| {
        let work = &work;
        let others: Vec<_> = (1..threads)
            .map(|seed| scope.spawn(move || work(Rng::with_seed(seed))))
            .collect();
        let own = work(Rng::with_seed(0));
        (own + others
            .into_iter()
            .map(|other| other.join().unwrap())
            .sum::<f64>())
            / threads as f64
    })
}

/// A number in `range` from 32 random bits. It is cheap, so that the allocator is what is timed.
#[inline(always)]
fn pick(bits: u32, range: Range<usize>) -> usize {
    range.start + ((bits as usize * range.len()) >> 32)
}

fn free_all(subject: &impl Subject, blocks: &[Block]) {
    // SAFETY: see the top of the file.
    blocks
        .iter()
        .for_each(|block| unsafe { block.free(subject) });
}

/// Frees a random one of `live` blocks, and allocates another of a random size.
#[inline(always)]
fn replace(
    subject: &impl Subject,
    live: usize,
    sizes: Range<usize>,
    mut rng: Rng,
    touch: impl Fn(&Block),
) -> f64 {
    let mut blocks: Vec<_> = (0..live)
        .map(|_| Block::new(subject, rng.usize(sizes.clone())))
        .collect();
    let nanoseconds = time(|| {
        let mut rng = rng.fork();
        for _ in 0..1000 {
            let bits = rng.u64(..);
            let block = &mut blocks[pick(bits as u32, 0..live)];
            // SAFETY: see the top of the file.
            unsafe { block.free(subject) };
            *block = Block::new(subject, pick((bits >> 32) as u32, sizes.clone()));
            touch(block);
        }
        1000
    });
    free_all(subject, &blocks);
    nanoseconds
}

pub fn small(subject: &impl Subject, live: usize, rng: Rng) -> f64 {
    replace(subject, live, SMALL, rng, |_| ())
}

/// Both ends of each block are written.
pub fn medium(subject: &impl Subject, live: usize, rng: Rng) -> f64 {
    replace(subject, live, MEDIUM, rng, |block| {
        block.touch_from(block.size())
    })
}

/// Allocates `count` small blocks, then frees them in the same order.
pub fn burst(subject: &impl Subject, count: usize, mut rng: Rng) -> f64 {
    let mut blocks = Vec::with_capacity(count);
    time(|| {
        blocks.extend((0..count).map(|_| Block::new(subject, pick(rng.u32(..), SMALL))));
        free_all(subject, &blocks);
        blocks.clear();
        count
    })
}

/// One thread allocates and another frees, with at most about `queued` blocks between them.
pub fn cross_thread(subject: &impl Subject, queued: usize) -> f64 {
    // Blocks travel in parcels, so that the queue costs little beside the allocator.
    const PARCEL: usize = 64;
    #[repr(align(128))]
    #[derive(Default)]
    struct Slot(AtomicPtr<Vec<Block>>);

    let slots: Vec<Slot> = (0..queued / PARCEL).map(|_| Slot::default()).collect();
    let mut parcels: Vec<Vec<Block>> = slots.iter().map(|_| Vec::with_capacity(PARCEL)).collect();
    let wait_until = |slot: &Slot, full: bool| {
        for spins in 0_u64.. {
            if slot.0.load(Acquire).is_null() != full {
                break;
            }
            if spins < 1000 {
                hint::spin_loop()
            } else {
                thread::yield_now()
            }
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            for slot in slots.iter().cycle() {
                wait_until(slot, true);
                // SAFETY: a parcel is this thread's while its slot is full.
                let parcel = unsafe { &*slot.0.load(Acquire) };
                if parcel.is_empty() {
                    break;
                }
                free_all(subject, parcel);
                slot.0.store(ptr::null_mut(), Release);
            }
        });
        let (mut rng, parcels) = (Rng::with_seed(0), parcels.as_mut_ptr());
        let mut send = |index: usize, count| {
            wait_until(&slots[index], false);
            // SAFETY: a parcel is this thread's while its slot is empty.
            let parcel = unsafe { &mut *parcels.add(index) };
            parcel.clear();
            parcel.extend((0..count).map(|_| Block::new(subject, pick(rng.u32(..), SMALL))));
            slots[index].0.store(parcel, Release);
            count
        };
        let nanoseconds = time(|| (0..slots.len()).map(|index| send(index, PARCEL)).sum());
        send(0, 0);
        nanoseconds
    })
}

/// Grows four blocks side by side, by half each time, to `size`. The time is for each step.
pub fn growth(subject: &impl Subject, size: usize) -> f64 {
    time(|| {
        let mut blocks = [16, 18, 20, 22].map(|size| Block::new(subject, size));
        let mut steps = 0;
        while blocks[3].size() < size {
            for block in &mut blocks {
                // SAFETY: see the top of the file.
                unsafe { block.grow(subject, block.size() * 3 / 2) };
                steps += 1;
            }
        }
        free_all(subject, &blocks);
        steps
    })
}

/// Allocates one block, writes to each page and frees it. The time is for each page.
pub fn large(subject: &impl Subject, size: usize) -> f64 {
    time(|| {
        let block = Block::new(subject, size);
        block.touch_from(0);
        free_all(subject, &[block]);
        size / PAGE
    })
}

/// Appends the Zig files under `folder`, until `text` has `limit` bytes.
pub fn read_sources(folder: &Path, limit: usize, text: &mut Vec<u8>) {
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        if text.len() >= limit {
            break;
        } else if path.is_dir() {
            read_sources(&path, limit, text);
        } else if path.extension().is_some_and(|extension| extension == "zig") {
            text.extend(fs::read(path).unwrap());
        }
    }
}

/// The demo's job: counts identifiers in a map that owns its keys. The time is for each one read.
pub fn identifiers(subject: &impl Subject, text: &[u8]) -> f64 {
    type Name<'a, S> = allocator_api2::vec::Vec<u8, ToApi2<'a, S>>;

    let words: Vec<&[u8]> = text
        .split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')
        .filter(|word| word.first().is_some_and(|first| !first.is_ascii_digit()))
        .collect();
    let distinct = words.iter().collect::<std::collections::HashSet<_>>().len();
    let hasher = foldhash::fast::FixedState::default();
    time(|| {
        let mut counts = HashTable::<(Name<'_, _>, usize), _>::new_in(ToApi2::new(subject));
        for &word in &words {
            let own = || {
                let mut name = Name::with_capacity_in(word.len(), ToApi2::new(subject));
                name.extend_from_slice(word);
                (name, 0)
            };
            let rehash = |(name, _): &(Name<'_, _>, usize)| hasher.hash_one(&name[..]);
            let entry = counts.entry(hasher.hash_one(word), |(name, _)| name[..] == *word, rehash);
            entry.or_insert_with(own).into_mut().1 += 1;
        }
        assert_eq!(counts.len(), distinct);
        assert_eq!(
            counts.iter().map(|(_, count)| count).sum::<usize>(),
            words.len()
        );
        words.len()
    })
}

pub fn resident_bytes() -> usize {
    let status = fs::read_to_string("/proc/self/smaps_rollup").unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("Anonymous:"))
        .unwrap();
    line.trim_end_matches("kB").trim().parse::<usize>().unwrap() * 1024
}

/// Fills `count` blocks of 16 to 2,064 bytes, frees them in random order, and trims. Returns the
/// bytes that were live, and what was resident after each of the three.
pub fn footprint(subject: &impl Subject, count: usize) -> (usize, [usize; 3]) {
    let mut rng = Rng::with_seed(0);
    let mut blocks: Vec<Option<Block>> = Vec::with_capacity(count);
    // The list itself is resident before the first reading.
    blocks.resize_with(count, || hint::black_box(None));
    let before = resident_bytes();
    let resident = || resident_bytes().saturating_sub(before);

    blocks.fill_with(|| Some(Block::new(subject, rng.usize(16..=2064))));
    blocks
        .iter()
        .flatten()
        .for_each(|block| block.touch_from(0));
    let live = blocks.iter().flatten().map(Block::size).sum();
    let full = resident();
    rng.shuffle(&mut blocks);
    blocks
        .iter()
        .for_each(|block| free_all(subject, block.as_slice()));
    let freed = resident();
    subject.trim();
    (live, [full, freed, resident()])
}
