//! What `HashSet` and `IndexSet` share: their traits, and the algebra of sets.

pub(crate) trait Contains<T> {
    fn has(&self, item: &T) -> bool;
}

/// The items that are in another set, or those that are not.
pub(crate) struct Sieve<'a, I, Set, const KEEPS_SHARED: bool>(pub(crate) I, pub(crate) &'a Set);

impl<I: Clone, Set, const KEEPS_SHARED: bool> Clone for Sieve<'_, I, Set, KEEPS_SHARED> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1)
    }
}

impl<'a, T: 'a, I: Iterator<Item = &'a T>, Set: Contains<T>, const KEEPS_SHARED: bool> Iterator
    for Sieve<'a, I, Set, KEEPS_SHARED>
{
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        self.0.find(|item| self.1.has(item) == KEEPS_SHARED)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.0.size_hint().1)
    }
}

impl<'a, T: 'a, I, Set: Contains<T>, const KEEPS_SHARED: bool> DoubleEndedIterator
    for Sieve<'a, I, Set, KEEPS_SHARED>
where
    I: DoubleEndedIterator<Item = &'a T>,
{
    #[inline]
    fn next_back(&mut self) -> Option<&'a T> {
        self.0.rfind(|item| self.1.has(item) == KEEPS_SHARED)
    }
}

