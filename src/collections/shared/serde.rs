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

/// Implements serde's traits for a `$Type` that holds the `$T`s, hashes with `$H` and allocates with
/// `A`. It is written with the serializer's `$collect`. The closure adds the input to it, which
/// needs the bounds in brackets.
macro_rules! serde_traits {
    (
        impl<$($T:ident),+; $H:ident> for $Type:ty;
        write by $collect:ident;
        read where [$($bounds:tt)*] by |$this:ident, $input:ident| $read:expr;
    ) => {
        const _: () = {
            use ::serde::de::DeserializeSeed;
            use ::serde::{Deserialize, Deserializer, Serialize, Serializer};
            use $crate::alloc::Allocator;

            impl<$($T: Serialize,)+ $H, A: Allocator> Serialize for $Type {
                fn serialize<O: Serializer>(&self, output: O) -> Result<O::Ok, O::Error> {
                    output.$collect(self)
                }
            }

            /// Adds the input to a collection that already has its allocator and its way to hash.
            /// After an error it keeps what was read so far.
            impl<'de, $($T: Deserialize<'de>,)+ $H, A: Allocator> DeserializeSeed<'de> for &mut $Type
            where
                $($bounds)*
            {
                type Value = ();

                fn deserialize<D: Deserializer<'de>>(self, $input: D) -> Result<(), D::Error> {
                    let $this = self;
                    $read
                }
            }

            impl<'de, $($T: Deserialize<'de>,)+ $H: Default, A: Allocator + Default> Deserialize<'de>
                for $Type
            where
                $($bounds)*
            {
                fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                    let mut filled = Self::default();
                    DeserializeSeed::deserialize(&mut filled, input).map(|()| filled)
                }
            }
        };
    };
}
pub(crate) use serde_traits;

/// Lets a collection be the input of a deserialisation, through one of serde's `value` types.
macro_rules! into_deserializer {
    ($Name:ident<$($T:ident),+>: $Deserializer:ident $(<$de:lifetime>)?) => {
        const _: () = {
            use ::serde::de::{Error, IntoDeserializer, value::$Deserializer};

            impl<'de, $($T: IntoDeserializer<'de, E>,)+ S, A: Allocator, E: Error>
                IntoDeserializer<'de, E> for $Name<$($T,)+ S, A>
            {
                type Deserializer = $Deserializer<$($de,)? <Self as IntoIterator>::IntoIter, E>;

                fn into_deserializer(self) -> Self::Deserializer {
                    $Deserializer::new(self.into_iter())
                }
            }
        };
    };
}
pub(crate) use into_deserializer;
