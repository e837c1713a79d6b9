//! The parts of the soak. Each returns its figures, and whether they are within bounds.

use std::time::Instant;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use ziron::alloc::{CountingAllocator, Global};

use crate::subjects::{Subject, WASTED_COMPARISONS};

pub struct Scale {
    churn_keys: u64,
    churn_steps: u64,
    entries: u64,
    spare_address_space: u64,
    timed: bool,
}

pub const FULL: Scale = Scale {
    churn_keys: 2_000_000,
    churn_steps: 250_000_000,
    entries: 4_000_000,
    spare_address_space: 512 << 20,
    timed: true,
};

pub const QUICK: Scale = Scale {
    churn_keys: 12_000,
    churn_steps: 1_500_000,
    entries: 40_000,
    spare_address_space: 16 << 20,
    timed: false,
};

/// A tenth is timed by its quickest slice. Decay would slow them all; a busy neighbour does not.
const SLICES: u64 = 100;
const MOST_SLOWDOWN: f64 = 1.15;
const MEMORY_SLACK: f64 = 1.05;

/// One map, in which key `k` has the value `!k`.
pub struct Soak<'a> {
    pub map: Box<dyn Subject + 'a>,
    pub meter: &'a CountingAllocator<Global>,
    pub scale: Scale,
}

struct Tenth {
    ns_per_step: f64,
    wasted_per_step: f64,
    bytes: usize,
}

impl Soak<'_> {
    /// Returns false if memory runs out.
    fn fill_to(&mut self, count: u64) -> bool {
        (self.map.entries()..count).all(|key| self.map.add(key, !key))
    }

    fn assert_holds_exactly(&self, first: u64, count: u64) {
        assert_eq!(self.map.entries(), count);
        assert_eq!(self.map.lookup(first + count), None);
        for key in first..first + count {
            assert_eq!(self.map.lookup(key), Some(!key));
        }
    }

    /// Removes the oldest key and adds a new one, for long. The last tenth must be like the second.
    pub fn churn(&mut self, may_allocate: bool) -> (String, bool) {
        let (keys, steps) = (self.scale.churn_keys, self.scale.churn_steps / 10);
        assert!(self.fill_to(keys), "out of memory");
        let allocations_before = self.meter.allocations();
        let [_, early, .., late]: [Tenth; 10] = std::array::from_fn(|index| {
            WASTED_COMPARISONS.set(0);
            let slice = steps / SLICES;
            let time_slice = |nth: u64| {
                let (start, first) = (Instant::now(), index as u64 * steps + nth * slice);
                for old in first..first + slice {
                    assert_eq!(self.map.take(old), Some(!old));
                    assert!(self.map.add(old + keys, !(old + keys)), "out of memory");
                }
                start.elapsed()
            };
            let quickest = (0..SLICES).map(time_slice).min().unwrap_or_default();
            Tenth {
                ns_per_step: quickest.as_nanos() as f64 / slice as f64,
                wasted_per_step: WASTED_COMPARISONS.get() as f64 / steps as f64,
                bytes: self.meter.live_bytes(),
            }
        });
        self.assert_holds_exactly(10 * steps, keys);

        let allocations = self.meter.allocations() - allocations_before;
        let mut figures = format!(
            "{:.4} -> {:.4} wasted comparisons per step, {} -> {} bytes, {allocations} allocations",
            early.wasted_per_step, late.wasted_per_step, early.bytes, late.bytes
        );
        if self.scale.timed {
            figures = format!(
                "{:.1} -> {:.1} ns and {figures}",
                early.ns_per_step, late.ns_per_step
            );
        }
        // Where stored hashes make wasted comparisons rare, their number is mere chance.
        let by_chance = 0.001;
        let within_bounds = (!self.scale.timed
            || late.ns_per_step <= early.ns_per_step * MOST_SLOWDOWN)
            && late.wasted_per_step <= (early.wasted_per_step + by_chance) * MOST_SLOWDOWN
            && late.bytes as f64 <= early.bytes as f64 * MEMORY_SLACK
            && (may_allocate || allocations == 0);
        (figures, within_bounds)
    }

    /// At ten times the entries, bytes per entry must lie in the range they span from half to twice.
    pub fn size(&mut self) -> (String, bool) {
        let entries = self.scale.entries;
        let mut weigh_at = |count| {
            assert!(self.fill_to(count), "out of memory");
            self.meter.live_bytes() as f64 / count as f64
        };
        let (least, most) = (50..=200)
            .map(|percent| weigh_at(entries / 100 * percent))
            .fold((f64::INFINITY, 0.0), |(least, most), bytes| {
                (bytes.min(least), bytes.max(most))
            });
        let many = 10 * entries;
        let large = weigh_at(many);
        self.assert_holds_exactly(0, many);
        (
            format!(
                "{large:.1} bytes per entry at {many}, {least:.1} to {most:.1} around {entries}"
            ),
            (least / MEMORY_SLACK..=most * MEMORY_SLACK).contains(&large),
        )
    }

    /// Under a cap on address space, growth must end in an error that loses nothing.
    pub fn cap(&mut self) -> (String, bool) {
        let spare = self.scale.spare_address_space;
        let before = getrlimit(Resource::As);
        let capped = Rlimit {
            current: Some(address_space() + spare),
            ..before
        };
        setrlimit(Resource::As, capped).expect("a process may lower its own limit");
        // An entry takes 16 bytes, so this many cannot fit.
        let refused = !self.fill_to(spare);
        setrlimit(Resource::As, before).expect("the hard limit is unchanged");

        let count = self.map.entries();
        self.assert_holds_exactly(0, count);
        assert!(
            self.fill_to(count + 1),
            "the map must grow once the cap is gone"
        );
        self.assert_holds_exactly(0, count + 1);
        (
            format!("{count} entries kept when {} MiB ran out", spare >> 20),
            refused && count > spare / 256,
        )
    }
}

fn address_space() -> u64 {
    let statm = std::fs::read_to_string("/proc/self/statm").expect("the soak needs Linux's /proc");
    let pages = statm
        .split(' ')
        .next()
        .and_then(|field| field.parse::<u64>().ok());
    pages.expect("statm starts with a number of pages") * rustix::param::page_size() as u64
}
