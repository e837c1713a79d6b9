//! Notices a write that overlaps another use of a map.
//!
//! A call that runs the caller's code first *signs* with its thread, so a call that meets its own
//! signature has come from a callback. That is exact while one thread uses the map. With more,
//! a signature may be lost and an overlap missed: this is no lock, and it uses plain loads and stores.

use core::sync::atomic::{AtomicUsize, Ordering, compiler_fence};

use super::keys::Route;
use crate::alloc::thread_token;
use crate::engine::Hash;
use crate::ffi::args::Result;
use crate::ffi::status::Status;

/// The state during a write that has not called out. It is above every route.
const WRITING: usize = 0xff;

/// Lookups that call back sign one of this many desks, so that threads seldom share a cache line.
pub(super) const DESKS: usize = 8;

/// Where a reader signs. Zero when nobody has.
#[derive(Default)]
#[repr(align(64))]
pub(super) struct Desk(AtomicUsize);

pub(super) struct Guard {
    /// The map's route while nobody writes, so one comparison both checks and picks the code.
    /// Otherwise [`WRITING`] or the writer's signature.
    state: AtomicUsize,
    /// The signature of a reader that is calling an allocator.
    copier: AtomicUsize,
}

/// Holds a mark in a word, and takes it back when dropped.
pub(super) struct Mark<'a> {
    word: &'a AtomicUsize,
    idle: usize,
}

impl<'a> Mark<'a> {
    #[inline(always)]
    fn new(word: &'a AtomicUsize, mark: usize, idle: usize) -> Self {
        word.store(mark, Ordering::Relaxed);
        compiler_fence(Ordering::SeqCst);
        Self { word, idle }
    }

    /// Signs unless another reader has. Whoever signs also clears, so no signature is left behind.
    #[inline]
    fn for_reader(word: &'a AtomicUsize, signature: usize) -> Option<Self> {
        (word.load(Ordering::Relaxed) == 0).then(|| Self::new(word, signature, 0))
    }
}

impl Drop for Mark<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        compiler_fence(Ordering::SeqCst);
        self.word.store(self.idle, Ordering::Relaxed);
    }
}

impl Guard {
    pub(super) fn new(route: Route) -> Self {
        Self {
            state: AtomicUsize::new(route as usize),
            copier: AtomicUsize::new(0),
        }
    }

    /// Whether the map has this route and nobody is writing.
    #[inline(always)]
    pub(super) fn is_idle(&self, route: Route) -> bool {
        self.state.load(Ordering::Relaxed) == route as usize
    }

    /// Returns the idle state.
    #[inline(always)]
    pub(super) fn check_read(&self) -> Result<usize> {
        match self.state.load(Ordering::Relaxed) {
            idle @ ..WRITING => Ok(idle),
            mark => Err(blame(mark)),
        }
    }

    /// Marks a write that will not call out. The map was just seen to be idle with this route.
    #[inline(always)]
    pub(super) fn begin_quick_write(&self, route: Route) -> Option<Mark<'_>> {
        (self.copier.load(Ordering::Relaxed) == 0)
            .then(|| Mark::new(&self.state, WRITING, route as usize))
    }

    #[inline(always)]
    pub(super) fn begin_write(&self, desks: &[Desk]) -> Result<Mark<'_>> {
        let idle = self.check_read()?;
        check_unsigned(&self.copier)?;
        desks.iter().try_for_each(|desk| check_unsigned(&desk.0))?;
        // Only keys that call back have desks, and any write may hash one.
        let mark = match desks {
            [] => WRITING,
            _ => signature(),
        };
        Ok(Mark::new(&self.state, mark, idle))
    }

    /// Signs the write in progress, before it calls out.
    #[inline]
    pub(super) fn sign_write(&self) {
        self.state.store(signature(), Ordering::Relaxed);
    }

    pub(super) fn sign_copy(&self) -> Option<Mark<'_>> {
        Mark::for_reader(&self.copier, signature())
    }
}

/// Signs this thread's desk, if the map has desks.
#[inline(always)]
pub(super) fn sign_lookup(desks: &[Desk]) -> Option<Mark<'_>> {
    let desks: &[Desk; DESKS] = desks.first_chunk()?;
    let signature = signature();
    let desk = (Hash::spread(signature as u64).0 >> 32) as usize % DESKS;
    Mark::for_reader(&desks[desk].0, signature)
}

#[inline(always)]
fn check_unsigned(word: &AtomicUsize) -> Result {
    match word.load(Ordering::Relaxed) {
        0 => Ok(()),
        mark => Err(blame(mark)),
    }
}

#[cold]
fn blame(mark: usize) -> Status {
    if mark == signature() {
        Status::Reentered
    } else {
        Status::ConcurrentWrite
    }
}

/// Names the calling thread. Tokens are addresses or small numbers, so their complements are
/// above [`WRITING`].
#[inline]
fn signature() -> usize {
    !thread_token().unwrap_or(0)
}
