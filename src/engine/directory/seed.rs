//! The secret that a map mixes into every hash. Each first entry brings a new one.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::alloc::os_entropy;
use crate::engine::Hash;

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
        Hash::spread(hash ^ self.key)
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

fn scramble(word: u64) -> u64 {
    Hash::spread(Hash::spread(word ^ 0x243f_6a88_85a3_08d3).0 ^ word).0
}

/// Random bits that cost one system call in the life of the process. Where the system has none,
/// they are as random as its addresses.
fn process_secret() -> u64 {
    static SECRET: AtomicUsize = AtomicUsize::new(0);
    let mut secret = SECRET.load(Relaxed);
    if secret == 0 {
        let addresses = (&raw const SECRET).addr() ^ (&raw const secret).addr().rotate_left(16);
        secret = os_entropy().unwrap_or_else(|| scramble(addresses as u64)) as usize | 1;
        SECRET.store(secret, Relaxed);
    }
    secret as u64
}
