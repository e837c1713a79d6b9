//! [`HashMap`], its entries and its iterators, under the names that std and hashbrown give them.

mod entry;
mod entry_ref;
mod iter;

use core::fmt::{self, Debug};
use core::hash::{BuildHasher, Hash};
use core::ops::Index;
/// std's SipHash, so that an import of it from `hash_map` keeps its meaning.
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use std::hash::{DefaultHasher, RandomState};

pub use entry::{Entry, OccupiedEntry, OccupiedError, VacantEntry};
pub use entry_ref::{EntryRef, VacantEntryRef};
pub use iter::{Drain, ExtractIf, IntoIter, IntoKeys, IntoValues};

pub use super::ex_hash_map::{Iter, IterMut, Keys, Values, ValuesMut};

use super::ex_hash_map;
use super::hasher::hash_key;
use super::shared::{Global, into_value};
use crate::alloc::Allocator;
use crate::collections::found_by::FoundBy;
use crate::{DefaultHashBuilder, Equivalent, HashTable, TryReserveError, engine};

/// An unordered map with the API of std's `HashMap`, hashbrown's everyday additions to it, and an
/// allocator of your choice.
///
/// It is a [`HashTable`] of pairs, and a hasher. The default is the quick [`DefaultHashBuilder`],
/// where std has SipHash. A call on one key hashes it once, and takes O(1) time on average; an
/// insert into a full map first doubles it. A call that allocates and returns no
/// [`TryReserveError`] panics if there is no memory.
///
/// ```
/// use ziron::HashMap;
///
/// let mut stock = HashMap::new();
/// stock.insert(String::from("nails"), 200);
/// *stock.entry(String::from("screws")).or_default() += 50;
/// assert_eq!(stock["screws"], 50);
/// assert_eq!(stock.remove("nails"), Some(200));
/// ```
pub struct HashMap<K, V, S = DefaultHashBuilder, A: Allocator = Global> {
    pub(super) table: HashTable<(K, V), A>,
    hasher: S,
}

/// What the table calls for the hash of an entry that it moves.
#[inline]
fn rehash<K: Hash, V>(hasher: &impl BuildHasher) -> impl Fn(&(K, V)) -> engine::Hash {
    move |(key, _)| hash_key(hasher, key)
}

/// What the table calls to recognise the entry of `key`.
#[inline]
fn has_key<K, V>(key: &(impl Equivalent<K> + ?Sized)) -> impl Fn(&(K, V)) -> bool {
    move |(stored, _)| key.equivalent(stored)
}

/// As [`has_key`], for the lookups that std has too.
#[inline]
fn is_found_by<K: FoundBy<Q>, V, Q: ?Sized>(key: &Q) -> impl Fn(&(K, V)) -> bool {
    move |(stored, _)| stored.is_found_by(key)
}

#[cfg(feature = "alloc")]
impl<K, V> HashMap<K, V> {
    /// An empty map, which owns no memory until the first insert.
    #[inline]
    pub fn new() -> Self {
        Self::new_in(Global)
    }

    /// An empty map with room for `capacity` entries.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

#[cfg(feature = "alloc")]
impl<K, V, S> HashMap<K, V, S> {
    /// As [`new`](Self::new), with a hasher of your choice. It may be a weak one.
    #[inline]
    pub const fn with_hasher(hasher: S) -> Self {
        Self::with_hasher_in(hasher, Global)
    }

    /// As [`with_capacity`](Self::with_capacity), with a hasher of your choice.
    #[inline]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self::with_capacity_and_hasher_in(capacity, hasher, Global)
    }
}

impl<K, V, A: Allocator> HashMap<K, V, DefaultHashBuilder, A> {
    /// An empty map that takes all its memory from `alloc`.
    ///
    /// ```
    /// use ziron::alloc::{ArenaAllocator, Global};
    ///
    /// let arena = ArenaAllocator::new(Global);
    /// let mut local = ziron::HashMap::new_in(&arena);
    /// local.extend([(1, 'a'), (2, 'b')]);
    /// assert_eq!(local.len(), 2);
    /// ```
    #[inline]
    pub fn new_in(alloc: A) -> Self {
        Self::with_hasher_in(DefaultHashBuilder::new(), alloc)
    }

    /// As [`new_in`](Self::new_in), with room for `capacity` entries.
    #[inline]
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::with_capacity_and_hasher_in(capacity, DefaultHashBuilder::new(), alloc)
    }
}

impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    /// As [`new_in`](Self::new_in), with a hasher of your choice.
    #[inline]
    pub const fn with_hasher_in(hasher: S, alloc: A) -> Self {
        let table = HashTable::new_in(alloc);
        Self { table, hasher }
    }

    /// As [`with_hasher_in`](Self::with_hasher_in), with room for `capacity` entries.
    #[inline]
    pub fn with_capacity_and_hasher_in(capacity: usize, hasher: S, alloc: A) -> Self {
        let table = HashTable::with_capacity_in(capacity, alloc);
        Self { table, hasher }
    }

    /// What builds the hashers of the keys.
    #[inline]
    pub fn hasher(&self) -> &S {
        &self.hasher
    }

    /// The allocator of all the map's memory.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.table.allocator()
    }

    /// The bytes that the map holds from its allocator.
    #[inline]
    pub fn allocation_size(&self) -> usize {
        self.table.allocation_size()
    }

    /// How many entries fit without allocating. Removals and inserts never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.table.capacity()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether the map has no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Drops every entry and keeps the memory. Time: O(capacity), unless it is empty.
    #[inline]
    pub fn clear(&mut self) {
        self.table.clear();
    }

    /// Panics if the parts of the map contradict each other.
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        self.table.check_invariants();
    }

    /// Drops the entries that `keep` rejects. Time: O(capacity).
    ///
    /// ```
    /// let mut stock = ziron::HashMap::from([("nails", 200), ("screws", 0)]);
    /// stock.retain(|_, count| *count > 0);
    /// assert!(stock.keys().eq(&["nails"]));
    /// ```
    #[inline]
    pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, mut keep: F) {
        self.table.retain(|(key, value)| keep(key, value));
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Sets the value of `key` and returns the old one. A key that is already present is kept, and
    /// nothing is allocated. Time: O(1), amortised.
    ///
    /// ```
    /// let mut map = ziron::HashMap::new();
    /// assert_eq!(map.insert('a', 1), None);
    /// assert_eq!(map.insert('a', 2), Some(1));
    /// ```
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let hash = hash_key(&self.hasher, &key);
        if let Some((_, old)) = self.table.find_mut_mixed(hash, has_key(&key)) {
            // Were it dropped last, a panic in its drop would leak the old value.
            drop(key);
            return Some(core::mem::replace(old, value));
        }
        let place = self.table.vacant_entry(hash, rehash(&self.hasher));
        place.insert((key, value));
        None
    }

    /// Adds a key that is absent, and returns its value. If the key is present, nothing changes.
    /// As in hashbrown, it panics if there is no memory.
    ///
    /// ```
    /// let mut owners = ziron::HashMap::new();
    /// assert!(owners.try_insert(80, "web").is_ok());
    /// let refused = owners.try_insert(80, "proxy").unwrap_err();
    /// assert_eq!((*refused.entry.get(), refused.value), ("web", "proxy"));
    /// ```
    #[inline]
    pub fn try_insert(&mut self, key: K, value: V) -> Result<&mut V, OccupiedError<'_, K, V, A>> {
        match self.entry(key) {
            Entry::Occupied(entry) => Err(OccupiedError { entry, value }),
            Entry::Vacant(place) => Ok(place.insert(value)),
        }
    }

    /// Adds a key without looking for an equal one, which saves the search.
    ///
    /// ```
    /// let mut map = ziron::HashMap::new();
    /// // SAFETY: the map is empty.
    /// assert_eq!(unsafe { map.insert_unique_unchecked('a', 1) }, (&'a', &mut 1));
    /// ```
    ///
    /// # Safety
    ///
    /// The map does not have `key`. It would hold it twice, and other code may rely on unique keys.
    #[allow(
        unsafe_code,
        reason = "the signature is hashbrown's, and the body is safe"
    )]
    #[inline]
    pub unsafe fn insert_unique_unchecked(&mut self, key: K, value: V) -> (&K, &mut V) {
        let hash = hash_key(&self.hasher, &key);
        let place = self.table.vacant_entry(hash, rehash(&self.hasher));
        let (key, value) = place.insert((key, value)).into_mut();
        (key, value)
    }

    /// The entry of `key`, or a place for it. It allocates only in the second case.
    ///
    /// ```
    /// let mut lines: ziron::HashMap<_, Vec<_>> = ziron::HashMap::new();
    /// lines.entry("fox").or_default().push(3);
    /// lines.entry("fox").or_default().push(7);
    /// assert_eq!(lines["fox"], [3, 7]);
    /// ```
    #[inline(always)]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        let hash = hash_key(&self.hasher, &key);
        match self.table.find_entry_mixed(hash, has_key(&key)) {
            Ok(found) => Entry::Occupied(ex_hash_map::OccupiedEntry(found)),
            Err(absent) => {
                let place = absent.into_table().vacant_entry(hash, rehash(&self.hasher));
                Entry::Vacant(VacantEntry { place, key })
            }
        }
    }

    /// As [`entry`](Self::entry), for a borrowed key. An owned one is made only if it is inserted.
    ///
    /// ```
    /// let mut counts: ziron::HashMap<String, u32> = ziron::HashMap::new();
    /// for word in "to be or not to be".split(' ') {
    ///     *counts.entry_ref(word).or_insert(0) += 1;
    /// }
    /// assert_eq!(counts["be"], 2);
    /// ```
    #[inline(always)]
    pub fn entry_ref<'m, 'k, Q>(&'m mut self, key: &'k Q) -> EntryRef<'m, 'k, K, Q, V, A>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = hash_key(&self.hasher, key);
        match self.table.find_entry_mixed(hash, has_key(key)) {
            Ok(found) => EntryRef::Occupied(ex_hash_map::OccupiedEntry(found)),
            Err(absent) => {
                let place = absent.into_table().vacant_entry(hash, rehash(&self.hasher));
                EntryRef::Vacant(VacantEntryRef { place, key })
            }
        }
    }

    /// The value of `key`, which may be a borrowed form of the key type. With the feature
    /// `equivalent` it may be anything that is [`Equivalent`] to the key and hashes alike. Time: O(1).
    #[inline]
    pub fn get<Q: Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: FoundBy<Q>,
    {
        Some(self.get_key_value(key)?.1)
    }

    /// The value of `key`, to change. Time: O(1).
    #[inline]
    pub fn get_mut<Q: Hash + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: FoundBy<Q>,
    {
        Some(&mut self.find_mut(key, is_found_by(key))?.1)
    }

    /// The stored key that equals `key`, and its value. Time: O(1).
    #[inline]
    pub fn get_key_value<Q: Hash + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: FoundBy<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let hash = hash_key(&self.hasher, key);
        let (key, value) = self.table.find_mixed(hash, is_found_by(key))?;
        Some((key, value))
    }

    /// As [`get_key_value`](Self::get_key_value), with a value to change.
    #[inline]
    pub fn get_key_value_mut<Q>(&mut self, key: &Q) -> Option<(&K, &mut V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let (key, value) = self.find_mut(key, has_key(key))?;
        Some((key, value))
    }

    #[inline]
    fn find_mut<Q: Hash + ?Sized>(
        &mut self,
        key: &Q,
        is_match: impl Fn(&(K, V)) -> bool,
    ) -> Option<&mut (K, V)> {
        if self.is_empty() {
            return None;
        }
        let hash = hash_key(&self.hasher, key);
        self.table.find_mut_mixed(hash, is_match)
    }

    /// Whether the map has `key`. Time: O(1).
    #[inline]
    pub fn contains_key<Q: Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: FoundBy<Q>,
    {
        self.get_key_value(key).is_some()
    }

    /// The values of several keys, to change at once. Panics if two of them find the same entry.
    /// Time: O(N²), for that check.
    ///
    /// ```
    /// let mut accounts = ziron::HashMap::from([("rent", 900), ("food", 300)]);
    /// if let [Some(from), Some(to)] = accounts.get_disjoint_mut(["rent", "food"]) {
    ///     (*from, *to) = (*from - 50, *to + 50);
    /// }
    /// assert_eq!(accounts["food"], 350);
    /// ```
    #[track_caller]
    pub fn get_disjoint_mut<Q, const N: usize>(&mut self, keys: [&Q; N]) -> [Option<&mut V>; N]
    where
        K: FoundBy<Q>,
        Q: Hash + ?Sized,
    {
        let hashes = keys.map(|key| hash_key(&self.hasher, key));
        self.table
            .get_disjoint_mut_mixed(hashes, |nth, (stored, _)| stored.is_found_by(keys[nth]))
            .map(|entry| entry.map(|(_, value)| value))
    }

    /// std's unchecked form of [`get_disjoint_mut`](Self::get_disjoint_mut). Here it checks too.
    ///
    /// # Safety
    ///
    /// No two of the keys find the same entry.
    #[allow(unsafe_code, reason = "the signature is std's, and the body is safe")]
    #[track_caller]
    pub unsafe fn get_disjoint_unchecked_mut<Q, const N: usize>(
        &mut self,
        keys: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        K: FoundBy<Q>,
        Q: Hash + ?Sized,
    {
        self.get_disjoint_mut(keys)
    }

    /// Removes `key` and returns its value. It leaves no tombstone. Time: O(1).
    #[inline]
    pub fn remove<Q: Hash + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: FoundBy<Q>,
    {
        self.remove_entry(key).map(into_value)
    }

    /// As [`remove`](Self::remove), and also returns the stored key.
    #[inline]
    pub fn remove_entry<Q: Hash + ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: FoundBy<Q>,
    {
        if self.is_empty() {
            return None;
        }
        let hash = hash_key(&self.hasher, key);
        self.table.remove_mixed(hash, is_found_by(key))
    }

    /// Makes room for `additional` more entries. If the map must grow, it hashes every key again.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.try_reserve(additional)
            .unwrap_or_else(|error| error.raise());
    }

    /// As [`reserve`](Self::reserve), but changes nothing if there is no memory.
    ///
    /// ```
    /// let mut map = ziron::HashMap::from([('a', 1)]);
    /// assert!(map.try_reserve(usize::MAX).is_err());
    /// assert_eq!(map[&'a'], 1);
    /// ```
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.table
            .try_reserve_mixed(additional, rehash(&self.hasher))
    }

    /// Gives back the memory that the entries do not need: all, if there are none.
    /// Time: O(capacity).
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// As [`shrink_to_fit`](Self::shrink_to_fit), but keeps room for `min_capacity` entries.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.table
            .try_shrink_to_mixed(min_capacity, rehash(&self.hasher))
            .unwrap_or_else(|error| error.raise());
    }

    /// Inserts, unless there is no memory, and returns whether it did.
    #[cfg(feature = "serde")]
    pub(super) fn insert_if_room(&mut self, key: K, value: V) -> bool {
        let fits = self.try_reserve(1).is_ok() || self.contains_key(&key);
        if fits {
            self.insert(key, value);
        }
        fits
    }
}

