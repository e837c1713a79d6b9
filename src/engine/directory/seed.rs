//! The secret that a map mixes into every hash. Each first entry brings a new one.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::engine::Hash;
use crate::engine::secret::{process_secret, scramble};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Source {
    /// Random, but not yet drawn, so that an empty map can be a constant.
    Undrawn = 0,
    Random,
    Fixed,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Seed {
    key: u64,
    /// Counts renewals. A cursor ends when this changes.
    epoch: u64,
    source: Source,
}

impl Seed {
    pub(super) const RANDOM: Self = Self {
        key: 0,
        epoch: 0,
        source: Source::Undrawn,
    };

    pub(super) const fn fixed(seed: u64) -> Self {
        Self {
            key: 0,
            epoch: seed,
            source: Source::Fixed,
        }
    }

    #[inline]
    pub(super) fn epoch(&self) -> u64 {
        self.epoch
    }

    #[inline]
    pub(super) fn mix(&self, hash: u64) -> Hash {
        Hash::mix(hash ^ self.key)
    }

    /// Picks the key for a map that is about to get its first entry.
    ///
    /// That entry's hash goes into the key. So two maps with one fixed seed still differ when one
    /// is filled in the order of the other, which would otherwise crowd one table at a time.
    pub(super) fn renew(&mut self, first_hash: u64) {
        self.epoch = self.epoch.wrapping_add(1);
        let salt = match self.source {
            Source::Fixed => 0,
            Source::Random => process_secret(),
            Source::Undrawn => {
                static MAPS: AtomicUsize = AtomicUsize::new(0);
                let number = MAPS.fetch_add(1, Relaxed) as u64;
                self.epoch = scramble(scramble(number) ^ scramble(process_secret()));
                self.source = Source::Random;
                process_secret()
            }
        };
        self.key = scramble(scramble(self.epoch ^ salt) ^ first_hash) ^ salt;
    }
}
