//! The calls that name one entry, with their short cuts.
//!
//! A call takes up to three steps: the first candidate of its key, the `WHOLE` search, and the full
//! call, which alone allocates, calls back and reports errors. The first step for the usual kind
//! of key is the export itself. The others are functions with the export's signature and ABI, so
//! each is a jump away and saves only the registers that it needs.

use core::ffi::c_void;
use core::ptr::null_mut;

use super::Entry;
use super::args::{Handle, give, give_entry, input, open, outputs, with_map};
use super::bytes::{
    self, Gap, Kind, Map, MediumTextKeys, Pair32, Pair64, Route, Store, Target, Text, TextKeys,
    U32Keys, U64Keys, Value,
};
use crate::ffi::args::Result;
use crate::ffi::status::Status;
use crate::hint::rare;

const ROUTES_32: u8 = Route::Pair32.bit() | Route::U32.bit();
const ROUTES_64: u8 = Route::Pair64.bit() | Route::U64.bit();
const INTEGERS: u8 = ROUTES_32 | ROUTES_64;
const SIMPLE: u8 = INTEGERS | Route::Text.bit();

/// A key as an export takes it.
pub(super) trait Argument: Copy {
    /// The kind that the export itself serves.
    type Usual: Kind;
    /// The maps that such a key suits.
    const ROUTES: u8;

    /// Null if the caller gave null.
    #[inline(always)]
    fn address(&self) -> *const c_void {
        core::ptr::from_ref(self).cast()
    }

    #[inline(always)]
    fn target(key: *const u8) -> Target {
        Target::Key(key)
    }

    #[inline(always)]
    fn checked(&self, map: &Map<impl Store>) -> Result<*const u8> {
        if Self::ROUTES != Route::ANY && Self::ROUTES & map.route().bit() == 0 {
            return Err(Status::InvalidArgument);
        }
        input(self.address(), map.layout().key.size())
    }
}

impl Argument for u32 {
    type Usual = Pair32;
    const ROUTES: u8 = ROUTES_32;
}

impl Argument for u64 {
    type Usual = Pair64;
    const ROUTES: u8 = ROUTES_64;
}

impl Argument for Text {
    type Usual = TextKeys;
    const ROUTES: u8 = Route::Text.bit();
}

impl Argument for *const c_void {
    type Usual = Pair64;
    const ROUTES: u8 = Route::ANY;

    #[inline(always)]
    fn address(&self) -> *const c_void {
        *self
    }
}

/// An address that a lookup returned, in place of a key.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Found(pub(super) *const c_void);

impl Argument for Found {
    type Usual = Pair64;
    const ROUTES: u8 = Route::ANY;

    #[inline(always)]
    fn address(&self) -> *const c_void {
        self.0
    }

    #[inline(always)]
    fn target(address: *const u8) -> Target {
        Target::Found(address)
    }

    #[inline(always)]
    fn checked(&self, _: &Map<impl Store>) -> Result<*const u8> {
        input(self.0, 1).map_err(|_| Status::NotFound)
    }
}

/// Defines a call from its `quick` form, which serves idle maps on the given routes and may give up
/// with `None`, and its `full` form. The condition tells whether a `WHOLE` step is worth its code.
macro_rules! call {
    (
        fn $name:ident<$A:ident>($($argument:ident: $type:ty),*) -> $Answer:ty;
        quick<$S:ident, $K:ident, $WHOLE:ident>($map:ident, $address:ident)
            on $routes:expr, whole if $goes_on:expr => $quick:expr;
        full($handle:ident, $key:ident) => $full:expr;
    ) => {
        #[inline(always)]
        pub(super) unsafe fn $name<H: Handle, $A: Argument>(
            handle: *const H,
            key: $A,
            $($argument: $type),*
        ) -> $Answer {
            #[inline(always)]
            unsafe fn attempt<H: Handle, $A: Argument, $K: Kind, const $WHOLE: bool>(
                handle: *const H,
                key: $A,
                $($argument: $type),*
            ) -> $Answer {
                // SAFETY: the map and the key are not null, and the short cut suits them.
                unsafe {
                    let $map = open(handle).unwrap_unchecked();
                    let $address = key.address().cast::<u8>();
                    core::hint::assert_unchecked($K::is_simple($address));
                    match $quick {
                        Some(answer) => answer,
                        None if const { !$WHOLE && goes_on::<H::Store, $K>() } => {
                            apart::<H, $A, $K, true>(handle, key, $($argument),*)
                        }
                        None => full(handle, key, $($argument),*),
                    }
                }
            }

            #[inline(never)]
            unsafe extern "C" fn apart<H: Handle, $A: Argument, K: Kind, const WHOLE: bool>(
                handle: *const H,
                key: $A,
                $($argument: $type),*
            ) -> $Answer {
                // SAFETY: as for `attempt`.
                unsafe { attempt::<H, $A, K, WHOLE>(handle, key, $($argument),*) }
            }

            #[inline(never)]
            unsafe extern "C" fn full<H: Handle, $A: Argument>(
                $handle: *const H,
                $key: $A,
                $($argument: $type),*
            ) -> $Answer {
                // SAFETY: the contract of the export.
                unsafe { $full }
            }

            const fn serves<$S: Store, A: Argument, K: Kind>() -> bool {
                A::ROUTES & $routes & K::ROUTE.bit() != 0
            }

            const fn goes_on<$S: Store, $K: Kind>() -> bool {
                $goes_on
            }

            // SAFETY: the contract of the export, and each arm's test.
            unsafe {
                if let Ok(map) = open(handle) && !key.address().is_null() {
                    if const { serves::<H::Store, $A, $A::Usual>() } && suits::<$A::Usual>(map, key) {
                        return attempt::<H, $A, $A::Usual, false>(handle, key, $($argument),*);
                    }
                    // Not so rare, but this keeps the arm above in a straight line.
                    rare();
                    if const { serves::<H::Store, $A, Pair32>() } && suits::<Pair32>(map, key) {
                        return apart::<H, $A, Pair32, false>(handle, key, $($argument),*);
                    }
                    if const { serves::<H::Store, $A, U64Keys>() } && suits::<U64Keys>(map, key) {
                        return apart::<H, $A, U64Keys, false>(handle, key, $($argument),*);
                    }
                    if const { serves::<H::Store, $A, U32Keys>() } && suits::<U32Keys>(map, key) {
                        return apart::<H, $A, U32Keys, false>(handle, key, $($argument),*);
                    }
                    if const { H::Store::FAVOURS_SPEED && serves::<H::Store, $A, MediumTextKeys>() }
                        && suits::<MediumTextKeys>(map, key)
                    {
                        return apart::<H, $A, MediumTextKeys, false>(handle, key, $($argument),*);
                    }
                }
                rare();
                full(handle, key, $($argument),*)
            }
        }
    };
}