impl<K, V, S: Default, A: Allocator + Default> Default for HashMap<K, V, S, A> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher_in(S::default(), A::default())
    }
}

impl<K: Clone, V: Clone, S: Clone, A: Allocator + Clone> Clone for HashMap<K, V, S, A> {
    /// A copy with the same capacity and order. It hashes nothing.
    fn clone(&self) -> Self {
        let (table, hasher) = (self.table.clone(), self.hasher.clone());
        Self { table, hasher }
    }

    /// Keeps the allocator, and the memory if the capacities are equal. After a panic the map is
    /// empty.
    fn clone_from(&mut self, source: &Self) {
        self.clear();
        self.hasher.clone_from(&source.hasher);
        self.table.clone_from(&source.table);
    }
}

impl<K: Debug, V: Debug, S, A: Allocator> Debug for HashMap<K, V, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// Maps are equal if they have the same keys with equal values.
impl<K: Hash + Eq, V: PartialEq, S: BuildHasher, A: Allocator> PartialEq for HashMap<K, V, S, A> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self
                .iter()
                .all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher, A: Allocator> Eq for HashMap<K, V, S, A> {}

/// The value of a key. Panics if that is absent.
impl<K: Hash + Eq, Q, V, S: BuildHasher, A: Allocator> Index<&Q> for HashMap<K, V, S, A>
where
    K: FoundBy<Q>,
    Q: Hash + ?Sized,
{
    type Output = V;

    #[inline]
    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is not in the map")
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> Extend<(K, V)> for HashMap<K, V, S, A> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        let entries = entries.into_iter();
        // Keys may repeat or be present, so the room is neither sure nor required.
        _ = self.try_reserve(entries.size_hint().0.saturating_sub(self.len()));
        entries.for_each(|(key, value)| _ = self.insert(key, value));
    }
}

