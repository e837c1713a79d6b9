//! Creating, cloning and destroying a map.

use core::alloc::Layout;
use core::cell::UnsafeCell;
use core::ptr::NonNull;

use super::copies::Copies;
use super::destructors::Destructors;
use super::error::{Error, Result, allocate};
use super::guard::Guard;
use super::hash::seed_from;
use super::keys::{Callbacks, KeyType, Keys, Route, Strings};
use super::layout::EntryLayout;
use super::map::{Contents, Map, SmallSpare};
use super::store::Store;
use crate::alloc::ForeignAllocator;
use crate::alloc::allocator::free_any;
use crate::engine::secret::random_seed;

impl<S: Store> Map<S> {
    /// An empty map. A seed asks that it do the same in every run.
    ///
    /// # Safety
    ///
    /// `key` is the layout of such a key, and the allocator and callbacks outlive the map.
    #[inline(always)]
    pub(crate) unsafe fn create(
        key_type: KeyType,
        key: Layout,
        value: Layout,
        seed: Option<u64>,
        allocator: ForeignAllocator,
    ) -> Result<NonNull<Self>> {
        let layout = EntryLayout::new(key, value).ok_or(Error::Overflow)?;
        let keys = Keys::new(key_type, layout, seed.map_or_else(random_seed, seed_from));
        let callbacks = match key_type {
            KeyType::Custom(callbacks) => Some(callbacks),
            _ => None,
        };
        Self::allocate(keys, callbacks, S::new(seed), allocator)
    }

    /// The handle's block, and the offset at which its extra part ends and any spare entry begins.
    #[inline(always)]
    fn block(keys: &Keys) -> Result<(Layout, usize)> {
        let extra = match (keys.route, keys.strings) {
            (Route::Custom, _) => size_of::<Callbacks>(),
            (_, Strings::Borrowed) => 0,
            _ => size_of::<Copies>(),
        };
        let spare = match SmallSpare::holds(keys.layout()) {
            true => Layout::new::<()>(),
            false => keys.layout().slot,
        };
        let head = Layout::from_size_align(size_of::<Self>() + extra, align_of::<Self>());
        (head.and_then(|head| head.extend(spare))).map_err(|_| Error::Overflow)
    }

    /// Custom keys, and only they, have `callbacks`.
    #[inline(always)]
    fn allocate(
        mut keys: Keys,
        callbacks: Option<Callbacks>,
        store: S,
        allocator: ForeignAllocator,
    ) -> Result<NonNull<Self>> {
        let (block, spare_offset) = Self::block(&keys)?;
        let start = allocate(&allocator, block)?;
        // SAFETY: the block is new. It has room for the map, and for the extra part before the spare
        // entry, whose offset is a multiple of a pointer's alignment.
        unsafe {
            keys.extra_end = start.add(spare_offset);
            if let Some(callbacks) = callbacks {
                keys.extra::<Callbacks>().write(callbacks);
            } else if keys.strings != Strings::Borrowed {
                (keys.extra::<Copies>()).write(Copies::new(keys.strings == Strings::Packed));
            }
            start.cast().write(Self {
                guard: Guard::new(keys.route as u8),
                keys,
                contents: UnsafeCell::new(Contents {
                    store,
                    destructors: Destructors::NONE,
                }),
                allocator,
            });
        }
        Ok(start.cast())
    }

    /// # Safety
    ///
    /// The map is alive, and is not used again if this succeeds.
    pub(crate) unsafe fn destroy(handle: NonNull<Self>) -> Result {
        // SAFETY: the map is alive, and no reference to it is used once its block is freed.
        unsafe {
            let map = handle.as_ref();
            let (allocator, (block, _)) = (map.allocator, Self::block(&map.keys)?);
            let mut writer = map.write()?;
            writer.release_all();
            writer.store.free(map.layout(), &allocator);
            // The write never ends, so the allocator cannot come back in while it frees the handle.
            core::mem::forget(writer);
            free_any(&allocator, handle.cast(), block);
        }
        Ok(())
    }

    /// A copy in memory from `allocator`, which must outlive it.
    pub(crate) unsafe fn try_clone(&self, allocator: ForeignAllocator) -> Result<NonNull<Self>> {
        // SAFETY: the signature keeps the allocator from writing to this map, and nobody else knows
        // of the copy, which has the same keys and layout.
        unsafe {
            let Contents { store, destructors } = self.view()?;
            if destructors.any() {
                return Err(Error::HasDestructors);
            }
            let _signed = self.guard.sign_read();
            let callbacks = (self.route() == Route::Custom).then(|| *self.keys.extra());
            let copy = Self::allocate(self.keys, callbacks, S::new(None), allocator)?;
            let filled = copy.as_ref().write().and_then(|writer| {
                *writer.store = store.try_clone(self.layout(), &allocator)?;
                match writer.map.copies() {
                    Some(copies) => (*copies).add_all(writer.store, self.layout(), &allocator),
                    None => Ok(()),
                }
            });
            if let Err(error) = filled {
                Self::destroy(copy)?;
                return Err(error);
            }
            Ok(copy)
        }
    }

    /// A map that [owns its strings](Self::owns_strings) must get no destructor for keys.
    pub(crate) unsafe fn set_destructors(&self, destructors: Destructors) -> Result {
        // SAFETY: no other thread uses the map.
        *unsafe { self.write() }?.destructors = destructors;
        Ok(())
    }

    /// All that the map holds of its allocator.
    pub(crate) unsafe fn allocation_size(&self) -> Result<usize> {
        // SAFETY: no other thread writes, and the view shows that this one does not.
        unsafe {
            let entries = self.view()?.store.allocation_size(self.layout());
            let strings = self.copies().map_or(0, |copies| (*copies).bytes());
            Ok(Self::block(&self.keys)?.0.size() + entries + strings)
        }
    }
}
