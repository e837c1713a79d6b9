//! Keys and values with unusual sizes, alignments, hashes and equality.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::mem::MaybeUninit;

use ziron::alloc::Global;
use ziron::raw::HashedTable;
use ziron::{ArrayHashMap, DefaultContext, ExHashMap, HashContext, HashTable};

use crate::model::support::{Heap, scramble};

/// Keys up to 10,000 share one hash.
#[derive(Default)]
struct Crowded {
    comparisons: Cell<usize>,
}

impl HashContext<u64> for Crowded {
    fn hash(&self, &key: &u64) -> u64 {
        scramble(key.max(10_000))
    }

    fn eq(&self, a: &u64, b: &u64) -> bool {
        self.comparisons.set(self.comparisons.get() + 1);
        a == b
    }
}

struct Floats;

impl HashContext<f64> for Floats {
    fn hash(&self, key: &f64) -> u64 {
        key.to_bits()
    }

    fn eq(&self, a: &f64, b: &f64) -> bool {
        a == b
    }
}

macro_rules! aligned {
    ($($Name:ident = $align:literal),*) => {$(
        #[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
        #[repr(align($align))]
        struct $Name<T>(T);
    )*};
}
aligned!(Align16 = 16, Align128 = 128);

fn assert_aligned<T>(item: &T) {
    // Without `black_box` the compiler would assume the answer.
    assert!(std::hint::black_box(std::ptr::from_ref(item)).is_aligned());
}

#[derive(Hash, PartialEq, Eq)]
#[repr(C)]
struct Padded {
    small: u8,
    large: u32,
}

#[allow(unsafe_code)]
fn padded_over(garbage: u8) -> Padded {
    let mut place = MaybeUninit::<Padded>::uninit();
    let key = place.as_mut_ptr();
    // SAFETY: both fields are written.
    unsafe {
        key.write_bytes(garbage, 1);
        ((*key).small, (*key).large) = (1, 2);
        place.assume_init()
    }
}

macro_rules! keyed_map_tests {
    ($module:ident, $Map:ident, $remove:ident) => {
        mod $module {
            use super::*;

            #[test]
            fn ten_thousand_keys_with_one_hash() {
                let mut map = $Map::new_in(Global, Crowded::default());
                assert!((0..10_000).all(|key| map.insert(key, key).is_none()));
                assert!(map.allocation_size() < 10_000 * 60);
                assert_eq!((map.get(&9_999), map.get(&10_000)), (Some(&9_999), None));
                map.check_invariants();
                assert!((0..10_000).all(|key| map.$remove(&key) == Some(key)));

                map.extend((10_000..20_000).map(|key| (key, key)));
                map.context().comparisons.set(0);
                assert!((10_000..30_000).all(|key| map.contains_key(&key) == (key < 20_000)));
                assert!(map.context().comparisons.get() < 12_000);
                map.check_invariants();
            }

            #[test]
            fn keys_and_values_of_no_size() {
                let mut unit = $Map::new_in(Heap::new(true), DefaultContext::new());
                assert_eq!([unit.insert((), ()), unit.insert((), ())], [None, Some(())]);
                unit.reserve(1000);
                assert_eq!(unit.clone().into_iter().count(), 1);
                assert_eq!([unit.$remove(&()), unit.$remove(&())], [Some(()), None]);

                let mut set = $Map::new_in(Heap::new(true), DefaultContext::new());
                set.extend((0..1000).map(|key| (key, ())));
                set.retain(|key, ()| key % 2 == 0);
                assert_eq!(
                    set.get_disjoint_mut([&0, &1, &2]),
                    [Some(&mut ()), None, Some(&mut ())]
                );
                assert_eq!(set.iter().count(), 500);
            }

            #[test]
            fn every_key_and_value_is_aligned() {
                fn check<K: std::hash::Hash + Eq + Clone, V: Clone>(entry: fn(u8) -> (K, V)) {
                    for can_remap in [false, true] {
                        let mut map = $Map::new_in(Heap::new(can_remap), DefaultContext::new());
                        for number in 0..100 {
                            map.extend([entry(number)]);
                            let mut copy = map.clone();
                            copy.shrink_to_fit();
                            for (key, value) in map.iter().chain(&copy) {
                                assert_aligned(key);
                                assert_aligned(value);
                            }
                        }
                        assert!((0..100).all(|number| map.contains_key(&entry(number).0)));
                    }
                }
                check(|number| (number, Align128(number)));
                check(|number| (Align128(number), number));
                check(|number| (Align16(number), Align128(())));
            }

            #[test]
            fn padding_is_not_part_of_a_key() {
                let map = $Map::from([(padded_over(0), 1), (padded_over(0xff), 2)]);
                assert_eq!((map.len(), map[&padded_over(7)]), (1, 2));
            }

            #[test]
            fn keys_unequal_to_themselves_are_each_kept_once() {
                let mut map = $Map::new_in(Global, Floats);
                assert!((0..500).all(|value| map.insert(f64::NAN, value).is_none()));
                assert_eq!(map.$remove(&f64::NAN), None);
                map.retain(|_, value| *value < 400);
                map.shrink_to_fit();
                let mut values: Vec<_> = map.iter().map(|(_, &value)| value).collect();
                values.sort_unstable();
                assert!(values.into_iter().eq(0..400));
                map.clear();
                assert_eq!(map.iter().count(), 0);
            }
        }
    };
}
keyed_map_tests!(ex_hash_map, ExHashMap, remove);
keyed_map_tests!(array_hash_map, ArrayHashMap, swap_remove);

