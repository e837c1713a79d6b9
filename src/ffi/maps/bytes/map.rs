//! The handle of a map, and the calls that concern it as a whole.

use core::alloc::Layout;
use core::cell::UnsafeCell;
use core::ptr::NonNull;

use super::guard::{self, DESKS, Desk, Guard, Mark};
use super::keys::{Keys, Kind, Route, with_kind};
use super::owned::Owned;
use super::store::HashOf;
use super::text::{Copies, Pack};
use super::{Entry, EntryLayout, Store, allocate, free};
use crate::alloc::ForeignAllocator;
use crate::ffi::args::Result;
use crate::ffi::heap::chosen;
use crate::ffi::maps::MapStats;
use crate::ffi::status::Status;

/// It heads a block that also holds a spare entry and, if the keys need them, the readers' desks or
/// the pack of strings.
///
/// Callbacks may come back with the same handle, so every call takes `&self`, and the guard
/// decides who may reach the contents. The `unsafe` calls ask that pointers to keys and values be
/// valid for the map's sizes, and that no other thread write meanwhile.
#[repr(C)]
pub(crate) struct Map<S> {
    pub(super) guard: Guard,
    pub(super) contents: UnsafeCell<Contents<S>>,
    pub(super) keys: Keys,
    pub(super) allocator: ForeignAllocator,
    desks: NonNull<[Desk]>,
    /// Holds an entry while others move. Only a writer uses it.
    pub(super) spare: Entry,
    block: Layout,
}

#[repr(C)]
pub(super) struct Contents<S> {
    pub(super) store: S,
    pub(super) owned: Owned,
}

/// Shared access to a map, during which callbacks cannot change it.
pub(super) struct Reader<'a, S> {
    pub(super) store: &'a S,
    _signed: Option<Mark<'a>>,
}

/// Sole access to a map.
pub(super) struct Writer<'a, S> {
    pub(super) map: &'a Map<S>,
    pub(super) store: &'a mut S,
    pub(super) owned: &'a mut Owned,
    _writing: Mark<'a>,
}

impl<S: Store> Map<S> {
    /// # Safety
    ///
    /// The keys have the layout of their kind, and the allocator and callbacks outlive the map.
    #[inline(always)]
    pub(crate) unsafe fn create(
        keys: Keys,
        store: S,
        allocator: ForeignAllocator,
    ) -> Result<NonNull<Self>> {
        let (desk_count, extra) = match keys.route {
            Route::Custom => (DESKS, Layout::new::<[Desk; DESKS]>()),
            _ if keys.packs_text => (0, Layout::new::<Pack>()),
            _ => (0, Layout::new::<()>()),
        };
        let extend = |block: Layout, part| block.extend(part).map_err(|_| Status::Overflow);
        let (block, extra_offset) = extend(Layout::new::<Self>(), extra)?;
        let (block, spare_offset) = extend(block, keys.layout.slot)?;
        let start = allocate(&allocator, block)?;
        // SAFETY: the block is new and has room for each part at its offset.
        unsafe {
            let first_desk = match desk_count {
                0 => NonNull::dangling(),
                _ => start.add(extra_offset).cast::<Desk>(),
            };
            (0..desk_count).for_each(|desk| first_desk.add(desk).write(Desk::default()));
            let pack = keys.packs_text.then(|| start.add(extra_offset).cast());
            pack.inspect(|pack| pack.write(Pack::EMPTY));
            start.cast().write(Self {
                guard: Guard::new(keys.route),
                contents: UnsafeCell::new(Contents {
                    store,
                    owned: Owned::new(Copies::new(pack)),
                }),
                spare: keys.layout.entry_in(start.add(spare_offset).as_ptr()),
                keys,
                allocator,
                desks: NonNull::slice_from_raw_parts(first_desk, desk_count),
                block,
            });
        }
        Ok(start.cast())
    }

    /// # Safety
    ///
    /// The map is alive, and is not used again if this succeeds.
    pub(crate) unsafe fn destroy(map: NonNull<Self>) -> Result {
        // SAFETY: the caller's promise. No reference is live when the handle is freed.
        unsafe {
            let (allocator, block) = (map.as_ref().allocator, map.as_ref().block);
            let mut writer = map.as_ref().write(map.as_ref().keys.route)?;
            writer.release_all();
            writer.store.free(writer.map.keys.layout, &allocator);
            // The mark stays, so the allocator cannot come back in while it frees the handle.
            core::mem::forget(writer);
            free(&allocator, map.cast(), block);
        }
        Ok(())
    }

