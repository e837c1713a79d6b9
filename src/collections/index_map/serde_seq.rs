//! An [`IndexMap`] as a sequence of pairs, for formats whose maps have no order or only string
//! keys. Name this module in a field's `#[serde(with = "ziron::index_map::serde_seq")]`.
//!
//! ```
//! use ziron::index_map::{IndexMap, serde_seq};
//!
//! let mut input = serde_json::Deserializer::from_str("[[2, true], [1, false]]");
//! let map: IndexMap<u8, bool> = serde_seq::deserialize(&mut input).unwrap();
//! assert_eq!(map.first(), Some((&2, &true)));
//! ```

use core::hash::{BuildHasher, Hash};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::IndexMap;
use crate::alloc::Allocator;
use crate::collections::shared::serde::read_sequence;

/// Writes the entries as pairs, in their order.
pub fn serialize<K: Serialize, V: Serialize, S, Output: Serializer>(
    map: &IndexMap<K, V, S, impl Allocator>,
    output: Output,
) -> Result<Output::Ok, Output::Error> {
    output.collect_seq(map)
}

/// Reads a sequence of pairs.
pub fn deserialize<'de, D, K, V, S, A>(input: D) -> Result<IndexMap<K, V, S, A>, D::Error>
where
    D: Deserializer<'de>,
    K: Deserialize<'de> + Hash + Eq,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
    A: Allocator + Default,
{
    let mut filled = IndexMap::default();
    read_sequence(input, |(key, value)| {
        filled.map.try_insert(key, value).is_ok()
    })?;
    Ok(filled)
}