impl<'e, K: Hash + Eq + Copy, V: Copy, S: BuildHasher, A: Allocator> Extend<(&'e K, &'e V)>
    for HashMap<K, V, S, A>
{
    fn extend<I: IntoIterator<Item = (&'e K, &'e V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(key, value)| (*key, *value)));
    }
}

impl<'e, K: Hash + Eq + Copy, V: Copy, S: BuildHasher, A: Allocator> Extend<&'e (K, V)>
    for HashMap<K, V, S, A>
{
    fn extend<I: IntoIterator<Item = &'e (K, V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().copied());
    }
}

impl<K: Hash + Eq, V, S: BuildHasher + Default, A: Allocator + Default> FromIterator<(K, V)>
    for HashMap<K, V, S, A>
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

#[cfg(feature = "alloc")]
impl<K: Hash + Eq, V, const N: usize> From<[(K, V); N]> for HashMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

#[cfg(feature = "serde")]
super::shared::serde::serde_traits! {
    impl<K, V; S> for HashMap<K, V, S, A>;
    write by collect_map;
    read where [K: Hash + Eq, S: BuildHasher] by |map, input| {
        super::shared::serde::read_map(input, |key, value| map.insert_if_room(key, value))
    };
}

#[cfg(feature = "serde")]
super::shared::serde::into_deserializer!(HashMap<K, V>: MapDeserializer<'de>);
