//! Constructors, lookups and inserts.

/// Gives a map its constructors and its calls by key. It builds on `new_in`, `len`, `iter`,
/// `iter_mut`, `try_reserve`, `try_shrink_to` and these private methods:
///
/// - `locate(&self, Hash, impl FnMut(&C, &K) -> bool) -> Option<(&K, &V)>`, and `locate_mut`
/// - `push(&mut self, Hash, K, V)`, which adds an absent key and grows if it must
/// - `try_push(&mut self, Hash, K, V) -> Result<(), (K, V)>`
/// - `prefetch(&self, Hash)`
macro_rules! map_methods {
    ($Map:ident) => {
        const _: () = {
            use core::borrow::Borrow;
            use $crate::alloc::Allocator;
            use $crate::collections::context::mix;
            use $crate::engine::Hash;
            use $crate::{HashContext, TryReserveError};

            impl<'a, K, V, C: HashContext<K>> $Map<'a, K, V, C> {
                /// An empty map, which owns no memory until the first insert.
                ///
                /// It stays on one thread, since `dyn Allocator` may. See [`new_in`](Self::new_in).
                #[inline]
                pub const fn new(alloc: &'a dyn Allocator, ctx: C) -> Self {
                    Self::new_in(alloc, ctx)
                }

                /// An empty map with room for `capacity` entries. Panics if there is no memory.
                pub fn with_capacity(capacity: usize, alloc: &'a dyn Allocator, ctx: C) -> Self {
                    Self::with_capacity_in(capacity, alloc, ctx)
                }
            }

            impl<K, V, C, A: Allocator> $Map<'_, K, V, C, A> {
                /// The context that hashes and compares the keys.
                #[inline]
                pub fn context(&self) -> &C {
                    &self.context
                }

                /// Whether the map has no entries.
                #[inline]
                pub fn is_empty(&self) -> bool {
                    self.len() == 0
                }

                /// Calls `f` on each entry, in the order of [`iter`](Self::iter).
                #[inline]
                pub fn for_each<F: FnMut(&K, &V)>(&self, mut f: F) {
                    self.iter().for_each(|(key, value)| f(key, value));
                }

                /// Calls `f` on each entry, and lets it change the value.
                #[inline]
                pub fn for_each_mut<F: FnMut(&K, &mut V)>(&mut self, mut f: F) {
                    self.iter_mut().for_each(|(key, value)| f(key, value));
                }
            }

            impl<K, V, C: HashContext<K>, A: Allocator> $Map<'_, K, V, C, A> {
                /// An empty map with room for `capacity` entries. Panics if there is no memory.
                pub fn with_capacity_in(capacity: usize, alloc: A, ctx: C) -> Self {
                    Self::try_with_capacity_in(capacity, alloc, ctx)
                        .unwrap_or_else(|error| error.raise())
                }

                /// An empty map with room for `capacity` entries, or the reason why not.
                pub fn try_with_capacity_in(
                    capacity: usize,
                    alloc: A,
                    ctx: C,
                ) -> Result<Self, TryReserveError> {
                    let mut map = Self::new_in(alloc, ctx);
                    map.try_reserve(capacity)?;
                    Ok(map)
                }

                /// As [`try_reserve`](Self::try_reserve), but panics if there is no memory.
                #[inline]
                pub fn reserve(&mut self, additional: usize) {
                    self.try_reserve(additional)
                        .unwrap_or_else(|error| error.raise());
                }

                /// As [`try_shrink_to`](Self::try_shrink_to), but panics if there is no memory.
                pub fn shrink_to(&mut self, min_capacity: usize) {
                    self.try_shrink_to(min_capacity)
                        .unwrap_or_else(|error| error.raise());
                }

                /// Gives back the memory that the entries do not need. An empty map keeps none.
                pub fn shrink_to_fit(&mut self) {
                    self.shrink_to(0);
                }

                #[inline]
                fn hash_of<Q: ?Sized>(&self, key: &Q) -> Hash
                where
                    C: HashContext<Q>,
                {
                    mix::<K>(&self.context, self.context.hash(key))
                }

                /// The value of `key`, which may be any borrowed form that the context knows.
                #[inline]
                pub fn get<Q: ?Sized>(&self, key: &Q) -> Option<&V>
                where
                    K: Borrow<Q>,
                    C: HashContext<Q>,
                {
                    self.get_key_value(key).map(|(_, value)| value)
                }

                /// The stored key that equals `key`, and its value.
                #[inline]
                pub fn get_key_value<Q: ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
                where
                    K: Borrow<Q>,
                    C: HashContext<Q>,
                {
                    self.locate(self.hash_of(key), |context, other| {
                        context.eq(key, other.borrow())
                    })
                }

                /// The value of `key`, to change.
                #[inline]
                pub fn get_mut<Q: ?Sized>(&mut self, key: &Q) -> Option<&mut V>
                where
                    K: Borrow<Q>,
                    C: HashContext<Q>,
                {
                    self.locate_mut(self.hash_of(key), |context, other| {
                        context.eq(key, other.borrow())
                    })
                    .map(|(_, value)| value)
                }

                /// Whether the map has `key`.
                #[inline]
                pub fn contains_key<Q: ?Sized>(&self, key: &Q) -> bool
                where
                    K: Borrow<Q>,
                    C: HashContext<Q>,
                {
                    self.get_key_value(key).is_some()
                }

                /// Looks up a key without building one. `hash` is what the context would return
                /// for that key, and `is_match` recognises it.
                #[inline]
                pub fn get_adapted(
                    &self,
                    hash: u64,
                    mut is_match: impl FnMut(&K) -> bool,
                ) -> Option<(&K, &V)> {
                    self.locate(mix(&self.context, hash), |_, key| is_match(key))
                }

                /// As [`get_adapted`](Self::get_adapted), with a value to change.
                #[inline]
                pub fn get_adapted_mut(
                    &mut self,
                    hash: u64,
                    mut is_match: impl FnMut(&K) -> bool,
                ) -> Option<(&K, &mut V)> {
                    self.locate_mut(mix(&self.context, hash), |_, key| is_match(key))
                }

                /// The value of each key, in order. It reads some keys ahead and prefetches for
                /// them, which pays when the map is larger than the processor's cache.
                #[inline]
                pub fn get_batch<'k, Q: ?Sized + 'k>(
                    &self,
                    keys: impl IntoIterator<Item = &'k Q>,
                ) -> impl Iterator<Item = Option<&V>>
                where
                    K: Borrow<Q>,
                    C: HashContext<Q>,
                {
                    // A smaller map is in the cache, where there are no misses to overlap.
                    let overlap = self.len() >= 16_384;
                    let started = keys.into_iter().map(move |key| {
                        let hash = self.hash_of(key);
                        if overlap {
                            self.prefetch(hash);
                        }
                        (key, hash)
                    });
                    $crate::collections::shared::pipelined(started, overlap).map(|(key, hash)| {
                        self.locate(hash, |context, other| context.eq(key, other.borrow()))
                            .map(|(_, value)| value)
                    })
                }

                /// Sets the value of `key` and returns the old one. A key that is already present
                /// is kept, in its place, and nothing is allocated.
                ///
                /// # Panics
                ///
                /// If the map must grow and cannot.
                #[inline]
                pub fn insert(&mut self, key: K, val: V) -> Option<V> {
                    let hash = self.hash_of(&key);
                    let found = self.locate_mut(hash, |context, other| context.eq(&key, other));
                    if let Some((_, old)) = found {
                        // Were it dropped last, a panic in its drop would leak the old value.
                        drop(key);
                        return Some(core::mem::replace(old, val));
                    }
                    self.push(hash, key, val);
                    None
                }

                /// As [`insert`](Self::insert), but hands the key and value back if the map must
                /// grow and cannot.
                #[inline]
                pub fn try_insert(&mut self, key: K, val: V) -> Result<Option<V>, (K, V)> {
                    let hash = self.hash_of(&key);
                    let found = self.locate_mut(hash, |context, other| context.eq(&key, other));
                    if let Some((_, old)) = found {
                        drop(key);
                        return Ok(Some(core::mem::replace(old, val)));
                    }
                    self.try_push(hash, key, val).map(|()| None)
                }
            }
        };
    };
}
pub(crate) use map_methods;

/// Yields the items of `source`, each some steps after it was drawn, so that a prefetch started in
/// drawing it has had time to finish. Without `overlap` it yields them at once.
#[inline]
pub(crate) fn pipelined<T: Copy>(
    source: impl Iterator<Item = T>,
    overlap: bool,
) -> impl Iterator<Item = T> {
    const AHEAD: usize = 16;
    let mut source = source.fuse();
    let mut waiting: [Option<T>; AHEAD] = [None; AHEAD];
    if overlap {
        waiting.fill_with(|| source.next());
    }
    let mut turn = 0;
    core::iter::from_fn(move || {
        if !overlap {
            return source.next();
        }
        let item = core::mem::replace(&mut waiting[turn % AHEAD], source.next());
        turn = turn.wrapping_add(1);
        item
    })
}
