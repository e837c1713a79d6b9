//! The kinds of key: how each is hashed and compared.

use core::alloc::Layout;
use core::ffi::c_void;
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::hash::{LONGEST_INLINE, hash_bytes, same_bytes};
use super::layout::EntryLayout;
use super::store::Store;
use super::text::Text;
use crate::engine::Hash;

/// What a map's creator says of its keys.
#[derive(Clone, Copy)]
pub(crate) enum KeyType {
    U32,
    U64,
    Bytes,
    String(Strings),
    Custom(Callbacks),
}

/// Where the text of string keys lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strings {
    /// With the caller. A map of other keys says this too, since it has no text to free.
    Borrowed,
    /// In a block for each.
    Copied,
    /// In an arena, unless it is long.
    Packed,
}

/// The caller's hash and equality.
#[derive(Clone, Copy)]
pub(crate) struct Callbacks {
    pub(crate) hash: unsafe extern "C" fn(*mut c_void, *const c_void) -> u64,
    pub(crate) equal: unsafe extern "C" fn(*mut c_void, *const c_void, *const c_void) -> bool,
    pub(crate) context: *mut c_void,
}

/// Which [`Kind`] serves a map.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Route {
    Pair64,
    Pair32,
    U64,
    U32,
    Bytes,
    String,
    Custom,
}

/// Evaluates `$body` with `$kind` naming a [`Kind`] for `$route`. To save code, pairs get the kind
/// that suits any value.
macro_rules! with_kind {
    ($route:expr, $kind:ident => $body:expr) => {{
        use $crate::dynamic::keys::{self, Route};
        match $route {
            Route::Pair64 | Route::U64 => {
                type $kind = keys::U64Keys;
                $body
            }
            Route::Pair32 | Route::U32 => {
                type $kind = keys::U32Keys;
                $body
            }
            Route::Bytes => {
                type $kind = keys::ByteKeys;
                $body
            }
            Route::String => {
                type $kind = keys::StringKeys;
                $body
            }
            Route::Custom => {
                type $kind = keys::CustomKeys;
                $body
            }
        }
    }};
}
pub(super) use with_kind;

/// What a map knows of its keys, and its [`EntryLayout`] in fewer bytes. It never changes.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Keys {
    key_size: usize,
    value_size: usize,
    slot_size: usize,
    value_offset: usize,
    seed: u64,
    /// The end of what only some keys need, in the map's handle: [`Callbacks`] if they are custom.
    pub(super) extra_end: NonNull<u8>,
    slot_align_log2: u8,
    pub(super) route: Route,
    pub(super) strings: Strings,
}

impl Keys {
    /// The result has no `extra_end` yet.
    pub(super) fn new(key_type: KeyType, layout: EntryLayout, seed: u64) -> Self {
        let (route, layout) = match (key_type, layout.value_size) {
            (KeyType::U64, 8) => (Route::Pair64, EntryLayout::pair::<u64>()),
            (KeyType::U32, 4) => (Route::Pair32, EntryLayout::pair::<u32>()),
            (KeyType::U64, _) => (Route::U64, layout),
            (KeyType::U32, _) => (Route::U32, layout),
            (KeyType::Bytes, _) => (Route::Bytes, layout),
            (KeyType::String(_), _) => (Route::String, layout),
            (KeyType::Custom(_), _) => (Route::Custom, layout),
        };
        Self {
            key_size: layout.key_size,
            value_size: layout.value_size,
            slot_size: layout.slot.size(),
            value_offset: layout.value_offset,
            seed,
            extra_end: NonNull::dangling(),
            slot_align_log2: layout.slot.align().trailing_zeros() as u8,
            route,
            strings: match key_type {
                KeyType::String(strings) => strings,
                _ => Strings::Borrowed,
            },
        }
    }

    #[inline(always)]
    pub(super) fn layout(&self) -> EntryLayout {
        let align = 1 << self.slot_align_log2;
        EntryLayout {
            key_size: self.key_size,
            value_size: self.value_size,
            // SAFETY: `new` took the size and the alignment from a layout.
            slot: unsafe { Layout::from_size_align_unchecked(self.slot_size, align) },
            value_offset: self.value_offset,
        }
    }

    /// Where the handle has its `T`, if it has one.
    #[inline(always)]
    pub(super) fn extra<T>(&self) -> *mut T {
        self.extra_end.as_ptr().cast::<T>().wrapping_sub(1)
    }

