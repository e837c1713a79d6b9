//! How a thread reaches its cache with no atomic read-modify-write, and how others take it away.
//!
//! Each thread has a *seat*, found by a token that no other living thread has. The thread marks its
//! seat busy, loads the cache pointer, works, and marks the seat used. A sweeper clears the pointer,
//! fences, and reads the mark. One of the two must see the other's store, so either the thread finds
//! no cache or the sweeper finds it busy and puts the pointer back. The sweeper's fence interrupts
//! the other processors, which spares the owner a fence of its own.
//!
//! So a cache can be taken from any thread that is between calls, and it does not matter whether
//! that thread is idle or dead. Seats are never freed, but a new thread that is given a dead one's
//! token, as is usual, inherits its seat.

use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::cache::Cache;
use super::heap::Heap;
use super::segment::{UNIT, Unit, pointer_to};
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::sync::{
    self, AtomicBool, AtomicPtr, AtomicU32, UnsafeCell, array_of, const_unless_loom,
};
use crate::alloc::{ArenaAllocator, PageAllocator};

/// Not used since the last sweep.
const IDLE: u32 = 0;
const USED: u32 = 1;
const BUSY: u32 = 2;

const BUCKETS: usize = if cfg!(loom) { 2 } else { 1024 };
const LEASE_UNITS: usize = size_of::<Lease>().div_ceil(UNIT);

/// A thread's place in the allocator.
#[repr(align(64))]
pub(crate) struct Seat {
    mark: AtomicU32,
    /// Stored only under the roster's lock.
    lease: AtomicPtr<Lease>,
    /// The shard for the thread's medium blocks. Only the thread itself uses this.
    pub(super) shard: AtomicU32,
    token: usize,
    same_bucket: Option<&'static Seat>,
}

/// A cache on loan to a seat. It fills a run of its own.
#[repr(C)]
struct Lease {
    cache: UnsafeCell<MaybeUninit<Cache>>,
    seat: &'static Seat,
    /// Belongs to the roster's lock.
    next: *mut Lease,
}

impl Seat {
    /// Runs `work` on the seat's cache, if it has one.
    ///
    /// # Safety
    ///
    /// The seat is the calling thread's, and `work` does not enter it again.
    #[inline(always)]
    pub(super) unsafe fn enter<R>(&self, work: impl FnOnce(&mut Cache) -> R) -> Option<R> {
        self.mark.store(BUSY, Relaxed);
        sync::light_fence();
        let lease = NonNull::new(self.lease.load(Acquire));
        // SAFETY: a sweeper leaves the cache alone while the seat is busy.
        let result = lease.map(|lease| unsafe { with_cache(lease.as_ptr(), work) });
        self.mark.store(USED, Release);
        result
    }

    fn is_revoked(&self) -> bool {
        self.lease.load(Relaxed).is_null()
    }
}

/// # Safety
///
/// The lease is live, and no other thread is using its cache.
#[inline(always)]
unsafe fn with_cache<R>(lease: *mut Lease, work: impl FnOnce(&mut Cache) -> R) -> R {
    // SAFETY: the caller's promise; `lend` initialised the cache.
    unsafe {
        (*lease)
            .cache
            .with_mut(|cache| work((*cache).assume_init_mut()))
    }
}

/// Whose caches a sweep takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    /// Those not used since the sweep before.
    Idle,
    All,
}

/// Every seat, and every cache on loan.
pub(super) struct Seats {
    /// Lists that only grow, at the front and under the roster's lock.
    buckets: [AtomicPtr<Seat>; BUCKETS],
    /// Set if the system cannot fence other threads. Then there are no seats.
    unsupported: AtomicBool,
    roster: Lock<Roster>,
}

struct Roster {
    first: *mut Lease,
    leases: usize,
    lent_since_sweep: usize,
    /// `None` until fences are enabled. Starting as all zeroes keeps the heap out of the binary.
    seats: Option<ArenaAllocator<PageAllocator>>,
}

// SAFETY: the leases belong to the roster, not to any thread.
unsafe impl Send for Roster {}

