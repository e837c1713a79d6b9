//! The `Entry` enum of a map.

/// Declares `Entry<'m, K, V, A>` over the `OccupiedEntry` and `VacantEntry` in scope, which have
/// the same parameters. It builds on `key`, `get`, `get_mut` and `into_mut` of the first, and on
/// `key` and `insert_entry` of the second.
macro_rules! map_entry {
    ($(#[$doc:meta])*) => {
        $(#[$doc])*
        pub enum Entry<'m, K, V, A: $crate::alloc::Allocator = &'m dyn $crate::alloc::Allocator> {
            /// The key is in the map.
            Occupied(OccupiedEntry<'m, K, V, A>),
            /// The key is not in the map.
            Vacant(VacantEntry<'m, K, V, A>),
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
                pub fn insert_entry(self, value: V) -> OccupiedEntry<'m, K, V, A> {
                    match self {
                        Self::Occupied(mut entry) => {
                            entry.insert(value);
                            entry
                        }
                        Self::Vacant(entry) => entry.insert_entry(value),
                    }
                }
            }

            impl<K, V, A: Allocator> OccupiedEntry<'_, K, V, A> {
                /// Sets the value and returns the old one.
                #[inline]
                pub fn insert(&mut self, value: V) -> V {
                    core::mem::replace(self.get_mut(), value)
                }
            }

            impl<'m, K, V, A: Allocator> VacantEntry<'m, K, V, A> {
                /// Adds the key with `value`.
                #[inline]
                pub fn insert(self, value: V) -> &'m mut V {
                    self.insert_entry(value).into_mut()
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
pub(crate) use map_entry;
