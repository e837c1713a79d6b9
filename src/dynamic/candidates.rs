//! The fast paths for custom keys, which the caller hashes and compares itself.
//!
//! Each call passes its result to `answer`, so that a rarer case can be a jump to a function that
//! gives the answer itself. Then the common case needs no stack frame.

use super::keys::{CustomKeys, Route};
use super::layout::Entry;
use super::map::{Contents, Map};
use super::store::Store;
use crate::engine::{FirstProbe, Hash};

impl<S: Store> Map<S> {
    /// The first entry that may have a key with this hash. `None` also if the map has other keys, or
    /// is being written.
    #[inline(always)]
    pub(crate) unsafe fn candidate<T>(
        &self,
        hash: u64,
        answer: impl FnOnce(&Self, Option<Entry>) -> T,
    ) -> T {
        if !self.is_idle::<CustomKeys>() {
            return answer(self, None);
        }
        // SAFETY: nobody is writing.
        let store = unsafe { &(*self.contents.get()).store };
        let hash = self.keys.seeded::<S>(hash);
        match store.first_probe(self.layout(), hash) {
            FirstProbe::Candidate(entry) => {
                store.prefetch_entry(self.layout(), hash);
                answer(self, Some(entry))
            }
            FirstProbe::Absent => answer(self, None),
            FirstProbe::Inconclusive => self.displaced_candidate(store, hash, answer),
        }
    }

    #[cold]
    #[inline(never)]
    fn displaced_candidate<T>(
        &self,
        store: &S,
        hash: Hash,
        answer: impl FnOnce(&Self, Option<Entry>) -> T,
    ) -> T {
        let hit = store.find(self.layout(), hash, |_| true);
        answer(self, hit.map(|(_, entry)| entry))
    }

    /// The first candidate, or else a new entry and `true`. The caller must fill that before any other
    /// use of the map. It gives up with `None`, as it does if a value that the caller will replace
    /// would need destroying, or is being read.
    #[inline(always)]
    pub(crate) unsafe fn candidate_or_claim<T>(
        &self,
        hash: u64,
        will_replace: bool,
        answer: impl FnOnce(&Self, Option<(Entry, bool)>) -> T,
    ) -> T {
        if !self.is_idle::<CustomKeys>() {
            return answer(self, None);
        }
        // SAFETY: nobody is writing.
        let Contents { store, destructors } = unsafe { &*self.contents.get() };
        if will_replace && (destructors.any() || self.guard.is_signed()) {
            return answer(self, None);
        }
        let hash = self.keys.seeded::<S>(hash);
        match store.first_probe(self.layout(), hash) {
            FirstProbe::Candidate(entry) => {
                store.prefetch_entry(self.layout(), hash);
                answer(self, Some((entry, false)))
            }
            // SAFETY: the map was just seen idle with custom keys, and `store` is not used again.
            FirstProbe::Absent => unsafe { self.claim_custom(hash, answer) },
            FirstProbe::Inconclusive => answer(self, None),
        }
    }

    #[inline(never)]
    unsafe fn claim_custom<T>(
        &self,
        hash: Hash,
        answer: impl FnOnce(&Self, Option<(Entry, bool)>) -> T,
    ) -> T {
        let entry = self
            .guard
            .begin_unsigned_write(Route::Custom as u8)
            .and_then(|_writing| {
                // SAFETY: the guard makes this the only use of the contents, and the layout is the store's.
                unsafe {
                    let store = &mut (*self.contents.get()).store;
                    store.prefetch_entry(self.layout(), hash);
                    store.claim_at_home(self.layout(), hash)
                }
            });
        answer(self, entry.map(|entry| (entry, true)))
    }
}
