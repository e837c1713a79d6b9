//! The iterators of a [`HashedTable`], which leave the hashes out.

use core::fmt::Debug;

use super::status::Status;
use super::table::HashedTable;
use crate::alloc::Allocator;
use crate::collections::shared::{Global, into_iterator, iterator};
use crate::hash_table;

impl<T, S: Status, A: Allocator> HashedTable<T, S, A> {
    /// The entries, in the order of their slots.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T, S> {
        Iter(self.table.iter())
    }

    /// The entries, to change.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, T, S> {
        IterMut(self.table.iter_mut())
    }

    /// Moves every entry out and keeps the memory.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, S, A> {
        Drain(self.table.drain())
    }
}

into_iterator! {
    impl[T, S: Status, A: Allocator] for HashedTable<T, S, A>:
        Item = T, IntoIter = IntoIter<T, S, A>, by |hashed| IntoIter(hashed.table.into_iter());
    impl['a, T, S: Status, A: Allocator] for &'a HashedTable<T, S, A>:
        Item = &'a T, IntoIter = Iter<'a, T, S>, by |hashed| hashed.iter();
    impl['a, T, S: Status, A: Allocator] for &'a mut HashedTable<T, S, A>:
        Item = &'a mut T, IntoIter = IterMut<'a, T, S>, by |hashed| hashed.iter_mut();
}

iterator! {
    /// The result of [`HashedTable::iter`].
    ///
    /// ```
    /// let mut table = ziron::raw::HashedTable::<u32>::new();
    /// table.insert_unique(7, 70);
    /// assert!(table.iter().eq(&[70]));
    /// ```
    pub struct Iter<'a, T, S = usize>(hash_table::Iter<'a, (S, T)>);
    type Item = &'a T, by |(_, entry)| entry;
    impl ExactSizeIterator, Clone, Default;
    impl Debug where [T: Debug] by |iter| iter.clone();
}

iterator! {
    /// The result of [`HashedTable::iter_mut`].
    ///
    /// ```
    /// let mut table = ziron::raw::HashedTable::<u32>::new();
    /// table.insert_unique(7, 70);
    /// table.iter_mut().for_each(|entry| *entry += 1);
    /// assert!(table.iter().eq(&[71]));
    /// ```
    pub struct IterMut<'a, T, S = usize>(hash_table::IterMut<'a, (S, T)>);
    type Item = &'a mut T, by |(_, entry)| entry;
    impl ExactSizeIterator, Default;
    impl Debug where [T: Debug] by |iter| Iter(iter.0.iter());
}

iterator! {
    /// The entries of a [`HashedTable`] that has been consumed.
    ///
    /// ```
    /// let mut table = ziron::raw::HashedTable::<u32>::new();
    /// table.insert_unique(7, 70);
    /// assert!(table.into_iter().eq([70]));
    /// ```
    pub struct IntoIter<T, S = usize, A: Allocator = Global>(hash_table::IntoIter<(S, T), A>);
    type Item = T, by |(_, entry)| entry;
    impl ExactSizeIterator, Default;
    impl Debug where [T: Debug] by |iter| Iter(iter.0.iter());
}

iterator! {
    /// The result of [`HashedTable::drain`]. Dropping it drops the rest. Forgetting it leaks them and
    /// the memory, and leaves an empty table.
    ///
    /// ```
    /// let mut table = ziron::raw::HashedTable::<u32>::new();
    /// table.insert_unique(7, 70);
    /// assert!(table.drain().eq([70]));
    /// assert!(table.is_empty());
    /// ```
    pub struct Drain<'a, T, S = usize, A: Allocator = Global>(hash_table::Drain<'a, (S, T), A>);
    type Item = T, by |(_, entry)| entry;
    impl ExactSizeIterator;
    impl Debug where [T: Debug] by |iter| Iter(iter.0.iter());
}
