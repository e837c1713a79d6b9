//! The plain structs that the maps take and give.

use core::ffi::{c_char, c_void};

use crate::dynamic;

/// The key of a map of strings. The bytes may have any value, zero too, and need no terminator.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct StringKey {
    /// May be null if `size` is zero.
    pub bytes: *const c_char,
    /// The number of bytes.
    pub size: usize,
}

// The maps read a key in place.
const _: () = assert!(size_of::<StringKey>() == size_of::<dynamic::Text>());

/// Where an entry lies in its map. Both addresses are aligned, and neither is null even if its
/// size is zero. Each map's type says how long they last.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Entry {
    /// The stored key. A custom key or a borrowed string may be overwritten with an equal one.
    pub key: *const c_void,
    /// The value, which the caller may change.
    pub value: *mut c_void,
}

impl Entry {
    pub(super) const ABSENT: Self = Self {
        key: core::ptr::null(),
        value: core::ptr::null_mut(),
    };

    #[inline]
    pub(super) fn of(entry: dynamic::Entry) -> Self {
        Self {
            key: entry.key.cast(),
            value: entry.value.cast(),
        }
    }
}

/// Frees what a key or a value refers to. It is given the address of that key or value, which after
/// `get_or_put` may be all zeros, and it may not use the map.
///
/// It runs for each entry that is removed, cleared or destroyed, except on a part that is copied to
/// `old_key` or `old_value`, which becomes the caller's. When `put` meets a key that is present, it
/// destroys the old value and the key that it was given, but neither if the map goes on holding the
/// same bytes, padding included. When `get_or_put` meets one, or any call fails, the arguments stay
/// the caller's.
///
/// A map that copies its strings frees them too, and refuses a destructor for keys.
pub type Destructor = Option<unsafe extern "C" fn(context: *mut c_void, item: *mut c_void)>;

/// A place in an iteration over a map. Set it to all zeros to start. It owns nothing, so it may be
/// copied or abandoned.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Cursor {
    /// Private.
    pub state: [u64; 2],
}

/// The size of a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct MapStats {
    /// The number of entries.
    pub count: usize,
    /// The number of entries that there is room for.
    pub capacity: usize,
    /// All that the map holds of its allocator: the handle, the entries and its own strings.
    pub bytes: usize,
}
