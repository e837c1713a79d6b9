//! Twenty `HashMap` types in everyday use, to weigh what they cost a build.

use std::hash::Hash;
use std::hint::black_box;

#[cfg(feature = "hashbrown")]
use hashbrown::HashMap;
#[cfg(not(feature = "hashbrown"))]
use ziron::HashMap;

/// Returns how many keys were found, removed and left.
#[inline(never)]
fn work<K: Hash + Eq, V: Default>(key: fn(u64) -> K) -> usize {
    let (mut map, count, mut sum) = (HashMap::<K, V>::new(), black_box(1000), 0);
    for nth in 0..count {
        map.insert(key(nth), V::default());
    }
    for nth in 0..count {
        black_box(map.entry(key(2 * nth)).or_default());
    }
    for nth in 0..count {
        sum += usize::from(black_box(map.get(&key(3 * nth))).is_some());
    }
    for nth in 0..count {
        sum += usize::from(map.remove(&key(5 * nth)).is_some());
    }
    for pair in &map {
        black_box(pair);
    }
    sum + map.len()
}

fn with_four_values<K: Hash + Eq>(key: fn(u64) -> K) -> usize {
    work::<K, u32>(key)
        + work::<K, [u64; 3]>(key)
        + work::<K, String>(key)
        + work::<K, Vec<u32>>(key)
}

fn main() {
    let sum = with_four_values(|number| number)
        + with_four_values(|number| number as u32)
        + with_four_values(|number| (number as u32, number as u16))
        + with_four_values(|number| number.to_string())
        + with_four_values(|number| [number, number + 1]);
    assert_eq!(sum, 20 * (501 + 1500));
}
