//! Adding an entry, or replacing its value.

use super::error::Result;
use super::keys::{Kind, Route, with_kind};
use super::layout::{Entry, EntryLayout};
use super::map::{Contents, Map, SmallSpare};
use super::store::Store;
use super::text::Text;
use crate::engine::Hash;
use crate::engine::flat::copy_bytes;

/// What an insert does about the value.
#[derive(Clone, Copy)]
pub(crate) enum Value {
    /// Copies it from here, whether or not the key is new.
    From(*const u8),
    /// Zeroes it if the key is new.
    ZeroIfNew,
}

impl Value {
    /// # Safety
    ///
    /// `to` and the source are valid for `size` bytes.
    #[inline(always)]
    unsafe fn write(self, size: usize, to: *mut u8, is_new: bool) {
        // SAFETY: no arm goes past `size` bytes, and the array of zeros has that many.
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

impl<S: Store> Map<S> {
    /// The fast path of [`insert`](Self::insert), for a map that [`is_idle`](Self::is_idle) and a key
    /// that [suits it](Self::suits_fast_path). It gives up with `None`.
    #[inline(always)]
    pub(crate) unsafe fn insert_fast<K: Kind>(
        &self,
        key: *const u8,
        value: Value,
    ) -> Option<(Entry, bool)> {
        let layout = K::layout(&self.keys);
        let _writing = self.guard.begin_unsigned_write(K::ROUTE as u8)?;
        // SAFETY: the guard makes this the only use of the contents and the copies. The kind, the key
        // and the value are the map's, and a copy is made only where there is room.
        unsafe {
            let Contents { store, destructors } = &mut *self.contents.get();
            let hash = self.hash_of::<K>()(key);
            if let Some(entry) = self.find_in_first_probe::<K>(store, hash, key)? {
                if matches!(value, Value::From(_)) && destructors.any() {
                    return None;
                }
                value.write(layout.value_size, entry.value, false);
                return Some((entry, false));
            }
            let copies = self.copies().filter(|_| K::ROUTE == Route::String);
            if copies.is_some_and(|copies| !(*copies).has_room_for(Text::at(key))) {
                return None;
            }
            store.prefetch_entry(layout, hash);
            let entry = store.claim_at_home(layout, hash)?;
            match copies {
                Some(copies) => {
                    (entry.key.cast::<Text>()).write((*copies).add_in_room(Text::at(key)))
                }
                None => copy_bytes(key, entry.key, layout.key_size),
            }
            value.write(layout.value_size, entry.value, true);
            Some((entry, true))
        }
    }

    /// The entry of `key`, and whether it is new. The key and value may lie in the map.
    #[inline(always)]
    pub(crate) unsafe fn insert(&self, key: *const u8, value: Value) -> Result<(Entry, bool)> {
        // SAFETY: the kind, the key and the value are the map's.
        with_kind!(self.route(), K => unsafe { self.insert_as::<K>(key, value) })
    }

    #[inline(never)]
    unsafe fn insert_as<K: Kind>(&self, key: *const u8, value: Value) -> Result<(Entry, bool)> {
        // SAFETY: the writer has the contents, the copies and the spare entry to itself. The kind, the
        // key and the value are the map's.
        unsafe {
            let writer = self.write()?;
            let hash = self.hash_of::<K>()(key);
            if let Some((_, entry)) = self.find::<K>(writer.store, hash, key) {
                match value {
                    Value::From(value) if writer.destructors.any() => {
                        let mut small = SmallSpare::UNINIT;
                        let old = self.spare(&mut small).value;
                        writer
                            .destructors
                            .replace(&self.keys, entry, key, value, old);
                    }
                    _ => value.write(self.layout().value_size, entry.value, false),
                }
                return Ok((entry, false));
            }
            let Some(copies) = self.copies().filter(|_| K::ROUTE == Route::String) else {
                return Ok((self.add::<K>(writer.store, hash, key, value)?, true));
            };
            let bytes_before = (*copies).bytes();
            let copy = (*copies).add(Text::at(key), &self.allocator)?;
            let added = self.add::<K>(writer.store, hash, (&raw const copy).cast(), value);
            if added.is_err() {
                (*copies).undo(copy, bytes_before, &self.allocator);
            }
            Ok((added?, true))
        }
    }

    /// Adds an absent key to the map's store, during a write.
    #[inline(always)]
    unsafe fn add<K: Kind>(
        &self,
        store: &mut S,
        hash: Hash,
        key: *const u8,
        value: Value,
    ) -> Result<Entry> {
        let layout = K::layout(&self.keys);
        // SAFETY: the layout is the store's, and a new entry is apart from the key and the value.
        unsafe {
            let Some(entry) = store.claim(layout, hash) else {
                return self.grow_and_add(store, hash, key, value);
            };
            fill(layout, entry, key, value);
            Ok(entry)
        }
    }

    #[cold]
    #[inline(never)]
    unsafe fn grow_and_add(
        &self,
        store: &mut S,
        hash: Hash,
        key: *const u8,
        value: Value,
    ) -> Result<Entry> {
        let mut small = SmallSpare::UNINIT;
        let (layout, spare) = (self.layout(), self.spare(&mut small));
        // SAFETY: the write owns the spare entry, and the layout and the allocator are the store's.
        unsafe {
            // Growth frees the old entries, where the key and the value may lie.
            fill(layout, spare, key, value);
            if let Some(entries) = store.next_capacity(layout) {
                self.resize(store, entries)?;
            }
            let entry = store.claim_after_growth(layout, hash, &self.allocator)?;
            layout.copy(spare, entry);
            Ok(entry)
        }
    }
}

/// Writes a new entry.
///
/// # Safety
///
/// The entry, the key and the value have this layout.
#[inline(always)]
unsafe fn fill(layout: EntryLayout, entry: Entry, key: *const u8, value: Value) {
    // SAFETY: each part is valid for its size.
    unsafe {
        copy_bytes(key, entry.key, layout.key_size);
        value.write(layout.value_size, entry.value, true);
    }
}
