//! Iterators that move the entries out of a table.
#![allow(unsafe_code)]

use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::block::Block;
use super::iter::RawIter;
use crate::alloc::Allocator;
use crate::collections::shared::{Global, Guard, debug_as_list};
use crate::engine::flat::Table;

/// The entries of a table that has been consumed.
///
/// ```
/// let mut table = ziron::raw::RawTable::new();
/// table.insert(7, 'a', |_| 7);
/// assert!(table.into_iter().eq(['a']));
/// ```
pub struct RawIntoIter<T, A: Allocator = Global> {
    pub(super) iter: RawIter<T>,
    pub(super) _block: Option<Block<T, A>>,
}

impl<T, A: Allocator> Default for RawIntoIter<T, A> {
    #[inline]
    fn default() -> Self {
        Self {
            iter: RawIter::default(),
            _block: None,
        }
    }
}

impl<T, A: Allocator> Drop for RawIntoIter<T, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the entries still to come are ours, and the block goes after them.
        unsafe { self.iter.drop_entries() }
    }
}

/// The entries of a table that is being emptied. Dropping it drops the rest, and the table keeps
/// its capacity. Forgetting it leaks them and the memory, and leaves a sound, empty table.
///
/// ```
/// let mut table = ziron::raw::RawTable::new();
/// table.insert(7, 'a', |_| 7);
/// assert!(table.drain().eq(['a']));
/// assert!(table.is_empty() && table.capacity() > 0);
/// ```
pub struct RawDrain<'a, T, A: Allocator = Global> {
    iter: RawIter<T>,
    /// Away from its owner until the drain is dropped.
    table: Table,
    home: &'a mut Table,
    /// Entries only come out, so the drain may be covariant.
    marker: PhantomData<&'a Block<T, A>>,
}

// SAFETY: a drain owns its entries and has the only access to the table.
unsafe impl<T: Send, A: Allocator + Send> Send for RawDrain<'_, T, A> {}
// SAFETY: a shared drain gives only shared access to the entries.
unsafe impl<T: Sync, A: Allocator + Sync> Sync for RawDrain<'_, T, A> {}
/// A panic cannot leave the table torn: until the drain is dropped, its owner has an empty one.
impl<T: RefUnwindSafe, A: Allocator + RefUnwindSafe> UnwindSafe for RawDrain<'_, T, A> {}

impl<'a, T, A: Allocator> RawDrain<'a, T, A> {
    /// # Safety
    ///
    /// The iterator is over the block, and the entries it has yet to return are whole.
    #[inline]
    pub(super) unsafe fn new(block: &'a mut Block<T, A>, iter: RawIter<T>) -> Self {
        Self {
            iter,
            table: core::mem::replace(&mut block.table, Table::EMPTY),
            home: &mut block.table,
            marker: PhantomData,
        }
    }
}

impl<T, A: Allocator> Drop for RawDrain<'_, T, A> {
    #[inline]
    fn drop(&mut self) {
        let _go_home = Guard::new((), |()| {
            self.table.clear();
            core::mem::swap(self.home, &mut self.table);
        });
        // SAFETY: the entries still to come are ours, and the guard forgets them.
        unsafe { self.iter.drop_entries() }
    }
}

/// Implements the iterator traits for an owner of the entries that its `iter` has yet to return.
macro_rules! moves_entries_out {
    ($Owner:ident $(<$life:lifetime>)?) => {
        impl<T, A: Allocator> $Owner<$($life,)? T, A> {
            /// The buckets still to come.
            ///
            /// # Safety
            ///
            /// `self` outlives the result.
            #[inline]
            pub unsafe fn iter(&self) -> RawIter<T> {
                self.iter.clone()
            }
        }

        impl<T, A: Allocator> Iterator for $Owner<$($life,)? T, A> {
            type Item = T;

            #[inline]
            fn next(&mut self) -> Option<T> {
                // SAFETY: the iterator returns each entry once, and nothing else drops it.
                self.iter.next().map(|bucket| unsafe { bucket.as_ptr().read() })
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.iter.size_hint()
            }
        }

        impl<T, A: Allocator> ExactSizeIterator for $Owner<$($life,)? T, A> {}
        impl<T, A: Allocator> FusedIterator for $Owner<$($life,)? T, A> {}
        debug_as_list!([T, A: Allocator] $Owner<$($life,)? T, A>, |owner| owner.iter.clone());
    };
}

moves_entries_out!(RawIntoIter);
moves_entries_out!(RawDrain<'_>);
