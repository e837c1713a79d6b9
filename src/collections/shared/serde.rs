//! Maps as serde maps.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Deserialize, Error, MapAccess, Visitor};

/// Hands each entry of a serde map to a closure, which returns whether there was memory for it.
///
/// The length that the input claims is not used, so it cannot make a map reserve without limit.
pub(crate) struct Fill<K, V, F>(pub(crate) F, pub(crate) PhantomData<(K, V)>);

impl<'de, K, V, F> Visitor<'de> for Fill<K, V, F>
where
    K: Deserialize<'de>,
    V: Deserialize<'de>,
    F: FnMut(K, V) -> bool,
{
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut input: M) -> Result<(), M::Error> {
        while let Some((key, value)) = input.next_entry()? {
            if !self.0(key, value) {
                return Err(M::Error::custom("out of memory"));
            }
        }
        Ok(())
    }
}

/// The part of `map_traits!` that needs serde.
macro_rules! map_serde {
    ($Map:ident) => {
        use ::serde::de::DeserializeSeed;
        use ::serde::{Deserialize, Deserializer, Serialize, Serializer};
        use $crate::HashContext;
        use $crate::alloc::Allocator;

        impl<K: Serialize, V: Serialize, C, A: Allocator> Serialize for $Map<'_, K, V, C, A> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self)
            }
        }

        /// Adds the input's entries to a map that already has its allocator and context. After an
        /// error it keeps those read so far.
        impl<'de, K, V, C, A> DeserializeSeed<'de> for &mut $Map<'_, K, V, C, A>
        where
            K: Deserialize<'de>,
            V: Deserialize<'de>,
            C: HashContext<K>,
            A: Allocator,
        {
            type Value = ();

            fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
                input.deserialize_map($crate::collections::shared::serde::Fill(
                    |key: K, value: V| self.try_insert(key, value).is_ok(),
                    core::marker::PhantomData,
                ))
            }
        }

        impl<'de, K, V, C, A> Deserialize<'de> for $Map<'_, K, V, C, A>
        where
            K: Deserialize<'de>,
            V: Deserialize<'de>,
            C: HashContext<K> + Default,
            A: Allocator + Default,
        {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                let mut map = Self::default();
                DeserializeSeed::deserialize(&mut map, input)?;
                Ok(map)
            }
        }
    };
}
pub(crate) use map_serde;
