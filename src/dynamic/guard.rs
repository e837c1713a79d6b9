//! Notices a write that overlaps another use of a map.
//!
//! A call that may run the caller's code first *signs* the map with its thread, so a call that meets
//! its own signature has come from a callback. That is exact while one thread uses the map. With
//! more, a signature may be lost and an overlap missed: this is no lock, and it uses plain loads and
//! stores.

use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicU8, AtomicU32, compiler_fence};

use super::error::{Error, Result};
use crate::alloc::thread_token;

const WRITING: u8 = u8::MAX;
const UNSIGNED: u32 = 0;

#[repr(C)]
pub(super) struct Guard {
    /// [`WRITING`], or else the map's *idle state*. That names its kind of key, so one comparison
    /// both checks for a writer and picks the code.
    state: AtomicU8,
    /// How often a lookup has met another thread's signature. At its maximum lookups stop signing,
    /// or the readers of a shared map would fight over this cache line.
    overlaps: AtomicU8,
    signature: AtomicU32,
}

/// A write in progress, until it is dropped.
pub(super) struct Writing<'a> {
    guard: &'a Guard,
    idle: u8,
}

impl Drop for Writing<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        compiler_fence(SeqCst);
        self.guard.state.store(self.idle, Relaxed);
    }
}

/// This thread's signature, until it is dropped.
pub(super) struct Signed<'a>(&'a Guard);

impl Drop for Signed<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.signature.store(UNSIGNED, Relaxed);
    }
}

impl Guard {
    pub(super) fn new(idle: u8) -> Self {
        Self {
            state: AtomicU8::new(idle),
            overlaps: AtomicU8::new(0),
            signature: AtomicU32::new(UNSIGNED),
        }
    }

    #[inline(always)]
    pub(super) fn is_in(&self, idle: u8) -> bool {
        self.state.load(Relaxed) == idle
    }

    /// `None` during a write.
    #[inline(always)]
    pub(super) fn idle_state(&self) -> Option<u8> {
        Some(self.state.load(Relaxed)).filter(|&state| state != WRITING)
    }

    /// Returns the idle state.
    #[inline(always)]
    pub(super) fn check_read(&self) -> Result<u8> {
        self.idle_state().ok_or_else(|| self.blame())
    }

    #[inline(always)]
    pub(super) fn is_signed(&self) -> bool {
        self.signature.load(Relaxed) != UNSIGNED
    }

    /// Begins a write that will not call out, on a map that was just seen in this idle state.
    #[inline(always)]
    pub(super) fn begin_unsigned_write(&self, idle: u8) -> Option<Writing<'_>> {
        (!self.is_signed()).then(|| {
            self.state.store(WRITING, Relaxed);
            compiler_fence(SeqCst);
            Writing { guard: self, idle }
        })
    }

    #[inline(always)]
    pub(super) fn begin_write(&self) -> Result<(Signed<'_>, Writing<'_>)> {
        let writing = self.begin_unsigned_write(self.check_read()?);
        let writing = writing.ok_or_else(|| self.blame())?;
        self.signature.store(signature(), Relaxed);
        Ok((Signed(self), writing))
    }

    /// Signs unless another reader has. Whoever signs also clears, so no signature is left behind.
    #[inline(always)]
    pub(super) fn sign_read(&self) -> Option<Signed<'_>> {
        (!self.is_signed()).then(|| {
            self.signature.store(signature(), Relaxed);
            Signed(self)
        })
    }

    /// As [`sign_read`](Self::sign_read), unless threads often read the map at the same time.
    #[inline(always)]
    pub(super) fn sign_lookup(&self) -> Option<Signed<'_>> {
        let one_more = self.overlaps.load(Relaxed).checked_add(1)?;
        let signed = self.sign_read();
        if signed.is_none() && self.signature.load(Relaxed) != signature() {
            self.overlaps.store(one_more, Relaxed);
        }
        signed
    }

    #[cold]
    fn blame(&self) -> Error {
        if self.signature.load(Relaxed) == signature() {
            Error::Reentered
        } else {
            Error::ConcurrentWrite
        }
    }
}

/// Names the calling thread, and is never [`UNSIGNED`]. Two threads that share a name could only be
/// given the wrong one of two errors.
#[inline(always)]
fn signature() -> u32 {
    let token = thread_token().unwrap_or(0) as u64;
    (token ^ token >> 32) as u32 | 1
}
