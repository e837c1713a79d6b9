//! Changing items in place, for those who ask for it by importing a trait.

use core::hash::{BuildHasher, Hash};

use super::IndexSet;
use crate::Equivalent;
use crate::alloc::Allocator;
use crate::index_map::Sealed;

/// Lends the items of an [`IndexSet`] mutably, on the terms of
/// [`MutableKeys`](crate::index_map::MutableKeys).
///
/// ```
/// use ziron::{IndexSet, index_set::MutableValues};
///
/// let mut set = IndexSet::from([String::with_capacity(1000)]);
/// set.get_index_mut2(0).unwrap().shrink_to_fit();
/// assert!(set.contains(""));
/// ```
pub trait MutableValues: Sealed {
    /// The type of the items.
    type Value;

    /// As [`IndexSet::get_full`].
    fn get_full_mut2<Q>(&mut self, item: &Q) -> Option<(usize, &mut Self::Value)>
    where
        Q: Hash + Equivalent<Self::Value> + ?Sized;

    /// As [`IndexSet::get_index`].
    fn get_index_mut2(&mut self, index: usize) -> Option<&mut Self::Value>;

    /// As [`IndexSet::retain`].
    fn retain2<F: FnMut(&mut Self::Value) -> bool>(&mut self, keep: F);
}

impl<T, S, A: Allocator> Sealed for IndexSet<T, S, A> {}

impl<T, S: BuildHasher, A: Allocator> MutableValues for IndexSet<T, S, A> {
    type Value = T;

    fn get_full_mut2<Q: Hash + Equivalent<T> + ?Sized>(
        &mut self,
        item: &Q,
    ) -> Option<(usize, &mut T)> {
        let at = self.get_index_of(item)?;
        Some((at, self.get_index_mut2(at)?))
    }

    fn get_index_mut2(&mut self, index: usize) -> Option<&mut T> {
        self.map.store.slices_mut().0.get_mut(index)
    }

    fn retain2<F: FnMut(&mut T) -> bool>(&mut self, mut keep: F) {
        self.map.retain_with_keys(|item, ()| keep(item));
    }
}
