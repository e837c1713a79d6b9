//! What the flat, ordered and incremental maps have in common.

pub(super) mod flat;
pub(super) mod incremental;
pub(super) mod ordered;
mod removal_log;

use super::error::{Error, Result};
use super::layout::{Entry, EntryLayout};
use crate::alloc::ForeignAllocator;
use crate::engine::ordered::Removal;
use crate::engine::{FirstProbe, Hash};

/// Gives the hash of a stored key.
pub(crate) trait HashOf: Fn(*const u8) -> Hash + Copy {}

impl<F: Fn(*const u8) -> Hash + Copy> HashOf for F {}

/// Tells whether a stored key is the one sought.
pub(crate) trait IsKey: Fn(*const u8) -> bool {}

impl<F: Fn(*const u8) -> bool> IsKey for F {}

/// The entry that a search found, with its place.
pub(crate) type Hit<S> = Option<(<S as Store>::Place, Entry)>;

/// The state of an iteration. Zeros are its start.
pub(crate) type Cursor = [u64; 2];

/// Places entries by their hashes, and never looks inside one. It has no `Drop`.
///
/// Its map always gives it the same layout and allocator. That is all that the `unsafe` methods ask
/// unless they say more. An error changes nothing.
pub(crate) trait Store: Sized {
    /// Where an entry is, as removal needs to know it.
    type Place: Copy;
    /// Whether a value lies away from its key.
    const VALUES_APART: bool = false;

    /// An empty store. A seed asks that it do the same in every run.
    fn new(seed: Option<u64>) -> Self;

    /// Turns the hash of a key, which may be weak, into what the other calls take.
    #[inline(always)]
    fn mix(hash: u64) -> Hash {
        Hash::mix(hash)
    }

    /// The one address by which a caller knows an entry: that of its value or, in a set, its key.
    #[inline(always)]
    fn address_of(layout: EntryLayout, entry: Entry) -> *mut u8 {
        match Self::VALUES_APART && layout.value_size == 0 {
            true => entry.key,
            false => entry.value,
        }
    }

    fn len(&self) -> usize;

    fn capacity(&self) -> usize;

    fn allocation_size(&self, layout: EntryLayout) -> usize;

    /// The first entry that suits `hash` and whose key `is_key` accepts.
    fn find(&self, layout: EntryLayout, hash: Hash, is_key: impl IsKey) -> Hit<Self>;

    /// The start of [`find`](Self::find).
    fn first_probe(&self, layout: EntryLayout, hash: Hash) -> FirstProbe<Entry>;

    /// The entry that has this [address](Self::address_of), which is that of a stored entry unless the
    /// store can tell otherwise. It compares no keys.
    unsafe fn locate(
        &mut self,
        layout: EntryLayout,
        address: *const u8,
        hash_of: impl HashOf,
    ) -> Hit<Self>;

    /// Starts loading what a search for `hash` reads first.
    fn prefetch_tags(&self, layout: EntryLayout, hash: Hash);

    /// Starts loading the entry that `hash` most likely leads to, if that needs no tags.
    #[inline(always)]
    fn prefetch_entry(&self, _layout: EntryLayout, _hash: Hash) {}

    /// Adds an entry for the caller to fill, unless that may need memory.
    unsafe fn claim(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry>;

    /// The part of [`claim`](Self::claim) that needs no call.
    unsafe fn claim_at_home(&mut self, layout: EntryLayout, hash: Hash) -> Option<Entry>;

    /// What to [`resize`](Self::resize) to when `claim` refuses. `None` if the store grows by itself.
    fn next_capacity(&self, layout: EntryLayout) -> Option<usize>;

    /// Adds the entry that `claim` refused, once the store has its next capacity.
    #[inline(always)]
    unsafe fn claim_after_growth(
        &mut self,
        layout: EntryLayout,
        hash: Hash,
        _allocator: &ForeignAllocator,
    ) -> Result<Entry> {
        // SAFETY: the layout is the store's.
        unsafe { self.claim(layout, hash) }.ok_or(Error::Overflow)
    }

    /// Takes the least room that holds `entries`, which is at least the length.
    unsafe fn resize(
        &mut self,
        layout: EntryLayout,
        entries: usize,
        allocator: &ForeignAllocator,
        hash_of: impl HashOf,
    ) -> Result;

    /// Removes an entry that was just found, and does not read it. Only a store that keeps an order
    /// heeds `removal`.
    unsafe fn remove(
        &mut self,
        layout: EntryLayout,
        place: Self::Place,
        removal: Removal,
        hash_of: impl HashOf,
    );

    /// Does [`locate`](Self::locate) and [`remove`](Self::remove), if that needs no hash and no call.
    #[inline(always)]
    fn remove_at_home(&mut self, _layout: EntryLayout, _address: *const u8) -> bool {
        false
    }

    unsafe fn clear(&mut self, layout: EntryLayout);

    /// A copy of every byte, whose entries come in the same order.
    unsafe fn try_clone(&self, layout: EntryLayout, allocator: &ForeignAllocator) -> Result<Self>;

    unsafe fn free(&mut self, layout: EntryLayout, allocator: &ForeignAllocator);

    /// The next entry of an iteration. Any cursor is safe, whatever has happened to the store.
    fn next(&self, layout: EntryLayout, cursor: &mut Cursor) -> Option<Entry>;

    /// Visits every entry.
    fn for_each(&self, layout: EntryLayout, visit: impl FnMut(Entry));

    /// Panics if the store contradicts itself.
    fn check_invariants(&self, layout: EntryLayout);
}
