//! What a map is created from, and the checks on it.

use core::alloc::Layout;
use core::ffi::c_void;

use super::args::Handle;
use crate::alloc::ForeignAllocator;
use crate::dynamic::{Callbacks, KeyType, Map, Strings, Text};
use crate::ffi::args::{self, Result, output};
use crate::ffi::heap::{chosen, default_allocator};
use crate::ffi::status::Status;

/// What the keys of a map are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
#[non_exhaustive]
pub enum Key {
    /// A `uint32_t` or an `int32_t`.
    U32 = 1,
    /// A `uint64_t` or an `int64_t`.
    U64 = 2,
    /// `key_size` bytes, all of which count. A struct with padding needs `ZIRON_KEY_CUSTOM`.
    Bytes = 3,
    /// A `ziron_string_key`. The map copies the bytes of a new key, adds a zero byte that `size` does
    /// not count, and frees the copy with its entry. The copy never moves.
    String = 4,
    /// A `ziron_string_key` whose bytes the caller keeps alive and unchanged while it is in the map.
    BorrowedString = 5,
    /// `key_size` bytes that the options' `hash` and `equal` understand. The map copies just those
    /// bytes: whatever they point to stays the caller's.
    Custom = 6,
    /// As `ZIRON_KEY_STRING`, but quicker and smaller: copies of under 128 bytes share blocks. A
    /// removal leaves room for a later string, and `shrink` gives that room back by moving the copies.
    PackedString = 8,
}

/// Describes a new map. Start from all zeros, then set `struct_size`, `key_kind` and what else you
/// need.
///
/// These rules hold for every call on every map.
///
/// Ownership: a map copies keys and values as plain bytes, and keeps no pointer that a call is
/// given. The exceptions are borrowed strings, `context`, and the allocator's vtable and context,
/// which must outlive their use by the map and its clones. A key or value passed in may lie in the
/// map itself; an output may not.
///
/// Keys: a call takes a key by its address, unless its name ends in `_u32`, `_u64` or `_string`.
/// Those take it by value, and are `ZIRON_STATUS_INVALID_ARGUMENT` on a map of other keys. Their
/// lookups return the address of the value or, in a set, of the key; after any error, null.
///
/// Null: outputs called optional may be null, and so may a key, a value or an array of size zero.
/// A null map is `ZIRON_STATUS_NULL_HANDLE` and any other null `ZIRON_STATUS_NULL_ARGUMENT`.
///
/// Threads: a call that takes a `const` map reads it, and any number of threads may read at once.
/// The other calls write, and need the map to themselves. A write that overlaps another use is a
/// bug, which the map tries to report as `ZIRON_STATUS_CONCURRENT_WRITE`; that is not a lock.
///
/// Callbacks, the allocator's included, must return: no `longjmp` and no exception. During a read
/// they may read the map that called them, and during a write they may not use it at all. Such a
/// call gives `ZIRON_STATUS_REENTERED`, for certain unless threads have read the map at once.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MapOptions {
    /// `sizeof(ziron_map_options)`.
    pub struct_size: usize,
    /// A `ziron_key`.
    pub key_kind: u32,
    /// The size of a key. Leave it zero for integers and strings.
    pub key_size: usize,
    /// A power of two that divides `key_size`. Zero picks the greatest such up to 16, which suits
    /// every type that `malloc` does.
    pub key_alignment: usize,
    /// The size of a value. Zero makes a set.
    pub value_size: usize,
    /// As `key_alignment`, for values.
    pub value_alignment: usize,
    /// The number of entries to reserve room for.
    pub capacity: usize,
    /// Zero gives the map a secret random seed. Any other value makes every run the same.
    pub seed: u64,
    /// The source of every byte of the map, or null for the library's own, which under a memory
    /// checker is `malloc`. The struct is copied.
    pub allocator: *const ForeignAllocator,
    /// For custom keys only. Equal keys must have equal hashes. The map mixes the result with its
    /// seed, so the identity will do.
    pub hash: Option<unsafe extern "C" fn(context: *mut c_void, key: *const c_void) -> u64>,
    /// For custom keys only. Whether the key given to a call equals a stored one.
    pub equal: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            key: *const c_void,
            stored: *const c_void,
        ) -> bool,
    >,
    /// Passed to `hash` and `equal`.
    pub context: *mut c_void,
}

impl MapOptions {
    /// Reads no more than the size until that is known to be right.
    unsafe fn at<'a>(options: *const Self) -> Result<&'a Self> {
        match options.cast::<usize>().as_ref() {
            None => Err(Status::NullArgument),
            Some(&size) if size == size_of::<Self>() => Ok(&*options),
            Some(_) => Err(Status::UnknownOptionsSize),
        }
    }

    #[inline(always)]
    fn key_type(&self) -> Result<KeyType> {
        let is = |key: Key| self.key_kind == key as u32;
        match (self.hash, self.equal, self.context) {
            (Some(hash), Some(equal), context) if is(Key::Custom) => {
                Ok(KeyType::Custom(Callbacks {
                    hash,
                    equal,
                    context,
                }))
            }
            _ if is(Key::Custom) => Err(Status::NullArgument),
            (Some(_), ..) | (_, Some(_), _) => Err(Status::InvalidArgument),
            _ if is(Key::U32) => Ok(KeyType::U32),
            _ if is(Key::U64) => Ok(KeyType::U64),
            _ if is(Key::Bytes) => Ok(KeyType::Bytes),
            _ if is(Key::String) => Ok(KeyType::String(Strings::Copied)),
            _ if is(Key::BorrowedString) => Ok(KeyType::String(Strings::Borrowed)),
            _ if is(Key::PackedString) => Ok(KeyType::String(Strings::Packed)),
            _ => Err(Status::InvalidArgument),
        }
    }

    #[inline(always)]
    fn key_layout(&self, key_type: KeyType) -> Result<Layout> {
        let settled = match key_type {
            KeyType::U32 => Layout::new::<u32>(),
            KeyType::U64 => Layout::new::<u64>(),
            KeyType::String(_) => Layout::new::<Text>(),
            KeyType::Bytes | KeyType::Custom(_) => {
                return element(self.key_size, self.key_alignment);
            }
        };
        if self.key_size != 0 && self.key_size != settled.size() {
            return Err(Status::InvalidArgument);
        }
        element(settled.size(), self.key_alignment)?;
        element(settled.size(), self.key_alignment.max(settled.align()))
    }
}

pub(super) unsafe fn create<H: Handle>(options: *const MapOptions, handle: *mut *mut H) -> Result {
    let (handle, options) = (output(handle)?, MapOptions::at(options)?);
    let key_type = options.key_type()?;
    let key = options.key_layout(key_type)?;
    let value = element(options.value_size, options.value_alignment)?;
    let seed = Some(options.seed).filter(|&seed| seed != 0);
    let allocator = chosen(options.allocator, default_allocator)?;
    let map = Map::<H::Store>::create(key_type, key, value, seed, allocator)?;
    if options.capacity != 0
        && let Err(error) = map.as_ref().reserve(options.capacity)
    {
        Map::destroy(map)?;
        return Err(error.into());
    }
    handle.write(map.as_ptr().cast());
    Ok(())
}

#[inline(always)]
fn element(size: usize, alignment: usize) -> Result<Layout> {
    match (size, alignment) {
        (0, 0) => Ok(Layout::new::<()>()),
        (_, 0) => args::element(size, 1 << size.trailing_zeros().min(4)),
        _ => args::element(size, alignment),
    }
}
