//! The maps whose calls have the names of std's or indexmap's.

use ziron::alloc::Global;

use crate::{Fold, FoldContext, Key, Map, Value};

/// The calls of a `Map<K, V>` whose one field has std's methods, and removes with `$remove`.
#[macro_export]
macro_rules! familiar_calls {
    ($empty:expr, $remove:ident) => {
        fn empty() -> Self {
            $empty
        }

        fn entries(&self) -> usize {
            self.0.len()
        }

        #[inline(always)]
        fn put(&mut self, key: K, value: V) {
            self.0.insert(key, value);
        }

        #[inline(always)]
        fn lookup(&self, key: &K) -> Option<&V> {
            self.0.get(key)
        }

        #[inline(always)]
        fn take(&mut self, key: &K) -> Option<V> {
            self.0.$remove(key)
        }

        #[inline(always)]
        fn count(&mut self, key: K) -> u64 {
            self.0.entry(key).or_insert(V::of(0)).increment()
        }

        #[inline(always)]
        fn each_value(&self, mut visit: impl FnMut(&V)) {
            self.0.iter().for_each(|(_, value)| visit(value));
        }

        fn make_room(&mut self, entries: usize) {
            self.0.reserve(entries);
        }

        fn copy(&self) -> Self {
            Self(self.0.clone())
        }
    };
}

/// As [`familiar_calls!`], for a field that has indexmap's methods.
#[macro_export]
macro_rules! ordered_calls {
    ($empty:expr) => {
        $crate::familiar_calls!($empty, swap_remove);

        fn take_in_order(&mut self, key: &K) -> Option<V> {
            self.0.shift_remove(key)
        }

        fn take_first(&mut self, count: usize) -> u64 {
            self.0.drain(..count).map(|(_, value)| value.number()).sum()
        }
    };
}

pub struct StdHashMap<K, V>(std::collections::HashMap<K, V, Fold>);
pub struct BrownHashMap<K, V>(hashbrown::HashMap<K, V, Fold>);
pub struct OurHashMap<K, V>(ziron::HashMap<K, V, Fold>);
pub struct OurExHashMap<K, V>(ziron::ExHashMap<'static, K, V, FoldContext, Global>);
pub struct TheirIndexMap<K, V>(indexmap::IndexMap<K, V, Fold>);
pub struct OurIndexMap<K, V>(ziron::IndexMap<K, V, Fold>);

impl<K: Key, V: Value> Map<K, V> for StdHashMap<K, V> {
    familiar_calls!(Self(Default::default()), remove);
}

impl<K: Key, V: Value> Map<K, V> for BrownHashMap<K, V> {
    familiar_calls!(Self(Default::default()), remove);
}

impl<K: Key, V: Value> Map<K, V> for OurHashMap<K, V> {
    familiar_calls!(Self(Default::default()), remove);
}

impl<K: Key, V: Value> Map<K, V> for OurExHashMap<K, V> {
    familiar_calls!(Self(ziron::ExHashMap::new_in(Global, FoldContext)), remove);
}

impl<K: Key, V: Value> Map<K, V> for TheirIndexMap<K, V> {
    ordered_calls!(Self(Default::default()));
}

impl<K: Key, V: Value> Map<K, V> for OurIndexMap<K, V> {
    ordered_calls!(Self(Default::default()));
}
