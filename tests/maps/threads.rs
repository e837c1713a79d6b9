//! Which types may cross threads.

use std::alloc::Layout;
use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr::NonNull;
use std::sync::MutexGuard;

use ziron::alloc::{Allocator, ArenaAllocator, Global};
use ziron::raw::{HashedTable, RawDrain, RawIntoIter, RawTable, hashed_table};
use ziron::{ArrayHashMap, DefaultContext, ExHashMap, HashTable, IncrementalMap};
use ziron::{array_hash_map, ex_hash_map, hash_table, incremental_map};

/// An inherent constant is chosen over a trait's, but only where its bound holds.
struct Probe<T>(PhantomData<T>);

trait Otherwise {
    const IS_SEND: bool = false;
    const IS_SYNC: bool = false;
}

impl<T> Otherwise for Probe<T> {}

impl<T: Send> Probe<T> {
    const IS_SEND: bool = true;
}

impl<T: Sync> Probe<T> {
    const IS_SYNC: bool = true;
}

macro_rules! auto_traits {
    ($Type:ty) => {
        (Probe::<$Type>::IS_SEND, Probe::<$Type>::IS_SYNC)
    };
}

/// Checks that each type is `Send` and `Sync` just when its model is, whichever of them `T` is.
macro_rules! assert_like {
    ($T:ident, $Model:ty: $($Type:ty),* $(,)?) => {
        assert_like!(@with $T = u8, $Model: $($Type),*);
        assert_like!(@with $T = Cell<u8>, $Model: $($Type),*);
        assert_like!(@with $T = MutexGuard<'static, u8>, $Model: $($Type),*);
    };
    (@with $T:ident = $Entry:ty, $Model:ty: $($Type:ty),*) => {{
        type $T = $Entry;
        $(assert_eq!(auto_traits!($Type), auto_traits!($Model), stringify!($Type, $Entry));)*
    }};
}

#[test]
fn owners_are_like_their_entries() {
    assert_like!(T, T:
        RawTable<T>, RawDrain<T>, RawIntoIter<T>,
        HashedTable<T>, hashed_table::IterMut<T>, hashed_table::Drain<T>,
        HashTable<T>, hash_table::Entry<T>, hash_table::AbsentEntry<T>, hash_table::IterMut<T>,
        hash_table::IterHashMut<T>, hash_table::IntoIter<T>, hash_table::Drain<T>,
        hash_table::ExtractIf<T, ()>,
        ExHashMap<T, u8, (), Global>, ExHashMap<u8, T, (), Global>, ExHashMap<u8, u8, T, Global>,
        ex_hash_map::Entry<T, u8, Global>, ex_hash_map::ValuesMut<u8, T>,
        ArrayHashMap<T, u8, (), Global>, ArrayHashMap<u8, T, (), Global>,
        array_hash_map::Entry<u8, T, Global>, array_hash_map::IterMut<u8, T>,
        array_hash_map::Drain<T, u8>, array_hash_map::Drain<u8, T>,
        array_hash_map::IntoIter<T, u8, Global>, ArrayHashMap<u8, u8, T, Global>,
        ex_hash_map::IterMut<u8, T>, ex_hash_map::Drain<T, u8, Global>,
        ex_hash_map::IntoIter<T, u8, Global>, ex_hash_map::ExtractIf<T, u8, (), Global>,
        IncrementalMap<T, u8, (), Global>, IncrementalMap<u8, T, (), Global>,
        IncrementalMap<u8, u8, T, Global>,
        incremental_map::IterMut<u8, T>, incremental_map::ValuesMut<u8, T>,
        incremental_map::Drain<T, u8>, incremental_map::Drain<u8, T>,
        incremental_map::IntoIter<T, u8, Global>, incremental_map::IntoIter<u8, T, Global>,
        incremental_map::IntoKeys<u8, T, Global>, incremental_map::IntoValues<T, u8, Global>,
        incremental_map::OccupiedEntry<T, u8, Global>, incremental_map::OccupiedEntry<u8, T, Global>,
        incremental_map::VacantEntry<T, u8, Global>, incremental_map::VacantEntry<u8, T, Global>,
        incremental_map::ExtractIf<T, u8, (), Global>, incremental_map::ExtractIf<u8, u8, T, Global>,
    );
}

#[test]
fn readers_are_like_references() {
    assert_like!(T, &T:
        hash_table::Iter<T>, hash_table::IterHash<T>, hash_table::UnsafeIter<T>,
        hashed_table::Iter<T>, ex_hash_map::Iter<T, u8>, array_hash_map::Iter<u8, T>,
        incremental_map::Iter<T, u8>, incremental_map::Iter<u8, T>,
        incremental_map::Keys<T, u8>, incremental_map::Values<u8, T>,
    );
}

/// An allocator that may cross threads as a `T` may.
struct Like<T>(PhantomData<T>);

#[allow(unsafe_code)]
impl<T> Allocator for Like<T> {
    unsafe fn alloc(&self, _: Layout) -> Option<NonNull<u8>> {
        None
    }

    unsafe fn dealloc(&self, _: NonNull<u8>, _: Layout) {}
}

#[test]
fn whatever_can_reach_an_allocator_is_like_it() {
    assert_like!(T, T:
        RawTable<u8, Like<T>>, RawIntoIter<u8, Like<T>>, HashedTable<u8, u16, Like<T>>,
        HashTable<u8, Like<T>>, hash_table::Entry<u8, Like<T>>, hash_table::IntoIter<u8, Like<T>>,
        ExHashMap<u8, u8, (), Like<T>>, ex_hash_map::Entry<u8, u8, Like<T>>,
        ex_hash_map::IntoIter<u8, u8, Like<T>>,
        ArrayHashMap<u8, u8, (), Like<T>>, array_hash_map::Entry<u8, u8, Like<T>>,
        array_hash_map::IntoIter<u8, u8, Like<T>>,
        IncrementalMap<u8, u8, (), Like<T>>, incremental_map::IntoIter<u8, u8, Like<T>>,
        incremental_map::OccupiedEntry<u8, u8, Like<T>>,
        incremental_map::VacantEntry<u8, u8, Like<T>>,
        incremental_map::ExtractIf<u8, u8, (), Like<T>>,
    );
}

#[test]
fn the_allocator_counts_too() {
    type Arena = ArenaAllocator<Global>;
    assert_eq!(auto_traits!(Arena), (true, false));
    assert_eq!(auto_traits!(HashTable<u8, Arena>), (true, false));
    assert_eq!(auto_traits!(HashTable<u8, &Arena>), (false, false));
    assert_eq!(
        auto_traits!(hash_table::OccupiedEntry<u8, &Arena>),
        (false, false)
    );
    assert_eq!(
        auto_traits!(ArrayHashMap<u8, u8, DefaultContext, Arena>),
        (true, false)
    );
    assert_eq!(
        auto_traits!(ArrayHashMap<u8, u8, DefaultContext, &Arena>),
        (false, false)
    );
    assert_eq!(auto_traits!(ArrayHashMap<u8, u8>), (false, false));
    assert_eq!(auto_traits!(ExHashMap<u8, u8>), (false, false));
    assert_eq!(
        auto_traits!(ExHashMap<u8, u8, DefaultContext, &Global>),
        (true, true)
    );
}
