//! The calls that read entries.

use super::keys::{Kind, Pair64, Route, with_kind};
use super::store::{Cursor, Hit, Near};
use super::{Entry, Map, Store};
use crate::engine::Hash;
use crate::ffi::args::Result;
use crate::ffi::maps;
use crate::hint::prefetch;

/// How many lookups of a batch wait for their tags at once, and as many for their keys.
const AHEAD: usize = 16;
/// Entries that take fewer bytes are likely to be in a near cache, where prefetching only costs.
const CACHED_BYTES: usize = 1 << 20;

impl<S: Store> Map<S> {
    /// Whether keys are of kind `K` and nobody is writing.
    #[inline(always)]
    pub(crate) fn is_idle<K: Kind>(&self) -> bool {
        self.guard.is_idle(K::ROUTE)
    }

    /// Looks up a [simple](Kind::is_simple) key in a map that [`is_idle`](Self::is_idle). Unless the
    /// search is to be `WHOLE`, it makes no call, and may give up with `None`.
    #[inline(always)]
    pub(crate) unsafe fn get_quickly<K: Kind, const WHOLE: bool>(
        &self,
        key: *const u8,
    ) -> Option<Option<Entry>> {
        // SAFETY: the caller's promise.
        let (_, near) = unsafe {
            let store = &(*self.contents.get()).store;
            if K::ROUTE == Route::Text && store.len() == 0 {
                return Some(None);
            }
            self.search::<K, WHOLE>(store, key)
        };
        match near {
            Near::Found(entry) => Some(Some(entry)),
            Near::Absent => Some(None),
            Near::Unsure => None,
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn get(&self, key: *const u8) -> Result<Hit<S>> {
        // SAFETY: the caller's promise.
        with_kind!(self.keys.route, K => unsafe { self.get_of::<K>(key) })
    }

    #[inline(never)]
    unsafe fn get_of<K: Kind>(&self, key: *const u8) -> Result<Hit<S>> {
        // SAFETY: the caller's promise.
        unsafe {
            K::check(key)?;
            let reader = self.read(K::ROUTE)?;
            if reader.store.len() == 0 {
                return Ok(None);
            }
            let hash = self.hash_of::<K>()(key);
            Ok(self.find::<K>(reader.store, hash, key))
        }
    }

    /// Looks up an array of `count` keys, and writes an answer for each.
    pub(crate) unsafe fn get_batch(
        &self,
        keys: *const u8,
        count: usize,
        answers: *mut maps::Entry,
    ) -> Result {
        // SAFETY: the caller's promise.
        unsafe {
            if S::FAVOURS_SPEED && self.keys.route == Route::Pair64 {
                return self.get_batch_of::<Pair64>(keys, count, answers);
            }
            with_kind!(self.keys.route, K => self.get_batch_of::<K>(keys, count, answers))
        }
    }

    #[inline(never)]
    unsafe fn get_batch_of<K: Kind>(
        &self,
        keys: *const u8,
        count: usize,
        answers: *mut maps::Entry,
    ) -> Result {
        let layout = K::layout(&self.keys);
        let key = |number: usize| keys.wrapping_add(number * layout.key.size());
        // SAFETY: the caller gives `count` keys.
        unsafe {
            (0..count).try_for_each(|number| K::check(key(number)))?;
            let reader = self.read(K::ROUTE)?;
            let (store, hash_of) = (reader.store, self.hash_of::<K>());
            let is_key = |number, stored| K::equal(&self.keys, key(number), stored);
            let answer = |number, hash, near| {
                let entry = match near {
                    Near::Found(entry) => Some(entry),
                    Near::Absent => None,
                    Near::Unsure => self.find_far(store, hash, key(number)),
                };
                let entry = entry.map_or(maps::Entry::ABSENT, maps::Entry::of);
                answers.add(number).write(entry);
            };
            if store.len() * layout.slot.size() < CACHED_BYTES {
                for number in 0..count {
                    let hash = hash_of(key(number));
                    let near = store.find_near(layout, hash, |stored| is_key(number, stored));
                    answer(number, hash, near);
                }
                return Ok(());
            }
            // Three stages run side by side, so that memory is never idle.
            let mut hashes = [Hash(0); 2 * AHEAD];
            let mut candidates = [Near::Absent; AHEAD];
            for step in 0..count + 2 * AHEAD {
                if let Some(number) = step.checked_sub(2 * AHEAD) {
                    let near = match candidates[number % AHEAD] {
                        Near::Found(entry) if !is_key(number, entry.key) => Near::Unsure,
                        near => near,
                    };
                    answer(number, hashes[number % hashes.len()], near);
                }
                let number = step.wrapping_sub(AHEAD);
                if number < count {
                    let near = store.find_near(layout, hashes[number % hashes.len()], |_| true);
                    if let Near::Found(entry) = near {
                        prefetch(entry.key);
                        if S::VALUES_APART {
                            prefetch(entry.value);
                        }
                    }
                    candidates[number % AHEAD] = near;
                }
                if step < count {
                    let hash = hash_of(key(step));
                    store.prefetch(layout, hash);
                    hashes[step % hashes.len()] = hash;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) unsafe fn next(&self, cursor: &mut Cursor) -> Result<Option<Entry>> {
        // SAFETY: the caller's promise.
        Ok(unsafe { self.view() }?.store.next(self.keys.layout, cursor))
    }

    #[inline(always)]
    pub(super) unsafe fn find<K: Kind>(&self, store: &S, hash: Hash, key: *const u8) -> Hit<S> {
        store.find(
            K::layout(&self.keys),
            hash,
            #[inline(always)]
            move |stored| {
                // SAFETY: the caller gives a checked key, and the store offers only stored ones.
                unsafe { K::equal(&self.keys, key, stored) }
            },
        )
    }

    #[cold]
    #[inline(never)]
    unsafe fn find_far(&self, store: &S, hash: Hash, key: *const u8) -> Option<Entry> {
        let keys = &self.keys;
        // SAFETY: as in `find`.
        let is_key = |stored| with_kind!(keys.route, K => unsafe { K::equal(keys, key, stored) });
        Some(store.find(keys.layout, hash, is_key)?.1)
    }

    #[inline(always)]
    pub(super) unsafe fn search<K: Kind, const WHOLE: bool>(
        &self,
        store: &S,
        key: *const u8,
    ) -> (Hash, Near) {
        let layout = K::layout(&self.keys);
        // SAFETY: as in `find`.
        unsafe {
            let hash = self.hash_of::<K>()(key);
            if WHOLE {
                return (hash, Near::sure(self.find::<K>(store, hash, key)));
            }
            let near = store.find_near(
                layout,
                hash,
                #[inline(always)]
                move |stored| {
                    // The processor runs this on its guess of the branch, before the tags have arrived.
                    store.prefetch_guess(layout, hash);
                    K::equal(&self.keys, key, stored)
                },
            );
            (hash, near)
        }
    }
}
