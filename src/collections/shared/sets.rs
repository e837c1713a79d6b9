//! What `HashSet` and `IndexSet` share for the algebra of sets.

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

/// Implements each operator on references to two sets, by collecting the iterator that is named. The
/// second set's hasher is `$S2`, which the brackets declare if it is not `S`.
macro_rules! set_operators {
    (
        $Set:ident, other hasher $declared:tt $S2:ident:
        $($Trait:ident::$call:ident = $items:ident),+
    ) => {
        $(set_operators!(@one $Set $declared $S2 $Trait $call $items);)+
    };
    (@one $Set:ident [$($declared:tt)*] $S2:ident $Trait:ident $call:ident $items:ident) => {
        #[doc = concat!("A new set of the `", stringify!($items), "`.")]
        impl<T, S, A, $($declared)*> $Trait<&$Set<T, $S2, A>> for &$Set<T, S, A>
        where
            T: Hash + Eq + Clone,
            S: BuildHasher + Default,
            A: Allocator + Default,
        {
            type Output = $Set<T, S, A>;

            fn $call(self, other: &$Set<T, $S2, A>) -> Self::Output {
                self.$items(other).cloned().collect()
            }
        }
    };
}
pub(crate) use set_operators;