#[test]
fn tables_hold_many_entries_of_no_size() {
    let mut table = HashTable::new_in(Heap::new(false));
    (0..300).for_each(|_| assert_aligned(table.insert_unique(1, Align128(()), |_| 1).get()));
    assert_eq!(
        table.iter_hash_buckets(1).collect::<BTreeSet<_>>().len(),
        300
    );
    assert_eq!(table.iter_hash_mut(1).count(), 300);
    assert_eq!(table.extract_if(|_| true).take(100).count(), 100);
    assert_eq!(table.into_iter().len(), 200);
}

#[test]
fn a_million_outside_keys_grow_by_stored_hashes_alone() {
    let mut table = HashedTable::<(), u64>::new();
    (0..1_000_000).for_each(|key| _ = table.insert_unique(key, ()));
    assert!(
        (0..2_000_000)
            .step_by(7)
            .all(|key| table.find(key, |()| true).is_some() == (key < 1_000_000))
    );
}

#[test]
fn ten_thousand_equal_stored_hashes_leave_no_trace() {
    let mut table = HashedTable::<u64, u16>::new();
    (0..10_000).for_each(|key| _ = table.insert_unique(42, key));
    assert!(table.allocation_size() < 10_000 * 60);
    for key in [0, 9_999, 10_000] {
        assert_eq!(table.get(42, |&other| other == key).is_some(), key < 10_000);
    }
    table.check_invariants();
    assert!((0..10_000).all(|_| table.remove_entry(42, |_| true).is_some()));

    (0..10_000).for_each(|key| _ = table.insert_unique(scramble(key), key));
    let mut comparisons = 0;
    for key in 0..20_000 {
        let found = table.find(scramble(key), |&other| {
            comparisons += 1;
            other == key
        });
        assert_eq!(found.is_some(), key < 10_000);
    }
    assert!(comparisons < 14_000, "{comparisons} comparisons");
    table.check_invariants();
}

#[test]
fn entries_beside_a_stored_hash_are_aligned() {
    for can_remap in [false, true] {
        let mut table = HashedTable::<_, u16, _>::new_in(Heap::new(can_remap));
        (0..500).for_each(|key| assert_aligned(table.insert_unique(key, Align128(key))));
        table.retain(|entry| entry.0 < 50, drop);
        table.shrink_to_fit();
        (0..50).for_each(|key| assert_aligned(table.get(key, |entry| entry.0 == key).unwrap()));
    }
}

#[test]
fn a_narrow_stored_hash_depends_on_every_bit() {
    for shift in [0, 16, 32, 48] {
        let mut table = HashedTable::<u64, u16>::new();
        (0..1000).for_each(|key| _ = table.insert_unique(key << shift, key));
        assert!((0..1000).all(|key| table.get(key << shift, |_| true) == Some(&key)));
    }
}

#[test]
fn a_hash_constant_in_a_key_hides_no_other_byte() {
    // The multiplier of the maps, and the words of π that foldhash uses when it is not seeded.
    let constants: [u64; 6] = [
        0,
        0x9e37_79b9_7f4a_7c15,
        0x243f_6a88_85a3_08d3,
        0x082e_fa98_ec4e_6c89,
        0xc0ac_29b7_c97c_50dd,
        0x3f84_d5b5_b547_0917,
    ];
    let context = DefaultContext::new();
    for constant in constants {
        let hashes: BTreeSet<u64> = (1..=500_u64)
            .flat_map(|other| [(constant, other), (other, constant)])
            .flat_map(|(a, b)| {
                let bytes = [a.to_ne_bytes(), b.to_ne_bytes()].concat();
                [context.hash(&(a, b)), context.hash(&bytes)]
            })
            .collect();
        assert_eq!(hashes.len(), 2000);
    }
}

#[test]
fn each_default_context_has_its_own_seed() {
    let hashes: BTreeSet<u64> = (0..20).map(|_| DefaultContext::new().hash("key")).collect();
    assert_eq!(hashes.len(), 20);
}
