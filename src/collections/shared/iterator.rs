//! Public iterators, each of which wraps a private one.

/// Declares an iterator over the items of its first field. A second field is a `PhantomData`.
///
/// The closure after `Item` converts each item, and the one after `Debug` gives the items still to
/// come. `Iterator` and `FusedIterator` are always implemented; the first `impl` names any of
/// `ExactSizeIterator`, `DoubleEndedIterator`, `Clone` and `Default`. Bounds go in brackets.
macro_rules! iterator {
    (
        $(#[$meta:meta])*
        pub struct $Name:ident<$($life:lifetime,)? $($T:ident $(: $Bound:path)? $(= $Usual:ty)?),+>(
            $vis:vis $Inner:ty $(, $Marker:ty)?
        ) $(where [$($always:tt)*])?;
        type Item = $Item:ty $(where [$($to_iterate:tt)*])? $(, by $convert:expr)?;
        impl $($Trait:ident $(where [$($needs:tt)*])?),+;
        $(impl Debug $(where [$($to_print:tt)*])? by |$this:ident| $rest:expr;)?
    ) => {
        $(#[$meta])*
        pub struct $Name<$($life,)? $($T $(: $Bound)? $(= $Usual)?),+>(
            $vis $Inner $(, $vis $Marker)?
        ) $(where $($always)*)?;

        $crate::collections::shared::iterator! {
            @each {
                [$($life,)? $($T $(: $Bound)?),+] $Name<$($life,)? $($T),+>,
                [$($($always)*,)?] [$($($to_iterate)*,)?] [$($Marker)?] [$($convert)?]
            }
            (Iterator [$Item])
            (FusedIterator [])
            $(($Trait [$($($needs)*)?]))+
            $((Debug [$($($to_print)*)?] |$this| $rest))?
        }
    };
    (@each $subject:tt $(($Trait:ident $($details:tt)*))*) => {
        $($crate::collections::shared::iterator!(@$Trait $subject $($details)*);)*
    };
    (@Iterator {
        [$($T:tt)*] $Type:ty, [$($always:tt)*] [$($to_iterate:tt)*] $marker:tt [$($convert:expr)?]
    } [$Item:ty]) => {
        impl<$($T)*> Iterator for $Type where $($always)* $($to_iterate)* {
            type Item = $Item;

            #[inline]
            fn next(&mut self) -> Option<$Item> {
                self.0.next()$(.map($convert))?
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$Item> {
                self.0.nth(n)$(.map($convert))?
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }

            #[inline]
            fn fold<B, G: FnMut(B, $Item) -> B>(self, init: B, f: G) -> B {
                self.0$(.map($convert))?.fold(init, f)
            }
        }
    };
    (@DoubleEndedIterator {
        [$($T:tt)*] $Type:ty, [$($always:tt)*] [$($to_iterate:tt)*] $marker:tt [$($convert:expr)?]
    } []) => {
        impl<$($T)*> DoubleEndedIterator for $Type where $($always)* $($to_iterate)* {
            #[inline]
            fn next_back(&mut self) -> Option<Self::Item> {
                self.0.next_back()$(.map($convert))?
            }
        }
    };
    (@Clone {
        [$($T:tt)*] $Type:ty, [$($always:tt)*] $to_iterate:tt [$($Marker:ty)?] $convert:tt
    } [$($needs:tt)*]) => {
        impl<$($T)*> Clone for $Type where $($always)* $($needs)* {
            #[inline]
            fn clone(&self) -> Self {
                Self(self.0.clone() $(, <$Marker>::default())?)
            }
        }
    };
    (@Default {
        [$($T:tt)*] $Type:ty, [$($always:tt)*] $to_iterate:tt [$($Marker:ty)?] $convert:tt
    } [$($needs:tt)*]) => {
        impl<$($T)*> Default for $Type where $($always)* $($needs)* {
            #[inline]
            fn default() -> Self {
                Self(Default::default() $(, <$Marker>::default())?)
            }
        }
    };
    (@Debug {
        [$($T:tt)*] $Type:ty, [$($always:tt)*] [$($to_iterate:tt)*] $($unused:tt)*
    } [$($needs:tt)*] |$this:ident| $rest:expr) => {
        $crate::collections::shared::debug_as_list!(
            [$($T)*] $Type where [$($always)* $($to_iterate)* $($needs)*], |$this| $rest
        );
    };
    (@$Trait:ident {
        [$($T:tt)*] $Type:ty, [$($always:tt)*] [$($to_iterate:tt)*] $($unused:tt)*
    } []) => {
        impl<$($T)*> core::iter::$Trait for $Type where $($always)* $($to_iterate)* {}
    };
}
pub(crate) use iterator;

/// Declares the result of an `extract_if`: a pass that can remove entries, and the caller's test.
/// The first closure takes one step with the two, and the second counts the untested entries.
macro_rules! extracting_iterator {
    (
        $(#[$meta:meta])*
        pub struct $Name:ident<$life:lifetime, $($T:ident $(: $Bound:path)? $(= $Usual:ty)?),+>(
            $vis:vis $Extractor:ty, $Test:ident: $Signature:path
        );
        type Item = $Item:ty, by |$extractor:ident, $test:ident| $next:expr;
        at most |$counted:ident| $untested:expr;
    ) => {
        $(#[$meta])*
        #[must_use = "it removes nothing until it is advanced"]
        pub struct $Name<$life, $($T $(: $Bound)? $(= $Usual)?),+>($vis $Extractor, $vis $Test);

        impl<$($T $(: $Bound)?),+> Iterator for $Name<'_, $($T),+> where $Test: $Signature {
            type Item = $Item;

            #[inline]
            fn next(&mut self) -> Option<$Item> {
                let Self($extractor, $test) = self;
                $next
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                let $counted = &self.0;
                (0, Some($untested))
            }
        }

        impl<$($T $(: $Bound)?),+> core::iter::FusedIterator for $Name<'_, $($T),+>
        where
            $Test: $Signature,
        {
        }

        impl<$($T $(: $Bound)?),+> core::fmt::Debug for $Name<'_, $($T),+> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($Name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use extracting_iterator;

/// Implements `IntoIterator` for each type, with the closure as its one method.
macro_rules! into_iterator {
    ($(
        impl[$($generics:tt)*] for $Type:ty:
            Item = $Item:ty, IntoIter = $IntoIter:ty, by |$this:ident| $start:expr;
    )+) => {$(
        impl<$($generics)*> IntoIterator for $Type {
            type Item = $Item;
            type IntoIter = $IntoIter;

            #[inline]
            fn into_iter(self) -> $IntoIter {
                let $this = self;
                $start
            }
        }
    )+};
}
pub(crate) use into_iterator;

/// Implements `Debug` as a list of the items still to come, which `$rest` yields.
macro_rules! debug_as_list {
    ([$($generics:tt)*] $Type:ty $(where [$($bounds:tt)*])?, |$this:ident| $rest:expr) => {
        impl<$($generics)*> core::fmt::Debug for $Type $(where $($bounds)*)? {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let $this = self;
                f.debug_list().entries($rest).finish()
            }
        }
    };
}
pub(crate) use debug_as_list;
