//! The *registry*: every thread's record, in a hash table by token, and every cache on loan.
//!
//! A cache is only lent to its thread. A *sweep* takes caches back from threads that are not using
//! them. `thread.rs` says why that needs a fence.

use core::ptr::{self, NonNull};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::cache::{Cache, SLOTS};
use super::segment::{UNIT, Unit, pointer_to};
use super::shards::Shards;
use super::thread::{Loan, Thread};
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::sync::{self, UnsafeCell, array_of, const_unless_loom};
use crate::alloc::{ArenaAllocator, PageAllocator, os};
use crate::hint::rare;

const BUCKETS: usize = if cfg!(loom) { 2 } else { 512 };
/// Records for threads whose bucket is taken. Only beyond these is memory mapped for records.
const SPARES: usize = BUCKETS / 4;
const LOAN_UNITS: usize = (size_of::<Loan>() + SLOTS * size_of::<usize>()).div_ceil(UNIT);

/// The first fence is dear to prepare, and a sandbox may forbid it. Fewer idle caches than this
/// are not worth that.
const FEW_IDLE: usize = 4;
/// With fewer caches than this, only the heap's growth starts the first sweep.
const FEW_LOANS: usize = 8;
/// Long enough that a thread which only waits for a processor does not seem idle.
const SWEEP_MILLISECONDS: u32 = 200;

/// Whose caches a sweep takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    /// Those not used since the sweep before.
    Idle,
    AllBut(*const Thread),
}

pub(super) struct Registry {
    /// Each starts a list that only grows, under the lock.
    buckets: [Thread; BUCKETS],
    spares: [Thread; SPARES],
    state: Lock<State>,
}

/// Starting as all zeroes keeps the heap out of the binary.
struct State {
    first: *mut Loan,
    loans: usize,
    /// The cache of the last thread to exit, kept for the next to start. It is in no list.
    left_behind: Option<NonNull<Loan>>,
    left_behind_is_old: bool,
    lent_since_sweep: usize,
    fences_enabled: bool,
    /// When a tick last started a sweep.
    swept_at: u32,
    spares_used: usize,
    more_spares: Option<ArenaAllocator<PageAllocator>>,
}

// SAFETY: the loans belong to the registry, not to any thread.
unsafe impl Send for State {}

