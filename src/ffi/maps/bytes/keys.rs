//! The kinds of key: how each is hashed and compared.

use core::alloc::Layout;
use core::ffi::c_void;

use super::hash::ByteHash;
use super::{EntryLayout, Error};

/// A string key as it is stored.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Text {
    pub(super) bytes: *const u8,
    pub(super) size: usize,
}

impl Text {
    /// # Safety
    ///
    /// `key` points to a `Text`.
    #[inline]
    pub(super) unsafe fn at(key: *const u8) -> Self {
        // SAFETY: the caller's promise.
        unsafe { key.cast::<Self>().read_unaligned() }
    }

    /// # Safety
    ///
    /// The bytes are readable while the result is used, unless there are none.
    #[inline]
    pub(super) unsafe fn as_slice<'a>(self) -> &'a [u8] {
        match self.size {
            0 => &[],
            // SAFETY: the caller's promise.
            size => unsafe { core::slice::from_raw_parts(self.bytes, size) },
        }
    }
}

/// The caller's hash and equality.
#[derive(Clone, Copy)]
pub(crate) struct Callbacks {
    pub(crate) hash: unsafe extern "C" fn(*mut c_void, *const c_void) -> u64,
    pub(crate) equal: unsafe extern "C" fn(*mut c_void, *const c_void, *const c_void) -> bool,
    pub(crate) context: *mut c_void,
}

/// The keys that a map is asked to hold.
#[derive(Clone, Copy)]
pub(crate) enum KeyType {
    U32,
    U64,
    Bytes,
    OwnedText,
    BorrowedText,
    Custom(Callbacks),
}

impl KeyType {
    /// The layout of a key, where the type settles it.
    pub(crate) fn layout(self) -> Option<Layout> {
        match self {
            Self::U32 => Some(Layout::new::<u32>()),
            Self::U64 => Some(Layout::new::<u64>()),
            Self::OwnedText | Self::BorrowedText => Some(Layout::new::<Text>()),
            Self::Bytes | Self::Custom(_) => None,
        }
    }
}

/// Which [`Kind`] serves a map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    Pair,
    U64,
    U32,
    Bytes,
    Text,
    Custom,
}

/// Evaluates `$body` with `$kind` naming the [`Kind`] of `$route`.
macro_rules! with_kind {
    ($route:expr, $kind:ident => $body:expr) => {
        $crate::ffi::maps::bytes::keys::with_kind!($route, $kind => $body;
            Pair PairKeys, U64 U64Keys, U32 U32Keys, Bytes ByteKeys, Text TextKeys, Custom CustomKeys)
    };
    ($route:expr, $kind:ident => $body:expr; $($variant:ident $type:ident),*) => {
        match $route {
            $($crate::ffi::maps::bytes::keys::Route::$variant => {
                type $kind = $crate::ffi::maps::bytes::keys::$type;
                $body
            })*
        }
    };
}
pub(super) use with_kind;

/// What a map knows of its keys. It never changes.
#[derive(Clone)]
#[repr(C)]
pub(crate) struct Keys {
    seed: u64,
    pub(super) route: Route,
    pub(super) layout: EntryLayout,
    pub(super) owns_text: bool,
    callbacks: Option<Callbacks>,
    byte_hash: ByteHash,
}

impl Keys {
    pub(super) fn new(key_type: KeyType, layout: EntryLayout, seed: u64) -> Self {
        let is_pair = layout.value.size() == EntryLayout::PAIR.value.size();
        let (route, layout, callbacks) = match key_type {
            KeyType::U64 if is_pair => (Route::Pair, EntryLayout::PAIR, None),
            KeyType::U64 => (Route::U64, layout, None),
            KeyType::U32 => (Route::U32, layout, None),
            KeyType::Bytes => (Route::Bytes, layout, None),
            KeyType::OwnedText | KeyType::BorrowedText => (Route::Text, layout, None),
            KeyType::Custom(callbacks) => (Route::Custom, layout, Some(callbacks)),
        };
        Self {
            seed,
            route,
            layout,
            owns_text: matches!(key_type, KeyType::OwnedText),
            callbacks,
            byte_hash: ByteHash::new(seed),
        }
    }
}

