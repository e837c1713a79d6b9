//! The checks of the calls that take a key, for any of the three maps.
//!
//! A call tries the map's fast path, and then its full form. Whatever is not inlined in the export
//! has the export's arguments and ABI, so it is a jump away, and saves only the registers that it needs.

use core::ffi::c_void;
use core::ptr::null_mut;

use super::args::{Handle, give, give_entry, input, key_of, open, outputs};
use super::types::Entry;
use crate::dynamic::{
    self, ByteKeys, Kind, Map, Pair32, Pair64, Removal, Route, Store, StringKeys, Target, Text,
    U32Keys, U64Keys, Value,
};
use crate::ffi::args::Result;
use crate::ffi::status::Status;
use crate::hint::rare;

/// A key as an export takes it.
pub(super) trait Key: Copy {
    /// The commonest kind for such a key. An export that takes it by value has that fast path inline.
    type Usual: Kind;
    const IS_BY_VALUE: bool = true;

    /// Whether such a key suits a map on this route.
    fn suits(route: Route) -> bool;

    /// Null if the caller gave null.
    #[inline(always)]
    fn address(&self) -> *const c_void {
        core::ptr::from_ref(self).cast()
    }
}

impl Key for u32 {
    type Usual = Pair32;

    #[inline(always)]
    fn suits(route: Route) -> bool {
        matches!(route, Route::Pair32 | Route::U32)
    }
}

impl Key for u64 {
    type Usual = Pair64;

    #[inline(always)]
    fn suits(route: Route) -> bool {
        matches!(route, Route::Pair64 | Route::U64)
    }
}

impl Key for Text {
    type Usual = StringKeys;

    #[inline(always)]
    fn suits(route: Route) -> bool {
        route == Route::String
    }
}

impl Key for *const c_void {
    type Usual = ByteKeys;
    const IS_BY_VALUE: bool = false;

    #[inline(always)]
    fn suits(_: Route) -> bool {
        true
    }

    #[inline(always)]
    fn address(&self) -> *const c_void {
        *self
    }
}

/// What an export does with its key. The implementing struct holds the export's other arguments.
pub(super) trait Call: Copy {
    type Answer;

    /// `None` leaves the call to [`full`](Self::full).
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<Self::Answer>;

    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<Self::Answer>;

    fn failed(status: Status) -> Self::Answer;

    #[inline(always)]
    unsafe fn run<H: Handle, A: Key>(self, handle: *const H, key: A) -> Self::Answer {
        if let Ok(map) = open(handle)
            && !key.address().is_null()
        {
            if A::IS_BY_VALUE && map.is_idle::<A::Usual>() {
                return run_fast::<H, A::Usual, A, Self>(handle, key, self);
            }
            // Not so rare, but this keeps the usual kind in a straight line.
            rare();
            if serves::<A, U64Keys>(map) {
                return run_fast_apart::<H, U64Keys, A, Self>(handle, key, self);
            } else if serves::<A, U32Keys>(map) {
                return run_fast_apart::<H, U32Keys, A, Self>(handle, key, self);
            } else if serves::<A, ByteKeys>(map) {
                return run_fast_apart::<H, ByteKeys, A, Self>(handle, key, self);
            } else if serves::<A, StringKeys>(map) {
                return run_fast_apart::<H, StringKeys, A, Self>(handle, key, self);
            } else if serves::<A, Pair64>(map) {
                return run_fast_apart::<H, Pair64, A, Self>(handle, key, self);
            } else if serves::<A, Pair32>(map) {
                return run_fast_apart::<H, Pair32, A, Self>(handle, key, self);
            }
        }
        rare();
        run_full(handle, key, self)
    }
}

/// Whether the fast path of `K` takes such a key for this map, and the export does not have it inline.
#[inline(always)]
fn serves<A: Key, K: Kind>(map: &Map<impl Store>) -> bool {
    let is_inline = A::IS_BY_VALUE && K::ROUTE == A::Usual::ROUTE;
    A::suits(K::ROUTE) && !is_inline && map.is_idle::<K>()
}

/// The map is idle on the route of `K`, and the key is not null.
#[inline(always)]
unsafe fn run_fast<H: Handle, K: Kind, A: Key, C: Call>(
    handle: *const H,
    key: A,
    call: C,
) -> C::Answer {
    let (map, address) = (open(handle).unwrap_unchecked(), key.address().cast());
    if map.suits_fast_path::<K>(address)
        && let Some(answer) = call.fast::<_, K>(map, address)
    {
        return answer;
    }
    rare();
    run_full(handle, key, call)
}

#[inline(never)]
unsafe extern "C" fn run_fast_apart<H: Handle, K: Kind, A: Key, C: Call>(
    handle: *const H,
    key: A,
    call: C,
) -> C::Answer {
    run_fast::<H, K, A, C>(handle, key, call)
}

