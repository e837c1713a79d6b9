//! The three C maps, reached through their C calls.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::{from_mut, from_ref, null, null_mut};

use ziron::HashContext;
use ziron::alloc::{Allocator, ForeignAllocator};
use ziron::ffi::maps::*;
use ziron::ffi::status::Status;

use crate::subject::{Counted, Subject};

type In = *const c_void;
type Out = *mut c_void;

pub trait Calls {
    const CREATE: unsafe extern "C" fn(*const MapOptions, *mut *mut Self) -> Status;
    const DESTROY: unsafe extern "C" fn(*mut Self) -> Status;
    const COUNT: unsafe extern "C" fn(*const Self, *mut usize) -> Status;
    const GET: unsafe extern "C" fn(*const Self, In, *mut Entry) -> Status;
    const PUT: unsafe extern "C" fn(*mut Self, In, In) -> Status;
    const REMOVE: unsafe extern "C" fn(*mut Self, In, Out, Out) -> Status;
}

macro_rules! calls {
    ($map:ty: $create:ident $destroy:ident $count:ident $get:ident $put:ident $remove:ident) => {
        impl Calls for $map {
            const CREATE: unsafe extern "C" fn(*const MapOptions, *mut *mut Self) -> Status =
                $create;
            const DESTROY: unsafe extern "C" fn(*mut Self) -> Status = $destroy;
            const COUNT: unsafe extern "C" fn(*const Self, *mut usize) -> Status = $count;
            const GET: unsafe extern "C" fn(*const Self, In, *mut Entry) -> Status = $get;
            const PUT: unsafe extern "C" fn(*mut Self, In, In) -> Status = $put;
            const REMOVE: unsafe extern "C" fn(*mut Self, In, Out, Out) -> Status = $remove;
        }
    };
}

calls!(Flat: ziron_flat_create ziron_flat_destroy ziron_flat_count
    ziron_flat_get ziron_flat_put ziron_flat_remove);
calls!(Ordered: ziron_ordered_create ziron_ordered_destroy ziron_ordered_count
    ziron_ordered_get ziron_ordered_put ziron_ordered_swap_remove);
calls!(Incremental: ziron_incremental_create ziron_incremental_destroy ziron_incremental_count
    ziron_incremental_get ziron_incremental_put ziron_incremental_remove);

/// Its keys are custom ones, so that comparisons can be counted.
pub struct CMap<'a, M: Calls> {
    handle: *mut M,
    memory: PhantomData<&'a ()>,
}

unsafe extern "C" fn hash(_: Out, key: In) -> u64 {
    // SAFETY: the map passes one of our keys.
    Counted.hash(unsafe { &*key.cast() })
}

unsafe extern "C" fn equal(_: Out, key: In, stored: In) -> bool {
    // SAFETY: the map passes two of our keys.
    unsafe { Counted.eq(&*key.cast(), &*stored.cast()) }
}

/// True for `Ok`, and false for the one other status that is expected.
fn succeeded(status: Status, otherwise: Status) -> bool {
    assert!(status == Status::Ok || status == otherwise, "{status:?}");
    status == Status::Ok
}

impl<'a, M: Calls> CMap<'a, M> {
    pub fn new(memory: &'a impl Allocator) -> Self {
        let mut handle = null_mut();
        // SAFETY: the map borrows its allocator, and all zeros are valid options.
        let status = unsafe {
            let options = MapOptions {
                struct_size: size_of::<MapOptions>(),
                key_kind: Key::Custom as u32,
                key_size: size_of::<u64>(),
                value_size: size_of::<u64>(),
                allocator: &ForeignAllocator::from_ref(memory),
                hash: Some(hash),
                equal: Some(equal),
                ..std::mem::zeroed()
            };
            M::CREATE(&options, &mut handle)
        };
        assert_eq!(status, Status::Ok);
        Self {
            handle,
            memory: PhantomData,
        }
    }
}

impl<M: Calls> Subject for CMap<'_, M> {
    fn entries(&self) -> u64 {
        let mut count = 0;
        // SAFETY: the map is alive.
        assert_eq!(unsafe { M::COUNT(self.handle, &mut count) }, Status::Ok);
        count as u64
    }

    fn add(&mut self, key: u64, value: u64) -> bool {
        // SAFETY: the key and the value have the map's sizes.
        let status = unsafe { M::PUT(self.handle, from_ref(&key).cast(), from_ref(&value).cast()) };
        succeeded(status, Status::OutOfMemory)
    }

    fn lookup(&self, key: u64) -> Option<u64> {
        let mut entry = Entry {
            key: null(),
            value: null_mut(),
        };
        // SAFETY: the key has the map's size, and the entry is read only if it was written.
        unsafe {
            let status = M::GET(self.handle, from_ref(&key).cast(), &mut entry);
            succeeded(status, Status::NotFound).then(|| *entry.value.cast())
        }
    }

    fn take(&mut self, key: u64) -> Option<u64> {
        let mut value = 0;
        let (key, output) = (from_ref(&key).cast(), from_mut(&mut value).cast());
        // SAFETY: the key and the output have the map's sizes.
        let status = unsafe { M::REMOVE(self.handle, key, null_mut(), output) };
        succeeded(status, Status::NotFound).then_some(value)
    }
}

impl<M: Calls> Drop for CMap<'_, M> {
    fn drop(&mut self) {
        // SAFETY: the map is not used again.
        assert_eq!(unsafe { M::DESTROY(self.handle) }, Status::Ok);
    }
}
