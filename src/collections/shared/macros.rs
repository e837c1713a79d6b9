//! Iterators that wrap other iterators. Each keeps the one it wraps in a field named `inner`.

/// Implements `Iterator` and `FusedIterator` by mapping the items of `self.inner`. With `exact` in
/// front it adds `ExactSizeIterator`, and with `reversible` also `DoubleEndedIterator`.
macro_rules! wrap_iterator {
    ([$($generics:tt)*] $Type:ty => $Item:ty, $map:expr) => {
        impl<$($generics)*> Iterator for $Type {
            type Item = $Item;

            #[inline]
            fn next(&mut self) -> Option<$Item> {
                self.inner.next().map($map)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.inner.size_hint()
            }

            #[inline]
            fn fold<B, G: FnMut(B, $Item) -> B>(self, init: B, f: G) -> B {
                self.inner.map($map).fold(init, f)
            }
        }

        impl<$($generics)*> core::iter::FusedIterator for $Type {}
    };
    (exact [$($generics:tt)*] $Type:ty => $Item:ty, $map:expr) => {
        $crate::collections::shared::wrap_iterator!([$($generics)*] $Type => $Item, $map);

        impl<$($generics)*> ExactSizeIterator for $Type {}
    };
    (reversible [$($generics:tt)*] $Type:ty => $Item:ty, $map:expr) => {
        $crate::collections::shared::wrap_iterator!(exact [$($generics)*] $Type => $Item, $map);

        impl<$($generics)*> DoubleEndedIterator for $Type {
            #[inline]
            fn next_back(&mut self) -> Option<$Item> {
                self.inner.next_back().map($map)
            }
        }
    };
}
pub(crate) use wrap_iterator;

/// Implements `Clone` or `Default` through `inner`, without the bounds that deriving would add.
/// A name after the type is that of a `PhantomData` field.
macro_rules! through_inner {
    (Clone [$($generics:tt)*] $Type:ty $(, $marker:ident)?) => {
        impl<$($generics)*> Clone for $Type {
            #[inline]
            fn clone(&self) -> Self {
                Self { inner: self.inner.clone(), $($marker: core::marker::PhantomData)? }
            }
        }
    };
    (Default [$($generics:tt)*] $Type:ty $(, $marker:ident)?) => {
        impl<$($generics)*> Default for $Type {
            #[inline]
            fn default() -> Self {
                Self { inner: Default::default(), $($marker: core::marker::PhantomData)? }
            }
        }
    };
}
pub(crate) use through_inner;

/// Implements `Debug` as a list of the items still to come, which `$rest` yields.
macro_rules! debug_as_list {
    ([$($generics:tt)*] $Type:ty, |$this:ident| $rest:expr) => {
        impl<$($generics)*> core::fmt::Debug for $Type {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let $this = self;
                f.debug_list().entries($rest).finish()
            }
        }
    };
}
pub(crate) use debug_as_list;
