//! Comparing and combining two [`IndexSet`]s.

use core::fmt::Debug;
use core::hash::{BuildHasher, Hash};
use core::iter::Chain;
use core::ops::{BitAnd, BitOr, BitXor, Sub};

use super::{IndexSet, Iter};
use crate::alloc::Allocator;
use crate::collections::shared::{Contains, Global, Sieve, iterator, set_operators};

/// Each of these looks up every item at most once, so it takes O(n) time in all.
impl<T: Hash + Eq, S: BuildHasher, A: Allocator> IndexSet<T, S, A> {
    /// The items that are not in `other`, in this set's order.
    pub fn difference<'a, S2: BuildHasher>(
        &'a self,
        other: &'a IndexSet<T, S2, A>,
    ) -> Difference<'a, T, S2, A> {
        Difference(Sieve(self.iter(), other))
    }

    /// The items that are only in this set, and then those that are only in `other`.
    pub fn symmetric_difference<'a, S2: BuildHasher>(
        &'a self,
        other: &'a IndexSet<T, S2, A>,
    ) -> SymmetricDifference<'a, T, S, S2, A> {
        SymmetricDifference(self.difference(other).chain(other.difference(self)))
    }

    /// The items that are also in `other`, in this set's order.
    pub fn intersection<'a, S2: BuildHasher>(
        &'a self,
        other: &'a IndexSet<T, S2, A>,
    ) -> Intersection<'a, T, S2, A> {
        Intersection(Sieve(self.iter(), other))
    }

    /// The items of this set, and then those that are only in `other`.
    pub fn union<'a, S2: BuildHasher>(
        &'a self,
        other: &'a IndexSet<T, S2, A>,
    ) -> Union<'a, T, S, A> {
        Union(self.iter().chain(other.difference(self)))
    }

    /// Whether the two sets have no item in common.
    pub fn is_disjoint<S2: BuildHasher>(&self, other: &IndexSet<T, S2, A>) -> bool {
        if self.len() <= other.len() {
            self.intersection(other).next().is_none()
        } else {
            other.intersection(self).next().is_none()
        }
    }

    /// Whether every item is also in `other`.
    pub fn is_subset<S2: BuildHasher>(&self, other: &IndexSet<T, S2, A>) -> bool {
        self.len() <= other.len() && self.iter().all(|item| other.contains(item))
    }

    /// Whether this set has every item of `other`.
    pub fn is_superset<S2: BuildHasher>(&self, other: &IndexSet<T, S2, A>) -> bool {
        other.is_subset(self)
    }
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Contains<T> for IndexSet<T, S, A> {
    #[inline]
    fn has(&self, item: &T) -> bool {
        self.contains(item)
    }
}

set_operators! {
    IndexSet, other hasher [S2: BuildHasher] S2:
    Sub::sub = difference,
    BitAnd::bitand = intersection,
    BitXor::bitxor = symmetric_difference,
    BitOr::bitor = union
}

iterator! {
    /// The result of [`IndexSet::difference`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::IndexSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.difference(&b));
    /// assert_eq!(format!("{items:?}"), "{1}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct Difference<'a, T, S, A: Allocator = Global>(
        Sieve<'a, Iter<'a, T>, IndexSet<T, S, A>, false>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl DoubleEndedIterator, Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}

iterator! {
    /// The result of [`IndexSet::intersection`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::IndexSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.intersection(&b));
    /// assert_eq!(format!("{items:?}"), "{2}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct Intersection<'a, T, S, A: Allocator = Global>(
        Sieve<'a, Iter<'a, T>, IndexSet<T, S, A>, true>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl DoubleEndedIterator, Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}

iterator! {
    /// The result of [`IndexSet::symmetric_difference`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::IndexSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.symmetric_difference(&b));
    /// assert_eq!(format!("{items:?}"), "{1, 3}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct SymmetricDifference<'a, T, S, S2, A: Allocator = Global>(
        Chain<Difference<'a, T, S2, A>, Difference<'a, T, S, A>>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher, S2: BuildHasher];
    impl DoubleEndedIterator, Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}

iterator! {
    /// The result of [`IndexSet::union`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::IndexSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.union(&b));
    /// assert_eq!(format!("{items:?}"), "{1, 2, 3}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct Union<'a, T, S, A: Allocator = Global>(
        Chain<Iter<'a, T>, Difference<'a, T, S, A>>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl DoubleEndedIterator, Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}
