//! What the ordered collections share. Each is an `ArrayHashMap`, or has one as its field `map`.

/// Declares, within an `impl` of `$Map<K, V>`, the calls that reach an entry by a key `Q` under these
/// bounds. They go to the `ArrayHashMap` that is `self` or its `$field`, whose `$find` gives the
/// position of a key and whose `$remove` takes it out.
macro_rules! ordered_lookups {
    ($Map:ident: self$(.$field:ident)?, $find:ident, $remove:ident, where $($bounds:tt)*) => {
        /// The stored key that equals `key`, and its value to change.
        #[inline]
        pub fn get_key_value_mut<Q>(&mut self, key: &Q) -> Option<(&K, &mut V)>
        where $($bounds)* {
            let at = self$(.$field)?.$find(key)?;
            self$(.$field)?.get_index_mut(at)
        }

        /// The position of `key`, the stored key and its value.
        #[inline]
        pub fn get_full<Q>(&self, key: &Q) -> Option<(usize, &K, &V)>
        where $($bounds)* {
            let at = self$(.$field)?.$find(key)?;
            self$(.$field)?.get_index(at).map(|(key, value)| (at, key, value))
        }

        /// As [`get_full`](Self::get_full), with a value to change.
        #[inline]
        pub fn get_full_mut<Q>(&mut self, key: &Q) -> Option<(usize, &K, &mut V)>
        where $($bounds)* {
            let at = self$(.$field)?.$find(key)?;
            self$(.$field)?.get_index_mut(at).map(|(key, value)| (at, key, value))
        }

        /// The values of several keys, to change at once. Panics if two of them find the same entry.
        ///
        /// ```
        #[doc = concat!("let mut map = ziron::", stringify!($Map), "::from([('a', 1), ('b', 2)]);")]
        /// assert_eq!(map.get_disjoint_mut([&'b', &'z']), [Some(&mut 2), None]);
        /// ```
        #[track_caller]
        pub fn get_disjoint_mut<Q, const N: usize>(
            &mut self,
            keys: [&Q; N],
        ) -> [Option<&mut V>; N]
        where $($bounds)* {
            let found = keys.map(|key| self$(.$field)?.$find(key));
            self$(.$field)?.values_at(found)
        }

        /// Removes `key` and returns its value, in constant time. The last entry takes its place.
        #[inline]
        pub fn swap_remove<Q>(&mut self, key: &Q) -> Option<V>
        where $($bounds)* {
            self.swap_remove_entry(key).map($crate::collections::shared::into_value)
        }

        /// As [`swap_remove`](Self::swap_remove), and also returns the stored key.
        #[inline]
        pub fn swap_remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
        where $($bounds)* {
            self.swap_remove_full(key).map(|(_, key, value)| (key, value))
        }

        /// As [`swap_remove_entry`](Self::swap_remove_entry), and also returns the position it had.
        #[inline]
        pub fn swap_remove_full<Q>(&mut self, key: &Q) -> Option<(usize, K, V)>
        where $($bounds)* {
            self$(.$field)?.$remove(key, $crate::array_hash_map::Fill::Swap)
        }

        /// Removes `key` and returns its value. The later entries move down, in linear time; to
        /// remove many, use [`retain`](Self::retain) or [`drain`](Self::drain).
        #[inline]
        pub fn shift_remove<Q>(&mut self, key: &Q) -> Option<V>
        where $($bounds)* {
            self.shift_remove_entry(key).map($crate::collections::shared::into_value)
        }

        /// As [`shift_remove`](Self::shift_remove), and also returns the stored key.
        #[inline]
        pub fn shift_remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
        where $($bounds)* {
            self.shift_remove_full(key).map(|(_, key, value)| (key, value))
        }

        /// As [`shift_remove_entry`](Self::shift_remove_entry), and also returns the position it had.
        #[inline]
        pub fn shift_remove_full<Q>(&mut self, key: &Q) -> Option<(usize, K, V)>
        where $($bounds)* {
            self$(.$field)?.$remove(key, $crate::array_hash_map::Fill::Shift)
        }
    };
}
pub(crate) use ordered_lookups;

/// Declares, within an `impl` of `IndexMap` or `IndexSet`, the calls that name no key or value.
macro_rules! ordered_front {
    (key: $K:ident, hasher: $S:ident, allocator: $A:ident) => {
        $crate::collections::shared::forward! { to self.map;
            /// Makes room for `additional` more entries, and none beyond.
            pub fn reserve_exact(&mut self, additional: usize);
            /// Makes room for `additional` more entries and none beyond, or changes nothing.
            pub fn try_reserve_exact(&mut self, additional: usize)
                -> Result<(), $crate::TryReserveError>;
            /// Drops all but the first `len` entries.
            pub fn truncate(&mut self, len: usize);
            /// Exchanges two entries, in constant time. Panics if either position is out of bounds.
            pub fn swap_indices(&mut self, a: usize, b: usize);
            /// Moves an entry and shifts those that it passes. Panics if either position is out of
            /// bounds.
            #[track_caller]
            pub fn move_index(&mut self, from: usize, to: usize);
            /// Reverses the order.
            pub fn reverse(&mut self);
            /// Whether the keys of a map, or the items of a set, are in order.
            pub fn is_sorted(&self) -> bool where [$K: PartialOrd];
        }

        /// Moves the entries from `at` on to a new collection. Panics if `at` is greater than the
        /// length.
        #[track_caller]
        pub fn split_off(&mut self, at: usize) -> Self
        where
            $S: Clone,
            $A: Clone,
        {
            Self {
                map: self.map.split_off(at),
            }
        }
    };
}
pub(crate) use ordered_front;
