//! The maps that take a context: their fields, constructors, lookups and inserts.

/// Declares a map around a `$Store<K, V, A>`, which has the three traits of `storage.rs`. `$empty`
/// makes one from an allocator, and the bounds after `resizing` are those that growing puts on the
/// context.
macro_rules! keyed_map {
    (
        $(#[$meta:meta])*
        pub struct $Map:ident($Store:ident = $empty:path), resizing [$($to_resize:tt)*];
    ) => {
        $(#[$meta])*
        pub struct $Map<
            'a,
            K,
            V,
            C = $crate::DefaultContext,
            A: $crate::alloc::Allocator = &'a dyn $crate::alloc::Allocator,
        > {
            pub(crate) store: $Store<K, V, A>,
            pub(crate) context: C,
            lifetime: core::marker::PhantomData<&'a ()>,
        }

        const _: () = {
            use core::borrow::Borrow;
            use $crate::alloc::Allocator;
            use $crate::collections::context::mix;
            use $crate::collections::shared::{Grow, Refused, Storage, TryClone, forward};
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
                /// An empty map that keeps its allocator by value, so that calls to it are direct
                /// and the map can cross threads if the allocator can. A reference to an allocator
                /// is one too.
                #[inline]
                pub const fn new_in(alloc: A, ctx: C) -> Self {
                    Self::from_parts($empty(alloc), ctx)
                }

                #[inline]
                pub(crate) const fn from_parts(store: $Store<K, V, A>, context: C) -> Self {
                    Self { store, context, lifetime: core::marker::PhantomData }
                }

                /// A copy with the same capacity and order, or the reason why not. It hashes nothing.
                pub fn try_clone(&self) -> Result<Self, TryReserveError>
                where
                    K: Clone,
                    V: Clone,
                    C: Clone,
                    A: Clone,
                {
                    Ok(Self::from_parts(TryClone::try_clone(&self.store)?, self.context.clone()))
                }

                forward! { to self.store;
                    /// The allocator of all the map's memory.
                    pub fn allocator(&self) -> &A;
                    /// The number of entries.
                    pub fn len(&self) -> usize;
                    /// How many entries the map has room for. Removals and inserts never lower it.
                    pub fn capacity(&self) -> usize;
                    /// The bytes that the map holds from its allocator.
                    pub fn allocation_size(&self) -> usize;
                    /// Drops every entry and keeps the memory.
                    pub fn clear(&mut self);
                    /// Panics if the parts of the map contradict each other.
                    #[doc(hidden)]
                    pub fn check_invariants(&self);
                }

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
                    self.into_iter().for_each(|(key, value)| f(key, value));
                }

                /// Calls `f` on each entry, and lets it change the value.
                #[inline]
                pub fn for_each_mut<F: FnMut(&K, &mut V)>(&mut self, mut f: F) {
                    self.into_iter().for_each(|(key, value)| f(key, value));
                }
            }

            impl<K, V, C, A: Allocator> $Map<'_, K, V, C, A> where $($to_resize)* {
                /// Makes room for `additional` more entries, or changes nothing.
                #[inline]
                pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
                    Grow::try_reserve(&mut self.store, additional, &self.context)
                }

                /// Gives back the memory that neither the entries nor `min_capacity` need, or changes
                /// nothing if a smaller block is refused.
                pub fn try_shrink_to(&mut self, min_capacity: usize) -> Result<(), TryReserveError> {
                    Grow::try_shrink_to(&mut self.store, min_capacity, &self.context)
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
                    Ok(Self::from_parts(Storage::try_with_capacity_in(capacity, alloc)?, ctx))
                }

                #[inline]
                pub(crate) fn hash_of<Q: ?Sized>(&self, key: &Q) -> Hash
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
                    if self.is_empty() {
                        return None;
                    }
                    let context = &self.context;
                    self.store.get(self.hash_of(key), move |other| context.eq(key, other.borrow()))
                }

                /// The value of `key`, to change.
                #[inline]
                pub fn get_mut<Q: ?Sized>(&mut self, key: &Q) -> Option<&mut V>
                where
                    K: Borrow<Q>,
                    C: HashContext<Q>,
                {
                    if self.is_empty() {
                        return None;
                    }
                    let (hash, context) = (self.hash_of(key), &self.context);
                    let is_match = move |other: &K| context.eq(key, other.borrow());
                    self.store.get_mut(hash, is_match).map(|(_, value)| value)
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
                ///
                /// ```
                /// use ziron::HashContext;
                ///
                #[doc = concat!("let ports = ziron::", stringify!($Map), "::from([((String::from(\"ssh\"), 6), 22)]);")]
                /// let hash = ports.context().hash(&("ssh", 6));
                /// let found = ports.get_adapted(hash, |(name, protocol)| name == "ssh" && *protocol == 6);
                /// assert_eq!(found.map(|(_, port)| *port), Some(22));
                /// ```
                #[inline]
                pub fn get_adapted(
                    &self,
                    hash: u64,
                    is_match: impl FnMut(&K) -> bool,
                ) -> Option<(&K, &V)> {
                    self.store.get(mix(&self.context, hash), is_match)
                }

                /// As [`get_adapted`](Self::get_adapted), with a value to change.
                #[inline]
                pub fn get_adapted_mut(
                    &mut self,
                    hash: u64,
                    is_match: impl FnMut(&K) -> bool,
                ) -> Option<(&K, &mut V)> {
                    self.store.get_mut(mix(&self.context, hash), is_match)
                }

                /// The value of each key, in order. It reads some keys ahead and prefetches for
                /// them, which pays when the map is larger than the processor's cache.
                ///
                /// ```
                #[doc = concat!("let map = ziron::", stringify!($Map), "::from([(1, 'a'), (2, 'b')]);")]
                /// assert!(map.get_batch(&[2, 3]).eq([Some(&'b'), None]));
                /// ```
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
                            self.store.prefetch(hash);
                        }
                        (key, hash)
                    });
                    $crate::collections::shared::pipelined(started, overlap).map(|(key, hash)| {
                        let found = self.store.get(hash, |other| self.context.eq(key, other.borrow()));
                        found.map(|(_, value)| value)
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
                    self.put(key, val).unwrap_or_else(|(_, error)| error.raise())
                }

                /// As [`insert`](Self::insert), but hands the key and value back if the map must
                /// grow and cannot.
                #[inline]
                pub fn try_insert(&mut self, key: K, val: V) -> Result<Option<V>, (K, V)> {
                    self.put(key, val).map_err(|(pair, _)| pair)
                }

                #[inline(always)]
                fn put(&mut self, key: K, val: V) -> Result<Option<V>, Refused<K, V>> {
                    let (hash, context) = (self.hash_of(&key), &self.context);
                    let Some((key, val)) = self.store.put_if_new(hash, key, val) else {
                        return Ok(None);
                    };
                    if let Some((_, old)) = self.store.get_mut(hash, |other| context.eq(&key, other)) {
                        // Were it dropped last, a panic in its drop would leak the old value.
                        drop(key);
                        return Ok(Some(core::mem::replace(old, val)));
                    }
                    self.store.try_push(hash, key, val, context).map(|()| None)
                }
            }
        };
    };
}
pub(crate) use keyed_map;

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
