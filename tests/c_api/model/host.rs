//! The caller's side of a map: a strict allocator, and callbacks that count and misbehave.

use std::alloc::Layout;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::c_void;
use std::ptr::NonNull;

use ziron::alloc::Allocator;
use ziron::ffi::status::Status;

use super::calls::{Family, Handle};

/// Larger blocks are refused, so that a huge reserve ends quickly.
const LARGEST_BLOCK: usize = 1 << 26;

#[derive(Default)]
pub struct Host {
    blocks: RefCell<HashMap<NonNull<u8>, Layout>>,
    pub live_bytes: Cell<usize>,
    pub allocations: Cell<usize>,
    /// How many more blocks are given before all are refused.
    pub allowance: Cell<Option<usize>>,
    pub refusals: Cell<usize>,
    /// Whether `remap` works. It always moves the block.
    pub can_remap: Cell<bool>,
    pub remaps: Cell<usize>,
    pub hashes: Cell<usize>,
    pub comparisons: Cell<usize>,
    /// The size of a custom key, and the bits of its first eight bytes that are its hash.
    pub key_size: Cell<usize>,
    pub hash_mask: Cell<u64>,
    /// How many times each destructor has run.
    pub destroyed_keys: Cell<usize>,
    pub destroyed_values: Cell<usize>,
    /// A map that every callback tries to change.
    pub caller: Cell<Option<(Family, Handle)>>,
}

impl Host {
    pub fn owns(&self, block: *const u8) -> bool {
        NonNull::new(block.cast_mut())
            .is_some_and(|block| self.blocks.borrow().contains_key(&block))
    }

    /// Whether the bytes lie within one live block.
    pub fn holds(&self, start: *const u8, size: usize) -> bool {
        let blocks = self.blocks.borrow();
        blocks.iter().any(|(block, layout)| {
            let offset = start.addr().checked_sub(block.addr().get());
            offset.is_some_and(|offset| offset + size <= layout.size())
        })
    }

    pub fn try_to_reenter(&self) {
        if let Some((family, map)) = self.caller.get() {
            // SAFETY: the map is alive, for it is calling.
            unsafe {
                assert_eq!(family.clear(map), Status::Reentered);
                assert_eq!(family.destroy(map), Status::Reentered);
            }
        }
    }

    unsafe fn called<'a>(context: *mut c_void) -> &'a Self {
        // SAFETY: maps are given a host as their context.
        let host = unsafe { &*context.cast::<Self>() };
        host.try_to_reenter();
        host
    }

    unsafe fn key(&self, key: *const c_void) -> &[u8] {
        // SAFETY: the caller gives a custom key.
        unsafe { std::slice::from_raw_parts(key.cast(), self.key_size.get()) }
    }

    pub unsafe extern "C" fn hash(context: *mut c_void, key: *const c_void) -> u64 {
        // SAFETY: the contract of the callback.
        let (host, key) = unsafe { (Self::called(context), (*context.cast::<Self>()).key(key)) };
        host.hashes.update(|count| count + 1);
        let mut word = [0; 8];
        word.iter_mut().zip(key).for_each(|(to, from)| *to = *from);
        u64::from_ne_bytes(word) & host.hash_mask.get()
    }

    pub unsafe extern "C" fn destroy_key(context: *mut c_void, _: *mut c_void) {
        // SAFETY: the contract of the callback.
        let host = unsafe { Self::called(context) };
        host.destroyed_keys.update(|count| count + 1);
    }

    pub unsafe extern "C" fn destroy_value(context: *mut c_void, _: *mut c_void) {
        // SAFETY: the contract of the callback.
        let host = unsafe { Self::called(context) };
        host.destroyed_values.update(|count| count + 1);
    }

    pub unsafe extern "C" fn equal(
        context: *mut c_void,
        a: *const c_void,
        b: *const c_void,
    ) -> bool {
        // SAFETY: the contract of the callback.
        unsafe {
            let host = Self::called(context);
            host.comparisons.update(|count| count + 1);
            host.key(a) == host.key(b)
        }
    }
}

/// A block starts one alignment into this, so it is never better aligned than was asked.
fn padded(layout: Layout) -> Layout {
    Layout::from_size_align(layout.size() + layout.align(), layout.align() * 2).unwrap()
}

impl Allocator for Host {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        assert_ne!(layout.size(), 0);
        self.try_to_reenter();
        if self.allowance.get() == Some(0)
            || layout.size() > LARGEST_BLOCK
            || self.live_bytes.get() > 4 * LARGEST_BLOCK
        {
            self.refusals.update(|count| count + 1);
            return None;
        }
        self.allowance.update(|left| left.map(|left| left - 1));
        self.allocations.update(|count| count + 1);
        self.live_bytes.update(|bytes| bytes + layout.size());
        // SAFETY: the padded block has room for the offset and the size.
        let block = unsafe {
            let block = NonNull::new(std::alloc::alloc(padded(layout)))?.add(layout.align());
            block.write_bytes(0xa5, layout.size());
            block
        };
        self.blocks.borrow_mut().insert(block, layout);
        Some(block)
    }

    unsafe fn dealloc(&self, block: NonNull<u8>, layout: Layout) {
        self.try_to_reenter();
        assert_eq!(self.blocks.borrow_mut().remove(&block), Some(layout));
        self.live_bytes.update(|bytes| bytes - layout.size());
        // SAFETY: the block was just seen to be live, with this layout.
        unsafe {
            block.write_bytes(0xdd, layout.size());
            std::alloc::dealloc(
                std::hint::black_box(block.as_ptr()).sub(layout.align()),
                padded(layout),
            );
        }
    }

    unsafe fn remap(&self, old: NonNull<u8>, layout: Layout, size: usize) -> Option<NonNull<u8>> {
        if !self.can_remap.get() {
            return None;
        }
        // SAFETY: the caller gives a live block and a size above zero.
        unsafe {
            let new = self.alloc(Layout::from_size_align(size, layout.align()).ok()?)?;
            new.copy_from_nonoverlapping(old, layout.size().min(size));
            self.dealloc(old, layout);
            self.remaps.update(|count| count + 1);
            Some(new)
        }
    }
}