call! {
    fn get_entry<A>(entry: *mut Entry) -> Status;
    quick<S, K, WHOLE>(map, key) on INTEGERS, whole if true =>
        map.get_quickly::<K, WHOLE>(key).map(|found| give_entry(entry, found).into());
    full(handle, key) => with_map(handle, |map| {
        give_entry(entry, map.get(key.checked(map)?)?.map(|(_, entry)| entry))
    });
}

call! {
    fn get<A>() -> *mut c_void;
    quick<S, K, WHOLE>(map, key) on SIMPLE, whole if true =>
        map.get_quickly::<K, WHOLE>(key)
            .map(|found| found.map_or(null_mut(), |entry| address_for::<K>(map, entry)));
    full(handle, key) => address_or_null(handle, |map| {
        Ok(map.get(key.checked(map)?)?.ok_or(Status::NotFound)?.1)
    });
}

call! {
    fn put<A>(value: *const c_void) -> Status;
    quick<S, K, WHOLE>(map, key) on SIMPLE, whole if inserts_go_on::<S, K>() =>
        input(value, map.layout_for::<K>().value.size()).ok()
            .and_then(|value| map.insert_quickly::<K, WHOLE>(key, Value::From(value)))
            .map(|_| Status::Ok);
    full(handle, key) => with_map(handle, |map| {
        let value = Value::From(input(value, map.layout().value.size())?);
        map.insert(key.checked(map)?, value).map(drop)
    });
}

call! {
    fn get_or_put_entry<A>(entry: *mut Entry, inserted: *mut bool) -> Status;
    quick<S, K, WHOLE>(map, key) on INTEGERS, whole if inserts_go_on::<S, K>() =>
        map.insert_quickly::<K, WHOLE>(key, Value::ZeroIfNew)
            .map(|outcome| give_entry(entry, Some(tell(inserted, outcome))).into());
    full(handle, key) => with_map(handle, |map| {
        let outcome = map.insert(key.checked(map)?, Value::ZeroIfNew)?;
        give_entry(entry, Some(tell(inserted, outcome)))
    });
}

call! {
    fn get_or_put<A>(inserted: *mut bool) -> *mut c_void;
    quick<S, K, WHOLE>(map, key) on SIMPLE, whole if inserts_go_on::<S, K>() =>
        map.insert_quickly::<K, WHOLE>(key, Value::ZeroIfNew)
            .map(|outcome| address_for::<K>(map, tell(inserted, outcome)));
    full(handle, key) => address_or_null(handle, |map| {
        Ok(tell(inserted, map.insert(key.checked(map)?, Value::ZeroIfNew)?))
    });
}

call! {
    fn remove<A>(old_key: *mut c_void, old_value: *mut c_void) -> Status;
    quick<S, K, WHOLE>(map, key) on if S::FAVOURS_SPEED { INTEGERS } else { 0 }, whole if false =>
        map.remove_quickly::<K>(A::target(key), outputs(old_key, old_value));
    full(handle, key) => with_map(handle, |map| {
        map.remove(A::target(key.checked(map)?), Gap::Shift, outputs(old_key, old_value))
    });
}

const fn inserts_go_on<S: Store, K: Kind>() -> bool {
    S::FAVOURS_SPEED && K::ROUTE.bit() & INTEGERS != 0
}

/// Whether the short cuts of kind `K` can take this call. The key is not null.
#[inline(always)]
unsafe fn suits<K: Kind>(map: &Map<impl Store>, key: impl Argument) -> bool {
    // SAFETY: the map has keys of that kind, so the caller gave one.
    map.is_idle::<K>() && unsafe { K::is_simple(key.address().cast()) }
}

#[inline(always)]
fn address_for<K: Kind>(map: &Map<impl Store>, entry: bytes::Entry) -> *mut c_void {
    map.layout_for::<K>().address(entry).cast()
}

/// Reports whether an insert's entry is new, and passes the entry on.
#[inline(always)]
unsafe fn tell<E>(inserted: *mut bool, (entry, is_new): (E, bool)) -> E {
    // SAFETY: the caller gives null or a valid pointer.
    unsafe { give(inserted, is_new) };
    entry
}

#[inline(always)]
unsafe fn address_or_null<H: Handle>(
    handle: *const H,
    call: impl FnOnce(&Map<H::Store>) -> Result<bytes::Entry>,
) -> *mut c_void {
    // SAFETY: the caller's promise.
    let address = unsafe { open(handle) }.and_then(|map| Ok(map.layout().address(call(map)?)));
    address.unwrap_or(null_mut()).cast()
}
