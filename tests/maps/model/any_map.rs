//! Each map behind one interface, by every route that it offers.
#![allow(unsafe_code)]

use ziron::raw::{HashedTable, RawTable};
use ziron::{
    ArrayHashMap, ExHashMap, HashContext, HashTable, TryReserveError, ex_hash_map, hash_table,
};

use super::driver::{List, Refused};
use super::support::{Hashing, Heap, Token};

pub type Pair = (Token, Token);
pub type Map = ExHashMap<'static, Token, Token, Hashing, Heap>;
pub type Ordered = ArrayHashMap<'static, Token, Token, Hashing, Heap>;

/// The calls that every map has, each by all the routes that it offers.
pub trait AnyMap: Sized + IntoIterator<Item = Pair> {
    fn new(heap: Heap, by: Hashing) -> Self;
    fn get(&self, by: Hashing, key: &Token, route: u8) -> Option<u32>;
    fn put(&mut self, by: Hashing, pair: Pair, route: u8) -> Result<Option<u32>, Refused>;
    fn take(&mut self, by: Hashing, key: &Token, route: u8) -> Option<u32>;
    fn keep(&mut self, keeps: impl Fn(&Token) -> bool, route: u8);
    fn each_value(&mut self, visit: impl FnMut(&mut Token));
    fn grow(&mut self, by: Hashing, additional: usize) -> Result<(), TryReserveError>;
    fn shrink(&mut self, by: Hashing, capacity: usize) -> Result<(), TryReserveError>;
    fn entries(&self) -> List;
    fn copy(&self) -> Result<Self, TryReserveError>;
    fn wipe(&mut self);
    fn move_out(&mut self) -> impl ExactSizeIterator<Item = Pair>;
    fn sizes(&self) -> (usize, usize, usize);
}

/// The calls that are spelled alike on every map.
macro_rules! common_calls {
    ($($range:tt)?) => {
        fn copy(&self) -> Result<Self, TryReserveError> {
            self.try_clone()
        }

        fn wipe(&mut self) {
            self.clear();
        }

        fn move_out(&mut self) -> impl ExactSizeIterator<Item = Pair> {
            self.drain($($range)?)
        }

        fn sizes(&self) -> (usize, usize, usize) {
            self.check_invariants();
            (self.len(), self.capacity(), self.allocation_size())
        }
    };
}

fn hasher(by: Hashing) -> impl Fn(&Pair) -> u64 {
    move |pair| by.hash(&pair.0)
}

fn matcher(by: Hashing, key: &Token) -> impl Fn(&Pair) -> bool {
    move |pair| HashContext::eq(&by, key, &pair.0)
}

fn numbers(pair: &Pair) -> (u32, u32) {
    (pair.0.get(), pair.1.get())
}

impl AnyMap for RawTable<Pair, Heap> {
    common_calls!();

    fn new(heap: Heap, _: Hashing) -> Self {
        Self::new_in(heap)
    }

    fn get(&self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        let (hash, is_match) = (by.hash(key), matcher(by, key));
        let pair = match route % 2 {
            0 => self.get(hash, is_match),
            // SAFETY: the table is borrowed.
            _ => unsafe { self.iter_hash(hash).map(|bucket| bucket.as_ref()) }
                .find(|pair| is_match(pair)),
        };
        Some(pair?.1.get())
    }

    fn put(&mut self, by: Hashing, pair: Pair, route: u8) -> Result<Option<u32>, Refused> {
        let hash = by.hash(&pair.0);
        if route.is_multiple_of(2) {
            if let Some(old) = self.get_mut(hash, matcher(by, &pair.0)) {
                return Ok(Some(old.1.set(pair.1.get())));
            }
            self.try_insert(hash, pair, hasher(by))
                .map_err(|_| Refused)?;
            return Ok(None);
        }
        if self.find(hash, matcher(by, &pair.0)).is_none() || by == Hashing::Inconsistent {
            self.grow(by, 1).map_err(|_| Refused)?;
        }
        let mut old = None;
        // SAFETY: the bucket or index is used at once.
        unsafe {
            match self.find_or_find_insert_index(hash, matcher(by, &pair.0), hasher(by)) {
                Ok(bucket) => {
                    let replace = |(key, mut value): Pair| {
                        old = Some(value.set(pair.1.get()));
                        Some((key, value))
                    };
                    assert!(self.replace_bucket_with(bucket, replace).is_none());
                }
                Err(index) => assert_eq!(self.insert_at_index(hash, index, pair).index(), index),
            }
        }
        Ok(old)
    }

