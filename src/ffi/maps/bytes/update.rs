//! The calls that add and remove entries.

use super::keys::{Kind, Route, with_kind};
use super::map::{Contents, Writer};
use super::store::{Gap, Near};
use super::{Entry, EntryLayout, Map, Outputs, Store, Text};
use crate::engine::Hash;
use crate::engine::flat::copy_bytes;
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// A smaller map more than doubles when it grows, since a step costs more than its bytes.
const SMALL: usize = 16;

/// What an insert does about the value.
#[derive(Clone, Copy)]
pub(crate) enum Value {
    /// Copies it from here, whether or not the key is new.
    From(*const u8),
    /// Zeroes it if the key is new.
    ZeroIfNew,
}

impl Value {
    #[inline(always)]
    unsafe fn write(self, size: usize, to: *mut u8, is_new: bool) {
        // SAFETY: the caller gives a stored value, and a source of its size.
        unsafe {
            match self {
                Self::From(value) => copy_bytes(value, to, size),
                Self::ZeroIfNew if !is_new => {}
                Self::ZeroIfNew if size <= 32 => copy_bytes([0; 32].as_ptr(), to, size),
                Self::ZeroIfNew => to.write_bytes(0, size),
            }
        }
    }
}

/// How a removal names its entry.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    Key(*const u8),
    /// By the [address](EntryLayout::address) that a lookup gave.
    Found(*const u8),
}

impl<S: Store> Map<S> {
    /// Inserts a simple key in a map that [`is_idle`](Self::is_idle). It gives up with `None` if it
    /// may need memory or a destructor, or if it is not to be `WHOLE` and would have to probe further.
    #[inline(always)]
    pub(crate) unsafe fn insert_quickly<K: Kind, const WHOLE: bool>(
        &self,
        key: *const u8,
        value: Value,
    ) -> Option<(Entry, bool)> {
        let layout = K::layout(&self.keys);
        let copies_text = K::ROUTE == Route::Text && self.keys.owns_text;
        if copies_text && !self.keys.packs_text {
            return None;
        }
        let _writing = self.guard.begin_quick_write(K::ROUTE)?;
        // SAFETY: the caller's promise; the mark makes this the only use of the contents.
        unsafe {
            let Contents { store, owned } = &mut *self.contents.get();
            if (WHOLE || copies_text) && store.len() == 0 {
                // It will most likely need memory, so a search here would be wasted.
                return None;
            }
            let (entry, is_new) = match self.search::<K, WHOLE>(store, key) {
                (_, Near::Found(_)) if matches!(value, Value::From(_)) && owned.has_destructors => {
                    return None;
                }
                (_, Near::Found(entry)) => (entry, false),
                (_, Near::Absent) if copies_text && !owned.copies.has_room_for(Text::at(key)) => {
                    return None;
                }
                (hash, Near::Absent) => {
                    store.prefetch_guess(layout, hash);
                    let entry = if WHOLE {
                        store.claim(layout, hash)
                    } else {
                        store.claim_near(layout, hash)
                    }?;
                    if copies_text {
                        let copy = owned.copies.add_in_room(Text::at(key));
                        entry.key.cast::<Text>().write(copy);
                    } else {
                        copy_bytes(key, entry.key, layout.key.size());
                    }
                    (entry, true)
                }
                (_, Near::Unsure) => return None,
            };
            value.write(layout.value.size(), entry.value, is_new);
            Some((entry, is_new))
        }
    }

    /// The entry of `key`, and whether it is new. The key and value may lie in the map.
    #[inline(always)]
    pub(crate) unsafe fn insert(&self, key: *const u8, value: Value) -> Result<(Entry, bool)> {
        // SAFETY: the caller's promise.
        with_kind!(self.keys.route, K => unsafe { self.insert_of::<K>(key, value) })
    }

