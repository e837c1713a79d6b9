//! `IndexMap` and `IndexSet` against indexmap's.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::DefaultHasher;

use super::{Dice, Key, Side, Step, Styled, compare, steps};
use crate::support::Token;

/// Takes items from both ends, and prints what that leaves.
fn walk(
    mut items: impl DoubleEndedIterator<Item: Debug> + ExactSizeIterator,
    dice: &mut Dice,
) -> String {
    let taken = (
        items.next_back(),
        items.nth(dice.few()),
        items.nth_back(dice.few()),
    );
    format!("{taken:?} {} {:?}", items.len(), items.next())
}

/// An order with many ties.
fn by_value(_: &Key, a: &u32, _: &Key, b: &u32) -> Ordering {
    (a / 100).cmp(&(b / 100))
}

fn by_mark(a: &Key, b: &Key) -> Ordering {
    (a.mark.get() / 100).cmp(&(b.mark.get() / 100))
}

/// Some entries in a row: indexmap's `Slice`, or our two slices.
trait Run {
    fn pairs(&self) -> Vec<(u32, u32)>;

    fn sorted(&self) -> Vec<(u32, u32)> {
        let mut pairs = self.pairs();
        pairs.sort_unstable();
        pairs
    }
}

impl Run for indexmap::map::Slice<Key, u32> {
    fn pairs(&self) -> Vec<(u32, u32)> {
        self.iter().map(|(key, value)| (key.id, *value)).collect()
    }
}

impl<Values: AsRef<[u32]>> Run for (&[Key], Values) {
    fn pairs(&self) -> Vec<(u32, u32)> {
        let values = self.1.as_ref();
        assert_eq!(self.0.len(), values.len());
        self.0
            .iter()
            .zip(values)
            .map(|(key, value)| (key.id, *value))
            .collect()
    }
}

