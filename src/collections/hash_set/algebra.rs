//! Comparing and combining two [`HashSet`]s.

use core::fmt::Debug;
use core::hash::{BuildHasher, Hash};
use core::iter::Chain;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::{HashSet, Iter};
use crate::alloc::Allocator;
use crate::collections::shared::{Contains, Global, Sieve, iterator, set_operators};
use crate::hash_map::EntryRef;

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// The items that are not in `other`. It looks up each item of this set.
    pub fn difference<'a>(&'a self, other: &'a Self) -> Difference<'a, T, S, A> {
        Difference(Sieve(self.iter(), other))
    }

    /// The items that are in just one of the sets. It looks up each item of both.
    pub fn symmetric_difference<'a>(&'a self, other: &'a Self) -> SymmetricDifference<'a, T, S, A> {
        SymmetricDifference(self.difference(other).chain(other.difference(self)))
    }

    /// The items that are in both sets; each may come from either. It looks up each item of the
    /// smaller.
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, T, S, A> {
        let (smaller, larger) = self.by_size(other);
        Intersection(Sieve(smaller.iter(), larger))
    }

    /// The items that are in either set, each once. It looks up each item of the smaller.
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, T, S, A> {
        let (smaller, larger) = other.by_size(self);
        Union(larger.iter().chain(smaller.difference(larger)))
    }

    /// Whether the two sets have no item in common. It looks up items of the smaller.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Whether every item is also in `other`. It looks up items of this set.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.iter().all(|item| other.contains(item))
    }

    /// Whether this set has every item of `other`. It looks up items of `other`.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }

    /// The smaller first, so that only its items need be looked up.
    fn by_size<'a>(&'a self, other: &'a Self) -> (&'a Self, &'a Self) {
        if self.len() <= other.len() {
            (self, other)
        } else {
            (other, self)
        }
    }
}

impl<T: Hash + Eq, S: BuildHasher, A: Allocator> Contains<T> for HashSet<T, S, A> {
    #[inline]
    fn has(&self, item: &T) -> bool {
        self.contains(item)
    }
}

set_operators! {
    HashSet, other hasher [] S:
    Sub::sub = difference,
    BitAnd::bitand = intersection,
    BitXor::bitxor = symmetric_difference,
    BitOr::bitor = union
}

/// Adds clones of the items that only `other` has.
///
/// ```
/// let mut set = ziron::HashSet::from([1, 2]);
/// set |= &[2, 3].into();
/// set -= &[1].into();
/// assert_eq!(set, [2, 3].into());
/// ```
impl<T: Hash + Eq + Clone, S: BuildHasher, A: Allocator> BitOrAssign<&Self> for HashSet<T, S, A> {
    fn bitor_assign(&mut self, other: &Self) {
        for item in other {
            if let EntryRef::Vacant(vacant) = self.map.entry_ref(item) {
                vacant.place.insert((item.clone(), ()));
            }
        }
    }
}

/// Keeps the items that `other` has too.
impl<T: Hash + Eq, S: BuildHasher, A: Allocator> BitAndAssign<&Self> for HashSet<T, S, A> {
    fn bitand_assign(&mut self, other: &Self) {
        self.retain(|item| other.contains(item));
    }
}

/// Drops the items that both have, and adds clones of those that only `other` has.
impl<T: Hash + Eq + Clone, S: BuildHasher, A: Allocator> BitXorAssign<&Self> for HashSet<T, S, A> {
    fn bitxor_assign(&mut self, other: &Self) {
        for item in other {
            match self.map.entry_ref(item) {
                EntryRef::Occupied(entry) => entry.remove(),
                EntryRef::Vacant(vacant) => _ = vacant.place.insert((item.clone(), ())),
            }
        }
    }
}

/// Drops the items that `other` has. It looks up each item of the smaller set.
impl<T: Hash + Eq, S: BuildHasher, A: Allocator> SubAssign<&Self> for HashSet<T, S, A> {
    fn sub_assign(&mut self, other: &Self) {
        if self.len() <= other.len() {
            self.retain(|item| !other.contains(item));
        } else {
            other.iter().for_each(|item| _ = self.remove(item));
        }
    }
}

iterator! {
    /// The result of [`HashSet::difference`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::HashSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.difference(&b));
    /// assert_eq!(format!("{items:?}"), "{1}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct Difference<'a, T, S, A: Allocator = Global>(
        Sieve<'a, Iter<'a, T>, HashSet<T, S, A>, false>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}

iterator! {
    /// The result of [`HashSet::intersection`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::HashSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.intersection(&b));
    /// assert_eq!(format!("{items:?}"), "{2}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct Intersection<'a, T, S, A: Allocator = Global>(
        Sieve<'a, Iter<'a, T>, HashSet<T, S, A>, true>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}

iterator! {
    /// The result of [`HashSet::symmetric_difference`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::HashSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.symmetric_difference(&b));
    /// assert_eq!(format!("{items:?}"), "{1, 3}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct SymmetricDifference<'a, T, S, A: Allocator = Global>(
        Chain<Difference<'a, T, S, A>, Difference<'a, T, S, A>>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}

iterator! {
    /// The result of [`HashSet::union`].
    ///
    /// ```
    /// let [a, b] = [[1, 2], [2, 3]].map(ziron::HashSet::from);
    /// let items = std::collections::BTreeSet::from_iter(a.union(&b));
    /// assert_eq!(format!("{items:?}"), "{1, 2, 3}");
    /// ```
    #[must_use = "it does nothing until it is advanced"]
    pub struct Union<'a, T, S, A: Allocator = Global>(
        Chain<Iter<'a, T>, Difference<'a, T, S, A>>
    );
    type Item = &'a T where [T: Hash + Eq, S: BuildHasher];
    impl Clone;
    impl Debug where [T: Debug] by |items| items.clone();
}
