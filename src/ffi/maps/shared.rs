//! The calls that the three maps share.
//!
//! cbindgen does not expand macros, so build.rs does it for this one: it takes the body, and reads
//! `$get` as `ziron_flat_get` and so on. The header's test holds the result to the compiled code.

/// Exports the shared calls of a map, under the names given in this order. It brings its own
/// imports, so it wants a module to itself.
macro_rules! shared_calls {
    (
        $Map:ident in $Store:ident:
        $create:ident $destroy:ident $clone:ident $set_destructors:ident $get:ident
        $get_batch:ident $put:ident $get_or_put:ident $remove:ident $remove_found:ident
        $reserve:ident $shrink:ident $clear:ident $next:ident $count:ident $stats:ident
        $get_u32:ident $put_u32:ident $get_or_put_u32:ident $remove_u32:ident $get_u64:ident
        $put_u64:ident $get_or_put_u64:ident $remove_u64:ident $get_string:ident $put_string:ident
        $get_or_put_string:ident $remove_string:ident
    ) => {
        use core::ffi::{c_char, c_void};
        use core::ptr::{NonNull, null_mut};

        use crate::alloc::ForeignAllocator;
        use crate::ffi::args::output;
        use crate::ffi::maps::args::{Handle, give_entry, input, with_map};
        use crate::ffi::maps::bytes::{Map, Text, $Store};
        use crate::ffi::maps::keyed::{self, Found};
        use crate::ffi::maps::{Cursor, Destructor, Entry, MapOptions, MapStats, options};
        use crate::ffi::status::Status;

        impl Handle for $Map {
            type Store = $Store;
        }

        impl $Map {
            /// Panics if the map contradicts itself. For tests.
            pub unsafe fn check_invariants(map: *const Self) -> Status {
                // SAFETY: the caller's promise.
                unsafe { with_map(map, |map| map.check_invariants()) }
            }
        }

        /// Creates an empty map, which the caller must destroy. `options` need not outlive the call.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $create(
            options: *const MapOptions,
            map: *mut *mut $Map,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { options::create(options, map) }.into()
        }

        /// Frees the map and the strings that it owns, and runs its destructors. A null map is fine.
        /// Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $destroy(map: *mut $Map) -> Status {
            // SAFETY: the caller's promise.
            let destroy = |map| unsafe { Map::<$Store>::destroy(map) }.into();
            NonNull::new(map.cast()).map_or(Status::Ok, destroy)
        }

        /// Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
        /// from the map's if that is null. Strings that the map owns are copied too. A map with
        /// destructors gives `ZIRON_STATUS_INVALID_ARGUMENT`, since both maps would destroy the same
        /// things. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $clone(
            map: *const $Map,
            allocator: *const ForeignAllocator,
            copy: *mut *mut $Map,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe {
                with_map(map, |map| {
                    output(copy)?.write(map.try_clone(allocator)?.as_ptr().cast());
                    Ok(())
                })
            }
        }

        /// Makes the map the owner of what its keys and values refer to. Either destructor may be null.
        /// `ziron_destructor` says when they run. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $set_destructors(
            map: *mut $Map,
            destroy_key: Destructor,
            destroy_value: Destructor,
            context: *mut c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe {
                with_map(map, |map| {
                    map.set_destructors(destroy_key, destroy_value, context)
                })
            }
        }

        /// Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get(
            map: *const $Map,
            key: *const c_void,
            entry: *mut Entry,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::get_entry(map, key, entry) }
        }

        /// Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
        /// The entry of a missing key is two nulls, and does not affect the status. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_batch(
            map: *const $Map,
            keys: *const c_void,
            count: usize,
            entries: *mut Entry,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe {
                with_map(map, |map| {
                    let key_size = map.layout().key.size();
                    if count > isize::MAX as usize / key_size.max(size_of::<Entry>()) {
                        return Err(Status::Overflow);
                    }
                    input(entries.cast(), count)?;
                    map.get_batch(input(keys, count * key_size)?, count, entries)
                })
            }
        }

        /// Copies in a key and its value. If the key is present, only the value is replaced, and nothing
        /// is allocated or moved. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $put(
            map: *mut $Map,
            key: *const c_void,
            value: *const c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::put(map, key, value) }
        }

        /// Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
        /// optional. If the key is present, nothing is allocated or moved. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_or_put(
            map: *mut $Map,
            key: *const c_void,
            entry: *mut Entry,
            inserted: *mut bool,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::get_or_put_entry(map, key, entry, inserted) }
        }

        /// Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
        /// `old_key` and `old_value`, which are optional. A string that the map copied is freed, so
        /// `old_key` must be null. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $remove(
            map: *mut $Map,
            key: *const c_void,
            old_key: *mut c_void,
            old_value: *mut c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::remove(map, key, old_key, old_value) }
        }

        /// Removes an entry that was found, with no search for its key. `found` is the address of its
        /// value or, in a set, of its key, and must still hold. Null gives `ZIRON_STATUS_NOT_FOUND`.
        /// Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $remove_found(map: *mut $Map, found: *const c_void) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::remove(map, Found(found), null_mut(), null_mut()) }
        }

        /// Makes room for `capacity` entries in all. The map's type says what that promises. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $reserve(map: *mut $Map, capacity: usize) -> Status {
            // SAFETY: the caller's promise.
            unsafe { with_map(map, |map| map.reserve(capacity)) }
        }

        /// Frees the room that the entries do not need. It allocates their new place first, so it can
        /// fail. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $shrink(map: *mut $Map) -> Status {
            // SAFETY: the caller's promise.
            unsafe { with_map(map, |map| map.shrink()) }
        }

        /// Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $clear(map: *mut $Map) -> Status {
            // SAFETY: the caller's promise.
            unsafe { with_map(map, |map| map.clear()) }
        }

        /// Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. The
        /// map's type says what may change between steps. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $next(
            map: *const $Map,
            cursor: *mut Cursor,
            entry: *mut Entry,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe {
                with_map(map, |map| {
                    give_entry(entry, map.next(&mut output(cursor)?.as_mut().state)?)
                })
            }
        }

        /// Gives the number of entries. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $count(map: *const $Map, count: *mut usize) -> Status {
            // SAFETY: the caller's promise.
            unsafe {
                with_map(map, |map| {
                    output(count)?.write(map.len()?);
                    Ok(())
                })
            }
        }

        /// Gives the count, the capacity and the memory held. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $stats(map: *const $Map, stats: *mut MapStats) -> Status {
            // SAFETY: the caller's promise.
            unsafe {
                with_map(map, |map| {
                    output(stats)?.write(map.stats()?);
                    Ok(())
                })
            }
        }

        /// Looks up a key by value in a map of `ZIRON_KEY_U32`. Null if it is absent. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_u32(map: *const $Map, key: u32) -> *mut c_void {
            // SAFETY: the caller's promise.
            unsafe { keyed::get(map, key) }
        }

        /// As `put`, with the key by value. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $put_u32(
            map: *mut $Map,
            key: u32,
            value: *const c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::put(map, key, value) }
        }

        /// As `get_or_put`, with the key by value. Null if there is no memory. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_or_put_u32(
            map: *mut $Map,
            key: u32,
            inserted: *mut bool,
        ) -> *mut c_void {
            // SAFETY: the caller's promise.
            unsafe { keyed::get_or_put(map, key, inserted) }
        }

        /// As `remove`, with the key by value. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $remove_u32(
            map: *mut $Map,
            key: u32,
            old_value: *mut c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::remove(map, key, null_mut(), old_value) }
        }

        /// Looks up a key by value in a map of `ZIRON_KEY_U64`. Null if it is absent. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_u64(map: *const $Map, key: u64) -> *mut c_void {
            // SAFETY: the caller's promise.
            unsafe { keyed::get(map, key) }
        }

        /// As `put`, with the key by value. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $put_u64(
            map: *mut $Map,
            key: u64,
            value: *const c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::put(map, key, value) }
        }

        /// As `get_or_put`, with the key by value. Null if there is no memory. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_or_put_u64(
            map: *mut $Map,
            key: u64,
            inserted: *mut bool,
        ) -> *mut c_void {
            // SAFETY: the caller's promise.
            unsafe { keyed::get_or_put(map, key, inserted) }
        }

        /// As `remove`, with the key by value. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $remove_u64(
            map: *mut $Map,
            key: u64,
            old_value: *mut c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::remove(map, key, null_mut(), old_value) }
        }

        /// Looks up a key by value in a map of strings. Null if it is absent. Reads.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_string(
            map: *const $Map,
            bytes: *const c_char,
            size: usize,
        ) -> *mut c_void {
            // SAFETY: the caller's promise.
            unsafe { keyed::get(map, Text::new(bytes, size)) }
        }

        /// As `put`, with the key by value. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $put_string(
            map: *mut $Map,
            bytes: *const c_char,
            size: usize,
            value: *const c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::put(map, Text::new(bytes, size), value) }
        }

        /// As `get_or_put`, with the key by value. Null if there is no memory. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $get_or_put_string(
            map: *mut $Map,
            bytes: *const c_char,
            size: usize,
            inserted: *mut bool,
        ) -> *mut c_void {
            // SAFETY: the caller's promise.
            unsafe { keyed::get_or_put(map, Text::new(bytes, size), inserted) }
        }

        /// As `remove`, with the key by value. Writes.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $remove_string(
            map: *mut $Map,
            bytes: *const c_char,
            size: usize,
            old_value: *mut c_void,
        ) -> Status {
            // SAFETY: the caller's promise.
            unsafe { keyed::remove(map, Text::new(bytes, size), null_mut(), old_value) }
        }
    };
}

pub(super) use shared_calls;
