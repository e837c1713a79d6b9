//! How a map hashes and compares its keys.

use core::fmt;
use core::hash::{self, BuildHasher};

use super::hasher::{DefaultHashBuilder, mixes_well};
use crate::engine::Hash;

/// Hashes and compares keys for a map.
///
/// Equal keys must have equal hashes. A map whose context breaks that rule may miss keys or hold
/// one twice, but stays memory-safe. To look up by a borrowed form of the key, such as `str` for
/// `String`, implement the trait for that form too, with the same hashes.
///
/// ```
/// use ziron::{ExHashMap, HashContext, alloc::Global};
///
/// struct IgnoreCase;
///
/// impl HashContext<char> for IgnoreCase {
///     fn hash(&self, key: &char) -> u64 {
///         key.to_ascii_lowercase().into()
///     }
///
///     fn eq(&self, a: &char, b: &char) -> bool {
///         a.eq_ignore_ascii_case(b)
///     }
/// }
///
/// let mut map = ExHashMap::new(&Global, IgnoreCase);
/// map.insert('a', 1);
/// assert_eq!(map.get(&'A'), Some(&1));
/// ```
pub trait HashContext<K: ?Sized> {
    /// The hash of a key. It may be as weak as the identity, because the map mixes it.
    fn hash(&self, key: &K) -> u64;

    /// Whether two keys are the same key.
    fn eq(&self, a: &K, b: &K) -> bool;

    /// Whether both the low and the high bits of every hash depend on the whole key. If so, the
    /// map skips its own mixing, which saves a multiplication. The answer must never change.
    #[inline]
    fn is_well_mixed(&self) -> bool {
        false
    }
}

/// Readies a context's hash for probing. The context of the stored key type `K` decides how, so
/// that borrowed and adapted keys land where `K` does.
#[inline]
pub(crate) fn mix<K>(context: &impl HashContext<K>, hash: u64) -> Hash {
    if context.is_well_mixed() {
        Hash(hash)
    } else {
        Hash::mix(hash)
    }
}

/// The context for any `Hash + Eq` key, with a [`DefaultHashBuilder`]: foldhash, with a new random
/// seed for each context.
///
/// For keys from an attacker who can watch the map, use [`HasherContext`] with SipHash.
///
/// ```
/// use ziron::{DefaultContext, ExHashMap, alloc::Global};
///
/// let mut map = ExHashMap::new(&Global, DefaultContext::new());
/// map.insert(String::from("one"), 1);
/// assert_eq!(map["one"], 1);
/// ```
#[derive(Clone, Default)]
pub struct DefaultContext(DefaultHashBuilder);

impl DefaultContext {
    /// A context with a new seed. Only the first in a process makes a system call.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }
}

/// Leaves out the seed, which must not reach a log.
impl fmt::Debug for DefaultContext {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultContext").finish_non_exhaustive()
    }
}

impl<K: hash::Hash + Eq + ?Sized> HashContext<K> for DefaultContext {
    #[inline]
    fn hash(&self, key: &K) -> u64 {
        self.0.hash_one(key)
    }

    #[inline]
    fn eq(&self, a: &K, b: &K) -> bool {
        a == b
    }

    #[inline]
    fn is_well_mixed(&self) -> bool {
        true
    }
}

/// The context for any `Hash + Eq` key with a [`BuildHasher`] of your choice.
///
/// Its hashes may be weak, so the map mixes them, unless it knows the hasher to be foldhash.
///
/// ```
/// use std::hash::RandomState;
/// use ziron::{ExHashMap, HasherContext, alloc::Global};
///
/// let mut map = ExHashMap::new(&Global, HasherContext(RandomState::new()));
/// map.insert("untrusted", 1);
/// assert!(map.contains_key("untrusted"));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct HasherContext<S>(pub S);

impl<K: hash::Hash + Eq + ?Sized, S: BuildHasher> HashContext<K> for HasherContext<S> {
    #[inline]
    fn hash(&self, key: &K) -> u64 {
        self.0.hash_one(key)
    }

    #[inline]
    fn eq(&self, a: &K, b: &K) -> bool {
        a == b
    }

    #[inline]
    fn is_well_mixed(&self) -> bool {
        mixes_well::<S::Hasher>()
    }
}

/// The quickest context for `u64` keys: one multiplication. It has no seed, so it is not for keys
/// that an attacker chooses.
///
/// ```
/// use ziron::{ExHashMap, U64HashCtx, alloc::Global};
///
/// let mut map = ExHashMap::new(&Global, U64HashCtx);
/// map.insert(7, "seven");
/// assert_eq!(map.get(&7), Some(&"seven"));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct U64HashCtx;

impl HashContext<u64> for U64HashCtx {
    #[inline]
    fn hash(&self, key: &u64) -> u64 {
        Hash::mix(*key).0
    }

    #[inline]
    fn eq(&self, a: &u64, b: &u64) -> bool {
        a == b
    }

    #[inline]
    fn is_well_mixed(&self) -> bool {
        true
    }
}
