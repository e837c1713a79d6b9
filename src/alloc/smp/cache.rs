//! A thread's stacks of free small blocks, one for each class.
//!
//! An empty stack is *refilled* from the shards, and a full one *flushed* to them. A stack grows
//! when the thread keeps needing again what it flushed, and shrinks when the thread only frees.
//!
//! A *slot* is one word of a stack, and holds a block's address. A *bypassed* stack takes no blocks, so
//! that frees go straight to the slabs.

use core::mem::MaybeUninit;
use core::slice;

use super::class::{CLASSES, Class, LAYOUTS};
use super::segment::{UNIT, Unit, pointer_to};
use super::shards::{Home, Shards};
use super::slabs::Usage;
use crate::hint::prefetch;

/// The slots that all stacks need before they grow, with a zero under each.
pub(super) const SLOTS: usize = {
    let (mut slots, mut index) = (0, 0);
    while index < CLASSES {
        slots += LAYOUTS[index].cached as usize + 1;
        index += 1;
    }
    slots
};

/// The bytes that a thread's grown stacks may hold together, with their slots.
const GROWTH_BUDGET: usize = 4 << 20;

/// The slots below `top` hold free blocks, down to a slot that holds zero.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Stack {
    top: *mut usize,
    /// No higher than the limit allows. Equal to the base while the stack is bypassed.
    end: *mut usize,
}

/// What only refills and flushes need to know of a stack.
#[derive(Clone, Copy)]
struct Storage {
    /// The lowest slot for a block: `own`, or in a run if the stack has grown.
    base: *mut usize,
    /// The class's base among the cache's own slots. Null until the class is used.
    own: *mut usize,
    limit: u32,
    /// Blocks flushed since the last refill.
    flushed: u32,
}

#[repr(C)]
pub(super) struct Cache {
    stacks: [Stack; CLASSES],
    storage: [Storage; CLASSES],
    /// The slots that no class has claimed. They are claimed in turn, so few pages are touched.
    unclaimed: *mut usize,
    budget: usize,
}

impl Cache {
    /// An empty cache, which may use [`SLOTS`] slots from `slots` on.
    pub(super) fn new(slots: *mut usize) -> Self {
        static ZERO: usize = 0;
        // Both empty and full, so that it is never written.
        let base = (&raw const ZERO).cast_mut().wrapping_add(1);
        let own = core::ptr::null_mut();
        Self {
            stacks: [Stack {
                top: base,
                end: base,
            }; CLASSES],
            storage: [Storage {
                base,
                own,
                limit: 0,
                flushed: 0,
            }; CLASSES],
            unclaimed: slots,
            budget: GROWTH_BUDGET,
        }
    }

    /// Returns zero if the stack is empty.
    #[inline(always)]
    pub(super) fn pop(&mut self, class: Class) -> usize {
        let stack = class.element(&mut self.stacks);
        // SAFETY: the slot below the top holds a block, or is the zero under the base.
        let (below, block) = unsafe { (stack.top.sub(1), *stack.top.sub(1)) };
        if block != 0 {
            stack.top = below;
            // Nothing else touches a free block, so its first write would miss the cache.
            // SAFETY: a block has another below it, or the zero.
            prefetch(core::ptr::without_provenance(unsafe { *below.sub(1) }));
        }
        block
    }

    /// Returns `false` if the stack is full.
    ///
    /// # Safety
    ///
    /// `block` is a block of this class, and the caller gives it up.
    #[inline(always)]
    pub(super) unsafe fn push(&mut self, class: Class, block: usize) -> bool {
        let stack = class.element(&mut self.stacks);
        let top = stack.top;
        if top == stack.end {
            return false;
        }
        // SAFETY: the slot is below the end.
        unsafe {
            stack.top = top.add(1);
            top.write(block);
        }
        true
    }

