//! The calls that `HashMap` and `HashSet` have from hashbrown, against hashbrown's.
#![allow(unsafe_code)]

use ziron::Equivalent;

use super::{Key, Side, Step, Styled, compare, steps};
use crate::support::Token;

/// Finds a key, though no key can lend one.
#[derive(Hash)]
struct Id(u32);

impl Equivalent<Key> for Id {
    fn equivalent(&self, key: &Key) -> bool {
        self.0 == key.id
    }
}

fn key_of(&Id(id): &Id) -> Key {
    let mark = Token::new(7);
    Key { id, mark }
}

fn sorted(rows: impl Iterator<Item = [u32; 3]>) -> Vec<[u32; 3]> {
    let mut rows = Vec::from_iter(rows);
    rows.sort_unstable();
    rows
}

macro_rules! map_steps {
    ($side:ident, $krate:ident) => {
        mod $side {
            use $krate::hash_map::{EntryRef, HashMap};

            use super::*;

            pub type Subject = HashMap<Key, u32, Styled>;

            pub const SIDE: Side<Subject> = Side {
                new: HashMap::with_hasher,
                steps: STEPS,
                contents: |map| sorted(map.iter().map(|(key, value)| [key.id, key.mark.get(), *value])),
            };

            steps! { |map, other, d|
                map.extend(d.entries());
                map.get_key_value_mut(&Id(d.id())).map(|(key, value)| *value += key.id);
                map[&d.id()];
                map.get_disjoint_mut([&d.id(), &d.id()]);
                (map.remove(&d.id()), map.remove_entry(&d.id()));
                map.try_insert(d.key(), d.value()).map_err(|error| (error.value, error.entry.remove()));
                map.entry(d.key()).insert(d.value()).key();
                map.entry_ref(&d.key()).insert(d.value()).key();
                map.entry_ref(&d.key()).key();
                map.entry_ref(&d.key()).or_insert(d.value());
                map.entry_ref(&d.key()).or_insert_with(|| d.value());
                map.entry_ref(&d.key()).or_insert_with_key(|key| key.id);
                map.entry_ref(&d.key()).and_modify(|value| *value += 1).or_default();
                match map.entry_ref(&Id(d.id())) {
                    EntryRef::Occupied(entry) => entry.remove(),
                    EntryRef::Vacant(place) => {
                        let key = if d.few() == 0 { d.key() } else { key_of(place.key()) };
                        *place.insert_with_key(key, d.value())
                    }
                };
                {
                    let key = d.key();
                    map.remove(&key);
                    // SAFETY: the key has just been removed.
                    unsafe { map.insert_unique_unchecked(key, d.value()) }
                };
                {
                    let mut copied = HashMap::<u32, u32>::new();
                    copied.extend(&[(1, d.value())]);
                    copied
                };
            }
        }
    };
}
map_steps!(our_map, ziron);
map_steps!(their_map, hashbrown);

#[test]
fn hash_map_follows_hashbrown() {
    compare(
        our_map::SIDE,
        their_map::SIDE,
        our_map::Subject::check_invariants,
        100,
    );
}

macro_rules! set_steps {
    ($side:ident, $krate:ident) => {
        mod $side {
            use $krate::hash_set::{Entry, HashSet};

            use super::*;

            pub type Subject = HashSet<Key, Styled>;

            pub const SIDE: Side<Subject> = Side {
                new: HashSet::with_hasher,
                steps: STEPS,
                contents: |set| sorted(set.iter().map(|key| [key.id, key.mark.get(), 0])),
            };

            steps! { |set, other, d|
                set.extend(d.keys());
                std::mem::swap(set, other);
                (set.remove(&d.id()), set.take(&d.id()));
                set.get_or_insert(d.key());
                set.get_or_insert_with(&Id(d.id()), key_of);
                set.get_or_insert_with(&Id(d.id()), |_| d.key());
                set.entry(d.key()).get();
                set.entry(d.key()).or_insert();
                set.entry(d.key()).insert().get();
                match set.entry(d.key()) {
                    Entry::Occupied(entry) => entry.remove(),
                    Entry::Vacant(place) => place.into_value(),
                };
                {
                    let key = d.key();
                    set.remove(&key);
                    // SAFETY: the item has just been removed.
                    unsafe { set.insert_unique_unchecked(key) }
                };
                *set |= &*other;
                *set &= &*other;
                *set ^= &*other;
                *set -= &*other;
            }
        }
    };
}
set_steps!(our_set, ziron);
set_steps!(their_set, hashbrown);

#[test]
fn hash_set_follows_hashbrown() {
    compare(
        our_set::SIDE,
        their_set::SIDE,
        our_set::Subject::check_invariants,
        100,
    );
}
