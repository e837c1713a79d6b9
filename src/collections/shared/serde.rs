//! Reading collections with serde.
//!
//! The length that the input claims is not used, so it cannot make one reserve without limit.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// Hands each entry of a serde map to `add`, which returns whether there was memory for it.
pub(crate) fn read_map<'de, D: Deserializer<'de>, K: Deserialize<'de>, V: Deserialize<'de>>(
    input: D,
    add: impl FnMut(K, V) -> bool,
) -> Result<(), D::Error> {
    input.deserialize_map(MapReader(add, PhantomData))
}

/// As [`read_map`], for the items of a sequence.
pub(crate) fn read_sequence<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    input: D,
    add: impl FnMut(T) -> bool,
) -> Result<(), D::Error> {
    input.deserialize_seq(SequenceReader(add, PhantomData))
}

struct MapReader<K, V, F>(F, PhantomData<(K, V)>);

impl<'de, K, V, F> Visitor<'de> for MapReader<K, V, F>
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

struct SequenceReader<T, F>(F, PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> bool> Visitor<'de> for SequenceReader<T, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<S: SeqAccess<'de>>(mut self, mut input: S) -> Result<(), S::Error> {
        while let Some(item) = input.next_element()? {
            if !self.0(item) {
                return Err(S::Error::custom("out of memory"));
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
                let add = |key, value| self.try_insert(key, value).is_ok();
                $crate::collections::shared::serde::read_map(input, add)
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
