//! What `HashMap`, `HashSet`, `IndexMap` and `IndexSet` share. Each is a *front*: it gives a map
//! that takes a context the signatures that std has made familiar.

/// Declares a front whose one field, `map`, is a `$Beneath` with keys `$K` and values `$V`. Its
/// items are `$Item`, which the closure turns into pairs. The bounds after `resizing` are those that
/// growing needs.
macro_rules! front {
    (
        $(#[$meta:meta])*
        pub struct $Name:ident<$($T:ident),+>($Beneath:ident<$K:ident, $V:ty>),
            resizing [$($to_resize:tt)*];
        type Item = $Item:ty, by $into_pair:expr;
        serde: $collect:ident, $Deserializer:ident $(<$de:lifetime>)?,
            by |$front:ident, $input:ident| $read:expr;
    ) => {
        $(#[$meta])*
        pub struct $Name<
            $($T,)+
            S = $crate::DefaultHashBuilder,
            A: $crate::alloc::Allocator = $crate::collections::shared::Global,
        > {
            map: $Beneath<'static, $K, $V, $crate::HasherContext<S>, A>,
        }

        const _: () = {
            use core::hash::{BuildHasher, Hash};
            #[cfg(feature = "alloc")]
            use $crate::alloc::Global;
            use $crate::alloc::Allocator;
            use $crate::collections::shared::{Storage, forward};
            use $crate::{DefaultHashBuilder, HasherContext, TryReserveError};

            #[cfg(feature = "alloc")]
            impl<$($T),+> $Name<$($T),+> {
                /// An empty collection, which owns no memory until the first insert.
                #[inline]
                pub fn new() -> Self {
                    Self::new_in(Global)
                }

                /// An empty collection with room for `capacity` entries.
                #[inline]
                pub fn with_capacity(capacity: usize) -> Self {
                    Self::with_capacity_in(capacity, Global)
                }
            }

            #[cfg(feature = "alloc")]
            impl<$($T,)+ S> $Name<$($T,)+ S> {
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

            impl<$($T,)+ A: Allocator> $Name<$($T,)+ DefaultHashBuilder, A> {
                /// An empty collection that takes all its memory from `alloc`.
                ///
                /// ```
                /// use ziron::alloc::{ArenaAllocator, Global};
                ///
                /// let arena = ArenaAllocator::new(Global);
                #[doc = concat!("let mut local = ziron::", stringify!($Name), "::new_in(&arena);")]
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

            impl<$($T,)+ S, A: Allocator> $Name<$($T,)+ S, A> {
                /// As [`new_in`](Self::new_in), with a hasher of your choice.
                #[inline]
                pub const fn with_hasher_in(hasher: S, alloc: A) -> Self {
                    Self { map: $Beneath::new_in(alloc, HasherContext(hasher)) }
                }

                /// As [`with_hasher_in`](Self::with_hasher_in), with room for `capacity` entries.
                #[inline]
                pub fn with_capacity_and_hasher_in(capacity: usize, hasher: S, alloc: A) -> Self {
                    let store = Storage::try_with_capacity_in(capacity, alloc);
                    let store = store.unwrap_or_else(|error| error.raise());
                    Self { map: $Beneath::from_parts(store, HasherContext(hasher)) }
                }

                /// What builds the hashers of the keys.
                #[inline]
                pub fn hasher(&self) -> &S {
                    &self.map.context().0
                }

                forward! { to self.map;
                    /// The allocator of all the collection's memory.
                    pub fn allocator(&self) -> &A;
                    /// The bytes that the collection holds from its allocator.
                    pub fn allocation_size(&self) -> usize;
                    /// How many entries fit without allocating. Removals and inserts never lower it.
                    pub fn capacity(&self) -> usize;
                    /// The number of entries.
                    pub fn len(&self) -> usize;
                    /// Whether there are no entries.
                    pub fn is_empty(&self) -> bool;
                    /// Drops every entry and keeps the memory.
                    pub fn clear(&mut self);
                    /// Panics if the parts of the collection contradict each other.
                    #[doc(hidden)]
                    pub fn check_invariants(&self);
                }
            }

            impl<$($T,)+ S, A: Allocator> $Name<$($T,)+ S, A> where $($to_resize)* {
                forward! { to self.map;
                    /// Makes room for `additional` more entries.
                    pub fn reserve(&mut self, additional: usize);
                    /// Makes room for `additional` more entries, or changes nothing.
                    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError>;
                    /// Gives back the memory that the entries do not need: all, if there are none.
                    pub fn shrink_to_fit(&mut self);
                    /// Gives back the memory that neither the entries nor `min_capacity` need.
                    pub fn shrink_to(&mut self, min_capacity: usize);
                }
            }

            impl<$($T,)+ S: Default, A: Allocator + Default> Default for $Name<$($T,)+ S, A> {
                #[inline]
                fn default() -> Self {
                    Self { map: Default::default() }
                }
            }

            impl<$($T: Clone,)+ S: Clone, A: Allocator + Clone> Clone for $Name<$($T,)+ S, A> {
                fn clone(&self) -> Self {
                    Self { map: self.map.clone() }
                }

                /// Keeps the allocator, and the memory if that will do.
                fn clone_from(&mut self, source: &Self) {
                    self.map.clone_from(&source.map);
                }
            }

            impl<$($T,)+ S: BuildHasher, A: Allocator> Extend<$Item> for $Name<$($T,)+ S, A>
            where
                $K: Hash + Eq,
            {
                fn extend<I: IntoIterator<Item = $Item>>(&mut self, items: I) {
                    self.map.extend(items.into_iter().map($into_pair));
                }
            }

            impl<$($T,)+ S, A> FromIterator<$Item> for $Name<$($T,)+ S, A>
            where
                $K: Hash + Eq,
                S: BuildHasher + Default,
                A: Allocator + Default,
            {
                fn from_iter<I: IntoIterator<Item = $Item>>(items: I) -> Self {
                    Self { map: items.into_iter().map($into_pair).collect() }
                }
            }

            #[cfg(feature = "alloc")]
            impl<$($T,)+ const N: usize> From<[$Item; N]> for $Name<$($T),+> where $K: Hash + Eq {
                fn from(items: [$Item; N]) -> Self {
                    Self::from_iter(items)
                }
            }
        };

        #[cfg(feature = "serde")]
        $crate::collections::shared::serde::serde_traits! {
            impl<$($T),+; S> for $Name<$($T,)+ S, A>;
            write by $collect;
            read where [$K: core::hash::Hash + Eq, S: core::hash::BuildHasher]
                by |$front, $input| $read;
        }

        #[cfg(feature = "serde")]
        const _: () = {
            use ::serde::de::{Error, IntoDeserializer, value::$Deserializer};
            use $crate::alloc::Allocator;

            impl<'de, $($T: IntoDeserializer<'de, E>,)+ S, A: Allocator, E: Error>
                IntoDeserializer<'de, E> for $Name<$($T,)+ S, A>
            {
                type Deserializer = $Deserializer<$($de,)? <Self as IntoIterator>::IntoIter, E>;

                fn into_deserializer(self) -> Self::Deserializer {
                    $Deserializer::new(self.into_iter())
                }
            }
        };
    };
}
pub(crate) use front;

/// Declares `ziron::$module::$Map`, a front that is a map, and its `Entry`. Its iterators and other
/// handles are those of the module `$beneath`, under aliases that default to the global allocator.
macro_rules! map_front {
    (
        $(#[$meta:meta])*
        pub struct $module:ident::$Map:ident($beneath:ident::$Beneath:ident), resizing $to_resize:tt;
    ) => {
        $crate::collections::shared::front! {
            $(#[$meta])*
            pub struct $Map<K, V>($Beneath<K, V>), resizing $to_resize;
            type Item = (K, V), by core::convert::identity;
            serde: collect_map, MapDeserializer<'de>, by |front, input| {
                ::serde::de::DeserializeSeed::deserialize(&mut front.map, input)
            };
        }

        // An enum of its own, since the variants of an alias cannot be imported.
        $crate::collections::shared::entry_enum!(
            $Map, OccupiedEntry, VacantEntry, for<'m> $crate::collections::shared::Global
        );

        /// A key that is in the map.
        ///
        /// ```
        #[doc = concat!("let mut map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
        /// let mut entry = map.entry('a').insert_entry(2);
        /// assert_eq!(entry.insert(3), 2);
        /// ```
        pub type OccupiedEntry<'m, K, V, A = $crate::collections::shared::Global> =
            $beneath::OccupiedEntry<'m, K, V, A>;

        /// A key that is not in the map, and a place for it.
        ///
        /// ```
        #[doc = concat!("use ziron::", stringify!($module), "::Entry;")]
        ///
        #[doc = concat!("let mut map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
        /// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
        /// assert_eq!(*place.insert(2), 2);
        /// ```
        pub type VacantEntry<'m, K, V, A = $crate::collections::shared::Global> =
            $beneath::VacantEntry<'m, K, V, A>;

        /// The entries of a map that has been consumed.
        ///
        /// ```
        #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
        /// assert!(map.into_iter().eq([('a', 1)]));
        /// ```
        pub type IntoIter<K, V, A = $crate::collections::shared::Global> =
            $beneath::IntoIter<K, V, A>;

        /// The keys of a map that has been consumed.
        ///
        /// ```
        #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
        /// assert!(map.into_keys().eq(['a']));
        /// ```
        pub type IntoKeys<K, V, A = $crate::collections::shared::Global> =
            $beneath::IntoKeys<K, V, A>;

        /// The values of a map that has been consumed.
        ///
        /// ```
        #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
        /// assert!(map.into_values().eq([1]));
        /// ```
        pub type IntoValues<K, V, A = $crate::collections::shared::Global> =
            $beneath::IntoValues<K, V, A>;

        const _: () = {
            use core::fmt::{self, Debug};
            use core::hash::{BuildHasher, Hash};
            use $crate::alloc::Allocator;
            use $crate::collections::shared::{forward, into_iterator};

            impl<K, V, S, A: Allocator> $Map<K, V, S, A> {
                forward! { to self.map;
                    /// The entries. All the map's iterators follow one order.
                    pub fn iter(&self) -> $beneath::Iter<'_, K, V>;
                    /// The entries, with values to change.
                    pub fn iter_mut(&mut self) -> $beneath::IterMut<'_, K, V>;
                    /// Consumes the map and yields its keys.
                    pub fn into_keys(self) -> IntoKeys<K, V, A>;
                    /// Consumes the map and yields its values.
                    pub fn into_values(self) -> IntoValues<K, V, A>;
                    /// Drops the entries that `keep` rejects. The rest keep their order.
                    pub fn retain<F>(&mut self, keep: F) where [F: FnMut(&K, &mut V) -> bool];
                }
            }

            impl<K: Hash + Eq, V, S: BuildHasher, A: Allocator> $Map<K, V, S, A> {
                /// The entry of `key`, or a place for it. It allocates only in the second case.
                #[inline(always)]
                pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
                    match self.map.entry(key) {
                        $beneath::Entry::Occupied(entry) => Entry::Occupied(entry),
                        $beneath::Entry::Vacant(place) => Entry::Vacant(place),
                    }
                }
            }

            impl<K: Debug, V: Debug, S, A: Allocator> Debug for $Map<K, V, S, A> {
                forward! { to self.map; fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result; }
            }

            impl<'e, K: Hash + Eq + Copy, V: Copy, S: BuildHasher, A: Allocator>
                Extend<(&'e K, &'e V)> for $Map<K, V, S, A>
            {
                fn extend<I: IntoIterator<Item = (&'e K, &'e V)>>(&mut self, entries: I) {
                    self.map.extend(entries);
                }
            }

            into_iterator! {
                impl[K, V, S, A: Allocator] for $Map<K, V, S, A>:
                    Item = (K, V), IntoIter = IntoIter<K, V, A>, by |front| front.map.into_iter();
                impl['m, K, V, S, A: Allocator] for &'m $Map<K, V, S, A>:
                    Item = (&'m K, &'m V), IntoIter = $beneath::Iter<'m, K, V>,
                    by |front| front.iter();
                impl['m, K, V, S, A: Allocator] for &'m mut $Map<K, V, S, A>:
                    Item = (&'m K, &'m mut V), IntoIter = $beneath::IterMut<'m, K, V>,
                    by |front| front.iter_mut();
            }
        };
    };
}
pub(crate) use map_front;
