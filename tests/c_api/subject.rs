//! A C map of plain Rust values, behind safe calls.

use std::marker::PhantomData;
use std::ptr::{from_ref, null, null_mut};

use ziron::alloc::ForeignAllocator;
use ziron::ffi::maps::{Cursor, Key, MapOptions, MapStats};
use ziron::ffi::status::Status;

use crate::model::calls::{Family, Handle, NO_ENTRY, NO_OPTIONS};
use crate::model::host::Host;

pub const FAMILIES: [Family; 3] = [Family::Flat, Family::Ordered, Family::Incremental];

/// Keys of type `K` with `u64` values. It is destroyed when dropped.
pub struct Subject<'a, K = u64> {
    pub family: Family,
    pub map: Handle,
    borrows: PhantomData<(&'a Host, K)>,
}

// SAFETY: the tests share a map only in ways that the C library allows or must refuse.
unsafe impl<K> Sync for Subject<'_, K> {}

impl<'a, K: Copy> Subject<'a, K> {
    /// Custom keys are their own hash, under the host's mask.
    pub fn new(family: Family, kind: Key, host: &'a Host) -> Self {
        host.key_size.set(size_of::<K>());
        host.hash_mask.set(u64::MAX);
        // SAFETY: the host outlives the map.
        unsafe {
            Self::with(
                family,
                MapOptions {
                    key_kind: kind as u32,
                    allocator: &ForeignAllocator::from_ref(host),
                    hash: (kind == Key::Custom).then_some(Host::hash),
                    equal: (kind == Key::Custom).then_some(Host::equal),
                    context: from_ref(host).cast_mut().cast(),
                    seed: 1,
                    ..NO_OPTIONS
                },
            )
        }
    }

    /// # Safety
    ///
    /// The options suit `K`, and what they point to outlives the map.
    pub unsafe fn with(family: Family, mut options: MapOptions) -> Self {
        (options.key_size, options.value_size) = (size_of::<K>(), size_of::<u64>());
        let mut map = null_mut();
        // SAFETY: the options are valid, and have the sizes of `K` and `u64`.
        assert_eq!(unsafe { family.create(&options, &mut map) }, Status::Ok);
        Self {
            family,
            map,
            borrows: PhantomData,
        }
    }

    pub fn try_put(&self, key: K, value: u64) -> Status {
        // SAFETY: the key and value have the map's sizes.
        unsafe {
            self.family
                .put(self.map, from_ref(&key).cast(), from_ref(&value).cast())
        }
    }

    pub fn put(&self, key: K, value: u64) {
        assert_eq!(self.try_put(key, value), Status::Ok);
    }

    pub fn find(&self, key: K) -> Result<*mut u64, Status> {
        let mut entry = NO_ENTRY;
        // SAFETY: the key has the map's size.
        match unsafe { self.family.get(self.map, from_ref(&key).cast(), &mut entry) } {
            Status::Ok => Ok(entry.value.cast()),
            status => Err(status),
        }
    }

    pub fn get(&self, key: K) -> Result<u64, Status> {
        // SAFETY: the entry was just found.
        self.find(key).map(|value| unsafe { *value })
    }

    /// The quickest removal that the map has.
    pub fn remove(&self, key: K) {
        let (key, none) = (from_ref(&key), null_mut());
        // SAFETY: the key has the map's size.
        let status = unsafe {
            match self.family {
                Family::Ordered => ziron::ffi::maps::ziron_ordered_swap_remove(
                    self.map.cast(),
                    key.cast(),
                    none,
                    none,
                ),
                family => family.remove(self.map, key.cast(), none.cast(), none.cast()),
            }
        };
        assert_eq!(status, Status::Ok);
    }

    pub fn reserve(&self, capacity: usize) -> Status {
        // SAFETY: the map is alive.
        unsafe { self.family.reserve(self.map, capacity) }
    }

    /// Runs one of the calls that take only the map.
    pub fn call(&self, call: unsafe fn(Family, Handle) -> Status) -> Status {
        // SAFETY: the map is alive.
        unsafe { call(self.family, self.map) }
    }

    pub fn try_clone(&self) -> Result<Self, Status> {
        let mut map = null_mut();
        // SAFETY: the map is alive.
        match unsafe { self.family.copy(self.map, null(), &mut map) } {
            Status::Ok => Ok(Self { map, ..*self }),
            status => Err(status),
        }
    }

    pub fn stats(&self) -> MapStats {
        let mut stats = MapStats::default();
        // SAFETY: the map is alive.
        let status = unsafe { self.family.stats(self.map, &mut stats) };
        assert_eq!(status, Status::Ok);
        stats
    }

    pub fn next(&self, cursor: &mut Cursor) -> Option<(K, u64)> {
        let mut entry = NO_ENTRY;
        // SAFETY: the entry is read only if it was written.
        unsafe {
            (self.family.next(self.map, cursor, &mut entry) == Status::Ok)
                .then(|| (*entry.key.cast(), *entry.value.cast()))
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (K, u64)> {
        let mut cursor = Cursor::default();
        std::iter::from_fn(move || self.next(&mut cursor))
    }

    pub fn values(&self) -> Vec<u64> {
        self.entries().map(|(_, value)| value).collect()
    }
}

impl<K> Drop for Subject<'_, K> {
    fn drop(&mut self) {
        // SAFETY: the map is not used again.
        assert_eq!(unsafe { self.family.destroy(self.map) }, Status::Ok);
    }
}
