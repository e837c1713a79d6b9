//! The widths in which hashes can be kept.

/// The integer in which a [`HashedTable`](super::HashedTable) keeps each hash: `u16`, `u32`, `u64` or `usize`.
///
/// A narrower one saves memory if the entry's alignment allows. It suits tables with far fewer
/// entries than it has values.
///
/// ```
/// use ziron::raw::HashedTable;
///
/// let narrow = HashedTable::<u32, u32>::with_capacity(100);
/// let wide = HashedTable::<u32, u64>::with_capacity(100);
/// assert!(narrow.allocation_size() < wide.allocation_size());
/// ```
pub trait Status: sealed::Width {}

mod sealed {
    pub trait Width: Copy + Eq {
        /// Folds a hash, so that all its bits count.
        fn narrow(hash: u64) -> Self;
        fn widen(self) -> u64;
    }
}

macro_rules! status {
    ($($Int:ty),*) => {$(
        impl Status for $Int {}

        impl sealed::Width for $Int {
            #[inline]
            fn narrow(hash: u64) -> Self {
                (0..u64::BITS / Self::BITS).fold(0, |sum, nth| sum ^ (hash >> (nth * Self::BITS)) as Self)
            }

            #[inline]
            fn widen(self) -> u64 {
                self as u64
            }
        }
    )*};
}
status!(u16, u32, u64, usize);
