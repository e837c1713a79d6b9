//! `HashMap` and `HashSet` against std's.
#![allow(unsafe_code)]

use std::fmt::Debug;

use super::{Key, Side, Step, Styled, compare, steps};

fn sorted(items: impl IntoIterator<Item: Debug>) -> Vec<String> {
    let mut texts = Vec::from_iter(items.into_iter().map(|item| format!("{item:?}")));
    texts.sort();
    texts
}

/// The length that an iterator tells after one step, and how many items it then prints.
fn rest(mut items: impl ExactSizeIterator + Debug) -> (usize, usize) {
    items.next();
    (items.len(), format!("{items:?}").matches(',').count())
}

/// Only the ids, for the calls that may take an item from either set.
fn ids<'k>(keys: impl IntoIterator<Item = &'k Key>) -> Vec<String> {
    sorted(keys.into_iter().map(|key| key.id))
}

macro_rules! map_steps {
    ($side:ident, $($krate:ident)::+) => {
        mod $side {
            use $($krate)::+::hash_map::Entry::{Occupied, Vacant};
            use $($krate)::+::hash_map::{self, HashMap};

            use super::*;

            pub type Subject = HashMap<Key, u32, Styled>;

            pub const SIDE: Side<Subject> = Side {
                new: HashMap::with_hasher,
                steps: STEPS,
                contents: |map| {
                    let entries = map.iter().map(|(key, value)| [key.id, key.mark.get(), *value]);
                    let mut entries = Vec::from_iter(entries);
                    entries.sort_unstable();
                    entries
                },
            };

            steps! { |map, other, d|
                map.extend(d.entries());
                std::mem::swap(map, other);
                map.insert(d.key(), d.value());
                (map.get(&d.key()), map.get::<u32>(&d.id()), map.contains_key(&d.id()));
                map.get_key_value(&d.id());
                map.get_mut(&d.id()).map(|value| *value += 1);
                map[&d.id()];
                map.get_disjoint_mut([&d.id(), &d.id(), &d.id()]);
                {
                    let id = d.id();
                    // SAFETY: the two ids differ.
                    unsafe { map.get_disjoint_unchecked_mut([&id, &(id + 1)]) }
                };
                map.remove(&d.id());
                map.remove_entry(&d.key());
                (map.len(), map.is_empty(), map.hasher().style, map.capacity() >= map.len());
                map.entry(d.key()).or_insert(d.value());
                map.entry(d.key()).or_insert_with(|| d.value());
                map.entry(d.key()).or_insert_with_key(|key| key.mark.get());
                map.entry(d.key()).and_modify(|value| *value += 1).or_default();
                map.entry(d.key()).key();
                map.entry(d.key()).insert_entry(d.value()).key();
                match map.entry(d.key()) {
                    Occupied(mut entry) => (entry.insert(d.value()), *entry.get(), entry.remove()),
                    Vacant(place) => (place.key().id, *place.insert(d.value()), 0),
                };
                match map.entry(d.key()) {
                    Occupied(entry) => entry.remove_entry(),
                    Vacant(place) => (place.into_key(), 0),
                };
                match map.entry(d.key()) {
                    Occupied(mut entry) => std::mem::take(entry.get_mut()),
                    Vacant(place) => *place.insert_entry(d.value()).into_mut(),
                };
                (sorted(&*map), sorted(map.keys()), sorted(map.values()));
                (&mut *map).into_iter().for_each(|(key, value)| *value += key.id);
                map.values_mut().for_each(|value| *value /= 2);
                [rest(map.iter()), rest(map.keys()), rest(map.values())];
                [rest(map.iter_mut()), rest(map.values_mut()), rest(map.clone().into_iter())];
                [rest(map.clone().into_keys()), rest(map.clone().into_values())];
                (sorted(map.clone()), sorted(map.clone().into_keys()), sorted(map.clone().into_values()));
                [
                    hash_map::Iter::<u8, u8>::default().len(),
                    hash_map::IntoKeys::<u8, u8>::default().len(),
                ];
                (sorted(map.drain()), rest(other.drain()));
                map.clear();
                {
                    let keeps = d.test();
                    map.retain(|key, value| keeps(key) || std::mem::take(value) > 900)
                };
                {
                    let keeps = d.test();
                    let picked: hash_map::ExtractIf<'_, _, _, _> = map.extract_if(|key, _| !keeps(key));
                    (picked.size_hint(), sorted(picked))
                };
                drop(map.extract_if(|_, _| true));
                {
                    let room = d.room();
                    map.reserve(room);
                    map.capacity() - map.len() >= room
                };
                map.try_reserve(d.room()).is_ok();
                (map.shrink_to(d.room()), other.shrink_to_fit());
                other.clone_from(map);
                (map == other, *map == map.clone());
                *map = d.entries().into_iter().collect();
                *other = HashMap::with_capacity_and_hasher(d.room(), map.hasher().clone());
                {
                    let mut small = HashMap::from([(1, d.value())]);
                    small.extend([(&1, &d.value())]);
                    (small, HashMap::<u8, u8>::new(), HashMap::<u8, u8>::with_capacity(d.room()))
                };
            }
        }
    };
}
map_steps!(our_map, ziron);
map_steps!(std_map, std::collections);

