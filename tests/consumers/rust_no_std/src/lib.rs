//! Uses each familiar type with only `alloc`.
#![no_std]

use ziron::{HashMap, HashSet, IndexMap, IndexSet};

/// This would clash with std's handler, if any dependency brought that in.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

pub fn count(words: &[&str]) -> usize {
    let (mut flat, mut ordered) = (HashMap::new(), IndexMap::new());
    for word in words {
        *flat.entry(word).or_insert(0) += 1;
        *ordered.entry(word).or_insert(0) += 1;
    }
    let (flat, ordered): (HashSet<_>, IndexSet<_>) = (
        flat.into_values().collect(),
        ordered.into_values().collect(),
    );
    flat.len() + ordered.len()
}