    fn take(&mut self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        if route.is_multiple_of(2) {
            return Some(self.remove_entry(by.hash(key), matcher(by, key))?.1.get());
        }
        let bucket = self.find(by.hash(key), matcher(by, key))?;
        // SAFETY: each bucket or tag is used at once.
        unsafe {
            let (pair, index, tag) = self.remove_tagged(bucket);
            assert!(!self.is_bucket_full(index));
            let bucket = self.insert_tagged_at_index(tag, index, pair);
            self.check_invariants();
            Some(self.remove(bucket).0.1.get())
        }
    }

    fn keep(&mut self, keeps: impl Fn(&Token) -> bool, _: u8) {
        // SAFETY: only buckets that the iterator has returned are erased.
        unsafe {
            for bucket in self.iter() {
                if !keeps(&bucket.as_ref().0) {
                    self.erase(bucket);
                }
            }
        }
    }

    fn each_value(&mut self, mut visit: impl FnMut(&mut Token)) {
        for index in 0..=self.num_buckets() {
            if let Some(pair) = self.get_bucket_mut(index) {
                visit(&mut pair.1);
            }
        }
    }

    fn grow(&mut self, by: Hashing, additional: usize) -> Result<(), TryReserveError> {
        self.try_reserve(additional, hasher(by))
    }

    fn shrink(&mut self, by: Hashing, capacity: usize) -> Result<(), TryReserveError> {
        self.try_shrink_to(capacity, hasher(by))
    }

    fn entries(&self) -> List {
        // SAFETY: the table is borrowed.
        unsafe { self.iter().map(|bucket| numbers(bucket.as_ref())).collect() }
    }
}

impl AnyMap for HashedTable<Pair, u16, Heap> {
    common_calls!();

    fn new(heap: Heap, _: Hashing) -> Self {
        Self::new_in(heap)
    }

    fn get(&self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        let pair = match route % 2 {
            0 => self.get(by.hash(key), matcher(by, key)),
            _ => self.get_at_slot(self.find(by.hash(key), matcher(by, key))?),
        };
        Some(pair?.1.get())
    }

    fn put(&mut self, by: Hashing, pair: Pair, route: u8) -> Result<Option<u32>, Refused> {
        let hash = by.hash(&pair.0);
        if let Some(old) = self.get_mut(hash, matcher(by, &pair.0)) {
            return Ok(Some(old.1.set(pair.1.get())));
        }
        if route.is_multiple_of(2) {
            self.try_insert_unique(hash, pair).map_err(|_| Refused)?;
        } else {
            self.try_reserve(1).map_err(|_| Refused)?;
            let slot = self.find_or_find_insert_slot(hash, |_| false).unwrap_err();
            // SAFETY: the slot was just returned for this hash.
            unsafe {
                assert!(!self.is_slot_occupied_unchecked(slot));
                self.insert_in_slot_unchecked(hash, slot, pair);
                assert!(self.is_slot_occupied_unchecked(slot));
            }
        }
        Ok(None)
    }

    fn take(&mut self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        if route.is_multiple_of(2) {
            return Some(self.remove_entry(by.hash(key), matcher(by, key))?.1.get());
        }
        let slot = self.find(by.hash(key), matcher(by, key))?;
        // SAFETY: the slot was just found.
        unsafe {
            let value = self.get_at_slot_unchecked_mut(slot).1.set(0);
            assert_eq!(self.get_at_slot_unchecked(slot).1.get(), 0);
            assert_eq!(self.remove_at_slot_unchecked(slot).1.get(), 0);
            Some(value)
        }
    }