    #[inline(never)]
    unsafe fn insert_of<K: Kind>(&self, mut key: *const u8, value: Value) -> Result<(Entry, bool)> {
        let layout = K::layout(&self.keys);
        // SAFETY: the caller's promise.
        unsafe {
            K::check(key)?;
            let mut writer = self.write(K::ROUTE)?;
            let hash = self.hash_of::<K>()(key);
            if let Some((_, entry)) = self.find::<K>(writer.store, hash, key) {
                match value {
                    Value::From(value) if writer.owned.has_destructors => {
                        self.guard.sign_write();
                        let (keys, old) = (&self.keys, self.spare.value);
                        writer.owned.replace(keys, entry, key, value, old);
                    }
                    _ => value.write(layout.value.size(), entry.value, false),
                }
                return Ok((entry, false));
            }
            let mut copy = None;
            if K::ROUTE == Route::Text && self.keys.owns_text {
                let (allocator, copies) = (writer.allocator(), &mut writer.owned.copies);
                let bytes_before = copies.bytes();
                let (text, _) = copy.insert((copies.add(Text::at(key), allocator)?, bytes_before));
                key = core::ptr::from_ref(text).cast();
            }
            let outcome = match writer.store.claim(layout, hash) {
                None if S::GROWS_BY_ITSELF || writer.store.len() != 0 => {
                    writer.grow_and_add(hash, key, value)
                }
                claimed => claimed
                    .map_or_else(|| writer.claim_first(hash), Ok)
                    .inspect(|&entry| fill(layout, entry, key, value)),
            };
            if let (Err(_), Some((text, bytes_before))) = (outcome, copy) {
                let allocator = writer.allocator();
                writer.owned.copies.undo(text, bytes_before, allocator);
            }
            Ok((outcome?, true))
        }
    }

