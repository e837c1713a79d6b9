//! What a run of the model does, as drawn from bytes.

use arbitrary::Arbitrary;
use ziron::ffi::maps::Key;

use super::calls::Family;

#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Setup {
    pub family: Family,
    kind: u8,
    key: u8,
    value: u8,
    hash: u8,
    pub seed: u8,
    pub capacity: u8,
    pub has_destructors: bool,
}

/// Sizes and alignments. The largest are boxed by the incremental map.
const ELEMENTS: [(usize, usize); 12] = [
    (8, 8),
    (0, 1),
    (1, 1),
    (3, 1),
    (4, 4),
    (8, 1),
    (12, 4),
    (16, 16),
    (24, 8),
    (64, 64),
    (200, 8),
    (128, 128),
];

fn pick<T: Copy>(choices: &[T], byte: u8) -> T {
    choices[usize::from(byte) % choices.len()]
}

impl Setup {
    pub fn kind(self) -> Key {
        use Key::*;
        pick(
            &[
                U64,
                U32,
                Bytes,
                String,
                BorrowedString,
                Custom,
                U64,
                Custom,
                PackedString,
            ],
            self.kind,
        )
    }

    pub fn copies_strings(self) -> bool {
        matches!(self.kind(), Key::String | Key::PackedString)
    }

    pub fn key(self) -> (usize, usize) {
        match self.kind() {
            Key::U32 => (4, 4),
            Key::U64 => (8, align_of::<u64>()),
            Key::String | Key::PackedString | Key::BorrowedString => {
                (2 * size_of::<usize>(), align_of::<usize>())
            }
            _ => pick(&ELEMENTS, self.key),
        }
    }

    pub fn value(self) -> (usize, usize) {
        pick(&ELEMENTS, self.value)
    }

    pub fn hash_mask(self) -> u64 {
        pick(&[u64::MAX, u64::MAX, 0x3f, 0x3f << 56 | 0xf, 0], self.hash)
    }
}

/// A key: mostly one of a few, so that calls meet.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Name {
    Common(u8),
    Any(u16),
    /// One that is in the map, if any is.
    Present(u16),
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Step {
    Get(Name),
    GetBatch {
        first: u8,
        count: u8,
    },
    Put(Name, u8),
    /// A put whose value is that of another entry, where it lies in the map.
    PutFromMap(Name, u16),
    GetOrPut(Name, u8),
    PutMany {
        first: u16,
        count: u8,
    },
    Remove(Name),
    RemoveMany(u8),
    Reserve(u16),
    ReserveTooMuch(u8),
    Shrink,
    Clear(u8),
    Clone,
    /// Moves the long-lived cursor.
    Iterate(u8),
    WildCursor([u64; 2]),
    Misuse,
    Create(WildOptions),
    Ordered(OrderedStep),
    /// A call that takes its key by value, in the form that suits the map.
    ByValue(ValueCall, Name, u8),
    /// The same in a form that does not.
    ByWrongValue(u8),
    RemoveFound {
        name: Name,
        swap: bool,
    },
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum ValueCall {
    Get,
    Put,
    GetOrPut,
    Remove,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum OrderedStep {
    SwapRemove(Name),
    RemoveAt { index: u8, swap: bool },
    Pop,
    At(u8),
    IndexOf(Name),
    Sort,
    SortAtRandom(u64),
    Retain(u8),
}

/// Options that may be wrong in any way.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct WildOptions {
    pub wrong_size: Option<u8>,
    pub kind: u8,
    pub sizes: [Size; 4],
    pub callbacks: [bool; 2],
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Size {
    Zero,
    Small(u8),
    Power(u8),
    NearMax(u8),
}

impl Size {
    pub fn get(self) -> usize {
        match self {
            Self::Zero => 0,
            Self::Small(size) => size.into(),
            Self::Power(power) => 1 << (u32::from(power) % usize::BITS),
            Self::NearMax(less) => usize::MAX - usize::from(less),
        }
    }
}
