//! [`HashMap`], its entries and its iterators, under the names that std gives them.

use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::ops::Index;
/// std's SipHash, so that an import of it from `hash_map` keeps its meaning.
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use std::hash::{DefaultHasher, RandomState};

pub use ex_hash_map::{Iter, IterMut, Keys, Values, ValuesMut};

use super::shared::{Global, forward, map_front};
use crate::alloc::Allocator;
use crate::{ExHashMap, ex_hash_map};

map_front! {
    /// An unordered map with the API of std's `HashMap`, and an allocator of your choice.
    ///
    /// It is an [`ExHashMap`] that hashes with a `BuildHasher`. The default is the quick
    /// [`DefaultHashBuilder`](crate::DefaultHashBuilder), where std has SipHash. A call that
    /// allocates and returns no `Result` panics if there is no memory.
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
    pub struct hash_map::HashMap(ex_hash_map::ExHashMap), resizing [K: Hash + Eq, S: BuildHasher];
}

impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    forward! { to self.map;
        /// The keys.
        pub fn keys(&self) -> Keys<'_, K, V>;
        /// The values.
        pub fn values(&self) -> Values<'_, K, V>;
        /// The values, to change.
        pub fn values_mut(&mut self) -> ValuesMut<'_, K, V>;
        /// Moves every entry out and keeps the memory.
        pub fn drain(&mut self) -> Drain<'_, K, V, A>;
        /// Moves out the entries that `accept` accepts, as the result is advanced.
        ///
        /// ```
        /// let mut map = ziron::HashMap::from([('a', 1), ('b', 2)]);
        /// assert!(map.extract_if(|_, value| *value > 1).eq([('b', 2)]));
        /// assert_eq!(map.len(), 1);
        /// ```
        pub fn extract_if<F>(&mut self, accept: F) -> ExtractIf<'_, K, V, F, A>
            where [F: FnMut(&K, &mut V) -> bool];
    }
}

impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    forward! { to self.map;
        /// Sets the value of `key` and returns the old one. A key that is already present is kept.
        pub fn insert(&mut self, key: K, value: V) -> Option<V>;
        /// The value of `key`, which may be any borrowed form of the key type.
        pub fn get<Q>(&self, key: &Q) -> Option<&V> where [K: Borrow<Q>, Q: Hash + Eq + ?Sized];
        /// The value of `key`, to change.
        pub fn get_mut<Q>(&mut self, key: &Q) -> Option<&mut V>
            where [K: Borrow<Q>, Q: Hash + Eq + ?Sized];
        /// The stored key that equals `key`, and its value.
        pub fn get_key_value<Q>(&self, key: &Q) -> Option<(&K, &V)>
            where [K: Borrow<Q>, Q: Hash + Eq + ?Sized];
        /// Whether the map has `key`.
        pub fn contains_key<Q>(&self, key: &Q) -> bool where [K: Borrow<Q>, Q: Hash + Eq + ?Sized];
        /// Removes `key` and returns its value.
        pub fn remove<Q>(&mut self, key: &Q) -> Option<V>
            where [K: Borrow<Q>, Q: Hash + Eq + ?Sized];
        /// Removes `key` and returns the stored key with its value.
        pub fn remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
            where [K: Borrow<Q>, Q: Hash + Eq + ?Sized];
    }

    /// The values of several keys, to change at once. Panics if two of them find the same entry.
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
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        self.map.get_disjoint_mut(keys)
    }

    /// std's unchecked form of [`get_disjoint_mut`](Self::get_disjoint_mut). Here it checks too.
    ///
    /// # Safety
    ///
    /// No two of the keys find the same entry.
    #[allow(unsafe_code, reason = "the signature is std's, and the body is safe")]
    pub unsafe fn get_disjoint_unchecked_mut<Q, const N: usize>(
        &mut self,
        keys: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ?Sized,
    {
        self.get_disjoint_mut(keys)
    }
}

/// The value of a key. Panics if that is absent.
impl<K, Q, V, S: BuildHasher, A: Allocator> Index<&Q> for HashMap<K, V, S, A>
where
    K: Hash + Eq + Borrow<Q>,
    Q: Hash + Eq + ?Sized,
{
    type Output = V;

    forward! { to self.map; #[track_caller] fn index(&self, key: &Q) -> &V; }
}

impl<K: Hash + Eq, V: PartialEq, S: BuildHasher, A: Allocator> PartialEq for HashMap<K, V, S, A> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher, A: Allocator> Eq for HashMap<K, V, S, A> {}

/// The result of [`HashMap::drain`].
///
/// ```
/// let mut map = ziron::HashMap::from([('a', 1)]);
/// assert!(map.drain().eq([('a', 1)]));
/// assert!(map.is_empty());
/// ```
pub type Drain<'m, K, V, A = Global> = ex_hash_map::Drain<'m, K, V, A>;

/// The result of [`HashMap::extract_if`]. The entries that it does not reach stay in the map.
///
/// ```
/// let mut map = ziron::HashMap::from([('a', 1), ('b', 2)]);
/// assert!(map.extract_if(|_, _| true).next().is_some());
/// assert_eq!(map.len(), 1);
/// ```
pub type ExtractIf<'m, K, V, F, A = Global> = ex_hash_map::ExtractIf<'m, K, V, F, A>;