    /// Removes an integer from a map that [`is_idle`](Self::is_idle). It gives up with `None` if
    /// the map has destructors.
    #[inline(always)]
    pub(crate) unsafe fn remove_quickly<K: Kind>(
        &self,
        target: Target,
        outputs: Outputs,
    ) -> Option<Status> {
        let layout = K::layout(&self.keys);
        let _writing = self.guard.begin_quick_write(K::ROUTE)?;
        // SAFETY: the caller's promise; the mark makes this the only use of the contents.
        unsafe {
            let Contents { store, owned } = &mut *self.contents.get();
            if owned.has_destructors {
                return None;
            }
            let removal = self.locate::<K>(store, target).map(|(place, entry)| {
                outputs.fill(layout, entry);
                store.remove(layout, place, Gap::Shift, self.hash_of::<K>());
            });
            Some(removal.into())
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn remove(&self, target: Target, gap: Gap, outputs: Outputs) -> Result {
        self.check_outputs(outputs)?;
        // SAFETY: the caller's promise.
        with_kind!(self.keys.route, K => unsafe { self.remove_of::<K>(target, gap, outputs) })
    }

    #[inline(never)]
    unsafe fn remove_of<K: Kind>(&self, target: Target, gap: Gap, outputs: Outputs) -> Result {
        // SAFETY: the caller's promise.
        unsafe {
            let mut writer = self.write(K::ROUTE)?;
            let (place, entry) = self.locate::<K>(writer.store, target)?;
            writer.release(K::ROUTE, K::layout(&self.keys), entry, outputs);
            let (layout, hash_of) = (K::layout(&self.keys), self.hash_of::<K>());
            writer.store.remove(layout, place, gap, hash_of);
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn locate<K: Kind>(&self, store: &S, target: Target) -> Result<(S::Place, Entry)> {
        // SAFETY: the caller gives a key of this map, or the address of an entry.
        let found = unsafe {
            let hash_of = self.hash_of::<K>();
            match target {
                Target::Key(key) => {
                    K::check(key)?;
                    self.find::<K>(store, hash_of(key), key)
                }
                Target::Found(address) => store.locate(K::layout(&self.keys), address, hash_of),
            }
        };
        found.ok_or(Status::NotFound)
    }

    /// Makes room for `entries` in all.
    pub(crate) unsafe fn reserve(&self, entries: usize) -> Result {
        // SAFETY: the caller's promise.
        unsafe {
            let mut writer = self.write(self.keys.route)?;
            if entries <= writer.store.capacity() {
                return Ok(());
            }
            writer.resize(entries)
        }
    }

    pub(crate) unsafe fn shrink(&self) -> Result {
        // SAFETY: the caller's promise.
        unsafe {
            let mut writer = self.write(self.keys.route)?;
            let (entries, allocator) = (writer.store.len(), writer.allocator());
            let pack = writer.owned.copies.tighter_pack(allocator)?;
            let outcome = writer.resize(entries);
            match pack {
                Some(mut pack) if outcome.is_err() => pack.clear(allocator),
                Some(pack) => {
                    writer
                        .owned
                        .copies
                        .repack(pack, writer.store, self.keys.layout, allocator)
                }
                None => {}
            }
            outcome
        }
    }

    pub(crate) unsafe fn clear(&self) -> Result {
        // SAFETY: the caller's promise.
        unsafe {
            let mut writer = self.write(self.keys.route)?;
            writer.release_all();
            writer.store.clear(self.keys.layout);
        }
        Ok(())
    }
}

/// Writes a new entry.
#[inline(always)]
unsafe fn fill(layout: EntryLayout, entry: Entry, key: *const u8, value: Value) {
    // SAFETY: the caller gives an entry of this layout, and sources that are apart from it.
    unsafe {
        copy_bytes(key, entry.key, layout.key.size());
        value.write(layout.value.size(), entry.value, true);
    }
}

impl<S: Store> Writer<'_, S> {
    /// Most maps stay small, so the first block comes by a path with no entries to move.
    #[cold]
    #[inline(never)]
    unsafe fn claim_first(&mut self, hash: Hash) -> Result<Entry> {
        let (layout, allocator) = (self.map.keys.layout, self.allocator());
        // SAFETY: the caller has seen that the store is both empty and full.
        unsafe {
            self.store.start(layout, allocator)?;
            self.store.claim_again(layout, hash, allocator)
        }
    }

    #[cold]
    #[inline(never)]
    unsafe fn grow_and_add(&mut self, hash: Hash, key: *const u8, value: Value) -> Result<Entry> {
        let (layout, spare) = (self.map.keys.layout, self.map.spare);
        // SAFETY: the caller gives a key and a value of the map's sizes.
        unsafe {
            // Growth frees the old entries, where they may lie.
            fill(layout, spare, key, value);
            if !S::GROWS_BY_ITSELF {
                let len = self.store.len();
                let wanted = if len < SMALL { 2 * len } else { len };
                self.resize(wanted + 1)?;
            }
            let entry = self.store.claim_again(layout, hash, self.allocator())?;
            layout.copy(spare, entry);
            Ok(entry)
        }
    }

    unsafe fn resize(&mut self, entries: usize) -> Result {
        let keys = &self.map.keys;
        // SAFETY: the caller asks for room for every entry.
        with_kind!(keys.route, K => unsafe {
            if const { S::FAVOURS_SPEED && K::USUAL_SLOTS.is_some() } {
                let size = keys.layout.slot.size();
                match K::USUAL_SLOTS {
                    Some([usual, _]) if usual == size => return self.resize_as::<K, 0>(entries),
                    Some([_, usual]) if usual == size => return self.resize_as::<K, 1>(entries),
                    _ => {}
                }
            }
            self.resize_as::<K, 2>(entries)
        })
    }

    /// Resizes with the `NTH` of the kind's usual slots, or past those, with any slot.
    #[inline(never)]
    #[allow(clippy::redundant_closure)]
    unsafe fn resize_as<K: Kind, const NTH: usize>(&mut self, entries: usize) -> Result {
        let (mut layout, allocator) = (K::layout(&self.map.keys), self.allocator());
        // SAFETY: the caller's promise, and it has picked the slot's size.
        unsafe {
            if let Some(&size) = K::USUAL_SLOTS.as_ref().and_then(|sizes| sizes.get(NTH)) {
                layout = layout.with_slot_of(size);
            }
            // A closure of its own gives this the only call of the store's loop, which is then
            // inlined and sees the constants.
            let hash_of = self.map.hash_of::<K>();
            self.store.resize(
                layout,
                entries,
                allocator,
                #[inline(always)]
                move |key| hash_of(key),
            )
        }
    }
}
