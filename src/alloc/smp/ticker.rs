//! Counts a thread's frees, to say when it should *tick*: do the chores that a timer would start.
//!
//! To read the clock at each free would cost more than the free. So a thread ticks after a number of
//! frees, which falls to one while its ticks come far apart.

use core::cell::Cell;

use crate::alloc::os;

const MOST_FREES_PER_TICK: i32 = 128;
/// While much is at stake. This many frees may pass before a thread that has slowed down notices.
const MOST_FREES_PER_URGENT_TICK: i32 = 8;
/// Ticks that are further apart than this come at every free, and then ever more seldom again.
const SLOW_MILLISECONDS: u32 = 100;
/// Chores that take a lock to learn that there is nothing to do wait for so many ticks.
const TICKS_PER_ROUND: u32 = 64;

/// It starts as all zeroes, and so with a tick.
pub(super) struct Ticker {
    /// A tick is due when this is below zero.
    countdown: Cell<i32>,
    frees_per_tick: Cell<i32>,
    ticks: Cell<u32>,
    /// The cycle counter and the clock, when the thread last read the clock.
    cycles: Cell<u32>,
    milliseconds: Cell<u32>,
}

impl Ticker {
    pub(super) const fn new() -> Self {
        Self {
            countdown: Cell::new(0),
            frees_per_tick: Cell::new(0),
            ticks: Cell::new(0),
            cycles: Cell::new(0),
            milliseconds: Cell::new(0),
        }
    }

    /// Counts some frees, and says whether a tick is due.
    #[inline(always)]
    pub(super) fn count(&self, frees: i32) -> bool {
        let left = self.countdown.get().wrapping_sub(frees);
        self.countdown.set(left);
        left < 0
    }

    /// Starts the count to the next tick, and says whether this one ends a round.
    pub(super) fn begin_tick(&self, is_urgent: bool) -> bool {
        let most = match is_urgent {
            true => MOST_FREES_PER_URGENT_TICK,
            false => MOST_FREES_PER_TICK,
        };
        self.set_pace((2 * self.frees_per_tick.get()).clamp(1, most));
        self.ticks.set(self.ticks.get().wrapping_add(1));
        self.ticks.get().is_multiple_of(TICKS_PER_ROUND)
    }

    /// The time, unless the thread has only just read it.
    pub(super) fn read_clock(&self) -> Option<u32> {
        if os::coarse_cycles().is_some_and(|cycles| self.cycles.replace(cycles) == cycles) {
            return None;
        }
        let now = os::milliseconds()?;
        self.note_time(now);
        Some(now)
    }

    /// Forgets the frees so far.
    pub(super) fn restart(&self) {
        self.set_pace(MOST_FREES_PER_TICK);
        self.ticks.set(0);
    }

    /// Whether any free was counted since [`restart`](Self::restart).
    pub(super) fn has_counted(&self) -> bool {
        self.ticks.get() != 0 || self.countdown.get() != MOST_FREES_PER_TICK - 1
    }

    fn note_time(&self, now: u32) {
        if now.wrapping_sub(self.milliseconds.replace(now)) > SLOW_MILLISECONDS {
            self.set_pace(1);
        }
    }

    fn set_pace(&self, frees_per_tick: i32) {
        self.frees_per_tick.set(frees_per_tick);
        self.countdown.set(frees_per_tick - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The frees at which a thread ticks, if it frees once in so many milliseconds.
    fn ticks_in(ticker: &Ticker, frees: u32, gap: u32) -> std::vec::Vec<u32> {
        let tick = |&free: &u32| {
            let is_due = ticker.count(1);
            if is_due {
                ticker.begin_tick(false);
                ticker.note_time(free * gap);
            }
            is_due
        };
        (1..=frees).filter(tick).collect()
    }

    #[test]
    fn the_pace_follows_the_rate_of_frees() {
        let ticker = Ticker::new();
        ticker.restart();
        assert_eq!(ticks_in(&ticker, 384, 0), [128, 256, 384]);
        assert_eq!(ticks_in(&ticker, 131, 1000), [128, 129, 130, 131]);
        assert_eq!(ticks_in(&ticker, 20, 0), [1, 2, 4, 8, 16]);
    }
}