impl Seats {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                buckets: array_of!(AtomicPtr::new(ptr::null_mut()); BUCKETS),
                unsupported: AtomicBool::new(false),
                roster: Lock::new(Roster {
                    first: ptr::null_mut(),
                    leases: 0,
                    lent_since_sweep: 0,
                    seats: None,
                }),
            }
        }
    }

    #[inline(always)]
    fn bucket(&self, token: usize) -> &AtomicPtr<Seat> {
        let spread = (token as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.buckets[(spread >> (64 - BUCKETS.ilog2())) as usize]
    }

    /// The seat for a token, if it has one already.
    #[inline(always)]
    pub(super) fn find(&'static self, token: usize) -> Option<&'static Seat> {
        // SAFETY: a published seat lasts as long as `self`.
        let mut seat = unsafe { self.bucket(token).load(Acquire).as_ref() }?;
        while seat.token != token {
            seat = seat.same_bucket?;
        }
        // If the seat is inherited, this orders its last owner's work before ours.
        seat.mark.load(Acquire);
        Some(seat)
    }

    /// The seat for the calling thread's token, made if need be.
    #[cold]
    pub(super) fn find_or_add(&'static self, token: usize) -> Option<&'static Seat> {
        if self.unsupported.load(Relaxed) {
            return None;
        }
        self.find(token).or_else(|| {
            self.roster.with(|roster| {
                if roster.seats.is_none() && !sync::enable_fences() {
                    self.unsupported.store(true, Relaxed);
                    return None;
                }
                let bucket = self.bucket(token);
                let seat: *mut Seat = roster.seats.get_or_insert_default().create(Seat {
                    mark: AtomicU32::new(USED),
                    lease: AtomicPtr::new(ptr::null_mut()),
                    shard: AtomicU32::new(0),
                    token,
                    // SAFETY: as in `find`.
                    same_bucket: unsafe { bucket.load(Relaxed).as_ref() },
                })?;
                bucket.store(seat, Release);
                // SAFETY: the arena is never reset.
                unsafe { seat.as_ref() }
            })
        })
    }

    /// Gives a seat a cache, unless it has one or there is no memory.
    #[cold]
    pub(super) fn lend(&self, seat: &'static Seat, heap: &Heap) {
        self.roster.with(|roster| {
            if !seat.is_revoked() {
                return;
            }
            // New threads are the sign that others may have died.
            if roster.lent_since_sweep >= 16.max(roster.leases / 8) {
                roster.sweep(Sweep::Idle, heap);
            }
            let Some(run) = heap.take_run(0, LEASE_UNITS, 1) else {
                return;
            };
            // SAFETY: the run is new, and is long enough and aligned for a lease.
            let lease = unsafe {
                let lease = pointer_to(run.address()).cast::<Lease>().as_ptr();
                (&raw mut (*lease).cache).write(UnsafeCell::new(MaybeUninit::uninit()));
                (*lease).cache.with_mut(|cache| Cache::init(cache.cast()));
                (&raw mut (*lease).seat).write(seat);
                (*lease).next = roster.first;
                lease
            };
            roster.first = lease;
            roster.leases += 1;
            roster.lent_since_sweep += 1;
            seat.lease.store(lease, Release);
        });
    }

    /// Takes caches from their threads, and gives their blocks back. It waits for no thread.
    #[cold]
    pub(super) fn sweep(&self, sweep: Sweep, heap: &Heap) {
        self.roster.with(|roster| roster.sweep(sweep, heap));
    }

    /// Forgets every cache. After a `fork`, any of them may have been caught half changed.
    pub(super) fn abandon_caches(&self) {
        self.roster.with(|roster| {
            roster.for_each_lease(|_, seat| seat.lease.store(ptr::null_mut(), Relaxed));
            (roster.first, roster.leases) = (ptr::null_mut(), 0);
        });
    }

    pub(super) fn lock(&self) -> &RawLock {
        self.roster.raw()
    }

    /// Panics if the roster is unsound, and returns the number of caches.
    pub(super) fn check(&self) -> usize {
        self.roster.with(|roster| {
            let mut leases = 0;
            roster.for_each_lease(|lease, seat| {
                assert_eq!(seat.lease.load(Relaxed), lease);
                leases += 1;
            });
            assert_eq!(leases, roster.leases);
            leases
        })
    }
}

impl Roster {
    fn for_each_lease(&self, mut visit: impl FnMut(*mut Lease, &Seat)) {
        let mut lease = self.first;
        while !lease.is_null() {
            // SAFETY: a listed lease is live, and these fields are not its thread's.
            unsafe {
                visit(lease, (*lease).seat);
                lease = (*lease).next;
            }
        }
    }

    fn sweep(&mut self, sweep: Sweep, heap: &Heap) {
        self.lent_since_sweep = 0;
        let mut any_revoked = false;
        self.for_each_lease(|_, seat| {
            if sweep == Sweep::All
                || seat.mark.compare_exchange(USED, IDLE, Relaxed, Relaxed) == Err(IDLE)
            {
                seat.lease.store(ptr::null_mut(), Relaxed);
                any_revoked = true;
            }
        });
        if !any_revoked {
            return;
        }
        let fenced = sync::heavy_fence();
        let mut link = &raw mut self.first;
        // SAFETY: listed leases are live. One that was revoked before the fence, and whose seat is
        // not busy after it, is out of its thread's reach.
        unsafe {
            while !(*link).is_null() {
                let lease = *link;
                let seat = (*lease).seat;
                if seat.is_revoked() {
                    if fenced && seat.mark.load(Acquire) != BUSY {
                        *link = (*lease).next;
                        self.leases -= 1;
                        with_cache(lease, |cache| cache.drain(heap));
                        heap.put_run(Unit::containing(lease.addr()), LEASE_UNITS);
                        continue;
                    }
                    seat.lease.store(lease, Release);
                }
                link = &raw mut (*lease).next;
            }
        }
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    #[test]
    fn each_token_keeps_a_seat_of_its_own() {
        static SEATS: Seats = Seats::new();
        let tokens = (1..8 * BUCKETS).step_by(2);
        let made = std::vec::Vec::from_iter(tokens.clone().map(|token| SEATS.find_or_add(token)));
        for (token, seat) in tokens.zip(made) {
            assert_eq!(seat.unwrap().token, token);
            assert!(ptr::eq(SEATS.find(token).unwrap(), seat.unwrap()));
            assert!(SEATS.find(token + 1).is_none());
        }
    }
}