    fn keep(&mut self, keeps: impl Fn(&Token) -> bool, _: u8) {
        let (len, mut dropped) = (self.len(), 0);
        self.retain(|pair| keeps(&pair.0), |_| dropped += 1);
        assert_eq!(self.len() + dropped, len);
    }

    fn each_value(&mut self, mut visit: impl FnMut(&mut Token)) {
        self.iter_mut().for_each(|pair| visit(&mut pair.1));
    }

    fn grow(&mut self, _: Hashing, additional: usize) -> Result<(), TryReserveError> {
        self.try_reserve(additional)
    }

    fn shrink(&mut self, _: Hashing, capacity: usize) -> Result<(), TryReserveError> {
        self.try_shrink_to(capacity)
    }

    fn entries(&self) -> List {
        self.iter().map(numbers).collect()
    }
}

impl AnyMap for HashTable<Pair, Heap> {
    common_calls!();

    fn new(heap: Heap, _: Hashing) -> Self {
        Self::new_in(heap)
    }

    fn get(&self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        let (hash, is_match) = (by.hash(key), matcher(by, key));
        let pair = match route % 2 {
            0 => self.find(hash, is_match),
            _ => self.iter_hash(hash).find(|pair| is_match(pair)),
        };
        Some(pair?.1.get())
    }

    fn put(&mut self, by: Hashing, pair: Pair, route: u8) -> Result<Option<u32>, Refused> {
        let hash = by.hash(&pair.0);
        if route.is_multiple_of(2) {
            let found = self
                .iter_hash_mut(hash)
                .find(|old| matcher(by, &pair.0)(old));
            if let Some(old) = found {
                return Ok(Some(old.1.set(pair.1.get())));
            }
            self.try_insert_unique(hash, pair, hasher(by))
                .map_err(|_| Refused)?;
            return Ok(None);
        }
        let entry = self.try_entry(hash, matcher(by, &pair.0), hasher(by));
        Ok(match entry.map_err(|_| Refused)? {
            hash_table::Entry::Occupied(entry) => {
                let (old, place) = entry.remove();
                place.insert(pair);
                Some(old.1.get())
            }
            hash_table::Entry::Vacant(place) => {
                place.insert(pair);
                None
            }
        })
    }

    fn take(&mut self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        let entry = match route % 2 {
            0 => self.find_entry(by.hash(key), matcher(by, key)),
            _ => self.get_bucket_entry(self.find_bucket_index(by.hash(key), matcher(by, key))?),
        };
        let mut value = None;
        entry.ok()?.replace_entry_with(|pair| {
            value = Some(pair.1.get());
            None
        });
        value
    }

    fn keep(&mut self, keeps: impl Fn(&Token) -> bool, route: u8) {
        match route % 2 {
            0 => self.retain(|pair| keeps(&pair.0)),
            _ => self.extract_if(|pair| !keeps(&pair.0)).for_each(drop),
        }
    }

    fn each_value(&mut self, mut visit: impl FnMut(&mut Token)) {
        self.iter_mut().for_each(|pair| visit(&mut pair.1));
    }

    fn grow(&mut self, by: Hashing, additional: usize) -> Result<(), TryReserveError> {
        self.try_reserve(additional, hasher(by))
    }

    fn shrink(&mut self, by: Hashing, capacity: usize) -> Result<(), TryReserveError> {
        self.try_shrink_to(capacity, hasher(by))
    }

    fn entries(&self) -> List {
        let by_bucket = self.iter_buckets().map(|at| self.get_bucket(at).unwrap());
        assert!(by_bucket.map(numbers).eq(self.iter().map(numbers)));
        self.iter().map(numbers).collect()
    }
}