#[test]
fn hash_map_follows_the_model() {
    compare(
        our_map::SIDE,
        std_map::SIDE,
        our_map::Subject::check_invariants,
        300,
    );
}

macro_rules! set_steps {
    ($side:ident, $($krate:ident)::+) => {
        mod $side {
            use $($krate)::+::hash_set::{self, HashSet};

            use super::*;

            pub type Subject = HashSet<Key, Styled>;

            pub const SIDE: Side<Subject> = Side {
                new: HashSet::with_hasher,
                steps: STEPS,
                contents: |set| {
                    let mut items = Vec::from_iter(set.iter().map(|key| [key.id, key.mark.get(), 0]));
                    items.sort_unstable();
                    items
                },
            };

            steps! { |set, other, d|
                set.extend(d.keys());
                std::mem::swap(set, other);
                set.insert(d.key());
                set.replace(d.key());
                (set.get(&d.id()), set.contains(&d.key()), set.contains::<u32>(&d.id()));
                (set.remove(&d.id()), set.take(&d.key()));
                (set.len(), set.is_empty(), set.hasher().style, set.capacity() >= set.len());
                (sorted(&*set), sorted(set.clone()));
                [rest(set.iter()), rest(set.clone().into_iter())];
                [hash_set::Iter::<u8>::default().len(), hash_set::IntoIter::<u8>::default().len()];
                (sorted(set.drain()), rest(other.drain()));
                set.clear();
                set.retain(d.test());
                {
                    let picked: hash_set::ExtractIf<'_, _, _> = set.extract_if(d.test());
                    (picked.size_hint(), sorted(picked))
                };
                {
                    let items: hash_set::Difference<'_, Key, Styled> = set.difference(other);
                    (items.size_hint(), format!("{items:?}").len(), sorted(items.clone()))
                };
                {
                    let items: hash_set::SymmetricDifference<'_, Key, Styled> = set.symmetric_difference(other);
                    (items.size_hint(), sorted(items))
                };
                (set.intersection(other).size_hint(), ids(set.intersection(other)));
                (set.union(other).size_hint(), ids(set.union(other)));
                (sorted(&*set - &*other), sorted(&*set ^ &*other));
                (ids(&(&*set & &*other)), ids(&(&*set | &*other)));
                (set.is_disjoint(other), set.is_subset(other), set.is_superset(other));
                {
                    let room = d.room();
                    set.reserve(room);
                    set.capacity() - set.len() >= room
                };
                set.try_reserve(d.room()).is_ok();
                (set.shrink_to(d.room()), other.shrink_to_fit());
                other.clone_from(set);
                (set == other, *set == set.clone());
                *set = d.keys().into_iter().collect();
                *other = HashSet::with_capacity_and_hasher(d.room(), set.hasher().clone());
                {
                    let mut small = HashSet::from([1]);
                    small.extend(&[1]);
                    (small, HashSet::<u8>::new(), HashSet::<u8>::with_capacity(d.room()))
                };
            }
        }
    };
}
set_steps!(our_set, ziron);
set_steps!(std_set, std::collections);

#[test]
fn hash_set_follows_the_model() {
    compare(
        our_set::SIDE,
        std_set::SIDE,
        our_set::Subject::check_invariants,
        100,
    );
}