macro_rules! map_steps {
    ($side:ident, $krate:ident::$module:ident) => {
        mod $side {
            use $krate::$module::Entry::{Occupied, Vacant};
            use $krate::$module::{self as names, IndexMap, MutableEntryKey, MutableKeys};

            use super::*;

            pub type Subject = IndexMap<Key, u32, Styled>;

            pub const SIDE: Side<Subject> = Side {
                new: IndexMap::with_hasher,
                steps: STEPS,
                contents: |map| map.iter().map(|(key, value)| [key.id, key.mark.get(), *value]).collect(),
            };

            #[derive(Hash)]
            struct Query(u32);

            impl $krate::Equivalent<Key> for Query {
                fn equivalent(&self, key: &Key) -> bool {
                    self.0 == key.id
                }
            }

            /// Needs no more bounds than indexmap asks for.
            fn unbounded<K, V, S>(map: &mut IndexMap<K, V, S>, room: usize) -> bool {
                map.reserve(room);
                map.capacity() - map.len() >= room
            }

            steps! { |map, other, d|
                map.extend(d.entries());
                std::mem::swap(map, other);
                (map.insert(d.key(), d.value()), map.insert_full(d.key(), d.value()));
                map.insert_sorted(d.key(), d.value());
                map.insert_sorted_by(d.key(), d.value(), by_value);
                map.insert_sorted_by_key(d.key(), d.value(), |key, _| key.id / 3);
                map.insert_before(d.at(), d.key(), d.value());
                map.shift_insert(d.at(), d.key(), d.value());
                map.replace_index(d.at(), d.key());
                walk(map.splice(d.range(), d.entries()), d);
                map.append(other);

                (map.get(&d.key()), map.get::<u32>(&d.id()), map.contains_key(&Query(d.id())));
                (map.get_key_value(&d.id()), map.get_full(&Query(d.id())), map.get_index_of(&d.id()));
                map.get_mut(&d.id()).map(|value| *value += 1);
                map.get_key_value_mut(&d.id());
                map.get_full_mut(&Query(d.id()));
                map.get_disjoint_mut([&d.id(), &d.id(), &d.id()]);
                map.get_disjoint_indices_mut([d.at(), d.at(), d.at()]);
                (map[&d.id()], map[d.at()], &map.keys()[d.at()]);
                map[&Query(d.id())] += 1;
                map[d.at()] += 1;
                (map.get_index(d.at()), map.first(), map.last());
                map.get_index_mut(d.at());
                map.first_mut();
                map.last_mut();
                map.get_range(d.range()).map(|run| run.pairs());
                map.get_range_mut(d.range()).map(|run| run.pairs());
                (map.len(), map.is_empty(), map.hasher().style, &map);

                (map.swap_remove(&d.id()), map.swap_remove_entry(&d.key()), map.swap_remove_full(&Query(d.id())));
                (map.shift_remove(&d.id()), map.shift_remove_entry(&d.key()), map.shift_remove_full(&Query(d.id())));
                (map.remove(&d.id()), map.remove_entry(&d.id()));
                (map.swap_remove_index(d.at()), map.shift_remove_index(d.at()));
                (map.pop(), map.pop_if(|key, value| std::mem::take(value) > key.mark.get()));
                map.truncate(d.at());
                map.clear();
                *other = map.split_off(d.at());
                walk(map.drain(d.range()), d);
                map.drain(d.range());
                {
                    let keeps = d.test();
                    map.retain(|key, value| keeps(key) || std::mem::take(value) > 900)
                };
                {
                    let picks = d.test();
                    let mut picked = map.extract_if(d.range(), |key, _| picks(key));
                    (picked.size_hint(), Vec::from_iter(picked.by_ref().take(d.at())), picked.size_hint())
                };

                map.entry(d.key()).or_insert(d.value());
                map.entry(d.key()).or_insert_with(|| d.value());
                map.entry(d.key()).or_insert_with_key(|key| key.mark.get());
                map.entry(d.key()).and_modify(|value| *value += 1).or_default();
                (map.entry(d.key()).index(), map.entry(d.key()).key());
                map.entry(d.key()).insert_entry(d.value()).index();
                match map.entry(d.key()) {
                    Occupied(mut entry) => (entry.insert(d.value()), *entry.get(), entry.swap_remove()),
                    Vacant(place) => (place.key().id, place.index() as u32, *place.insert(d.value())),
                };
                match map.entry(d.key()) {
                    Occupied(entry) if d.few() < 2 => entry.swap_remove_entry(),
                    Occupied(entry) if d.few() < 2 => entry.remove_entry(),
                    Occupied(entry) => entry.shift_remove_entry(),
                    Vacant(place) => (place.into_key(), 0),
                };
                match map.entry(d.key()) {
                    Occupied(entry) if d.few() < 2 => entry.remove(),
                    Occupied(entry) => entry.shift_remove(),
                    Vacant(place) => *place.shift_insert(d.at(), d.value()),
                };
                match map.entry(d.key()) {
                    Occupied(entry) => (entry.index(), entry.into_mut()),
                    Vacant(place) => match d.few() {
                        0 => place.insert_sorted_by(d.value(), by_value),
                        1 => place.insert_sorted_by_key(d.value(), |_, value| value % 7),
                        _ => place.insert_sorted(d.value()),
                    },
                };
                match map.entry(d.key()) {
                    Occupied(entry) => (None, names::IndexedEntry::from(entry).swap_indices(d.at())),
                    Vacant(place) => {
                        let (old, entry) = place.replace_index(d.at());
                        (Some(old), entry.move_index(0))
                    }
                };
                map.get_index_entry(d.at()).map(|entry| entry.move_index(d.at()));
                map.first_entry().map(|entry| names::OccupiedEntry::from(entry).shift_remove());
                map.last_entry().map(|mut entry| (entry.index(), entry.insert(d.value())));

                map.move_index(d.at(), d.at());
                map.swap_indices(d.at(), d.at());
                map.reverse();
                map.sort_keys();
                map.sort_by(by_value);
                map.sort_by_key(|key, _| key.id % 3);
                map.sort_by_cached_key(|_, value| Token::new(value % 5).get().to_string());
                map.sort_unstable_keys();
                map.sort_unstable_by(|a, a_value, b, b_value| (b_value, b).cmp(&(a_value, a)));
                map.sort_unstable_by_key(|key, value| (value % 3, key.id));
                (map.clone().sorted_by(by_value), map.clone().sorted_unstable_by(|a, _, b, _| b.cmp(a)));
                {
                    let (before, at, after) = match d.few() {
                        0 => map.select_nth_unstable_by(d.at(), |a, _, b, _| b.cmp(a)),
                        1 => map.select_nth_unstable_by_key(d.at(), |key, value| (*value, key.id)),
                        _ => map.select_nth_unstable_keys(d.at()),
                    };
                    // Each part's order is its own affair.
                    (before.sorted(), at.0.id, after.sorted(), map.sort_keys())
                };
                (map.binary_search_keys(&d.key()), map.binary_search_by_key(&d.id(), |key, _| key.id));
                {
                    let sought = d.value();
                    (map.binary_search_by(|_, value| value.cmp(&sought)), map.partition_point(|_, value| *value < sought))
                };
                (map.is_sorted(), map.is_sorted_by(|_, a, _, b| a >= b), map.is_sorted_by_key(|key, _| key.id % 3));

                (map.iter(), map.keys(), map.values(), map.iter().last(), map.keys().count());
                [walk(map.iter(), d), walk(map.keys(), d), walk(map.values(), d), walk(map.iter_mut(), d)];
                (format!("{:?}", map.values_mut()), walk(map.values_mut(), d), walk(map.iter_mut2(), d));
                (&mut *map).into_iter().for_each(|(key, value)| *value += key.id);
                (map.clone().into_keys().clone(), map.clone().into_values().clone());
                [walk(map.clone().into_keys(), d), walk(map.clone().into_values(), d)];
                {
                    let mut entries = map.clone().into_iter();
                    (walk(&mut entries, d), entries.clone(), names::IntoIter::<u8, u8>::default())
                };

                map.get_full_mut2(&d.id()).map(|(at, key, _)| (at, key.mark.set(1)));
                map.get_index_mut2(d.at()).map(|(key, value)| key.mark.set(*value));
                map.retain2(|key, value| key.mark.set(*value) > 100);
                {
                    let mut entry = map.entry(d.key());
                    (entry.key_mut().mark.set(2), entry.or_default())
                };

                unbounded(map, d.room());
                map.reserve_exact(d.room());
                (map.try_reserve(d.room()).is_ok(), other.try_reserve_exact(d.room()).is_ok());
                (map.shrink_to(d.room()), other.shrink_to_fit());
                other.clone_from(map);
                (map == other, *map == map.clone().into_iter().rev().collect::<IndexMap<_, _>>());
                *map = d.entries().into_iter().collect();
                *other = IndexMap::with_capacity_and_hasher(d.room(), map.hasher().clone());
                {
                    let mut small = IndexMap::from([(2, d.value())]);
                    small.extend([(&1, &d.value())]);
                    (small, IndexMap::<u8, u8>::new(), IndexMap::<u8, u8>::with_capacity(d.room()))
                };
                ($krate::indexmap! { 2 => 1, 1 => 2, 2 => 3, }, $krate::indexmap_with_default! { DefaultHasher; 1 => 2 });
            }
        }
    };
}
map_steps!(our_map, ziron::index_map);
map_steps!(their_map, indexmap::map);

