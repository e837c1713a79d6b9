//! Checks the order of a file's words, as a user of indexmap would.

use indexmap::map::Entry::{Occupied, Vacant};
use indexmap::{IndexMap, IndexSet};

pub fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).expect("a path")).unwrap();
    let mut counts = IndexMap::new();
    for word in text.split_whitespace() {
        match counts.entry(word) {
            Occupied(entry) => *entry.into_mut() += 1,
            Vacant(place) => _ = place.insert(1),
        }
    }
    let words: IndexSet<&str> = text.split_whitespace().collect();
    let keys: indexmap::map::Keys<&str, u32> = counts.keys();
    let items: indexmap::set::Iter<&str> = words.iter();
    assert!(keys.eq(items));
    assert_eq!(counts["map"], 4);
}
