//! What the flat, ordered and incremental maps have in common.

use super::{Entry, EntryLayout};
use crate::alloc::ForeignAllocator;
use crate::engine::Hash;
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// Gives the hash of a stored key.
pub(crate) trait HashOf: Fn(*const u8) -> Hash + Copy {}

impl<F: Fn(*const u8) -> Hash + Copy> HashOf for F {}

/// Tells whether a stored key is the one sought.
pub(crate) trait IsKey: Fn(*const u8) -> bool {}

impl<F: Fn(*const u8) -> bool> IsKey for F {}

/// The entry that a search found, with its place.
pub(crate) type Hit<S> = Option<(<S as Store>::Place, Entry)>;

/// The state of a walk. Zeros are its start.
pub(crate) type Cursor = [u64; 2];

/// What fills the place of a removed entry, in a store that keeps them in order.
#[derive(Clone, Copy)]
pub(crate) enum Gap {
    /// Every later entry moves down.
    Shift,
    /// The last entry moves there.
    Swap,
}

/// What the first step of a search can tell.
#[derive(Clone, Copy)]
pub(crate) enum Near {
    Found(Entry),
    Absent,
    Unsure,
}

impl Near {
    /// The answer of a whole search.
    #[inline(always)]
    pub(super) fn sure<P>(hit: Option<(P, Entry)>) -> Self {
        hit.map_or(Self::Absent, |(_, entry)| Self::Found(entry))
    }

    #[inline(always)]
    pub(super) fn of(
        candidate: Option<Entry>,
        is_key: impl IsKey,
        overflows: impl FnOnce() -> bool,
    ) -> Self {
        match candidate {
            Some(entry) if is_key(entry.key) => Self::Found(entry),
            None if !overflows() => Self::Absent,
            _ => Self::Unsure,
        }
    }
}

/// Places entries by their hashes, and never looks inside one. It has no `Drop`.
///
/// Only a [`Map`](super::Map) calls it, always with its one layout and allocator. That is all that
/// the `unsafe` methods ask unless they say more. An error changes nothing.
pub(crate) trait Store: Sized {
    /// Where an entry is, as removal needs to know it.
    type Place: Copy;
    /// Whether a value lies away from its key.
    const VALUES_APART: bool = false;
    /// Whether the store gets every short cut. Each is more code for every kind of key.
    const FAVOURS_SPEED: bool = false;
    /// Whether inserts need no [`resize`](Self::resize).
    const GROWS_BY_ITSELF: bool = false;

    /// An empty store. A seed asks that it do the same in every run.
    fn new(seed: Option<u64>) -> Self;

    /// Turns the hash of a key, which may be weak, into what the other calls take.
    #[inline(always)]
    fn spread(hash: u64) -> Hash {
        Hash::spread(hash)
    }

    fn len(&self) -> usize;

    fn capacity(&self) -> usize;

    fn allocation_size(&self, layout: EntryLayout) -> usize;

    /// The first entry that suits `hash` and whose key `is_key` accepts.
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self>;

    /// The start of [`find`](Self::find). It may stop after one candidate, because a loop would
    /// take more registers than a call has free.
    #[inline(always)]
    fn find_near(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Near {
        Near::sure(self.find(layout, hash, is_key))
    }

    /// The entry that has this [address](EntryLayout::address), which is that of a stored entry
    /// unless the store can tell otherwise. It compares no keys.
    unsafe fn locate(
        &self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Hit<Self>;

    /// Starts loading what a search for `hash` reads first.
    fn prefetch(&self, layout: EntryLayout, hash: Hash);

    /// Starts loading the entry that `hash` most likely leads to, if that needs no tags.
    #[inline(always)]
    fn prefetch_guess(&self, _layout: EntryLayout, _hash: Hash) {}

    /// Adds an entry for the caller to fill, unless that may need memory.
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry>;

    /// The part of [`claim`](Self::claim) that needs no call.
    #[inline(always)]
    unsafe fn claim_near(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry> {
        // SAFETY: the caller's promise.
        unsafe { self.claim(layout, hash) }
    }

    /// Gives a store with no capacity its first, unless it [grows by itself](Self::GROWS_BY_ITSELF).
    unsafe fn start(&mut self, _: EntryLayout, _: &ForeignAllocator) -> Result {
        Ok(())
    }

    /// Adds the entry that [`claim`](Self::claim) refused. Unless the store
    /// [grows by itself](Self::GROWS_BY_ITSELF), the caller has since made room.
    #[inline(always)]
    unsafe fn claim_again(
        &mut self,
        layout: EntryLayout,
        hash: Hash,
        _allocator: &ForeignAllocator,
    ) -> Result<Entry> {
        // SAFETY: the caller's promise.
        unsafe { self.claim(layout, hash) }.ok_or(Status::Overflow)
    }

    /// Takes the least room that holds `entries`, which is at least the length.
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        hash_of: impl HashOf,
    ) -> Result;

    /// Removes an entry that was just found.
    unsafe fn remove(&mut self, layout: EntryLayout, at: Self::Place, gap: Gap, _: impl HashOf);

    unsafe fn clear(&mut self, layout: EntryLayout);

    /// A copy of every byte, whose walk has the same order.
    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self>;

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator);

    /// The next entry of a walk. Any cursor is safe, whatever has happened to the store.
    fn next(&self, layout: EntryLayout, cursor: &mut Cursor) -> Option<Entry>;

    /// Visits every entry.
    fn for_each(&self, layout: EntryLayout, visit: impl FnMut(Entry));

    /// Panics if the store contradicts itself.
    fn check_invariants(&self, layout: EntryLayout);
}
