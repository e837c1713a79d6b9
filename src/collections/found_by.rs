//! The bound of those lookups of `HashMap` and `HashSet` that std has too.

/// A key that a `Q` can look up. That is any borrowed form of it, as in std. With the feature
/// `equivalent` it is anything [`Equivalent`](crate::Equivalent) to it, as in hashbrown.
///
/// No one bound serves both: only from std's does the compiler infer `Q`, and so accept
/// `get(&&key)` and `get(&n.into())`.
pub trait FoundBy<Q: ?Sized> {
    /// Whether `query` stands for this key.
    fn is_found_by(&self, query: &Q) -> bool;
}

#[cfg(not(feature = "equivalent"))]
impl<K: core::borrow::Borrow<Q>, Q: Eq + ?Sized> FoundBy<Q> for K {
    #[inline]
    fn is_found_by(&self, query: &Q) -> bool {
        query == self.borrow()
    }
}

#[cfg(feature = "equivalent")]
impl<K, Q: crate::Equivalent<K> + ?Sized> FoundBy<Q> for K {
    #[inline]
    fn is_found_by(&self, query: &Q) -> bool {
        query.equivalent(self)
    }
}
