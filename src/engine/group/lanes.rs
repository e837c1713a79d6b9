//! The set of lanes that a comparison picked.

/// Defines `Lanes` over an integer in which lane `i` is bit `i * $step`.
macro_rules! define_lanes {
    ($word:ty, $step:expr) => {
        /// A set of lanes, which iterates from the lowest.
        #[derive(Clone, Copy)]
        pub(crate) struct Lanes($word);

        impl Lanes {
            pub(crate) const NONE: Self = Self(0);

            #[inline]
            pub(crate) fn is_empty(self) -> bool {
                self.0 == 0
            }

            /// The lowest lane, which stays in the set.
            #[inline]
            pub(crate) fn lowest(self) -> Option<usize> {
                Some(core::num::NonZero::new(self.0)?.trailing_zeros() as usize / $step)
            }

            /// The lanes below `end`, which is at most 15.
            #[inline]
            pub(crate) fn below(self, end: usize) -> Self {
                Self(self.0 & !(<$word>::MAX << (end * $step)))
            }

            /// The lanes from `start` on, which is at most 15.
            #[inline]
            pub(crate) fn from(self, start: usize) -> Self {
                Self(self.0 & (<$word>::MAX << (start * $step)))
            }
        }

        impl Iterator for Lanes {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                let lane = self.lowest()?;
                self.0 &= self.0 - 1;
                Some(lane)
            }
        }
    };
}

pub(super) use define_lanes;
