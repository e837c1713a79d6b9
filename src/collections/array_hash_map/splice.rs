//! Replacing a range of an [`ArrayHashMap`].
#![allow(unsafe_code)]

use core::fmt::Debug;
use core::ops::RangeBounds;

use super::bounds::within;
use super::detached::Detached;
use super::store::Store;
use super::{ArrayHashMap, Iter};
use crate::alloc::Allocator;
use crate::collections::context::mix;
use crate::collections::shared::{Guard, iterator};
use crate::{DefaultContext, HashContext};

impl<K, V, C: HashContext<K>, A: Allocator> ArrayHashMap<'_, K, V, C, A> {
    /// Moves a range of entries out, and puts `replace_with` there when the result is dropped. A
    /// new key that is present outside the range stays where it is, and takes the new value.
    /// Time: O(n).
    ///
    /// # Panics
    ///
    /// If the range is reversed or out of bounds.
    #[track_caller]
    pub fn splice<I: IntoIterator<Item = (K, V)>>(
        &mut self,
        range: impl RangeBounds<usize>,
        replace_with: I,
    ) -> Splice<'_, I::IntoIter, K, V, C, A> {
        let range = within(range, self.len());
        let (start, replace_with) = (range.start, replace_with.into_iter());
        // SAFETY: the rows have left the store, which is borrowed for as long as they last.
        let removed = unsafe { Detached::new(self.store.detach(range), &mut self.store) };
        Splice(Splicer {
            removed,
            context: &mut self.context,
            start,
            replace_with,
        })
    }
}

iterator! {
    /// The result of [`ArrayHashMap::splice`]. Forgetting it leaks the removed entries that it has
    /// not yielded, and adds none.
    ///
    /// ```
    /// let mut map = ziron::ArrayHashMap::from([('a', 1), ('b', 2), ('c', 3)]);
    /// assert!(map.splice(1..2, [('x', 7), ('a', 8)]).eq([('b', 2)]));
    /// assert_eq!(map.as_slices(), (&['a', 'x', 'c'][..], &[8, 7, 3][..]));
    /// ```
    pub struct Splice<'m, I, K, V, C = DefaultContext, A: Allocator = &'m dyn Allocator>(
        Splicer<'m, I, K, V, C, A>
    ) where [I: Iterator<Item = (K, V)>, C: HashContext<K>];
    type Item = (K, V);
    impl DoubleEndedIterator, ExactSizeIterator;
    impl Debug where [K: Debug, V: Debug] by |splice| splice.peek();
}

impl<I: Iterator<Item = (K, V)>, K, V, C: HashContext<K>, A: Allocator> Splice<'_, I, K, V, C, A> {
    pub(crate) fn peek(&self) -> Iter<'_, K, V> {
        Iter::over(self.0.removed.slices())
    }
}

struct Splicer<'m, I: Iterator<Item = (K, V)>, K, V, C: HashContext<K>, A: Allocator> {
    removed: Detached<K, V, &'m mut Store<K, V, A>>,
    /// Only read, but a shared borrow would need `C: Sync` to cross threads.
    context: &'m mut C,
    start: usize,
    replace_with: I,
}

impl<I: Iterator<Item = (K, V)>, K, V, C: HashContext<K>, A: Allocator> Iterator
    for Splicer<'_, I, K, V, C, A>
{
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.removed.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.removed.size_hint()
    }
}

impl<I: Iterator<Item = (K, V)>, K, V, C: HashContext<K>, A: Allocator> DoubleEndedIterator
    for Splicer<'_, I, K, V, C, A>
{
    #[inline]
    fn next_back(&mut self) -> Option<(K, V)> {
        self.removed.next_back()
    }
}

impl<I: Iterator<Item = (K, V)>, K, V, C: HashContext<K>, A: Allocator> Drop
    for Splicer<'_, I, K, V, C, A>
{
    fn drop(&mut self) {
        let (store, context) = (&mut **self.removed.finish(), &*self.context);
        // New entries gather at the end, and go to their place together.
        let end = store.len();
        let guard = Guard::new(store, |store| {
            store.move_range(end..store.len(), self.start)
        });
        for (key, value) in &mut self.replace_with {
            let hash = mix(context, context.hash(&key));
            match guard.0.get_mut(hash, |other| context.eq(&key, other)) {
                Some((_, old)) => *old = value,
                None => guard.0.push(hash, key, value),
            }
        }
    }
}
