//! What a map needs of whatever holds its entries. The public methods of the same names say more.

use crate::TryReserveError;
use crate::engine::Hash;

/// Holds keys and values under hashes that it is given.
pub(crate) trait Storage<K, V, A>: Sized {
    fn try_with_capacity_in(capacity: usize, allocator: A) -> Result<Self, TryReserveError>;
    fn allocator(&self) -> &A;
    fn len(&self) -> usize;
    fn capacity(&self) -> usize;
    fn allocation_size(&self) -> usize;
    fn clear(&mut self);
    fn check_invariants(&self);
    fn prefetch(&self, hash: Hash);

    /// An entry that has this hash and that `is_match` accepts.
    fn get(&self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &V)>;
    fn get_mut(&mut self, hash: Hash, is_match: impl FnMut(&K) -> bool) -> Option<(&K, &mut V)>;

    /// Adds an entry if one look shows that its key is absent and that there is room, where that is
    /// quicker than a search and a push. Otherwise it hands the entry back.
    #[inline(always)]
    fn put_if_new(&mut self, _: Hash, key: K, value: V) -> Option<(K, V)> {
        Some((key, value))
    }
}

/// A storage whose entries and allocator can be cloned.
pub(crate) trait TryClone: Sized {
    fn try_clone(&self) -> Result<Self, TryReserveError>;

    /// Becomes a copy, in its own memory if that will do. After a panic it must be cleared.
    fn copy_from(&mut self, source: &Self);
}

/// The calls that may move entries to new memory. A storage that keeps no hashes needs the context
/// `C` for that; the others ignore it.
pub(crate) trait Grow<K, V, C> {
    fn try_reserve(&mut self, additional: usize, context: &C) -> Result<(), TryReserveError>;
    fn try_shrink_to(&mut self, min_capacity: usize, context: &C) -> Result<(), TryReserveError>;

    /// Adds a key that is absent.
    fn try_push(&mut self, hash: Hash, key: K, value: V, context: &C) -> Result<(), Refused<K, V>>;
}

/// An entry for which there was no room, and the reason.
pub(crate) type Refused<K, V> = ((K, V), TryReserveError);
