//! [`IndexSet`] and its iterators, under the names that indexmap gives them.

mod by_key;
mod by_position;
mod iter;

use core::hash::{BuildHasher, Hash};

pub use iter::{Drain, ExtractIf, IntoIter, Iter, Splice};

use super::index_map::Sealed;
use super::shared::set_front;
use crate::alloc::Allocator;
use crate::{ArrayHashMap, Equivalent};

set_front! {
    /// A set that keeps its items in order, with the API of indexmap's `IndexSet` and an allocator
    /// of your choice. It hashes and allocates as [`IndexMap`](crate::IndexMap) does, and its items
    /// form one plain slice.
    ///
    /// ```
    /// use ziron::IndexSet;
    ///
    /// // Each distinct name gets the next number.
    /// let mut names = IndexSet::new();
    /// let numbers = ["x", "y", "x"].map(|name| names.insert_full(name).0);
    /// assert_eq!(numbers, [0, 1, 0]);
    /// assert_eq!(names[1], "y");
    /// assert_eq!(names[..], ["x", "y"]);
    /// ```
    pub struct IndexSet(ArrayHashMap), resizing [];
    iter: Iter, by |map| map.keys().iter();
    other hasher<S2>: S2;
    impl DoubleEndedIterator, Clone;
}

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

/// Makes an [`IndexSet`] of the items listed.
///
/// ```
/// assert_eq!(ziron::indexset! { 'b', 'a', 'b' }[..], ['b', 'a']);
/// ```
#[macro_export]
macro_rules! indexset {
    ($($item:expr),* $(,)?) => {
        $crate::IndexSet::from([$($item),*])
    };
}

/// As [`indexset!`], hashing with the default value of the `Hasher` that is named first.
///
/// ```
/// assert!(ziron::indexset_with_default! { std::hash::DefaultHasher; 'a' }.contains(&'a'));
/// ```
#[macro_export]
macro_rules! indexset_with_default {
    ($Hasher:ty; $($item:expr),* $(,)?) => {
        <$crate::IndexSet<_, ::core::hash::BuildHasherDefault<$Hasher>> as ::core::iter::FromIterator<_>>
            ::from_iter([$($item),*])
    };
}
