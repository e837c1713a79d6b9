//! Iterators over a map's keys alone, or its values alone.

/// Declares `Keys`, `Values` and `ValuesMut`, and the methods that return them. `$Iter` and
/// `$IterMut` iterate over a borrowed `$Map`, and the second shows what is left with `$peek`.
macro_rules! borrowed_views {
    ($Map:ident, $Iter:ident, $IterMut:ident::$peek:ident) => {
        impl<K, V, C, A: $crate::alloc::Allocator> $Map<'_, K, V, C, A> {
            /// The keys, in the order of [`iter`](Self::iter).
            #[inline]
            pub fn keys(&self) -> Keys<'_, K, V> {
                Keys(self.into_iter())
            }

            /// The values, in the order of [`iter`](Self::iter).
            #[inline]
            pub fn values(&self) -> Values<'_, K, V> {
                Values(self.into_iter())
            }

            /// The values, to change.
            #[inline]
            pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
                ValuesMut(self.into_iter())
            }
        }

        $crate::collections::shared::iterator! {
            /// The keys of a map.
            ///
            /// ```
            #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
            /// assert!(map.keys().eq(&['a']));
            /// ```
            pub struct Keys<'m, K, V>($Iter<'m, K, V>);
            type Item = &'m K, by |(key, _)| key;
            impl ExactSizeIterator, Clone, Default;
            impl Debug where [K: core::fmt::Debug] by |keys| keys.clone();
        }

        $crate::collections::shared::iterator! {
            /// The values of a map.
            ///
            /// ```
            #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
            /// assert!(map.values().eq(&[1]));
            /// ```
            pub struct Values<'m, K, V>($Iter<'m, K, V>);
            type Item = &'m V, by |(_, value)| value;
            impl ExactSizeIterator, Clone, Default;
            impl Debug where [V: core::fmt::Debug] by |values| values.clone();
        }

        $crate::collections::shared::iterator! {
            /// The values of a map, to change.
            ///
            /// ```
            #[doc = concat!("let mut map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
            /// map.values_mut().for_each(|value| *value += 1);
            /// assert_eq!(map[&'a'], 2);
            /// ```
            pub struct ValuesMut<'m, K, V>($IterMut<'m, K, V>);
            type Item = &'m mut V, by |(_, value)| value;
            impl ExactSizeIterator, Default;
            impl Debug where [V: core::fmt::Debug] by |values| values.0.$peek().map(|(_, value)| value);
        }
    };
}
pub(crate) use borrowed_views;

/// Declares `IntoKeys` and `IntoValues` with the given traits, and the methods that return them.
/// `$IntoIter` consumes a `$Map`, and shows what is left with `$peek`.
macro_rules! owned_views {
    ($Map:ident, $IntoIter:ident::$peek:ident, impl $($traits:tt)+) => {
        impl<K, V, C, A: $crate::alloc::Allocator> $Map<'_, K, V, C, A> {
            /// Consumes the map and yields its keys.
            #[inline]
            pub fn into_keys(self) -> IntoKeys<K, V, A> {
                IntoKeys(self.into_iter())
            }

            /// Consumes the map and yields its values.
            #[inline]
            pub fn into_values(self) -> IntoValues<K, V, A> {
                IntoValues(self.into_iter())
            }
        }

        $crate::collections::shared::iterator! {
            /// The keys of a map that has been consumed.
            ///
            /// ```
            #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
            /// assert!(map.into_keys().eq(['a']));
            /// ```
            pub struct IntoKeys<K, V, A: $crate::alloc::Allocator>($IntoIter<K, V, A>);
            type Item = K, by |(key, value)| $crate::collections::shared::into_value((value, key));
            impl $($traits)+;
            impl Debug where [K: core::fmt::Debug] by |keys| keys.0.$peek().map(|(key, _)| key);
        }

        $crate::collections::shared::iterator! {
            /// The values of a map that has been consumed.
            ///
            /// ```
            #[doc = concat!("let map = ziron::", stringify!($Map), "::from([('a', 1)]);")]
            /// assert!(map.into_values().eq([1]));
            /// ```
            pub struct IntoValues<K, V, A: $crate::alloc::Allocator>($IntoIter<K, V, A>);
            type Item = V, by $crate::collections::shared::into_value;
            impl $($traits)+;
            impl Debug where [V: core::fmt::Debug] by |values| values.0.$peek().map(|(_, value)| value);
        }
    };
}
pub(crate) use owned_views;