    /// A hash that may be as weak as the identity, seeded and as a store of type `S` takes it.
    #[inline(always)]
    pub(super) fn seeded<S: Store>(&self, hash: u64) -> Hash {
        S::mix(hash ^ self.seed)
    }
}

/// Code for one kind of key.
///
/// The `unsafe` methods need the [`Keys`] of a live map on this route, and pointers to its keys.
/// Those need not be aligned unless a callback reads them.
pub(crate) trait Kind {
    const ROUTE: Route;

    /// The map's layout, with as much of it constant as the kind allows.
    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        keys.layout()
    }

    /// Whether this key is valid, and is hashed and compared with no call.
    #[inline(always)]
    unsafe fn suits_fast_path(_keys: &Keys, _key: *const u8) -> bool {
        true
    }

    /// The hash as a store of type `S` takes it.
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash;

    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool;
}

/// Integers of type `T`. In a `PAIR` the value has the key's size, which is the commonest case, so
/// those maps have constant sizes.
pub(crate) struct Integers<T, const PAIR: bool>(PhantomData<T>);

pub(crate) type Pair64 = Integers<u64, true>;
pub(crate) type Pair32 = Integers<u32, true>;
pub(crate) type U64Keys = Integers<u64, false>;
pub(crate) type U32Keys = Integers<u32, false>;

impl<T: Eq + Into<u64>, const PAIR: bool> Kind for Integers<T, PAIR> {
    const ROUTE: Route = match (size_of::<T>(), PAIR) {
        (8, true) => Route::Pair64,
        (8, false) => Route::U64,
        (_, true) => Route::Pair32,
        (_, false) => Route::U32,
    };

    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        match PAIR {
            true => EntryLayout::pair::<T>(),
            false => EntryLayout {
                key_size: size_of::<T>(),
                ..keys.layout()
            },
        }
    }

    #[inline(always)]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: keys on this route are a `T`.
        keys.seeded::<S>(unsafe { key.cast::<T>().read_unaligned() }.into())
    }

    #[inline(always)]
    unsafe fn equal(_: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: keys on this route are a `T`, and stored ones are aligned.
        unsafe { key.cast::<T>().read_unaligned() == stored.cast::<T>().read() }
    }
}

pub(crate) struct StringKeys;

impl Kind for StringKeys {
    const ROUTE: Route = Route::String;

    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        EntryLayout {
            key_size: size_of::<Text>(),
            ..keys.layout()
        }
    }

    #[inline(always)]
    unsafe fn suits_fast_path(_: &Keys, key: *const u8) -> bool {
        // SAFETY: keys on this route are a `Text`.
        let text = unsafe { Text::at(key) };
        text.size <= LONGEST_INLINE && !text.bytes.is_null()
    }

    #[inline(always)]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: keys on this route are a `Text`, whose bytes are readable.
        unsafe {
            let text = Text::at(key);
            hash_bytes(keys.seed, text.bytes, text.size)
        }
    }

    #[inline(always)]
    unsafe fn equal(_: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: keys on this route are a `Text`, whose bytes are readable.
        unsafe {
            let (key, stored) = (Text::at(key), Text::at(stored));
            key.size == stored.size && same_bytes(key.bytes, stored.bytes, key.size)
        }
    }
}

pub(crate) struct ByteKeys;

impl Kind for ByteKeys {
    const ROUTE: Route = Route::Bytes;

    #[inline(always)]
    unsafe fn suits_fast_path(keys: &Keys, _: *const u8) -> bool {
        keys.key_size <= LONGEST_INLINE
    }

    #[inline(always)]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: a key has `key_size` bytes.
        unsafe { hash_bytes(keys.seed, key, keys.key_size) }
    }

    #[inline(always)]
    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: a key has `key_size` bytes.
        unsafe { same_bytes(key, stored, keys.key_size) }
    }
}

pub(super) struct CustomKeys;

impl Kind for CustomKeys {
    const ROUTE: Route = Route::Custom;

    #[inline(always)]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: maps on this route have callbacks, which take their keys.
        unsafe {
            let Callbacks { hash, context, .. } = *keys.extra();
            keys.seeded::<S>(hash(context, key.cast()))
        }
    }

    #[inline(always)]
    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: maps on this route have callbacks, which take their keys.
        unsafe {
            let Callbacks { equal, context, .. } = *keys.extra();
            equal(context, key.cast(), stored.cast())
        }
    }
}
