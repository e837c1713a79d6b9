//! Handles on one key of a map, present or not.

/// A borrowed map, and where one of its entries is.
pub(crate) trait Occupied<'m, K, V> {
    fn pair(&self) -> (&K, &V);
    fn value_mut(&mut self) -> &mut V;
    fn into_value_mut(self) -> &'m mut V;
}

/// A borrowed map, and where a new entry would go.
pub(crate) trait Vacant<K, V> {
    type Filled;

    fn fill(self, key: K, value: V) -> Self::Filled;
}

/// Declares `Entry`, `OccupiedEntry` and `VacantEntry` for `ziron::$module::$Map`, around an
/// [`Occupied`] and a [`Vacant`] with the parameters `<'m, K, V, A>`.
macro_rules! entry_types {
    ($module:ident::$Map:ident, $Occupied:ident, $Vacant:ident) => {
        $crate::collections::shared::entry_enum!(
            $Map, OccupiedEntry, VacantEntry, for<'m> &'m dyn $crate::alloc::Allocator
        );

        /// A key that is in the map.
        ///
        /// ```
        #[doc = concat!("use ziron::{", stringify!($Map), ", ", stringify!($module), "::Entry};")]
        ///
        #[doc = concat!("let mut map = ", stringify!($Map), "::from([('a', 1)]);")]
        /// let Entry::Occupied(mut entry) = map.entry('a') else { unreachable!() };
        /// assert_eq!(entry.insert(2), 1);
        /// ```
        pub struct OccupiedEntry<
            'm, K, V, A: $crate::alloc::Allocator = &'m dyn $crate::alloc::Allocator,
        >(pub(super) $Occupied<'m, K, V, A>);

        /// A key that is not in the map, and a place for it.
        ///
        /// ```
        #[doc = concat!("use ziron::{", stringify!($Map), ", ", stringify!($module), "::Entry};")]
        ///
        #[doc = concat!("let mut map = ", stringify!($Map), "::from([('a', 1)]);")]
        /// let Entry::Vacant(place) = map.entry('b') else { unreachable!() };
        /// assert_eq!(*place.insert(2), 2);
        /// ```
        pub struct VacantEntry<
            'm, K, V, A: $crate::alloc::Allocator = &'m dyn $crate::alloc::Allocator,
        > {
            place: $Vacant<'m, K, V, A>,
            pub(crate) key: K,
        }

        const _: () = {
            use core::fmt::{self, Debug};
            use $crate::alloc::Allocator;
            use $crate::collections::shared::{Occupied, Vacant};

            impl<'m, K, V, A: Allocator> OccupiedEntry<'m, K, V, A> {
                /// The stored key.
                #[inline]
                pub fn key(&self) -> &K {
                    Occupied::pair(&self.0).0
                }

                /// The value.
                #[inline]
                pub fn get(&self) -> &V {
                    Occupied::pair(&self.0).1
                }

                /// The value, to change.
                #[inline]
                pub fn get_mut(&mut self) -> &mut V {
                    Occupied::value_mut(&mut self.0)
                }

                /// The value, to change for as long as the map is borrowed.
                #[inline]
                pub fn into_mut(self) -> &'m mut V {
                    Occupied::into_value_mut(self.0)
                }

                /// Sets the value and returns the old one.
                #[inline]
                pub fn insert(&mut self, value: V) -> V {
                    core::mem::replace(self.get_mut(), value)
                }
            }

            impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
                /// The key that would be stored.
                #[inline]
                pub fn key(&self) -> &K {
                    &self.key
                }

                /// Hands the key back.
                #[inline]
                pub fn into_key(self) -> K {
                    self.key
                }

                /// Adds the key with `value`.
                #[inline]
                pub fn insert(self, value: V) -> &'m mut V {
                    self.insert_entry(value).into_mut()
                }

                /// Adds the key with `value`, and returns a handle on the new entry.
                #[inline]
                pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
                    OccupiedEntry(Vacant::fill(self.place, self.key, value))
                }
            }

            impl<K: Debug, V: Debug, A: Allocator> Debug for OccupiedEntry<'_, K, V, A> {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.debug_tuple("OccupiedEntry").field(self.key()).field(self.get()).finish()
                }
            }

            impl<K: Debug, V, A: Allocator> Debug for VacantEntry<'_, K, V, A> {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.debug_tuple("VacantEntry").field(self.key()).finish()
                }
            }
        };
    };
}
pub(crate) use entry_types;

/// Declares the `Entry` of `$Map` over two types from `entry_types!`, with a default allocator.
macro_rules! entry_enum {
    ($Map:ident, $Occupied:ident, $Vacant:ident, for<$m:lifetime> $Usual:ty) => {
        #[doc = concat!("The result of [`", stringify!($Map), "::entry`]: a key, present or not.")]
        ///
        /// ```
        #[doc = concat!("let mut counts = ziron::", stringify!($Map), "::from([('a', 1)]);")]
        /// for letter in ['a', 'b'] {
        ///     *counts.entry(letter).or_insert(0) += 1;
        /// }
        /// assert_eq!((counts[&'a'], counts[&'b']), (2, 1));
        /// ```
        pub enum Entry<$m, K, V, A: $crate::alloc::Allocator = $Usual> {
            /// The key is in the map.
            Occupied($Occupied<$m, K, V, A>),
            /// The key is not in the map.
            Vacant($Vacant<$m, K, V, A>),
        }

        const _: () = {
            use core::fmt::{self, Debug};
            use $crate::alloc::Allocator;

            impl<'m, K, V, A: Allocator> Entry<'m, K, V, A> {
                /// The stored key, or the one that would be stored.
                #[inline]
                pub fn key(&self) -> &K {
                    match self {
                        Self::Occupied(entry) => entry.key(),
                        Self::Vacant(entry) => entry.key(),
                    }
                }

                /// The value, which is `default` if the key was absent.
                #[inline]
                pub fn or_insert(self, default: V) -> &'m mut V {
                    self.or_insert_with_key(|_| default)
                }

                /// The value, which `default` makes if the key was absent.
                #[inline]
                pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'m mut V {
                    self.or_insert_with_key(|_| default())
                }

                /// The value, which `default` makes from the key if that was absent.
                #[inline]
                pub fn or_insert_with_key(self, default: impl FnOnce(&K) -> V) -> &'m mut V {
                    match self {
                        Self::Occupied(entry) => entry.into_mut(),
                        Self::Vacant(entry) => {
                            let value = default(entry.key());
                            entry.insert(value)
                        }
                    }
                }

                /// The value, which is `V::default()` if the key was absent.
                #[inline]
                pub fn or_default(self) -> &'m mut V
                where
                    V: Default,
                {
                    self.or_insert_with(V::default)
                }

                /// Calls `f` on the value, if there is one.
                #[inline]
                pub fn and_modify(mut self, f: impl FnOnce(&mut V)) -> Self {
                    if let Self::Occupied(entry) = &mut self {
                        f(entry.get_mut());
                    }
                    self
                }

                /// Sets the value, whether or not there was one.
                #[inline]
                pub fn insert_entry(self, value: V) -> $Occupied<'m, K, V, A> {
                    match self {
                        Self::Occupied(mut entry) => {
                            entry.insert(value);
                            entry
                        }
                        Self::Vacant(entry) => entry.insert_entry(value),
                    }
                }
            }

            impl<K: Debug, V: Debug, A: Allocator> Debug for Entry<'_, K, V, A> {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    match self {
                        Self::Occupied(entry) => entry.fmt(f),
                        Self::Vacant(entry) => entry.fmt(f),
                    }
                }
            }
        };
    };
}
pub(crate) use entry_enum;