    /// A copy in memory from `allocator`, or if that is null from the map's own.
    pub(crate) unsafe fn try_clone(
        &self,
        allocator: *const ForeignAllocator,
    ) -> Result<NonNull<Self>> {
        // SAFETY: the caller's promise, and the signature keeps callbacks from writing. Nobody
        // else knows of the copy.
        unsafe {
            let allocator = chosen(allocator, || self.allocator)?;
            let Contents { store, owned } = self.view()?;
            if owned.has_destructors {
                return Err(Status::InvalidArgument);
            }
            let _signed = self.guard.sign_copy();
            let copy = Self::create(self.keys.clone(), S::new(None), allocator)?;
            let filled = copy.as_ref().write(self.keys.route).and_then(|mut writer| {
                *writer.store = store.try_clone(self.keys.layout, &allocator)?;
                writer.copy_all_text()
            });
            if let Err(error) = filled {
                Self::destroy(copy)?;
                return Err(error);
            }
            Ok(copy)
        }
    }

    pub(crate) fn route(&self) -> Route {
        self.keys.route
    }

    pub(crate) fn layout(&self) -> EntryLayout {
        self.keys.layout
    }

    /// The same, with the constants of kind `K`.
    #[inline(always)]
    pub(crate) fn layout_for<K: Kind>(&self) -> EntryLayout {
        K::layout(&self.keys)
    }

    pub(crate) unsafe fn len(&self) -> Result<usize> {
        // SAFETY: the caller's promise.
        Ok(unsafe { self.view() }?.store.len())
    }

    pub(crate) unsafe fn stats(&self) -> Result<MapStats> {
        // SAFETY: the caller's promise.
        let Contents { store, owned } = unsafe { self.view() }?;
        Ok(MapStats {
            count: store.len(),
            capacity: store.capacity(),
            bytes: self.block.size()
                + store.allocation_size(self.keys.layout)
                + owned.copies.bytes(),
        })
    }

    /// Panics if the map contradicts itself, or a search would miss one of its entries.
    pub(crate) unsafe fn check_invariants(&self) -> Result {
        // SAFETY: the caller's promise.
        let (reader, hash_of) = unsafe { (self.read(self.keys.route)?, self.hash_of_any()) };
        let (store, layout) = (reader.store, self.keys.layout);
        store.check_invariants(layout);
        store.for_each(layout, |Entry { key, .. }| {
            let hit = store.find(layout, hash_of(key), |other| other == key);
            assert!(hit.is_some());
        });
        Ok(())
    }

    /// `route` is the map's or that of its kind, as a constant lets the checks of desks fold away.
    #[inline(always)]
    fn desks(&self, route: Route) -> &[Desk] {
        match route {
            // SAFETY: the desks lie in the handle's block.
            Route::Custom => unsafe { self.desks.as_ref() },
            _ => &[],
        }
    }

    /// The contents, for a read that runs none of the caller's code.
    #[inline(always)]
    pub(super) unsafe fn view(&self) -> Result<&Contents<S>> {
        self.guard.check_read()?;
        // SAFETY: this thread is not writing, and the caller answers for the others.
        Ok(unsafe { &*self.contents.get() })
    }

    #[inline(always)]
    pub(super) unsafe fn read(&self, route: Route) -> Result<Reader<'_, S>> {
        Ok(Reader {
            // SAFETY: the caller's promise.
            store: &unsafe { self.view() }?.store,
            _signed: guard::sign_lookup(self.desks(route)),
        })
    }

    #[inline(always)]
    pub(super) unsafe fn write(&self, route: Route) -> Result<Writer<'_, S>> {
        let writing = self.guard.begin_write(self.desks(route))?;
        // SAFETY: this thread is not using the contents, and the caller answers for the others.
        let Contents { store, owned } = unsafe { &mut *self.contents.get() };
        Ok(Writer {
            map: self,
            store,
            owned,
            _writing: writing,
        })
    }

    /// The result may be given only checked keys of this map.
    #[inline(always)]
    pub(super) unsafe fn hash_of<K: Kind>(&self) -> impl HashOf {
        #[inline(always)]
        move |key| {
            // SAFETY: the caller's promise.
            unsafe { K::hash::<S>(&self.keys, key) }
        }
    }

    /// The same, for calls that are not worth a copy for each kind.
    pub(super) unsafe fn hash_of_any(&self) -> impl HashOf {
        #[inline(never)]
        move |key| {
            // SAFETY: the caller's promise.
            with_kind!(self.keys.route, K => unsafe { K::hash::<S>(&self.keys, key) })
        }
    }
}

impl<'a, S> Writer<'a, S> {
    /// The allocator, which may be the caller's code.
    #[inline]
    pub(super) fn allocator(&self) -> &'a ForeignAllocator {
        self.map.guard.sign_write();
        &self.map.allocator
    }
}
