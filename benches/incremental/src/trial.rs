//! What one process measures on one map.

use std::hint::black_box;
use std::time::Instant;

use foldhash::fast::RandomState;
use harness::{Cell, Tally, meter};
use ziron::{DefaultContext, ExHashMap, IncrementalMap};

pub type Incremental = IncrementalMap<'static, u64, u64, DefaultContext>;
pub type Flat = ExHashMap<'static, u64, u64, DefaultContext>;
pub type Hashbrown = hashbrown::HashMap<u64, u64, RandomState>;
pub type Griddle = griddle::HashMap<u64, u64, RandomState>;

pub trait Subject: Default {
    fn put(&mut self, key: u64, value: u64);
    fn value(&self, key: u64) -> Option<&u64>;
    fn count(&self) -> u64;
    fn sum(&self) -> u64;
}

macro_rules! subjects {
    ($($Map:ty),*) => {$(
        impl Subject for $Map {
            #[inline(always)]
            fn put(&mut self, key: u64, value: u64) {
                self.insert(key, value);
            }

            #[inline(always)]
            fn value(&self, key: u64) -> Option<&u64> {
                self.get(&key)
            }

            fn count(&self) -> u64 {
                self.len() as u64
            }

            fn sum(&self) -> u64 {
                self.values().sum()
            }
        }
    )*};
}
subjects!(Incremental, Flat, Hashbrown, Griddle);

/// Distinct numbers give distinct keys.
fn key(number: u64) -> u64 {
    let product = number.wrapping_mul(0xbf58_476d_1ce4_e5b9);
    product ^ product >> 32
}

fn timed(cell: Cell, want: u64, work: impl FnOnce() -> u64) -> (&'static str, f64) {
    let mut tally = Tally::default();
    tally.time(cell.size, || work() == want);
    ("ns", tally.ns())
}

fn total(size: u64) -> u64 {
    size * (size + 1) / 2
}

/// Times each operation as a whole, and returns the full map.
pub fn speed<M: Subject>(cell: Cell) -> M {
    let size = cell.size as u64;
    let mut map = M::default();
    let time = timed(cell, size, || {
        (1..size + 1).for_each(|number| map.put(key(number), number));
        map.count()
    });
    let bytes = ("bytes", meter::live() as f64);
    let peak = ("peak", meter::peak() as f64);
    let block = ("block", meter::largest() as f64);
    cell.print("insert", &[time, bytes, peak, block]);
    for (op, first, want) in [("hit", 1, total(size)), ("miss", size + 1, 0)] {
        let time = timed(cell, want, || {
            let numbers = first..first + size;
            numbers.filter_map(|number| map.value(key(number))).sum()
        });
        cell.print(op, &[time]);
    }
    cell.print("iterate", &[timed(cell, total(size), || map.sum())]);
    map
}

pub fn cursor(cell: Cell, map: &Incremental) {
    let time = timed(cell, total(map.count()), || {
        let mut cursor = map.cursor();
        std::iter::from_fn(|| cursor.next(map).map(|(_, value)| value)).sum()
    });
    cell.print("cursor", &[time]);
}

/// Times each insert. The figures include one reading of the clock.
pub fn latency<M: Subject>(cell: Cell, percentiles: &[String]) {
    let size = cell.size as u64;
    // Filled first, so that its page faults are not counted.
    let mut times = black_box(vec![1u32; cell.size]);
    let mut map = M::default();
    let mut before = Instant::now();
    for (number, time) in (1..).zip(&mut times) {
        map.put(key(number), number);
        let after = Instant::now();
        *time = (after - before).as_nanos().try_into().unwrap_or(u32::MAX);
        before = after;
    }
    assert_eq!((map.count(), map.sum()), (size, total(size)));
    times.sort_unstable();
    for name in percentiles {
        let percentile: f64 = name.parse().expect("a percentile is a number");
        let rank = (size - 1) as f64 * percentile / 100.0;
        cell.print(name, &[("latency", times[rank as usize].into())]);
    }
}

/// The most entries whose addresses one insert changed. Only an insert that allocates moves any.
pub fn most_moved(size: u64) -> usize {
    let mut map = Incremental::default();
    let mut addresses: Vec<*const u64> = Vec::with_capacity(size as usize);
    let mut most = 0;
    for number in 0..size {
        let calls = meter::calls();
        addresses.push(map.entry(key(number)).or_insert(number));
        if meter::calls() != calls {
            let moved = map.values().filter(|&value| {
                let now = std::ptr::from_ref(value);
                std::mem::replace(&mut addresses[*value as usize], now) != now
            });
            most = most.max(moved.count());
        }
    }
    most
}
