//! The calls that a map only passes on to its storage.

/// Gives a map `new_in`, `try_clone`, `allocator`, `len`, `capacity`, `allocation_size` and
/// `check_invariants`, from the calls of those names on its one other field.
macro_rules! map_storage {
    ($Map:ident, $field:ident: $Storage:ident) => {
        impl<K, V, C, A: $crate::alloc::Allocator> $Map<'_, K, V, C, A> {
            /// An empty map that keeps its allocator by value, so that calls to it are direct and
            /// the map can cross threads if the allocator can. A reference to an allocator is one
            /// too.
            #[inline]
            pub const fn new_in(alloc: A, ctx: C) -> Self {
                Self {
                    $field: $Storage::new_in(alloc),
                    context: ctx,
                    lifetime: core::marker::PhantomData,
                }
            }

            /// A copy with the same capacity and order, or the reason why not. It hashes nothing.
            pub fn try_clone(&self) -> Result<Self, $crate::TryReserveError>
            where
                K: Clone,
                V: Clone,
                C: Clone,
                A: Clone,
            {
                Ok(Self {
                    $field: self.$field.try_clone()?,
                    context: self.context.clone(),
                    lifetime: core::marker::PhantomData,
                })
            }

            /// The map's allocator.
            #[inline]
            pub fn allocator(&self) -> &A {
                self.$field.allocator()
            }

            /// The number of entries.
            #[inline]
            pub fn len(&self) -> usize {
                self.$field.len()
            }

            /// How many entries fit without allocating. Removals and inserts never lower it.
            #[inline]
            pub fn capacity(&self) -> usize {
                self.$field.capacity()
            }

            /// The bytes that the map holds from its allocator.
            #[inline]
            pub fn allocation_size(&self) -> usize {
                self.$field.allocation_size()
            }

            /// Panics if the parts of the map contradict each other.
            #[doc(hidden)]
            pub fn check_invariants(&self) {
                self.$field.check_invariants();
            }
        }
    };
}
pub(crate) use map_storage;