/// Code for one kind of key. Every `key` points to a key of the map that `keys` describes, and
/// has passed [`check`](Self::check); it need not be aligned unless a callback reads it.
pub(crate) trait Kind {
    const ROUTE: Route;

    /// The map's layout, with as much of it constant as the kind allows.
    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        keys.layout
    }

    #[inline(always)]
    unsafe fn check(_key: *const u8) -> Result<(), Error> {
        Ok(())
    }

    /// Seeded, but not yet spread.
    unsafe fn hash(keys: &Keys, key: *const u8) -> u64;

    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool;
}

macro_rules! integer_kind {
    ($(#[$doc:meta])* $name:ident, $route:ident, $integer:ty, $layout:expr) => {
        $(#[$doc])*
        pub(crate) struct $name;

        impl Kind for $name {
            const ROUTE: Route = Route::$route;

            #[inline(always)]
            fn layout(keys: &Keys) -> EntryLayout {
                $layout(keys.layout)
            }

            #[inline(always)]
            unsafe fn hash(keys: &Keys, key: *const u8) -> u64 {
                // SAFETY: the trait's contract.
                u64::from(unsafe { key.cast::<$integer>().read_unaligned() }) ^ keys.seed
            }

            #[inline(always)]
            unsafe fn equal(_: &Keys, key: *const u8, stored: *const u8) -> bool {
                // SAFETY: the trait's contract.
                unsafe { key.cast::<$integer>().read_unaligned() == stored.cast::<$integer>().read() }
            }
        }
    };
}

integer_kind!(
    /// 64-bit keys with a word or a pointer as the value: the commonest map, so it has constant sizes.
    PairKeys, Pair, u64, |_| EntryLayout::PAIR
);
integer_kind!(U64Keys, U64, u64, EntryLayout::keyed_by::<u64>);
integer_kind!(U32Keys, U32, u32, EntryLayout::keyed_by::<u32>);

pub(super) struct ByteKeys;

impl ByteKeys {
    #[inline]
    unsafe fn bytes<'a>(keys: &Keys, key: *const u8) -> &'a [u8] {
        // SAFETY: the caller gives a key of this map.
        unsafe { core::slice::from_raw_parts(key, keys.layout.key.size()) }
    }
}

impl Kind for ByteKeys {
    const ROUTE: Route = Route::Bytes;

    #[inline]
    unsafe fn hash(keys: &Keys, key: *const u8) -> u64 {
        // SAFETY: the trait's contract.
        keys.byte_hash.hash(unsafe { Self::bytes(keys, key) })
    }

    #[inline]
    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: the trait's contract.
        unsafe { Self::bytes(keys, key) == Self::bytes(keys, stored) }
    }
}

pub(super) struct TextKeys;

impl Kind for TextKeys {
    const ROUTE: Route = Route::Text;

    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        keys.layout.keyed_by::<Text>()
    }

    #[inline]
    unsafe fn check(key: *const u8) -> Result<(), Error> {
        // SAFETY: the trait's contract.
        let text = unsafe { Text::at(key) };
        if text.size >= isize::MAX as usize {
            Err(Error::Overflow)
        } else if text.bytes.is_null() && text.size != 0 {
            Err(Error::NullText)
        } else {
            Ok(())
        }
    }

    #[inline]
    unsafe fn hash(keys: &Keys, key: *const u8) -> u64 {
        // SAFETY: the trait's contract.
        keys.byte_hash.hash(unsafe { Text::at(key).as_slice() })
    }

    #[inline]
    unsafe fn equal(_: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: the trait's contract.
        unsafe { Text::at(key).as_slice() == Text::at(stored).as_slice() }
    }
}

pub(super) struct CustomKeys;

impl Kind for CustomKeys {
    const ROUTE: Route = Route::Custom;

    #[inline]
    unsafe fn hash(keys: &Keys, key: *const u8) -> u64 {
        // SAFETY: the trait's contract, and maps on this route have callbacks.
        unsafe {
            let callbacks = keys.callbacks.unwrap_unchecked();
            (callbacks.hash)(callbacks.context, key.cast()) ^ keys.seed
        }
    }

    #[inline]
    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: as in `hash`.
        unsafe {
            let callbacks = keys.callbacks.unwrap_unchecked();
            (callbacks.equal)(callbacks.context, key.cast(), stored.cast())
        }
    }
}
