//! The handle of a map, and the access to it that the guard grants.

use core::cell::UnsafeCell;
use core::mem::MaybeUninit;

use super::copies::Copies;
use super::destructors::Destructors;
use super::error::Result;
use super::guard::{Guard, Signed, Writing};
use super::keys::{Keys, Kind, Route, Strings, with_kind};
use super::layout::{Entry, EntryLayout};
use super::store::{HashOf, Store};
use crate::alloc::ForeignAllocator;

/// It heads a block. Then come the callbacks of custom keys, or the [`Copies`] of strings that the map
/// owns, and last a spare entry, if one would not fit a [`SmallSpare`].
///
/// Callbacks may come back with the same handle, so every call takes `&self`, and the guard decides
/// who may reach the contents.
///
/// # Safety of the methods
///
/// Pointers to keys and values are valid for the map's sizes, and a string's bytes are readable. No
/// other thread uses the map during a write. A [`Kind`] suits the map's route.
#[repr(C)]
pub(crate) struct Map<S> {
    pub(super) guard: Guard,
    pub(super) keys: Keys,
    pub(super) contents: UnsafeCell<Contents<S>>,
    pub(super) allocator: ForeignAllocator,
}

// The debugger's printer reads the four sizes that begin `keys`, and the store.
#[cfg(target_pointer_width = "64")]
const _: () = {
    use core::mem::offset_of;
    assert!(offset_of!(Map<()>, keys) == 8 && offset_of!(Map<()>, contents) == 64);
};

#[repr(C)]
pub(super) struct Contents<S> {
    pub(super) store: S,
    pub(super) destructors: Destructors,
}

/// Room on the stack for a spare entry, which saves a small map the room in its handle.
#[repr(align(16))]
pub(super) struct SmallSpare(MaybeUninit<[u8; 32]>);

impl SmallSpare {
    pub(super) const UNINIT: Self = Self(MaybeUninit::uninit());

    pub(super) fn holds(layout: EntryLayout) -> bool {
        layout.slot.size() <= size_of::<Self>() && layout.slot.align() <= align_of::<Self>()
    }
}

/// Shared access to a map, during which callbacks cannot change it.
pub(super) struct Reader<'a, S> {
    pub(super) store: &'a S,
    _signed: Option<Signed<'a>>,
}

/// Sole access to a map, during which callbacks cannot use it.
pub(super) struct Writer<'a, S> {
    pub(super) map: &'a Map<S>,
    pub(super) store: &'a mut S,
    pub(super) destructors: &'a mut Destructors,
    _guards: (Signed<'a>, Writing<'a>),
}

impl<S: Store> Map<S> {
    #[inline(always)]
    pub(crate) fn route(&self) -> Route {
        self.keys.route
    }

    /// Whether keys are of kind `K` and nobody is writing.
    #[inline(always)]
    pub(crate) fn is_idle<K: Kind>(&self) -> bool {
        self.guard.is_in(K::ROUTE as u8)
    }

    /// Whether a map that [`is_idle`](Self::is_idle) can take this key on a fast path. Its string, if
    /// it is one, need not have been checked.
    #[inline(always)]
    pub(crate) unsafe fn suits_fast_path<K: Kind>(&self, key: *const u8) -> bool {
        // SAFETY: the kind is the map's, and `key` has its size.
        unsafe { K::suits_fast_path(&self.keys, key) }
    }

    #[inline(always)]
    pub(crate) fn owns_strings(&self) -> bool {
        self.keys.strings != Strings::Borrowed
    }

    #[inline(always)]
    pub(crate) fn layout(&self) -> EntryLayout {
        self.keys.layout()
    }

    /// The same, with the constants of kind `K`.
    #[inline(always)]
    pub(crate) fn layout_for<K: Kind>(&self) -> EntryLayout {
        K::layout(&self.keys)
    }

    pub(crate) fn allocator(&self) -> ForeignAllocator {
        self.allocator
    }

    /// Holds an entry while others move. Only a writer uses it.
    pub(super) fn spare(&self, small: &mut SmallSpare) -> Entry {
        self.layout()
            .entry_in(match SmallSpare::holds(self.layout()) {
                true => small.0.as_mut_ptr().cast(),
                false => self.keys.extra_end.as_ptr(),
            })
    }

    /// The copies of strings, if the map owns them. They may be used as the contents may.
    #[inline(always)]
    pub(super) fn copies(&self) -> Option<*mut Copies> {
        self.owns_strings().then(|| self.keys.extra())
    }

    /// The contents, for a read that runs none of the caller's code.
    #[inline(always)]
    pub(super) unsafe fn view(&self) -> Result<&Contents<S>> {
        self.guard.check_read()?;
        // SAFETY: the guard shows that this thread is not writing, and no other thread is.
        Ok(unsafe { &*self.contents.get() })
    }

    /// `route` is the map's or that of its kind, as a constant lets the signing fold away.
    #[inline(always)]
    pub(super) unsafe fn read(&self, route: Route) -> Result<Reader<'_, S>> {
        Ok(Reader {
            // SAFETY: no other thread is writing, and the signature stops a callback from doing so.
            store: &unsafe { self.view() }?.store,
            _signed: match route {
                Route::Custom => self.guard.sign_lookup(),
                _ => None,
            },
        })
    }

    #[inline(always)]
    pub(super) unsafe fn write(&self) -> Result<Writer<'_, S>> {
        let guards = self.guard.begin_write()?;
        // SAFETY: the guard shows that this thread is not using the contents, and no other thread is.
        let Contents { store, destructors } = unsafe { &mut *self.contents.get() };
        Ok(Writer {
            map: self,
            store,
            destructors,
            _guards: guards,
        })
    }

    /// The result may be given only keys of this map.
    #[inline(always)]
    pub(super) unsafe fn hash_of<K: Kind>(&self) -> impl HashOf {
        #[inline(always)]
        move |key| {
            // SAFETY: the kind and the key are the map's.
            unsafe { K::hash::<S>(&self.keys, key) }
        }
    }

    /// The same, for calls that are not worth a copy for each kind.
    pub(super) unsafe fn hash_of_any(&self) -> impl HashOf {
        #[inline(never)]
        move |key| {
            // SAFETY: the kind and the key are the map's.
            with_kind!(self.keys.route, K => unsafe { K::hash::<S>(&self.keys, key) })
        }
    }
}
