//! Runs operations taken from bytes on an allocator, and checks every block for overlap, alignment
//! and contents. The fuzz target includes this file.
#![allow(unsafe_code)]

#[cfg(feature = "capi")]
#[path = "malloc.rs"]
mod malloc;

use std::alloc::Layout;
use std::collections::BTreeMap;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use arbitrary::{Arbitrary, Unstructured};
use ziron::alloc::{
    Allocator, ArenaAllocator, BumpAllocator, CountingAllocator, ForeignAllocator, Global,
    PageAllocator, PoolAllocator, ResetMode, SmpAllocator, SystemAllocator,
};

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Subject {
    Smp,
    Page,
    System,
    Global,
    Arena,
    Bump,
    Pool,
    Counting,
    /// An arena over a counter over the general allocator, with a C vtable between each pair.
    Foreign,
    /// The general allocator through `ziron_malloc` and its kin.
    #[cfg(feature = "capi")]
    Malloc,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Size {
    Tiny(u8),
    Small(u16),
    Medium(u8, u8),
    /// Around a power of two up to 16 MiB, which is where allocators change their ways.
    Edge(u8, i8),
}

impl Size {
    fn bytes(self) -> usize {
        match self {
            Self::Tiny(bytes) => bytes.into(),
            Self::Small(bytes) => bytes.into(),
            Self::Medium(pages, bytes) => usize::from(pages) * 4096 + usize::from(bytes),
            Self::Edge(shift, offset) => {
                (1_usize << (shift % 25)).saturating_add_signed((offset % 3).into())
            }
        }
        .max(1)
    }
}

/// Mostly ordinary, but up to 32 MiB.
fn alignment(choice: u8) -> usize {
    1 << if choice < 208 {
        choice % 7
    } else {
        choice % 26
    }
}

#[derive(Arbitrary, Debug)]
enum Operation {
    Alloc(Size, u8),
    /// Enough like blocks to fill and flush a cache.
    AllocMany {
        size: u8,
        count: u8,
    },
    Free(u16),
    FreeLatest,
    FreeMany {
        first: u16,
        count: u8,
    },
    Resize(u16, Size),
    ResizeLatest(Size),
    Remap(u16, Size),
    AskTheImpossible(u16, u8),
    /// Trims or resets, as the allocator allows.
    Tidy(u16),
}

struct Block {
    ptr: NonNull<u8>,
    layout: Layout,
    fill: u8,
}

impl Block {
    /// Every byte near either end, and a sample of those between.
    fn probes(size: usize) -> impl Iterator<Item = usize> {
        (0..size.min(64))
            .chain((64..size).step_by(1 << 18))
            .chain(size.saturating_sub(64)..size)
    }

    fn paint(&self) {
        for offset in Self::probes(self.layout.size()) {
            // SAFETY: the offset is in the block.
            unsafe { self.ptr.add(offset).write(self.fill ^ offset as u8) }
        }
    }

    /// Checks what `paint` wrote when the block had `painted` bytes.
    fn check(&self, painted: usize) {
        for offset in Self::probes(painted).filter(|&offset| offset < self.layout.size()) {
            // SAFETY: the offset is in the block, and was painted.
            let byte = unsafe { self.ptr.add(offset).read() };
            assert_eq!(
                byte,
                self.fill ^ offset as u8,
                "byte {offset} of {:?}",
                self.layout
            );
        }
    }
}

#[derive(Default)]
struct Model {
    blocks: Vec<Block>,
    /// The end of each live block, by its start.
    extents: BTreeMap<usize, usize>,
    live_bytes: usize,
    blocks_made: usize,
}

impl Model {
    fn add(&mut self, block: Block) {
        let (start, layout) = (block.ptr.addr().get(), block.layout);
        assert_eq!(start % layout.align(), 0, "{layout:?} is misaligned");
        let before = self.extents.range(..start + layout.size()).next_back();
        assert!(
            before.is_none_or(|(_, &end)| end <= start),
            "{layout:?} overlaps a live block"
        );
        self.extents.insert(start, start + layout.size());
        self.live_bytes += layout.size();
        block.paint();
        self.blocks.push(block);
    }

    fn remove(&mut self, choice: usize) -> Option<Block> {
        let block = self
            .blocks
            .swap_remove(choice.checked_rem(self.blocks.len())?);
        block.check(block.layout.size());
        self.extents.remove(&block.ptr.addr().get());
        self.live_bytes -= block.layout.size();
        Some(block)
    }

    fn latest(&self) -> usize {
        self.blocks.len().saturating_sub(1)
    }

    fn alloc(&mut self, allocator: &impl Allocator, size: usize, align: usize, must_serve: bool) {
        let layout = Layout::from_size_align(size, align).unwrap();
        let zeroed_from = [None, Some(0), None, Some(size / 2)][self.blocks_made % 4];
        // SAFETY: no size is zero, and the offset is in the block.
        let block = unsafe {
            match zeroed_from {
                Some(offset) => allocator.alloc_zeroed_from(layout, offset),
                None => allocator.alloc(layout),
            }
        };
        let Some(ptr) = block else {
            return assert!(!must_serve, "{layout:?} was refused");
        };
        for offset in Block::probes(size).filter(|&at| zeroed_from.is_some_and(|from| at >= from)) {
            // SAFETY: the offset is in the block, and was cleared.
            let byte = unsafe { ptr.add(offset).read() };
            assert_eq!(byte, 0, "byte {offset} of {layout:?}");
        }
        self.blocks_made += 1;
        self.add(Block {
            ptr,
            layout,
            fill: self.blocks_made as u8,
        });
    }

    fn free(&mut self, allocator: &impl Allocator, choice: usize) {
        if let Some(block) = self.remove(choice) {
            // SAFETY: the block is live, with this layout.
            unsafe { allocator.dealloc(block.ptr, block.layout) }
        }
    }

    /// Returns whether the size changed.
    fn resize(
        &mut self,
        allocator: &impl Allocator,
        choice: usize,
        size: usize,
        may_move: bool,
    ) -> bool {
        let Some(mut block) = self.remove(choice) else {
            return false;
        };
        let old = block.layout;
        // SAFETY: the block is live, with this layout, and no size is zero.
        let moved = unsafe {
            if may_move {
                allocator.remap(block.ptr, old, size)
            } else {
                allocator.resize(block.ptr, old, size).then_some(block.ptr)
            }
        };
        if let Some(ptr) = moved {
            (block.ptr, block.layout) = (ptr, Layout::from_size_align(size, old.align()).unwrap());
        }
        block.check(old.size());
        self.add(block);
        moved.is_some()
    }

    fn ask_the_impossible(&mut self, allocator: &impl Allocator, choice: usize, less: usize) {
        for may_move in [false, true] {
            assert!(!self.resize(allocator, choice, usize::MAX - less, may_move));
        }
        // A 32-bit system might well have 2 GiB to give.
        if usize::BITS >= 64 {
            for (size, align) in [
                (isize::MAX as usize - less, 1),
                (1 + less, 1 << (usize::BITS - 2)),
            ] {
                let layout = Layout::from_size_align(size, align).unwrap();
                // SAFETY: the size is not zero.
                assert_eq!(unsafe { allocator.alloc(layout) }, None);
            }
        }
    }

    /// Checks every block, and forgets it, as before a reset.
    fn forget_all(&mut self) {
        while self.remove(0).is_some() {}
    }
}

/// Runs every operation, frees what is left, and returns how many blocks were made.
///
/// `serves` says which requests must succeed, given the bytes that are live.
fn drive<A: Allocator>(
    allocator: &mut A,
    input: &mut Unstructured<'_>,
    serves: impl Fn(usize, usize, usize) -> bool,
    tidy: impl Fn(&mut A, &mut Model, usize),
) -> usize {
    let mut model = Model::default();
    let alloc = |model: &mut Model, allocator: &A, size, align| {
        model.alloc(
            allocator,
            size,
            align,
            serves(size, align, model.live_bytes),
        );
    };
    // The cap keeps the addresses in use within what a 32-bit system has.
    for _ in 0..400 {
        let Some(operation) = (!input.is_empty())
            .then(|| input.arbitrary().ok())
            .flatten()
        else {
            break;
        };
        match operation {
            Operation::Alloc(size, align) => {
                alloc(&mut model, allocator, size.bytes(), alignment(align))
            }
            Operation::AllocMany { size, count } => {
                (0..count).for_each(|_| alloc(&mut model, allocator, 1 + 5 * usize::from(size), 8));
            }
            Operation::Free(choice) => model.free(allocator, choice.into()),
            Operation::FreeLatest => model.free(allocator, model.latest()),
            Operation::FreeMany { first, count } => {
                (0..usize::from(count))
                    .for_each(|step| model.free(allocator, usize::from(first) + step));
            }
            Operation::Resize(choice, size) => {
                _ = model.resize(allocator, choice.into(), size.bytes(), false)
            }
            Operation::ResizeLatest(size) => {
                _ = model.resize(allocator, model.latest(), size.bytes(), false)
            }
            Operation::Remap(choice, size) => {
                _ = model.resize(allocator, choice.into(), size.bytes(), true)
            }
            Operation::AskTheImpossible(choice, less) => {
                model.ask_the_impossible(allocator, choice.into(), less.into())
            }
            Operation::Tidy(amount) => tidy(allocator, &mut model, amount.into()),
        }
    }
    while !model.blocks.is_empty() {
        model.free(allocator, 0);
    }
    model.blocks_made
}

fn reset_mode(amount: usize) -> ResetMode {
    match amount % 4 {
        0 => ResetMode::Free,
        1 => ResetMode::Keep,
        2 => ResetMode::KeepUpTo(amount % 101),
        _ => ResetMode::KeepUpTo(amount),
    }
}

/// Drives a wrapper of the general allocator, whose invariants are checked now and then.
fn drive_general(mut wrapper: impl Allocator, input: &mut Unstructured<'_>) -> usize {
    let made = drive(
        &mut wrapper,
        input,
        |_, _, _| true,
        |_, _, amount| {
            SmpAllocator::check_invariants();
            if amount % 4 == 0 {
                SmpAllocator::trim();
            }
        },
    );
    SmpAllocator::check_invariants();
    made
}

/// Runs the operations in `bytes` on one allocator, and returns how many blocks were made.
pub fn run_on(subject: Subject, bytes: &[u8]) -> usize {
    const LIMIT: usize = 1 << 20;
    let input = &mut Unstructured::new(bytes);
    let always = |_, _, _| true;
    let parent = CountingAllocator::new(SystemAllocator);
    let blocks_made = match subject {
        #[cfg(feature = "capi")]
        Subject::Malloc => drive_general(malloc::Malloc, input),
        Subject::Smp => drive_general(SmpAllocator, input),
        Subject::Page => drive(&mut PageAllocator, input, always, |_, _, _| ()),
        Subject::System => drive(&mut SystemAllocator, input, always, |_, _, _| ()),
        Subject::Global => drive(&mut Global, input, always, |_, _, _| ()),
        Subject::Arena => drive(
            &mut ArenaAllocator::new(&parent),
            input,
            always,
            |arena, model, amount| {
                assert_eq!(arena.capacity(), parent.live_bytes());
                model.forget_all();
                arena.reset(reset_mode(amount));
            },
        ),
        Subject::Bump => {
            let mut buffer = vec![MaybeUninit::uninit(); LIMIT];
            let extent = buffer[1..].as_ptr_range();
            drive(
                &mut BumpAllocator::new(&mut buffer[1..]),
                input,
                |_, _, _| false,
                |bump, model, _| {
                    let inside =
                        |(&start, &end)| start >= extent.start.addr() && end <= extent.end.addr();
                    assert!(model.extents.iter().all(inside) && bump.used() >= model.live_bytes);
                    model.forget_all();
                    bump.reset();
                },
            )
        }
        Subject::Pool => {
            let (size, align) = input.arbitrary().unwrap_or((Size::Tiny(1), 0));
            let block =
                Layout::from_size_align(size.bytes() % 2000, alignment(align).min(8192)).unwrap();
            let fits = |size, align, _| size <= block.size() && align <= block.align();
            drive(
                &mut PoolAllocator::new(block, &parent),
                input,
                fits,
                |pool, model, amount| {
                    model.forget_all();
                    pool.reset(reset_mode(amount));
                },
            )
        }
        Subject::Counting => {
            let fits = |size, _, live| size + live <= LIMIT;
            drive(
                &mut CountingAllocator::with_limit(&parent, LIMIT),
                input,
                fits,
                |counter, model, _| {
                    assert_eq!(counter.live_bytes(), model.live_bytes);
                    assert!((model.live_bytes..=LIMIT).contains(&counter.peak_bytes()));
                },
            )
        }
        // SAFETY: each allocator outlives the one above it, and stays on this thread.
        Subject::Foreign => unsafe {
            let counter = CountingAllocator::new(ForeignAllocator::from_ref(&SmpAllocator));
            let arena = ArenaAllocator::new(ForeignAllocator::from_ref(&counter));
            let made = drive(
                &mut ForeignAllocator::from_ref(&arena),
                input,
                always,
                |_, _, _| (),
            );
            drop(arena);
            assert_eq!(counter.live_bytes(), 0);
            made
        },
    };
    assert_eq!(parent.live_bytes(), 0, "memory of the parent leaked");
    blocks_made
}
