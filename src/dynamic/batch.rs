//! Looking up many keys at once, so that their cache misses overlap.

use super::error::Result;
use super::keys::{Kind, Pair64, Route, with_kind};
use super::layout::Entry;
use super::map::Map;
use super::store::Store;
use crate::engine::{FirstProbe, Hash};
use crate::hint::prefetch;

/// How many lookups wait for their tags at once, and as many for their keys.
const AHEAD: usize = 16;
/// Entries that take fewer bytes are likely to be in a near cache, where prefetching only costs.
const CACHED_BYTES: usize = 1 << 20;

impl<S: Store> Map<S> {
    /// Looks up an array of `count` keys, and gives `answer` the number and the entry of each.
    pub(crate) unsafe fn get_batch(
        &self,
        keys: *const u8,
        count: usize,
        answer: impl Fn(usize, Option<Entry>),
    ) -> Result {
        // SAFETY: the kind and the keys are the map's.
        unsafe {
            match self.route() {
                Route::Pair64 => self.get_batch_as::<Pair64>(keys, count, answer),
                route => with_kind!(route, K => self.get_batch_as::<K>(keys, count, answer)),
            }
        }
    }

    #[inline(never)]
    unsafe fn get_batch_as<K: Kind>(
        &self,
        keys: *const u8,
        count: usize,
        answer: impl Fn(usize, Option<Entry>),
    ) -> Result {
        let layout = K::layout(&self.keys);
        let key = |number: usize| keys.wrapping_add(number * layout.key_size);
        // SAFETY: no other thread writes, and only numbers below `count` lead to a key being read.
        unsafe {
            let reader = self.read(K::ROUTE)?;
            let (store, hash_of) = (reader.store, self.hash_of::<K>());
            let finish = |number, hash, probe: FirstProbe<Entry>| {
                let entry = match probe {
                    FirstProbe::Candidate(entry)
                        if K::equal(&self.keys, key(number), entry.key) =>
                    {
                        Some(entry)
                    }
                    FirstProbe::Absent => None,
                    _ => self.find_out_of_line(store, hash, key(number)),
                };
                answer(number, entry);
            };
            if store.len() * layout.slot.size() < CACHED_BYTES {
                for number in 0..count {
                    let hash = hash_of(key(number));
                    finish(number, hash, store.first_probe(layout, hash));
                }
                return Ok(());
            }
            // Three stages run side by side, so that memory is never idle.
            let mut hashes = [Hash(0); 2 * AHEAD];
            let mut probes = [FirstProbe::Absent; AHEAD];
            for step in 0..count + 2 * AHEAD {
                if let Some(number) = step.checked_sub(2 * AHEAD) {
                    finish(
                        number,
                        hashes[number % hashes.len()],
                        probes[number % AHEAD],
                    );
                }
                let number = step.wrapping_sub(AHEAD);
                if number < count {
                    let probe = store.first_probe(layout, hashes[number % hashes.len()]);
                    if let FirstProbe::Candidate(entry) = probe {
                        prefetch(entry.key);
                        if S::VALUES_APART {
                            prefetch(entry.value);
                        }
                    }
                    probes[number % AHEAD] = probe;
                }
                if step < count {
                    let hash = hash_of(key(step));
                    store.prefetch_tags(layout, hash);
                    hashes[step % hashes.len()] = hash;
                }
            }
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    unsafe fn find_out_of_line(&self, store: &S, hash: Hash, key: *const u8) -> Option<Entry> {
        // SAFETY: the kind and the key are the map's.
        let hit = with_kind!(self.route(), K => unsafe { self.find::<K>(store, hash, key) });
        Some(hit?.1)
    }
}