#[inline(never)]
unsafe extern "C" fn run_full<H: Handle, A: Key, C: Call>(
    handle: *const H,
    key: A,
    call: C,
) -> C::Answer {
    let answer = open(handle).and_then(|map| match A::suits(map.route()) {
        true => call.full(map, key_of(map, key.address())?),
        false => Err(Status::InvalidArgument),
    });
    answer.unwrap_or_else(C::failed)
}

/// `get` by address, with its output.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct GetEntry(pub(super) *mut Entry);

impl Call for GetEntry {
    type Answer = Status;

    #[inline(always)]
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<Status> {
        Some(give_entry(self.0, map.get_fast::<K>(key)?).into())
    }

    #[inline(always)]
    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<Status> {
        Ok(give_entry(self.0, map.get(key)?.map(|(_, entry)| entry)).into())
    }

    fn failed(status: Status) -> Status {
        status
    }
}

/// `get` by value.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Get;

impl Call for Get {
    type Answer = *mut c_void;

    #[inline(always)]
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<*mut c_void> {
        let address = |entry| S::address_of(map.layout_for::<K>(), entry).cast();
        Some(map.get_fast::<K>(key)?.map_or(null_mut(), address))
    }

    #[inline(always)]
    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<*mut c_void> {
        let (_, entry) = map.get(key)?.ok_or(Status::NotFound)?;
        Ok(S::address_of(map.layout(), entry).cast())
    }

    fn failed(_: Status) -> *mut c_void {
        null_mut()
    }
}

/// `put`, with its value.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Put(pub(super) *const c_void);

impl Call for Put {
    type Answer = Status;

    #[inline(always)]
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<Status> {
        let value = input(self.0, map.layout_for::<K>().value_size).ok()?;
        map.insert_fast::<K>(key, Value::From(value))?;
        Some(Status::Ok)
    }

    #[inline(always)]
    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<Status> {
        map.insert(key, Value::From(input(self.0, map.layout().value_size)?))?;
        Ok(Status::Ok)
    }

    fn failed(status: Status) -> Status {
        status
    }
}

/// `get_or_put` by address, with its outputs.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct GetOrPutEntry {
    pub(super) entry: *mut Entry,
    pub(super) inserted: *mut bool,
}

impl GetOrPutEntry {
    #[inline(always)]
    unsafe fn answer(self, (entry, is_new): (dynamic::Entry, bool)) -> Status {
        give(self.inserted, is_new);
        give(self.entry, Entry::of(entry));
        Status::Ok
    }
}

impl Call for GetOrPutEntry {
    type Answer = Status;

    #[inline(always)]
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<Status> {
        Some(self.answer(map.insert_fast::<K>(key, Value::ZeroIfNew)?))
    }

    #[inline(always)]
    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<Status> {
        Ok(self.answer(map.insert(key, Value::ZeroIfNew)?))
    }

    fn failed(status: Status) -> Status {
        status
    }
}

/// `get_or_put` by value, with the output that tells whether it inserted.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct GetOrPut(pub(super) *mut bool);

impl Call for GetOrPut {
    type Answer = *mut c_void;

    #[inline(always)]
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<*mut c_void> {
        let (entry, is_new) = map.insert_fast::<K>(key, Value::ZeroIfNew)?;
        give(self.0, is_new);
        Some(S::address_of(map.layout_for::<K>(), entry).cast())
    }

    #[inline(always)]
    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<*mut c_void> {
        let (entry, is_new) = map.insert(key, Value::ZeroIfNew)?;
        give(self.0, is_new);
        Ok(S::address_of(map.layout(), entry).cast())
    }

    fn failed(_: Status) -> *mut c_void {
        null_mut()
    }
}

/// `remove` or `swap_remove`, with its outputs.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct RemoveBy<const SWAP: bool> {
    pub(super) old_key: *mut c_void,
    pub(super) old_value: *mut c_void,
}

pub(super) type Remove = RemoveBy<false>;
pub(super) type SwapRemove = RemoveBy<true>;

impl<const SWAP: bool> RemoveBy<SWAP> {
    const REMOVAL: Removal = if SWAP { Removal::Swap } else { Removal::Shift };

    #[inline(always)]
    pub(super) fn value_to(old_value: *mut c_void) -> Self {
        let old_key = null_mut();
        Self { old_key, old_value }
    }
}

impl<const SWAP: bool> Call for RemoveBy<SWAP> {
    type Answer = Status;

    #[inline(always)]
    unsafe fn fast<S: Store, K: Kind>(self, map: &Map<S>, key: *const u8) -> Option<Status> {
        let outputs = outputs(map, self.old_key, self.old_value).ok()?;
        Some(map.remove_fast::<K>(key, Self::REMOVAL, outputs)?.into())
    }

    #[inline(always)]
    unsafe fn full<S: Store>(self, map: &Map<S>, key: *const u8) -> Result<Status> {
        let outputs = outputs(map, self.old_key, self.old_value)?;
        Ok(map.remove(Target::Key(key), Self::REMOVAL, outputs).into())
    }

    fn failed(status: Status) -> Status {
        status
    }
}
