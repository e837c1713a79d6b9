//! Each public type has every auto trait that its peer's has, whatever it holds.

use std::cell::Cell;
use std::collections as std_maps;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};
use std::iter::Empty;
use std::marker::{PhantomData, PhantomPinned};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::MutexGuard;

/// A key, value or hasher that has just the auto traits of `T`.
struct Like<T>(PhantomData<T>);

impl<T> Hash for Like<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl<T> PartialEq for Like<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Like<T> {}

impl<T> BuildHasher for Like<T> {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        DefaultHasher::new()
    }
}

const TRAITS: [&str; 5] = ["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

/// Its inherent constants exist only where `T` has the trait, and then hide those of `Lacks`.
struct Has<T>(PhantomData<T>);

trait Lacks {
    const SEND: bool = false;
    const SYNC: bool = false;
    const UNPIN: bool = false;
    const UNWIND_SAFE: bool = false;
    const REF_UNWIND_SAFE: bool = false;
}

impl<T> Lacks for Has<T> {}

impl<T: Send> Has<T> {
    const SEND: bool = true;
}

impl<T: Sync> Has<T> {
    const SYNC: bool = true;
}

impl<T: Unpin> Has<T> {
    const UNPIN: bool = true;
}

impl<T: UnwindSafe> Has<T> {
    const UNWIND_SAFE: bool = true;
}

impl<T: RefUnwindSafe> Has<T> {
    const REF_UNWIND_SAFE: bool = true;
}

macro_rules! traits_of {
    ($T:ty) => {
        [
            Has::<$T>::SEND,
            Has::<$T>::SYNC,
            Has::<$T>::UNPIN,
            Has::<$T>::UNWIND_SAFE,
            Has::<$T>::REF_UNWIND_SAFE,
        ]
    };
}

/// A type's name, its traits, and those of its peer.
type Row = (&'static str, [bool; 5], [bool; 5]);

/// Compares the types of two modules. The peer's has the same parameters, unless others follow `as`.
macro_rules! rows {
    ($ours:ident, $theirs:ident::$module:ident: $($Type:ident $own:tt $(as $other:tt)?),+) => {
        [$(rows!(@one $ours $theirs $module $Type $own $($other)? $own)),+]
    };
    (@one $ours:ident $theirs:ident $module:ident $Type:ident [$($own:tt)*] [$($other:tt)*] $($_:tt)?) => {
        (
            concat!(stringify!($theirs), "::", stringify!($module), "::", stringify!($Type)),
            traits_of!(ziron::$ours::$Type<$($own)*>),
            traits_of!($theirs::$module::$Type<$($other)*>),
        )
    };
}

macro_rules! all_rows {
    ($K:ty, $V:ty, $S:ty) => {{
        type K = Like<$K>;
        type V = Like<$V>;
        type S = Like<$S>;
        let mut all: Vec<Row> = Vec::new();
        all.extend(rows!(hash_map, std_maps::hash_map:
            HashMap[K, V, S], Entry[K, V], OccupiedEntry[K, V], VacantEntry[K, V], Iter[K, V],
            IterMut[K, V], Keys[K, V], Values[K, V], ValuesMut[K, V], IntoIter[K, V], IntoKeys[K, V],
            IntoValues[K, V], Drain[K, V], ExtractIf[K, V, ()]));
        all.extend(rows!(hash_set, std_maps::hash_set:
            HashSet[K, S], Iter[K], IntoIter[K], Drain[K], ExtractIf[K, ()], Difference[K, S],
            Intersection[K, S], SymmetricDifference[K, S], Union[K, S]));
        all.extend(rows!(hash_map, hashbrown::hash_map:
            HashMap[K, V, S], EntryRef[K, str, V] as [K, str, V, S],
            VacantEntryRef[K, str, V] as [K, str, V, S], OccupiedError[K, V] as [K, V, S]));
        all.extend(rows!(hash_set, hashbrown::hash_set:
            HashSet[K, S], Entry[K] as [K, S], OccupiedEntry[K] as [K, S], VacantEntry[K] as [K, S]));
        all.extend(rows!(map, indexmap::map:
            IndexMap[K, V, S], Entry[K, V], OccupiedEntry[K, V], VacantEntry[K, V], IndexedEntry[K, V],
            Iter[K, V], IterMut[K, V], IterMut2[K, V], Keys[K, V], Values[K, V], ValuesMut[K, V],
            IntoIter[K, V], IntoKeys[K, V], IntoValues[K, V], Drain[K, V], ExtractIf[K, V, ()],
            Splice[Empty<(K, V)>, K, V, S]));
        all.extend(rows!(set, indexmap::set:
            IndexSet[K, S], Iter[K], IntoIter[K], Drain[K], ExtractIf[K, ()], Splice[Empty<K>, K, S],
            Difference[K, S], Intersection[K, S], SymmetricDifference[K, S, S], Union[K, S]));
        (stringify!($K, $V, $S), all)
    }};
}

/// The rows with `T` as the key, as the value and as the hasher.
macro_rules! holding {
    ($($T:ty),+) => {
        [$(all_rows!($T, (), ()), all_rows!((), $T, ()), all_rows!((), (), $T)),+]
    };
}

#[test]
fn no_auto_trait_of_a_peer_is_missing() {
    assert_eq!(traits_of!(Like<Cell<u8>>), [true, false, true, true, false]);
    let mut missing = Vec::new();
    for (contents, rows) in holding!(
        Cell<u8>,
        MutexGuard<'static, u8>,
        PhantomPinned,
        &'static mut u8
    ) {
        for (name, ours, theirs) in rows {
            let lacking = (0..TRAITS.len()).filter(|&nth| theirs[nth] && !ours[nth]);
            missing.extend(lacking.map(|nth| format!("{name}: {} over {contents}", TRAITS[nth])));
        }
    }
    missing.sort();
    assert!(missing.is_empty(), "{missing:#?}");
}
