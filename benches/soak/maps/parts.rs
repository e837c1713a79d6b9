//! The parts of the soak. Each returns its figures, and whether they are within bounds.

use std::time::{Duration, Instant};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use ziron::alloc::{CountingAllocator, Global};

use crate::subject::{Subject, WASTED_COMPARISONS};

#[derive(Clone, Copy)]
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

const SLICES_PER_TENTH: u64 = 50;
const MOST_SLOWDOWN: f64 = 1.15;
const MEMORY_SLACK: f64 = 1.05;

/// One map, in which key `k` has the value `!k`.
pub struct Soak<'a> {
    pub map: Box<dyn Subject + 'a>,
    pub meter: &'a CountingAllocator<Global>,
    pub scale: Scale,
}

/// The sums over some slices.
#[derive(Default)]
struct Tally {
    time: Duration,
    wasted_comparisons: u64,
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

    /// Removes the oldest key and adds a new one, for the `nth` slice of the churn.
    fn run_slice(&mut self, nth: u64, tally: &mut Tally) {
        let keys = self.scale.churn_keys;
        let steps = self.scale.churn_steps / 10 / SLICES_PER_TENTH;
        let start = Instant::now();
        WASTED_COMPARISONS.set(0);
        for old in nth * steps..(nth + 1) * steps {
            assert_eq!(self.map.take(old), Some(!old));
            assert!(self.map.add(old + keys, !(old + keys)), "out of memory");
        }
        tally.time += start.elapsed();
        tally.wasted_comparisons += WASTED_COMPARISONS.get();
    }

    /// Fills the map and churns it for some tenths. Returns the allocations that filling made.
    fn age(&mut self, tenths: u64) -> usize {
        assert!(self.fill_to(self.scale.churn_keys), "out of memory");
        let allocations = self.meter.allocations();
        (0..tenths * SLICES_PER_TENTH).for_each(|nth| self.run_slice(nth, &mut Tally::default()));
        allocations
    }

    /// The last tenth of a long churn must be like the second. That of a twin stands for the second,
    /// and the two run by turns, so that both meet the same machine.
    pub fn churn(&mut self, mut twin: Self, may_allocate: bool) -> (String, bool) {
        let allocations_before = self.age(9);
        twin.age(1);
        let (mut early, mut late) = (Tally::default(), Tally::default());
        for nth in 0..SLICES_PER_TENTH {
            twin.run_slice(SLICES_PER_TENTH + nth, &mut early);
            self.run_slice(9 * SLICES_PER_TENTH + nth, &mut late);
        }
        self.assert_holds_exactly(self.scale.churn_steps, self.scale.churn_keys);

        let steps = (self.scale.churn_steps / 10) as f64;
        let [early_ns, late_ns] = [&early, &late].map(|tally| tally.time.as_nanos() as f64 / steps);
        let [early_waste, late_waste] =
            [&early, &late].map(|tally| tally.wasted_comparisons as f64 / steps);
        let (early_bytes, late_bytes) = (twin.meter.live_bytes(), self.meter.live_bytes());
        let allocations = self.meter.allocations() - allocations_before;
        let mut figures = format!(
            "{early_waste:.4} -> {late_waste:.4} wasted comparisons per step, \
             {early_bytes} -> {late_bytes} bytes, {allocations} allocations"
        );
        if self.scale.timed {
            figures = format!("{early_ns:.1} -> {late_ns:.1} ns and {figures}");
        }
        // Where stored hashes make wasted comparisons rare, their number is mere chance.
        let by_chance = 0.001;
        let within_bounds = (!self.scale.timed || late_ns <= early_ns * MOST_SLOWDOWN)
            && late_waste <= (early_waste + by_chance) * MOST_SLOWDOWN
            && late_bytes as f64 <= early_bytes as f64 * MEMORY_SLACK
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