/// Declares a front that is a set, and `Difference`, `Intersection`, `SymmetricDifference` and
/// `Union` with the traits named. `$Iter` wraps what the closure makes of the map. The second set of
/// an operation has the hasher `$S2`, which is `S` or else the new parameter `$Free`.
///
/// The set's own module writes `intersection` and `union`, which the operators call, because only
/// a set without order may choose which of the two to go over.
macro_rules! set_front {
    (
        $(#[$meta:meta])*
        pub struct $Set:ident($Beneath:ident), resizing $to_resize:tt;
        iter: $Iter:ident, by |$map:ident| $iter:expr;
        other hasher $(<$Free:ident>)?: $S2:ident;
        impl $($traits:ident),+;
    ) => {
        $crate::collections::shared::front! {
            $(#[$meta])*
            pub struct $Set<T>($Beneath<T, ()>), resizing $to_resize;
            type Item = T, by |item| (item, ());
            serde: collect_seq, SeqDeserializer, by |set, input| {
                let add = |item| set.map.try_insert(item, ()).is_ok();
                $crate::collections::shared::serde::read_sequence(input, add)
            };
        }

        $crate::collections::shared::set_front! {
            @iterator $Set [$($traits),+] "difference" "{1}"
            Difference<S>($crate::collections::shared::Sieve<'a, $Iter<'a, T>, $Set<T, S, A>, false>)
        }
        $crate::collections::shared::set_front! {
            @iterator $Set [$($traits),+] "intersection" "{2}"
            Intersection<S>($crate::collections::shared::Sieve<'a, $Iter<'a, T>, $Set<T, S, A>, true>)
        }
        $crate::collections::shared::set_front! {
            @iterator $Set [$($traits),+] "symmetric_difference" "{1, 3}"
            SymmetricDifference<S $(, $Free)?>(
                core::iter::Chain<Difference<'a, T, $S2, A>, Difference<'a, T, S, A>>
            )
        }
        $crate::collections::shared::set_front! {
            @iterator $Set [$($traits),+] "union" "{1, 2, 3}"
            Union<S>(core::iter::Chain<$Iter<'a, T>, Difference<'a, T, S, A>>)
        }

        const _: () = {
            use core::fmt::{self, Debug};
            use core::hash::{BuildHasher, Hash};
            use core::ops::{BitAnd, BitOr, BitXor, Sub};
            use $crate::alloc::Allocator;
            use $crate::collections::shared::{Contains, Sieve, into_iterator};

            impl<T, S, A: Allocator> $Set<T, S, A> {
                /// The items. All the set's iterators follow one order.
                #[inline]
                pub fn iter(&self) -> $Iter<'_, T> {
                    let $map = &self.map;
                    $Iter($iter)
                }

                /// Drops the items that `keep` rejects. The rest keep their order.
                #[inline]
                pub fn retain<F: FnMut(&T) -> bool>(&mut self, mut keep: F) {
                    self.map.retain(|item, ()| keep(item));
                }
            }

            impl<T: Hash + Eq, S: BuildHasher, A: Allocator> $Set<T, S, A> {
                /// Adds `item`, and returns whether it is new. If not, the stored one stays.
                #[inline]
                pub fn insert(&mut self, item: T) -> bool {
                    self.map.insert(item, ()).is_none()
                }

                /// The items that are not in `other`, in this set's order.
                pub fn difference<'a $(, $Free: BuildHasher)?>(
                    &'a self,
                    other: &'a $Set<T, $S2, A>,
                ) -> Difference<'a, T, $S2, A> {
                    Difference(Sieve(self.iter(), other))
                }

                /// The items that are only in this set, and then those that are only in `other`.
                pub fn symmetric_difference<'a $(, $Free: BuildHasher)?>(
                    &'a self,
                    other: &'a $Set<T, $S2, A>,
                ) -> SymmetricDifference<'a, T, S, $($Free,)? A> {
                    SymmetricDifference(self.difference(other).chain(other.difference(self)))
                }

                /// Whether the two sets have no item in common.
                pub fn is_disjoint $(<$Free: BuildHasher>)? (&self, other: &$Set<T, $S2, A>) -> bool {
                    match self.len() <= other.len() {
                        true => !self.iter().any(|item| other.has(item)),
                        false => !other.iter().any(|item| self.has(item)),
                    }
                }

                /// Whether every item is also in `other`.
                pub fn is_subset $(<$Free: BuildHasher>)? (&self, other: &$Set<T, $S2, A>) -> bool {
                    self.len() <= other.len() && self.iter().all(|item| other.has(item))
                }

                /// Whether this set has every item of `other`.
                pub fn is_superset $(<$Free: BuildHasher>)? (&self, other: &$Set<T, $S2, A>) -> bool {
                    other.is_subset(self)
                }
            }

            impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Contains<T> for $Set<T, S, A> {
                #[inline]
                fn has(&self, item: &T) -> bool {
                    self.map.contains_key(item)
                }
            }

            /// Sets are equal if they have the same items, in any order.
            impl<T: Hash + Eq, S: BuildHasher, $($Free: BuildHasher,)? A: Allocator>
                PartialEq<$Set<T, $S2, A>> for $Set<T, S, A>
            {
                fn eq(&self, other: &$Set<T, $S2, A>) -> bool {
                    self.len() == other.len() && self.is_subset(other)
                }
            }

            impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Eq for $Set<T, S, A> {}

            impl<T: Debug, S, A: Allocator> Debug for $Set<T, S, A> {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.debug_set().entries(self).finish()
                }
            }

            impl<'e, T: Hash + Eq + Copy, S: BuildHasher, A: Allocator> Extend<&'e T> for $Set<T, S, A> {
                fn extend<I: IntoIterator<Item = &'e T>>(&mut self, items: I) {
                    self.extend(items.into_iter().copied());
                }
            }

            into_iterator! {
                impl['a, T, S, A: Allocator] for &'a $Set<T, S, A>:
                    Item = &'a T, IntoIter = $Iter<'a, T>, by |set| set.iter();
            }

            macro_rules! operator {
                ($Trait:ident::$operate:ident = $items:ident) => {
                    #[doc = concat!("A new set of the `", stringify!($items), "`.")]
                    impl<T, S, $($Free: BuildHasher,)? A> $Trait<&$Set<T, $S2, A>> for &$Set<T, S, A>
                    where
                        T: Hash + Eq + Clone,
                        S: BuildHasher + Default,
                        A: Allocator + Default,
                    {
                        type Output = $Set<T, S, A>;

                        fn $operate(self, other: &$Set<T, $S2, A>) -> Self::Output {
                            self.$items(other).cloned().collect()
                        }
                    }
                };
            }
            operator!(Sub::sub = difference);
            operator!(BitAnd::bitand = intersection);
            operator!(BitXor::bitxor = symmetric_difference);
            operator!(BitOr::bitor = union);
        };
    };
    (
        @iterator $Set:ident [$($traits:tt)+] $method:literal $result:literal
        $Name:ident<$($S:ident),+>($Inner:ty)
    ) => {
        $crate::collections::shared::iterator! {
            #[doc = concat!("The result of [`", stringify!($Set), "::", $method, "`].")]
            ///
            /// ```
            #[doc = concat!("let [a, b] = [[1, 2], [2, 3]].map(ziron::", stringify!($Set), "::from);")]
            #[doc = concat!("let items = std::collections::BTreeSet::from_iter(a.", $method, "(&b));")]
            #[doc = concat!("assert_eq!(format!(\"{items:?}\"), \"", $result, "\");")]
            /// ```
            #[must_use = "it does nothing until it is advanced"]
            pub struct $Name<
                'a, T, $($S,)+ A: $crate::alloc::Allocator = $crate::collections::shared::Global
            >($Inner);
            type Item = &'a T where [T: core::hash::Hash + Eq, $($S: core::hash::BuildHasher),+];
            impl $($traits)+;
            impl Debug where [T: core::fmt::Debug] by |items| items.clone();
        }
    };
}
pub(crate) use set_front;