    /// Pops a block, after refilling the stack if it is empty. Returns zero if memory ran out.
    #[inline]
    pub(super) fn pop_or_refill(&mut self, class: Class, shards: &Shards, home: &Home) -> usize {
        if self.blocks(class).is_empty() {
            let Storage { limit, flushed, .. } = self.storage[class.index()];
            let mut wanted = class.layout().cached as usize;
            if limit == 0 || flushed > 0 {
                // The next call may well be a free, which should find room.
                wanted /= 2;
                self.prepare_to_refill(class, shards, home);
            }
            let Storage { base, limit, .. } = self.storage[class.index()];
            // SAFETY: the limit is at least `cached`, and the slots are this stack's.
            unsafe {
                let slots = slice::from_raw_parts_mut(base.cast::<MaybeUninit<usize>>(), wanted);
                self.stacks[class.index()] = Stack {
                    top: base.add(shards.take_blocks(Some(home), class, slots)),
                    end: base.add(limit as usize),
                };
            }
        }
        self.pop(class)
    }

    /// Pushes a block, after flushing the stack if it is full.
    ///
    /// # Safety
    ///
    /// As for [`push`](Self::push).
    #[inline]
    pub(super) unsafe fn push_or_flush(&mut self, class: Class, block: usize, shards: &Shards) {
        if self.storage[class.index()].limit == 0 {
            self.use_own_slots(class, shards);
        }
        // SAFETY: the caller gives the block up, and it goes to one place only.
        unsafe {
            if self.push(class, block) {
                return;
            }
            let held = self.blocks(class).len();
            if held == 0 {
                let usage = shards.put_blocks(class, &mut [block]);
                if !should_bypass(class, usage, true) {
                    self.use_own_slots(class, shards);
                }
                return;
            }
            // The first flush keeps the newer half, in case the next call allocates.
            let Storage { flushed, limit, .. } = self.storage[class.index()];
            let usage = self.flush(class, if flushed == 0 { held / 2 } else { held }, shards);
            if flushed > limit && limit > class.layout().cached {
                self.use_own_slots(class, shards);
            }
            self.push(class, block);
            if should_bypass(class, usage, false) {
                self.flush_all(class, shards);
                self.use_own_slots(class, shards);
                self.stacks[class.index()].end = self.stacks[class.index()].top;
            }
        }
    }

    /// Gives every block back, and the slots of grown stacks.
    pub(super) fn drain(&mut self, shards: &Shards) {
        for class in Class::all() {
            if self.storage[class.index()].limit > 0 {
                self.flush_all(class, shards);
                self.use_own_slots(class, shards);
            }
        }
    }

    /// Whether the thread has lately freed many blocks. The last of many are strewn over the heap,
    /// and each would keep a slab from the system.
    pub(super) fn has_flushed_much(&self) -> bool {
        let flushed = |class: Class| {
            u64::from(self.storage[class.index()].flushed) * u64::from(class.layout().size)
        };
        Class::all().map(flushed).sum::<u64>() > 1 << 20
    }

    /// The bytes of the cached blocks, and of the runs that grown stacks are in.
    pub(super) fn bytes(&mut self) -> usize {
        let bytes = |class: Class| {
            let Storage {
                base, own, limit, ..
            } = self.storage[class.index()];
            let is_grown = limit > 0 && base != own;
            let slots = if is_grown {
                grown_units(class, limit as usize) * UNIT
            } else {
                0
            };
            slots + self.blocks(class).len() * class.layout().size as usize
        };
        Class::all().map(bytes).sum()
    }

    pub(super) fn blocks(&mut self, class: Class) -> &mut [usize] {
        let (base, top) = (
            self.storage[class.index()].base,
            self.stacks[class.index()].top,
        );
        // SAFETY: these slots are this stack's, and are initialised.
        unsafe { slice::from_raw_parts_mut(base, top.offset_from_unsigned(base)) }
    }