impl AnyMap for Map {
    common_calls!();

    fn new(heap: Heap, by: Hashing) -> Self {
        Self::new_in(heap, by)
    }

    fn get(&self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        let is_match = |other: &Token| other.get() == key.get();
        Some(match route % 2 {
            0 => self.get(key)?.get(),
            _ => self.get_adapted(by.hash(key), is_match)?.1.get(),
        })
    }

    fn put(&mut self, _: Hashing, (key, value): Pair, route: u8) -> Result<Option<u32>, Refused> {
        let old = match route % 3 {
            0 if self.len() < self.capacity() => self.insert(key, value),
            0 | 1 => self.try_insert(key, value).map_err(|_| Refused)?,
            _ => match self.try_entry(key).map_err(|_| Refused)? {
                ex_hash_map::Entry::Occupied(mut entry) => Some(entry.insert(value)),
                ex_hash_map::Entry::Vacant(place) => {
                    place.insert(value);
                    None
                }
            },
        };
        Ok(old.map(|old| old.get()))
    }

    fn take(&mut self, by: Hashing, key: &Token, route: u8) -> Option<u32> {
        let is_match = |other: &Token| other.get() == key.get();
        let value = match route % 3 {
            0 => self.remove(key)?,
            1 => return Some(self.remove_adapted(by.hash(key), is_match)?.1.get()),
            _ => {
                self.get(key)?;
                match self.try_entry(key.clone()).ok()? {
                    ex_hash_map::Entry::Occupied(entry) => entry.remove(),
                    ex_hash_map::Entry::Vacant(_) => return None,
                }
            }
        };
        Some(value.get())
    }

    fn keep(&mut self, keeps: impl Fn(&Token) -> bool, route: u8) {
        match route % 2 {
            0 => self.retain(|key, _| keeps(key)),
            _ => self.extract_if(|key, _| !keeps(key)).for_each(drop),
        }
    }

    fn each_value(&mut self, visit: impl FnMut(&mut Token)) {
        self.values_mut().for_each(visit);
    }

    fn grow(&mut self, _: Hashing, additional: usize) -> Result<(), TryReserveError> {
        self.try_reserve(additional)
    }

    fn shrink(&mut self, _: Hashing, capacity: usize) -> Result<(), TryReserveError> {
        self.try_shrink_to(capacity)
    }

    fn entries(&self) -> List {
        let mut entries = List::new();
        self.for_each(|key, value| entries.push((key.get(), value.get())));
        entries
    }
}

/// Its own routes are in the ordered model.
impl AnyMap for Ordered {
    common_calls!(..);

    fn new(heap: Heap, by: Hashing) -> Self {
        Self::new_in(heap, by)
    }

    fn get(&self, _: Hashing, key: &Token, _: u8) -> Option<u32> {
        self.get(key).map(Token::get)
    }

    fn put(&mut self, _: Hashing, (key, value): Pair, _: u8) -> Result<Option<u32>, Refused> {
        let old = self.try_insert(key, value).map_err(|_| Refused)?;
        Ok(old.as_ref().map(Token::get))
    }

    fn take(&mut self, _: Hashing, key: &Token, _: u8) -> Option<u32> {
        self.swap_remove(key).as_ref().map(Token::get)
    }

    fn keep(&mut self, keeps: impl Fn(&Token) -> bool, _: u8) {
        self.retain(|key, _| keeps(key));
    }

    fn each_value(&mut self, visit: impl FnMut(&mut Token)) {
        self.values_mut().iter_mut().for_each(visit);
    }

    fn grow(&mut self, _: Hashing, additional: usize) -> Result<(), TryReserveError> {
        self.try_reserve(additional)
    }

    fn shrink(&mut self, _: Hashing, capacity: usize) -> Result<(), TryReserveError> {
        self.try_shrink_to(capacity)
    }

    fn entries(&self) -> List {
        self.iter()
            .map(|(key, value)| (key.get(), value.get()))
            .collect()
    }
}
