//! The typed cursor.
#![allow(unsafe_code)]

use core::fmt;

use super::IncrementalMap;
use super::entry::OccupiedEntry;
use super::pairs::layout;
use crate::alloc::Allocator;
use crate::engine::directory::RawCursor;

/// A place in an iteration over an [`IncrementalMap`] that stays valid however the map changes.
///
/// - No entry is returned twice, and one that is present throughout is returned once.
/// - An entry is returned with its latest value, and never after its removal.
/// - An entry that is added meanwhile may or may not be returned.
/// - The iteration ends for good when the map is cleared or becomes empty.
///
/// A cursor is two numbers. It owns and borrows nothing, and a map may have any number of them.
/// Given another map than its own, it returns some of that map's entries or none.
///
/// ```
/// use ziron::{IncrementalMap, U64HashCtx, alloc::Global};
///
/// let mut map = IncrementalMap::new(&Global, U64HashCtx);
/// map.extend((0..1000).map(|key| (key, "old")));
///
/// let mut cursor = map.cursor();
/// let mut seen = 0;
/// while let Some((&key, &age)) = cursor.next(&map) {
///     if age == "old" {
///         seen += 1;
///         map.insert(key + 1000, "new");
///     }
/// }
/// assert_eq!((seen, map.len()), (1000, 2000));
/// ```
///
/// What it returns is borrowed from the map, so it cannot be kept across a change:
///
/// ```compile_fail,E0502
/// use ziron::{IncrementalMap, U64HashCtx, alloc::Global};
///
/// let mut map = IncrementalMap::new(&Global, U64HashCtx);
/// map.insert(1, 1);
/// let (_, value) = map.cursor().next(&map).unwrap();
/// map.insert(2, 2);
/// assert_eq!(*value, 1);
/// ```
#[derive(Clone)]
pub struct Cursor(RawCursor);

impl<K, V, C, A: Allocator> IncrementalMap<'_, K, V, C, A> {
    /// A cursor before the first entry. It does not borrow the map. Time: O(1).
    #[inline]
    pub fn cursor(&self) -> Cursor {
        Cursor(self.store.raw.cursor())
    }
}

impl Cursor {
    /// The next entry.
    #[inline]
    pub fn next<'m, K, V, C, A: Allocator>(
        &mut self,
        map: &'m IncrementalMap<'_, K, V, C, A>,
    ) -> Option<(&'m K, &'m V)> {
        // SAFETY: the layout is the map's, the spot holds a pair, and the map is borrowed.
        let (key, value) = unsafe {
            let spot = map.store.raw.advance(layout::<K, V>(), &mut self.0)?;
            spot.entry.cast::<(K, V)>().as_ref()
        };
        Some((key, value))
    }

    /// The next entry, with a value to change.
    #[inline]
    pub fn next_mut<'m, K, V, C, A: Allocator>(
        &mut self,
        map: &'m mut IncrementalMap<'_, K, V, C, A>,
    ) -> Option<(&'m K, &'m mut V)> {
        self.next_entry(map).map(OccupiedEntry::into_pair)
    }

    /// The next entry, which can be removed without a search, even if its key equals nothing.
    ///
    /// ```
    /// let mut map = ziron::IncrementalMap::from([('a', 1), ('b', 2)]);
    /// let mut cursor = map.cursor();
    /// while let Some(entry) = cursor.next_entry(&mut map) {
    ///     if *entry.get() == 1 {
    ///         entry.remove();
    ///     }
    /// }
    /// assert!(map.keys().eq(&['b']));
    /// ```
    #[inline]
    pub fn next_entry<'m, K, V, C, A: Allocator>(
        &mut self,
        map: &'m mut IncrementalMap<'_, K, V, C, A>,
    ) -> Option<OccupiedEntry<'m, K, V, A>> {
        // SAFETY: the layout is the map's, and the spot is fresh.
        unsafe {
            let spot = map.store.raw.advance(layout::<K, V>(), &mut self.0)?;
            Some(OccupiedEntry::new(&mut map.store, spot))
        }
    }
}

/// Leaves out the place, which holds bits of a seeded hash.
impl fmt::Debug for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").finish_non_exhaustive()
    }
}