    /// Gives the `count` oldest blocks of a class back. There are that many, and at least one.
    fn flush(&mut self, class: Class, count: usize, shards: &Shards) -> Usage {
        let blocks = self.blocks(class);
        // SAFETY: the blocks are free and of this class, and leave the stack below.
        let usage = unsafe { shards.put_blocks(class, &mut blocks[..count]) };
        if count < blocks.len() {
            blocks.copy_within(count.., 0);
        }
        let (stack, storage) = (
            &mut self.stacks[class.index()],
            &mut self.storage[class.index()],
        );
        stack.top = stack.top.wrapping_sub(count);
        storage.flushed = storage.flushed.saturating_add(count as u32);
        usage
    }

    fn flush_all(&mut self, class: Class, shards: &Shards) {
        let held = self.blocks(class).len();
        if held > 0 {
            self.flush(class, held, shards);
        }
    }

    /// Gives an empty stack its first slots, or enough to have held what it flushed.
    #[cold]
    fn prepare_to_refill(&mut self, class: Class, shards: &Shards, home: &Home) {
        let Storage { limit, flushed, .. } = self.storage[class.index()];
        self.storage[class.index()].flushed = 0;
        if limit == 0 {
            return self.use_own_slots(class, shards);
        }
        let new_limit = (limit as usize).saturating_add(flushed as usize);
        let cost = growth_cost(class, new_limit);
        if cost > self.budget + growth_cost(class, limit as usize) {
            return;
        }
        if let Some(run) = shards.take_run(Some(home), grown_units(class, new_limit), 1) {
            self.use_own_slots(class, shards);
            self.budget -= cost;
            // SAFETY: the run is new, and has room for the skipped slots and the stack.
            unsafe {
                let slots = pointer_to(run.start.address()).cast::<usize>().as_ptr();
                self.set_storage(class, slots.add(skipped_slots(class)), new_limit as u32);
            }
        }
    }

    /// Opens an empty stack at its first size.
    #[cold]
    fn use_own_slots(&mut self, class: Class, shards: &Shards) {
        let (storage, cached) = (&mut self.storage[class.index()], class.layout().cached);
        // SAFETY: `SLOTS` counts each class once. A grown stack starts in the first unit of its run.
        unsafe {
            if storage.own.is_null() {
                storage.own = self.unclaimed.add(1);
                self.unclaimed = storage.own.add(cached as usize);
            } else if storage.base != storage.own {
                self.budget += growth_cost(class, storage.limit as usize);
                shards.put_run(Unit::containing(storage.base.addr()));
            }
            let own = storage.own;
            self.set_storage(class, own, cached);
        }
    }

    /// # Safety
    ///
    /// The stack is empty, and may use `limit` slots from `base` on and the one below.
    unsafe fn set_storage(&mut self, class: Class, base: *mut usize, limit: u32) {
        let storage = &mut self.storage[class.index()];
        (storage.base, storage.limit) = (base, limit);
        // SAFETY: the slot below the base, and `limit` slots from it on, are this stack's.
        let end = unsafe {
            base.sub(1).write(0);
            base.add(limit as usize)
        };
        self.stacks[class.index()] = Stack { top: base, end };
    }
}

/// Grown stacks that all began at the start of a page would compete for the same cache lines.
fn skipped_slots(class: Class) -> usize {
    1 + class.index() * 8
}

/// The length of the run for a grown stack.
fn grown_units(class: Class, limit: usize) -> usize {
    ((skipped_slots(class) + limit) * size_of::<usize>()).div_ceil(UNIT)
}

/// What a stack with this limit takes from the budget.
fn growth_cost(class: Class, limit: usize) -> usize {
    let layout = class.layout();
    (limit - layout.cached as usize).saturating_mul(layout.size as usize + size_of::<usize>())
}

/// Whether to stop caching a class until the thread next allocates from it.
///
/// When a large heap is freed in no order, the last blocks each come from a different slab. Cached,
/// a few thousand of them would keep tens of megabytes from the system.
fn should_bypass(class: Class, usage: Usage, is_bypassed: bool) -> bool {
    let sparse = usage.taken <= 2 * usage.slabs + class.layout().cached as usize;
    sparse && !usage.in_demand && (is_bypassed || usage.slabs > 4)
}
