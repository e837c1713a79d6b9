//! Counts the words of a file, as a user of hashbrown would.

use hashbrown::hash_set::Entry;
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};

pub fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).expect("a path")).unwrap();
    let mut counts: HashMap<String, u32, DefaultHashBuilder> = HashMap::default();
    for word in text.split_whitespace() {
        *counts.entry_ref(word).or_insert(0) += 1;
    }
    let mut printed = HashSet::new();
    for word in text.split_whitespace() {
        if let Entry::Vacant(place) = printed.entry(word) {
            place.insert();
            println!("{:>10}  {word}", counts[word]);
        }
    }
}