impl Registry {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                buckets: array_of!(Thread::new(); BUCKETS),
                spares: array_of!(Thread::new(); SPARES),
                state: Lock::new(State {
                    first: ptr::null_mut(),
                    loans: 0,
                    left_behind: None,
                    left_behind_is_old: false,
                    lent_since_sweep: 0,
                    fences_enabled: false,
                    swept_at: 0,
                    spares_used: 0,
                    more_spares: None,
                }),
            }
        }
    }

    #[inline(always)]
    fn bucket(&self, token: usize) -> &Thread {
        let spread = (token as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.buckets[(spread >> (64 - BUCKETS.ilog2())) as usize]
    }

    /// The record for a token, if it has one already.
    #[inline(always)]
    pub(super) fn find(&'static self, token: usize) -> Option<&'static Thread> {
        let mut thread = self.bucket(token);
        while thread.token.load(Relaxed) != token {
            rare();
            // SAFETY: a published record lasts as long as `self`.
            thread = unsafe { thread.next.load(Acquire).as_ref() }?;
        }
        // If the record is inherited, this orders its last owner's work before ours.
        thread.is_busy();
        Some(thread)
    }

    /// The record for the calling thread's token, which is not zero, made if need be.
    #[cold]
    pub(super) fn find_or_add(&'static self, token: usize) -> Option<&'static Thread> {
        self.find(token).or_else(|| {
            self.state.with(|state| {
                let bucket = self.bucket(token);
                if bucket.token.load(Relaxed) == 0 {
                    bucket.token.store(token, Relaxed);
                    return Some(bucket);
                }
                let thread: &Thread = match self.spares.get(state.spares_used) {
                    Some(spare) => spare,
                    None => {
                        let arena = state.more_spares.get_or_insert_default();
                        // SAFETY: the arena is never reset.
                        unsafe { &*ptr::from_mut(arena.create(Thread::new())?) }
                    }
                };
                state.spares_used += 1;
                thread.token.store(token, Relaxed);
                thread.next.store(bucket.next.load(Relaxed), Relaxed);
                bucket.next.store(ptr::from_ref(thread).cast_mut(), Release);
                Some(thread)
            })
        })
    }

    /// Gives the calling thread a cache, unless it has one or there is no memory.
    #[cold]
    pub(super) fn lend(&self, thread: &'static Thread, shards: &Shards) {
        self.state.with(|state| {
            if thread.has_cache() {
                return;
            }
            // New threads are the sign that others may have died.
            if state.loans >= FEW_LOANS && state.lent_since_sweep >= 16.max(state.loans / 8) {
                state.sweep(Sweep::Idle, shards);
            }
            let Some(loan) = (state.left_behind.take()).or_else(|| new_loan(thread, shards)) else {
                return;
            };
            let loan = loan.as_ptr();
            // SAFETY: no thread has the loan, and the listed ones are live.
            unsafe {
                ((*loan).thread, (*loan).previous, (*loan).next) =
                    (thread, ptr::null_mut(), state.first);
                if !state.first.is_null() {
                    (*state.first).previous = loan;
                }
                state.first = loan;
            }
            state.loans += 1;
            state.lent_since_sweep += 1;
            thread.loan.store(state.first, Release);
        });
    }

    /// Takes the calling thread's own cache back, which needs no fence. If the thread has freed a
    /// few blocks into it, the next thread to start is likely to want such blocks, and gets it as it is.
    ///
    /// # Safety
    ///
    /// The record is the calling thread's, and it is not inside [`Thread::enter`].
    pub(super) unsafe fn retire(&self, thread: &Thread, shards: &Shards) {
        thread.forget_frees();
        self.state.with(|state| {
            let Some(loan) = NonNull::new(thread.loan.swap(ptr::null_mut(), Relaxed)) else {
                return;
            };
            // SAFETY: the loan is listed, and its thread is here.
            unsafe {
                state.unlist(loan.as_ptr());
                if loan
                    .as_ref()
                    .cache
                    .with_mut(|cache| (*cache).is_worth_passing_on())
                {
                    state.free_left_behind(shards);
                    (state.left_behind, state.left_behind_is_old) = (Some(loan), false);
                } else {
                    free_loan(loan.as_ptr(), shards);
                }
            }
            shards.leave(&thread.home);
        });
    }

    /// Takes every other thread's cache that is not in use at this moment.
    pub(super) fn sweep_others(&self, caller: Option<&Thread>, shards: &Shards) {
        let sweep = Sweep::AllBut(caller.map_or(ptr::null(), ptr::from_ref));
        self.state.with(|state| state.sweep(sweep, shards));
    }

    /// Takes the idle caches, unless another thread is in the registry.
    #[cold]
    pub(super) fn sweep_idle(&self, shards: &Shards) {
        self.state
            .try_with(|state| state.sweep(Sweep::Idle, shards));
    }

    /// Takes the idle caches, if it is time and either there are many or fences are ready.
    #[cold]
    pub(super) fn tick(&self, shards: &Shards) {
        self.state.try_with(|state| {
            state.age_left_behind(shards);
            if state.loans >= if state.fences_enabled { 2 } else { FEW_LOANS }
                && let Some(now) = os::milliseconds()
                && now.wrapping_sub(state.swept_at) >= SWEEP_MILLISECONDS
            {
                state.swept_at = now;
                state.sweep(Sweep::Idle, shards);
            }
        });
    }

    /// Forgets every cache. After a `fork`, any of them may have been caught half changed.
    pub(super) fn abandon_caches(&self, shards: &Shards) {
        self.state.with(|state| {
            for (_, thread) in state.loans() {
                thread.loan.store(ptr::null_mut(), Relaxed);
                shards.leave(&thread.home);
            }
            (state.first, state.loans) = (ptr::null_mut(), 0);
        });
    }

    pub(super) fn lock(&self) -> &RawLock {
        self.state.raw()
    }

    /// Panics if the list of loans is unsound, and returns the number of caches.
    pub(super) fn check(&self) -> usize {
        self.state.with(|state| {
            let is_sound = |(loan, thread): &(_, &Thread)| thread.loan.load(Relaxed) == *loan;
            assert_eq!(state.loans().filter(is_sound).count(), state.loans);
            state.loans + usize::from(state.left_behind.is_some())
        })
    }
}

impl State {
    /// Each loan with its thread. The latest one may be ended on the way.
    fn loans(&self) -> impl Iterator<Item = (*mut Loan, &'static Thread)> + use<> {
        let mut next = self.first;
        core::iter::from_fn(move || {
            let loan = NonNull::new(next)?.as_ptr();
            // SAFETY: a listed loan is live, and these fields are not its thread's.
            unsafe {
                next = (*loan).next;
                Some((loan, (*loan).thread))
            }
        })
    }

    fn sweep(&mut self, sweep: Sweep, shards: &Shards) {
        self.lent_since_sweep = 0;
        match sweep {
            Sweep::Idle => self.age_left_behind(shards),
            Sweep::AllBut(_) => self.free_left_behind(shards),
        }
        let mut wanted = 0;
        for (_, thread) in self.loans() {
            let is_wanted = match sweep {
                Sweep::Idle => thread.has_idled(),
                Sweep::AllBut(caller) => !ptr::eq(thread, caller),
            };
            if is_wanted {
                thread.loan.store(ptr::null_mut(), Relaxed);
                wanted += 1;
            }
        }
        if wanted == 0 {
            return;
        }
        if !self.fences_enabled && (sweep != Sweep::Idle || wanted >= FEW_IDLE) {
            self.fences_enabled = sync::enable_fences();
        }
        let fenced = self.fences_enabled && sync::heavy_fence();
        for (loan, thread) in self.loans().filter(|(_, thread)| !thread.has_cache()) {
            if fenced && !thread.is_busy() {
                // SAFETY: the pointer was cleared before the fence, and the thread is not busy
                // after it, so the cache is out of its reach.
                unsafe {
                    self.unlist(loan);
                    free_loan(loan, shards);
                }
                shards.leave(&thread.home);
            } else {
                thread.loan.store(loan, Release);
            }
        }
    }

    /// Frees the cache that was left behind, if it was there the last time too.
    fn age_left_behind(&mut self, shards: &Shards) {
        if core::mem::replace(&mut self.left_behind_is_old, true) {
            self.free_left_behind(shards);
        }
    }

    fn free_left_behind(&mut self, shards: &Shards) {
        if let Some(loan) = self.left_behind.take() {
            // SAFETY: no thread has it, and it is in no list.
            unsafe { free_loan(loan.as_ptr(), shards) }
        }
    }

    /// # Safety
    ///
    /// The loan is listed.
    unsafe fn unlist(&mut self, loan: *mut Loan) {
        self.loans -= 1;
        // SAFETY: the caller's promise; a listed loan's neighbours are live.
        unsafe {
            let Loan { previous, next, .. } = *loan;
            match previous.is_null() {
                true => self.first = next,
                false => (*previous).next = next,
            }
            if !next.is_null() {
                (*next).previous = previous;
            }
        }
    }
}

fn new_loan(thread: &'static Thread, shards: &Shards) -> Option<NonNull<Loan>> {
    let run = shards.take_run(Some(&thread.home), LOAN_UNITS, 1)?;
    // SAFETY: the run is new, and is long enough and aligned for a loan and its slots.
    unsafe {
        let loan = pointer_to(run.start.address()).cast::<Loan>();
        loan.write(Loan {
            cache: UnsafeCell::new(Cache::new(loan.add(1).as_ptr().cast())),
            thread,
            previous: ptr::null_mut(),
            next: ptr::null_mut(),
        });
        Some(loan)
    }
}

/// # Safety
///
/// The loan is in no list, and out of every thread's reach.
unsafe fn free_loan(loan: *mut Loan, shards: &Shards) {
    // SAFETY: the caller's promise.
    unsafe {
        (*loan).cache.with_mut(|cache| (*cache).drain(shards));
        shards.put_run(Unit::containing(loan.addr()));
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    #[test]
    fn each_token_keeps_a_record_of_its_own() {
        static OWN: Registry = Registry::new();
        let tokens = (1..8 * BUCKETS).step_by(2);
        let made = std::vec::Vec::from_iter(tokens.clone().map(|token| OWN.find_or_add(token)));
        for (token, thread) in tokens.zip(made) {
            assert_eq!(thread.unwrap().token.load(Relaxed), token);
            assert!(ptr::eq(OWN.find(token).unwrap(), thread.unwrap()));
            assert!(OWN.find(token + 1).is_none());
        }
    }
}
