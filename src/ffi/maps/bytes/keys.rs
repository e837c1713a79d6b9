//! The kinds of key: how each is hashed and compared.

use core::ffi::{c_char, c_void};
use core::marker::PhantomData;

use super::hash::{ByteHash, MEDIUM, SHORT, same_bytes};
use super::{EntryLayout, Store};
use crate::engine::Hash;
use crate::ffi::args::Result;
use crate::ffi::maps::Key;
use crate::ffi::status::Status;

/// A string key as it is stored.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Text {
    pub(super) bytes: *const u8,
    pub(super) size: usize,
}

impl Text {
    #[inline(always)]
    pub(crate) fn new(bytes: *const c_char, size: usize) -> Self {
        let bytes = bytes.cast();
        Self { bytes, size }
    }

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

/// Which [`Kind`] serves a map.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Route {
    Pair64,
    Pair32,
    U64,
    U32,
    Bytes,
    Text,
    Custom,
}

impl Route {
    /// The set of all routes.
    pub(crate) const ANY: u8 = !0;

    /// The set of this route alone.
    #[inline(always)]
    pub(crate) const fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// Evaluates `$body` with `$kind` naming a [`Kind`] for `$route`. To save code, pairs get the kind
/// that suits any value.
macro_rules! with_kind {
    ($route:expr, $kind:ident => $body:expr) => {
        $crate::ffi::maps::bytes::keys::with_kind!($route, $kind => $body;
            Pair64 | U64 => U64Keys, Pair32 | U32 => U32Keys,
            Bytes => ByteKeys, Text => TextKeys, Custom => CustomKeys)
    };
    ($route:expr, $kind:ident => $body:expr; $($($variant:ident)|+ => $type:ident),*) => {
        match $route {
            $($($crate::ffi::maps::bytes::keys::Route::$variant)|+ => {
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
    pub(super) owns_text: bool,
    pub(super) packs_text: bool,
    pub(super) layout: EntryLayout,
    hasher: Hasher,
}

/// The route tells which field is set. Integers need neither.
#[derive(Clone, Copy)]
union Hasher {
    integers: (),
    bytes: ByteHash,
    callbacks: Callbacks,
}

impl Keys {
    /// Custom keys, and only they, have `callbacks`.
    #[inline(always)]
    pub(crate) fn new(
        key: Key,
        callbacks: Option<Callbacks>,
        layout: EntryLayout,
        seed: u64,
    ) -> Self {
        let (route, layout) = match (key, layout.value.size()) {
            (Key::U64, 8) => (Route::Pair64, EntryLayout::pair::<u64>()),
            (Key::U32, 4) => (Route::Pair32, EntryLayout::pair::<u32>()),
            (Key::U64, _) => (Route::U64, layout),
            (Key::U32, _) => (Route::U32, layout),
            (Key::String | Key::PackedString | Key::BorrowedString, _) => (Route::Text, layout),
            (Key::Bytes, _) => (Route::Bytes, layout),
            (Key::Custom, _) => (Route::Custom, layout),
        };
        let hasher = match (key, callbacks) {
            (Key::U32 | Key::U64, _) => Hasher { integers: () },
            (_, Some(callbacks)) => Hasher { callbacks },
            _ => Hasher {
                bytes: ByteHash::new(seed),
            },
        };
        Self {
            seed,
            route,
            owns_text: matches!(key, Key::String | Key::PackedString),
            packs_text: key == Key::PackedString,
            layout,
            hasher,
        }
    }
}

/// Code for one kind of key. Every `key` points to a key of the map that `keys` describes, and
/// has passed [`check`](Self::check); it need not be aligned unless a callback reads it.
pub(crate) trait Kind {
    const ROUTE: Route;
    /// Sizes of slots that growth has code of its own for: of a set, and with the commonest value.
    const USUAL_SLOTS: Option<[usize; 2]> = None;

    /// The map's layout, with as much of it constant as the kind allows.
    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        keys.layout
    }

    #[inline(always)]
    unsafe fn check(_key: *const u8) -> Result {
        Ok(())
    }

    /// Whether this key would pass its check, and is hashed and compared with no call.
    #[inline(always)]
    unsafe fn is_simple(_key: *const u8) -> bool {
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
    const USUAL_SLOTS: Option<[usize; 2]> = Some([size_of::<T>(), 2 * size_of::<T>()]);

    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        match PAIR {
            true => EntryLayout::pair::<T>(),
            false => keys.layout.keyed_by::<T>(),
        }
    }

    #[inline(always)]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: the trait's contract.
        S::spread(unsafe { key.cast::<T>().read_unaligned() }.into() ^ keys.seed)
    }

    #[inline(always)]
    unsafe fn equal(_: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: the trait's contract.
        unsafe { key.cast::<T>().read_unaligned() == stored.cast::<T>().read() }
    }
}

/// Strings, of which those of up to `INLINE` bytes are simple.
pub(crate) struct Strings<const INLINE: usize>;

pub(crate) type TextKeys = Strings<SHORT>;
/// Serves the same maps, with more code and more registers.
pub(crate) type MediumTextKeys = Strings<MEDIUM>;

impl<const INLINE: usize> Kind for Strings<INLINE> {
    const ROUTE: Route = Route::Text;
    const USUAL_SLOTS: Option<[usize; 2]> = Some([size_of::<Text>(), size_of::<Text>() + 8]);

    #[inline(always)]
    fn layout(keys: &Keys) -> EntryLayout {
        keys.layout.keyed_by::<Text>()
    }

    #[inline]
    unsafe fn check(key: *const u8) -> Result {
        // SAFETY: the trait's contract.
        let text = unsafe { Text::at(key) };
        if text.size >= isize::MAX as usize {
            Err(Status::Overflow)
        } else if text.bytes.is_null() && text.size != 0 {
            Err(Status::NullArgument)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    unsafe fn is_simple(key: *const u8) -> bool {
        // SAFETY: the trait's contract.
        let text = unsafe { Text::at(key) };
        text.size <= INLINE && !text.bytes.is_null()
    }

    #[inline(always)]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: the trait's contract.
        Hash(unsafe { keys.hasher.bytes.hash::<INLINE>(Text::at(key).as_slice()) })
    }

    #[inline(always)]
    unsafe fn equal(_: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: the trait's contract.
        unsafe {
            let (key, stored) = (Text::at(key), Text::at(stored));
            key.size == stored.size && same_bytes::<INLINE>(key.bytes, stored.bytes, key.size)
        }
    }
}

pub(super) struct ByteKeys;

impl Kind for ByteKeys {
    const ROUTE: Route = Route::Bytes;

    #[inline]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: the trait's contract.
        unsafe {
            let bytes = core::slice::from_raw_parts(key, keys.layout.key.size());
            Hash(keys.hasher.bytes.hash::<SHORT>(bytes))
        }
    }

    #[inline]
    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: the trait's contract.
        unsafe { same_bytes::<SHORT>(key, stored, keys.layout.key.size()) }
    }
}

pub(super) struct CustomKeys;

impl Kind for CustomKeys {
    const ROUTE: Route = Route::Custom;

    #[inline]
    unsafe fn hash<S: Store>(keys: &Keys, key: *const u8) -> Hash {
        // SAFETY: the trait's contract, and maps on this route have callbacks.
        unsafe {
            let Callbacks { hash, context, .. } = keys.hasher.callbacks;
            S::spread(hash(context, key.cast()) ^ keys.seed)
        }
    }

    #[inline]
    unsafe fn equal(keys: &Keys, key: *const u8, stored: *const u8) -> bool {
        // SAFETY: as in `hash`.
        unsafe {
            let Callbacks { equal, context, .. } = keys.hasher.callbacks;
            equal(context, key.cast(), stored.cast())
        }
    }
}
