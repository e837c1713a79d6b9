//! What the three tables share. Unlike the maps, they neither hash nor compare.

/// Gives `$Table<T, A>`, or `$Table<T, $S, A>`, the constructors that follow from its `new_in` and
/// its `try_with_capacity_in`.
macro_rules! table_constructors {
    ($Table:ident<T $(, $S:ident: $Bound:path)?>) => {
        #[cfg(feature = "alloc")]
        impl<T $(, $S: $Bound)?> $Table<T $(, $S)?> {
            /// An empty table, which owns no memory.
            #[inline]
            pub const fn new() -> Self {
                Self::new_in($crate::alloc::Global)
            }

            /// An empty table with room for `capacity` entries.
            pub fn with_capacity(capacity: usize) -> Self {
                Self::with_capacity_in(capacity, $crate::alloc::Global)
            }
        }

        impl<T, $($S: $Bound,)? A: $crate::alloc::Allocator> $Table<T, $($S,)? A> {
            /// An empty table with room for `capacity` entries.
            pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
                Self::try_with_capacity_in(capacity, alloc).unwrap_or_else(|error| error.raise())
            }
        }

        impl<T, $($S: $Bound,)? A: $crate::alloc::Allocator + Default> Default for $Table<T, $($S,)? A> {
            #[inline]
            fn default() -> Self {
                Self::new_in(A::default())
            }
        }
    };
}
pub(crate) use table_constructors;

/// Gives a table whose one field is another table the calls that need no hash.
macro_rules! table_layer {
    ($Table:ident<T $(, $S:ident: $Bound:path)?> { $field:ident: $Beneath:ident }) => {
        $crate::collections::shared::table_constructors!($Table<T $(, $S: $Bound)?>);

        impl<T, $($S: $Bound,)? A: $crate::alloc::Allocator> $Table<T, $($S,)? A> {
            /// An empty table, which owns no memory.
            #[inline]
            pub const fn new_in(alloc: A) -> Self {
                Self { $field: $Beneath::new_in(alloc) }
            }

            /// An empty table with room for `capacity` entries, or the reason why not.
            pub fn try_with_capacity_in(capacity: usize, alloc: A) -> Result<Self, $crate::TryReserveError> {
                $Beneath::try_with_capacity_in(capacity, alloc).map(|$field| Self { $field })
            }

            /// A copy with the same capacity and each entry in the same place, or the reason why not.
            pub fn try_clone(&self) -> Result<Self, $crate::TryReserveError> where T: Clone, A: Clone {
                self.$field.try_clone().map(|$field| Self { $field })
            }

            $crate::collections::shared::forward! { to self.$field;
                /// The table's allocator.
                pub fn allocator(&self) -> &A;
                /// The number of entries.
                pub fn len(&self) -> usize;
                /// Whether the table has no entries.
                pub fn is_empty(&self) -> bool;
                /// How many entries fit without allocating. Removals and inserts never lower it.
                pub fn capacity(&self) -> usize;
                /// The bytes that the table holds from its allocator.
                pub fn allocation_size(&self) -> usize;
                /// Drops every entry and keeps the memory.
                pub fn clear(&mut self);
                /// Panics if the control bytes contradict each other or the count.
                #[doc(hidden)]
                pub fn check_invariants(&self);
            }
        }

        impl<T: Clone, $($S: $Bound,)? A: $crate::alloc::Allocator + Clone> Clone for $Table<T, $($S,)? A> {
            fn clone(&self) -> Self {
                Self { $field: self.$field.clone() }
            }

            /// Keeps the allocator, and the memory too if the capacities are equal.
            fn clone_from(&mut self, source: &Self) {
                self.$field.clone_from(&source.$field);
            }
        }

        impl<T: core::fmt::Debug, $($S: $Bound,)? A: $crate::alloc::Allocator> core::fmt::Debug
            for $Table<T, $($S,)? A>
        {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_set().entries(self).finish()
            }
        }
    };
}
pub(crate) use table_layer;
