//! The default hash function, and which others can be trusted as far.

use core::any::type_name;
use core::fmt;
use core::hash::{self, BuildHasher, Hasher};

use foldhash::fast::{FoldHasher, RandomState, SeedableRandomState};
use foldhash::quality;

use super::shared_seed::shared_seed;
use crate::engine::Hash;
use crate::engine::secret::process_secret;

/// The default hasher of [`HashMap`](crate::HashMap) and its kin: foldhash, with a new random seed
/// for each builder.
///
/// The seed comes from the operating system where there is one. It defeats lists of colliding keys
/// made in advance, but not an attacker who can watch a map's order or timing. For that, use
/// `std::hash::RandomState`.
///
/// ```
/// use std::hash::BuildHasher;
/// use ziron::{DefaultHashBuilder, HashTable};
///
/// let builder = DefaultHashBuilder::default();
/// let hash = |word: &&str| builder.hash_one(word);
/// let mut words = HashTable::new();
/// words.insert_unique(hash(&"one"), "one", hash);
/// assert!(words.find(hash(&"one"), |&word| word == "one").is_some());
/// ```
#[derive(Clone)]
pub struct DefaultHashBuilder(SeedableRandomState);

impl DefaultHashBuilder {
    /// A builder with a new seed. Only the first in a process makes a system call.
    #[inline]
    pub fn new() -> Self {
        // foldhash seeds itself from addresses and the clock, which may be guessed.
        let seed = RandomState::default().hash_one(process_secret());
        Self(SeedableRandomState::with_seed(seed, shared_seed()))
    }
}

impl Default for DefaultHashBuilder {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl BuildHasher for DefaultHashBuilder {
    type Hasher = DefaultHasher;

    #[inline]
    fn build_hasher(&self) -> DefaultHasher {
        DefaultHasher(self.0.build_hasher())
    }
}

/// Leaves out the seed, which must not reach a log.
impl fmt::Debug for DefaultHashBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultHashBuilder").finish_non_exhaustive()
    }
}

/// What a [`DefaultHashBuilder`] builds. Its hashes differ between builders, runs and releases.
///
/// ```
/// use std::hash::{BuildHasher, Hasher};
///
/// let builder = ziron::DefaultHashBuilder::new();
/// let mut hasher = builder.build_hasher();
/// hasher.write_u32(7);
/// assert_eq!(hasher.finish(), builder.hash_one(7_u32));
/// ```
#[derive(Clone)]
pub struct DefaultHasher(FoldHasher<'static>);

impl Hasher for DefaultHasher {
    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish()
    }

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    #[inline]
    fn write_u8(&mut self, number: u8) {
        self.0.write_u8(number);
    }

    #[inline]
    fn write_u16(&mut self, number: u16) {
        self.0.write_u16(number);
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.0.write_u32(number);
    }

    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.0.write_u64(number);
    }

    #[inline]
    fn write_u128(&mut self, number: u128) {
        self.0.write_u128(number);
    }

    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.0.write_usize(number);
    }
}

impl fmt::Debug for DefaultHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultHasher").finish_non_exhaustive()
    }
}

/// The hash to probe with, for a key in any form. It is what a `HasherContext` gives its map.
#[inline]
pub(super) fn hash_key<S: BuildHasher>(builder: &S, key: &(impl hash::Hash + ?Sized)) -> Hash {
    let hash = builder.hash_one(key);
    if mixes_well::<S::Hasher>() {
        Hash(hash)
    } else {
        Hash::mix(hash)
    }
}

/// Whether `H` is known to mix all the bits of its hashes. The compiler folds this to a constant.
///
/// It goes by name, because `TypeId` would need `H: 'static`. A wrong answer would cost only time.
#[inline(always)]
pub(super) fn mixes_well<H>() -> bool {
    type_name::<H>() == type_name::<DefaultHasher>()
        || type_name::<H>() == type_name::<FoldHasher>()
        || type_name::<H>() == type_name::<quality::FoldHasher>()
}
