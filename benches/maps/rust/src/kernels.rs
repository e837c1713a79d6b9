//! The timed loops. Each works on one map and tells whether every answer was right.

use std::marker::PhantomData;

use crate::workload::{Lane, fold};
use crate::{Key, Map, Value};

/// How many entries `ordered_remove` takes out of the middle, and how often `drain` drains.
pub const ORDERED_REMOVALS: usize = 100;

pub struct Kernels<M, K, V>(PhantomData<(M, K, V)>);

impl<M: Map<K, V>, K: Key, V: Value> Kernels<M, K, V> {
    #[inline(always)]
    fn take(map: &mut M, key: &K) -> u64 {
        map.take(key).map_or(0, |value| value.number())
    }

    #[inline(never)]
    pub fn fill(map: &mut M, keys: &[K]) {
        for (&key, number) in keys.iter().zip(map.entries() as u64 + 1..) {
            map.put(key, V::of(number));
        }
    }

    pub fn insert(map: &mut M, lane: &Lane<K>) -> bool {
        Self::fill(map, lane.stored);
        map.entries() == lane.stored.len()
    }

    pub fn reserve(map: &mut M, lane: &Lane<K>) -> bool {
        map.make_room(lane.stored.len());
        Self::insert(map, lane)
    }

    #[inline(never)]
    pub fn hit(map: &mut M, lane: &Lane<K>) -> bool {
        let mut checksum = 0;
        for key in lane.hits {
            checksum = fold(checksum, map.lookup(key).map_or(0, V::number));
        }
        checksum == lane.hit_checksum
    }

    /// As `hit`, but each lookup is a call of its own, so no work is hoisted out of the loop.
    #[inline(never)]
    pub fn called_hit(map: &mut M, lane: &Lane<K>) -> bool {
        let numbers = lane.hits.iter().map(|key| Self::number_of(map, key));
        numbers.fold(0, fold) == lane.hit_checksum
    }

    #[inline(never)]
    fn number_of(map: &M, key: &K) -> u64 {
        map.lookup(key).map_or(0, V::number)
    }

    #[inline(never)]
    pub fn batch(map: &mut M, lane: &Lane<K>) -> bool {
        let mut checksum = 0;
        map.lookup_all(lane.hits, |found| {
            checksum = fold(checksum, found.map_or(0, V::number))
        });
        checksum == lane.hit_checksum
    }

    #[inline(never)]
    pub fn miss(map: &mut M, lane: &Lane<K>) -> bool {
        let mut found = 0;
        for key in lane.absent {
            found += usize::from(map.lookup(key).is_some());
        }
        found == 0
    }

    #[inline(never)]
    pub fn count(map: &mut M, lane: &Lane<K>) -> bool {
        let mut checksum = 0;
        for &key in lane.hits {
            checksum = fold(checksum, map.count(key));
        }
        checksum == lane.count_checksum
    }

    #[inline(never)]
    pub fn remove(map: &mut M, lane: &Lane<K>) -> bool {
        let mut checksum = 0;
        for key in lane.doomed {
            checksum = fold(checksum, Self::take(map, key));
        }
        checksum == lane.doomed_checksum && map.entries() == lane.stored.len() - lane.doomed.len()
    }

    #[inline(never)]
    pub fn churn(map: &mut M, lane: &Lane<K>) -> bool {
        let mut checksum = 0;
        for (old, &new) in lane.doomed.iter().zip(lane.absent) {
            checksum = fold(checksum, Self::take(map, old));
            map.put(new, V::of(0));
        }
        checksum == lane.doomed_checksum && map.entries() == lane.stored.len()
    }

    #[inline(never)]
    pub fn ordered_remove(map: &mut M, lane: &Lane<K>) -> bool {
        let middle = lane.stored.len() / 2;
        assert!(
            middle > ORDERED_REMOVALS,
            "too few entries for ordered removal"
        );
        (middle..middle + ORDERED_REMOVALS).all(|index| {
            let removed = map.take_in_order(&lane.stored[index]);
            removed.is_some_and(|value| value.number() == index as u64 + 1)
        })
    }

    #[inline(never)]
    pub fn drain(map: &mut M, lane: &Lane<K>) -> bool {
        let drained = 2 * ORDERED_REMOVALS;
        assert!(lane.stored.len() > drained, "too few entries to drain");
        (0..ORDERED_REMOVALS as u64).all(|nth| map.take_first(2) == 4 * nth + 3)
            && map.lookup(&lane.stored[drained]).map(V::number) == Some(drained as u64 + 1)
    }

    #[inline(never)]
    pub fn iterate(map: &mut M, lane: &Lane<K>) -> bool {
        let size = lane.stored.len() as u64;
        let mut sum = 0;
        map.each_value(|value| sum += value.number());
        sum == size * (size + 1) / 2
    }

    #[inline(never)]
    pub fn clone(map: &mut M, lane: &Lane<K>) -> bool {
        let size = lane.stored.len();
        let copy = std::hint::black_box(map.copy());
        copy.entries() == size
            && copy.lookup(&lane.stored[size - 1]).map(V::number) == Some(size as u64)
    }

    /// Slides a window over `past` and on to `stored`, one removal and one insert at a time.
    pub fn age(map: &mut M, lane: &Lane<K>) -> bool {
        let size = lane.stored.len();
        let (oldest, newer) = lane.past.split_at(size);
        Self::fill(map, oldest);
        let arrivals = newer
            .iter()
            .chain(lane.stored)
            .zip((1..=size as u64).cycle());
        lane.past.iter().zip(arrivals).all(|(old, (&new, number))| {
            let removed = Self::take(map, old);
            map.put(new, V::of(number));
            removed == number
        })
    }
}
