//! Clean-up that also runs when a caller's code panics.

/// Calls the closure on the value when dropped.
pub(crate) struct Guard<T, F: FnMut(&mut T)>(pub(crate) T, F);

impl<T, F: FnMut(&mut T)> Guard<T, F> {
    #[inline]
    pub(crate) fn new(value: T, finish: F) -> Self {
        Self(value, finish)
    }
}

impl<T, F: FnMut(&mut T)> Drop for Guard<T, F> {
    #[inline]
    fn drop(&mut self) {
        self.1(&mut self.0);
    }
}
