//! The seed that all default hashers share, beside one of their own.
//!
//! foldhash makes its shared seed from addresses and, with `std`, the clock. Where those are the same
//! in every run so is the seed, and whoever knows it can make keys that collide under any other.
#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::sync::atomic::AtomicU8;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use foldhash::SharedSeed;

use crate::engine::secret::process_secret;

const UNSET: u8 = 0;
const BEING_SET: u8 = 1;
const SET: u8 = 2;

struct Slot {
    state: AtomicU8,
    seed: UnsafeCell<SharedSeed>,
}

// SAFETY: one thread writes the seed, before the state is `SET`, and it is read only after that.
unsafe impl Sync for Slot {}

/// No caller waits for another, which might be the code that a signal interrupted, or a thread that
/// `fork` left behind. One that finds a slot being set takes the next.
static SLOTS: [Slot; 4] = [const {
    Slot {
        state: AtomicU8::new(UNSET),
        seed: UnsafeCell::new(SharedSeed::from_u64(0)),
    }
}; 4];

/// A seed that is drawn from the operating system, where there is one.
#[inline]
pub(super) fn shared_seed() -> &'static SharedSeed {
    SLOTS[0].get().unwrap_or_else(draw)
}

#[cold]
fn draw() -> &'static SharedSeed {
    let seed = SharedSeed::from_u64(process_secret());
    loop {
        if let Some(seed) = SLOTS.iter().find_map(|slot| slot.get_or_set(&seed)) {
            return seed;
        }
        core::hint::spin_loop();
    }
}

impl Slot {
    #[inline]
    fn get(&self) -> Option<&SharedSeed> {
        // SAFETY: a seed that is set is never written again.
        (self.state.load(Acquire) == SET).then(|| unsafe { &*self.seed.get() })
    }

    fn get_or_set(&self, seed: &SharedSeed) -> Option<&SharedSeed> {
        if self
            .state
            .compare_exchange(UNSET, BEING_SET, Relaxed, Relaxed)
            .is_ok()
        {
            // SAFETY: only this call has moved the state on, and nothing reads the seed yet.
            unsafe { self.seed.get().write(seed.clone()) };
            self.state.store(SET, Release);
        }
        self.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seed_is_made_from_the_secret() {
        let expected = SharedSeed::from_u64(process_secret());
        assert_eq!(
            std::format!("{:?}", shared_seed()),
            std::format!("{expected:?}")
        );
    }

    #[test]
    fn a_slot_that_another_caller_is_setting_is_passed_over() {
        let seed = SharedSeed::from_u64(1);
        let slot = Slot {
            state: AtomicU8::new(BEING_SET),
            seed: UnsafeCell::new(seed.clone()),
        };
        assert!(slot.get_or_set(&seed).is_none());
    }
}
