//! Clean-up that also runs when a caller's code panics.

use core::ptr::NonNull;

/// Calls the closure on the value when dropped.
pub(crate) struct Guard<T, F: FnMut(&mut T)>(pub(crate) T, F);

impl<T, F: FnMut(&mut T)> Guard<T, F> {
    #[inline]
    pub(crate) fn new(value: T, finish: F) -> Self {
        Self(value, finish)
    }

    /// Skips the clean-up, and forgets the value.
    #[inline]
    pub(crate) fn dismiss(self) {
        core::mem::forget(self);
    }
}

impl<T, F: FnMut(&mut T)> Drop for Guard<T, F> {
    #[inline]
    fn drop(&mut self) {
        self.1(&mut self.0);
    }
}

/// Drops what each address holds, and goes on if one of the drops panics.
///
/// # Safety
///
/// Each comes once, and the caller owns what it holds and never uses that again.
#[inline]
#[allow(unsafe_code)]
pub(crate) unsafe fn drop_each<T, I: Iterator<Item = NonNull<T>>>(addresses: I) {
    if core::mem::needs_drop::<T>() {
        // SAFETY: each address comes once, and what it holds has no other owner.
        let drop_rest = |rest: &mut I| rest.for_each(|item| unsafe { item.drop_in_place() });
        drop_rest(&mut Guard::new(addresses, drop_rest).0);
    }
}