#[test]
fn index_map_follows_the_model() {
    compare(
        our_map::SIDE,
        their_map::SIDE,
        our_map::Subject::check_invariants,
        1000,
    );
}

macro_rules! set_steps {
    ($side:ident, $krate:ident::$module:ident) => {
        mod $side {
            use $krate::$module::{self as names, IndexSet, MutableValues};

            use super::*;

            pub type Subject = IndexSet<Key, Styled>;

            pub const SIDE: Side<Subject> = Side {
                new: IndexSet::with_hasher,
                steps: STEPS,
                contents: |set| set.iter().map(|key| [key.id, key.mark.get(), 0]).collect(),
            };

            steps! { |set, other, d|
                set.extend(d.keys());
                std::mem::swap(set, other);
                (set.insert(d.key()), set.insert_full(d.key()));
                (set.insert_sorted(d.key()), set.insert_sorted_by(d.key(), by_mark));
                set.insert_sorted_by_key(d.key(), |key| key.id / 3);
                set.insert_before(d.at(), d.key());
                set.shift_insert(d.at(), d.key());
                (set.replace(d.key()), set.replace_full(d.key()));
                set.replace_index(d.at(), d.key());
                walk(set.splice(d.range(), d.keys()), d);
                set.append(other);

                (set.get(&d.id()), set.contains(&d.key()), set.get_full(&d.id()), set.get_index_of(&d.id()));
                (set.get_index(d.at()), set.first(), set.last(), set.get_range(d.range()));
                (&set[d.at()], &set[..d.at()], &set[d.range()]);
                (set.len(), set.is_empty(), set.hasher().style, set.as_slice(), &set);
                set.clone().into_boxed_slice();

                (set.swap_remove(&d.id()), set.swap_take(&d.key()), set.swap_remove_full(&d.id()));
                (set.shift_remove(&d.id()), set.shift_take(&d.key()), set.shift_remove_full(&d.id()));
                (set.remove(&d.id()), set.take(&d.id()));
                (set.swap_remove_index(d.at()), set.shift_remove_index(d.at()));
                (set.pop(), set.pop_if(d.test()));
                set.truncate(d.at());
                set.clear();
                *other = set.split_off(d.at());
                walk(set.drain(d.range()), d);
                set.drain(d.range()).as_slice();
                set.retain(d.test());
                Vec::from_iter(set.extract_if(d.range(), d.test()).take(d.at()));

                (set.difference(other), set.intersection(other), set.union(other));
                {
                    let items: names::SymmetricDifference<'_, Key, Styled, Styled> = set.symmetric_difference(other);
                    (items.size_hint(), items.clone().next_back(), items)
                };
                (set.intersection(other).next_back(), set.union(other).next_back());
                (&*set - &*other, &*set ^ &*other, &*set & &*other, &*set | &*other);
                (set.is_disjoint(other), set.is_subset(other), set.is_superset(other));

                set.move_index(d.at(), d.at());
                set.swap_indices(d.at(), d.at());
                set.reverse();
                set.sort();
                set.sort_by(by_mark);
                set.sort_by_key(|key| key.id % 3);
                set.sort_by_cached_key(|key| key.id % 5);
                set.sort_unstable();
                set.sort_unstable_by(|a, b| b.cmp(a));
                set.sort_unstable_by_key(|key| (key.id % 3, key.id));
                (set.clone().sorted_by(by_mark), set.clone().sorted_unstable_by(|a, b| b.cmp(a)));
                {
                    let (before, at, after) = match d.few() {
                        0 => set.select_nth_unstable_by(d.at(), |a, b| b.cmp(a)),
                        1 => set.select_nth_unstable_by_key(d.at(), |key| (key.id % 3, key.id)),
                        _ => set.select_nth_unstable(d.at()),
                    };
                    let parts = [before, after].map(|part| part.iter().map(|key| key.id).sum::<u32>());
                    (parts, at.id, set.sort())
                };
                (set.binary_search(&d.key()), set.binary_search_by_key(&d.id(), |key| key.id));
                {
                    let sought = d.key();
                    (set.binary_search_by(|key| by_mark(key, &sought)), set.partition_point(|key| *key < sought))
                };
                (set.is_sorted(), set.is_sorted_by(|a, b| a >= b), set.is_sorted_by_key(|key| key.id % 3));

                (set.iter(), set.iter().as_slice(), walk((&*set).into_iter(), d));
                {
                    let mut items = set.clone().into_iter();
                    (walk(&mut items, d), items.clone(), names::IntoIter::<u8>::default())
                };
                set.get_full_mut2(&d.id()).map(|(at, key)| (at, key.mark.set(1)));
                set.get_index_mut2(d.at()).map(|key| key.mark.set(2));
                set.retain2(|key| key.mark.set(500) > 100);

                (set.reserve(d.room()), set.reserve_exact(d.room()));
                (set.try_reserve(d.room()).is_ok(), other.try_reserve_exact(d.room()).is_ok());
                (set.shrink_to(d.room()), other.shrink_to_fit(), set.capacity() >= set.len());
                other.clone_from(set);
                (set == other, *set == set.iter().rev().cloned().collect::<IndexSet<_>>());
                *other = IndexSet::with_capacity_and_hasher(d.room(), set.hasher().clone());
                {
                    let mut small = IndexSet::from([2]);
                    small.extend(&[1, 2]);
                    (small, IndexSet::<u8>::new(), IndexSet::<u8>::with_capacity(d.room()))
                };
                ($krate::indexset! { 2, 1, 2, }, $krate::indexset_with_default! { DefaultHasher; 1 });
            }
        }
    };
}
set_steps!(our_set, ziron::index_set);
set_steps!(their_set, indexmap::set);

#[test]
fn index_set_follows_the_model() {
    compare(
        our_set::SIDE,
        their_set::SIDE,
        our_set::Subject::check_invariants,
        1000,
    );
}
