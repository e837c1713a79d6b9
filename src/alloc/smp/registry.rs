//! The *registry*: every thread's record, in a hash table by token, and every thread's cache.
//!
//! A cache belongs to the registry, not to its thread. A *sweep* takes caches back from threads that are not using
//! them. `thread.rs` says why that needs a fence.

use core::ptr::{self, NonNull};
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::cache::{Cache, SLOTS};
use super::segment::{UNIT, Unit, pointer_to};
use super::shards::Shards;
use super::thread::{CacheNode, Thread};
use crate::alloc::lock::{Lock, RawLock};
use crate::alloc::sync::{self, UnsafeCell, array_of, const_unless_loom};
use crate::alloc::{ArenaAllocator, PageAllocator, os};
use crate::hint::rare;

const BUCKETS: usize = if cfg!(loom) { 2 } else { 512 };
/// Records for threads whose bucket is taken. Only beyond these is memory mapped for records.
const SPARES: usize = BUCKETS / 4;
const NODE_UNITS: usize = (size_of::<CacheNode>() + SLOTS * size_of::<usize>()).div_ceil(UNIT);

/// The first fence is expensive to prepare, and a sandbox may forbid it. Fewer idle caches than this
/// are not worth that.
const FEW_IDLE: usize = 4;
/// With fewer caches than this, only the heap's growth starts the first sweep.
const FEW_CACHES: usize = 8;
/// Long enough that a thread which only waits for a processor does not seem idle.
const SWEEP_MILLISECONDS: u32 = 200;
/// How long a count of the cached bytes waits, in all, for threads to leave their caches.
const NAPS_TO_COUNT: u32 = if cfg!(loom) { 1 } else { 200 };

/// Whose caches a sweep takes.
#[derive(Clone, Copy, PartialEq)]
enum Sweep {
    /// Those not used since the sweep before, if they are worth a fence.
    Idle,
    /// Those not used since the sweep before.
    AnyIdle,
    AllBut(*const Thread),
}

pub(super) struct Registry {
    /// Each starts a list that only grows, under the lock.
    buckets: [Thread; BUCKETS],
    spares: [Thread; SPARES],
    state: Lock<State>,
    /// Whether there were lately enough caches for a tick to start sweeps.
    is_worth_sweeping: AtomicBool,
}

/// Starting as all zeroes keeps the heap out of the binary.
struct State {
    first: *mut CacheNode,
    caches: usize,
    /// The *orphan*: the cache of the last thread to exit, kept for the next to start. It is in no list.
    orphan: Option<NonNull<CacheNode>>,
    orphan_is_old: bool,
    attached_since_sweep: usize,
    fences_enabled: bool,
    /// When a tick last started a sweep.
    swept_at: u32,
    spares_used: usize,
    more_spares: Option<ArenaAllocator<PageAllocator>>,
}

// SAFETY: the caches belong to the registry, not to any thread.
unsafe impl Send for State {}

impl Registry {
    const_unless_loom! {
        pub(super) fn new() -> Self {
            Self {
                buckets: array_of!(Thread::new(); BUCKETS),
                spares: array_of!(Thread::new(); SPARES),
                state: Lock::new(State {
                    first: ptr::null_mut(),
                    caches: 0,
                    orphan: None,
                    orphan_is_old: false,
                    attached_since_sweep: 0,
                    fences_enabled: false,
                    swept_at: 0,
                    spares_used: 0,
                    more_spares: None,
                }),
                is_worth_sweeping: AtomicBool::new(false),
            }
        }
    }

    #[inline(always)]
    fn bucket(&self, token: usize) -> &Thread {
        let mixed = (token as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.buckets[(mixed >> (64 - BUCKETS.ilog2())) as usize]
    }

    #[inline(always)]
    fn record_of(&'static self, token: usize) -> Option<&'static Thread> {
        let mut thread = self.bucket(token);
        while thread.token.load(Relaxed) != token {
            rare();
            // SAFETY: a published record lasts as long as `self`.
            thread = unsafe { thread.next.load(Acquire).as_ref() }?;
        }
        Some(thread)
    }

    /// The record for a token, if it has one that is ready for use.
    ///
    /// A new thread may inherit a record. The test orders its last owner's work before ours. It fails if
    /// a `fork` caught that owner in its cache, which is then unsound until a lock has started the recovery.
    #[inline(always)]
    pub(super) fn find(&'static self, token: usize) -> Option<&'static Thread> {
        self.record_of(token).filter(|thread| !thread.is_busy())
    }

    /// The record for the calling thread's token, which is not zero, made if need be.
    #[cold]
    pub(super) fn find_or_add(&'static self, token: usize) -> Option<&'static Thread> {
        self.find(token).or_else(|| {
            (self.state).with(|state| self.record_of(token).or_else(|| self.add(state, token)))
        })
    }

    fn add(&'static self, state: &mut State, token: usize) -> Option<&'static Thread> {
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
    }

    /// Gives the calling thread a cache, unless it has one or there is no memory. Says whether it did.
    ///
    /// # Safety
    ///
    /// The record is the calling thread's.
    #[cold]
    pub(super) unsafe fn attach(&self, thread: &'static Thread, shards: &Shards) -> bool {
        self.state.with(|state| {
            if thread.has_cache() {
                return false;
            }
            // New threads are the sign that others may have died.
            if state.caches >= FEW_CACHES && state.attached_since_sweep >= 16.max(state.caches / 8)
            {
                state.sweep(Sweep::Idle, shards);
            }
            let Some(node) = (state.orphan.take()).or_else(|| new_node(thread, shards)) else {
                return false;
            };
            let node = node.as_ptr();
            // SAFETY: no thread has the node, and the listed ones are live.
            unsafe {
                ((*node).thread, (*node).previous, (*node).next) =
                    (thread, ptr::null_mut(), state.first);
                if !state.first.is_null() {
                    (*state.first).previous = node;
                }
                state.first = node;
            }
            state.caches += 1;
            state.attached_since_sweep += 1;
            thread.node.store(state.first, Release);
            self.review(state);
            // SAFETY: the record is this thread's.
            unsafe { thread.ticker() }.restart();
            true
        })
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
            let Some(node) = NonNull::new(thread.node.swap(ptr::null_mut(), Relaxed)) else {
                return;
            };
            // SAFETY: the node is listed, and its thread is here.
            unsafe {
                state.unlist(node.as_ptr());
                let has_freed_a_few = thread.ticker().has_counted()
                    && !node
                        .as_ref()
                        .cache
                        .with_mut(|cache| (*cache).has_flushed_much());
                if has_freed_a_few {
                    state.free_orphan(shards);
                    (state.orphan, state.orphan_is_old) = (Some(node), false);
                } else {
                    free_node(node.as_ptr(), shards);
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

    /// Takes the idle caches, however few they are.
    #[cfg_attr(not(all(target_os = "linux", not(loom))), allow(dead_code))]
    pub(super) fn sweep_any_idle(&self, shards: &Shards) {
        self.state.with(|state| state.sweep(Sweep::AnyIdle, shards));
    }

    /// Whether there are many caches, or several and fences are ready.
    #[inline]
    pub(super) fn is_worth_sweeping(&self) -> bool {
        self.is_worth_sweeping.load(Relaxed)
    }

    /// Takes the idle caches, if it is time.
    #[cold]
    pub(super) fn sweep_if_due(&self, now: u32, shards: &Shards) {
        self.state.try_with(|state| {
            if self.review(state) && now.wrapping_sub(state.swept_at) >= SWEEP_MILLISECONDS {
                state.swept_at = now;
                state.sweep(Sweep::Idle, shards);
            }
        });
    }

    /// Frees the orphan, if it was there the last time too.
    #[cold]
    pub(super) fn age_orphan(&self, shards: &Shards) {
        self.state.try_with(|state| {
            state.age_orphan(shards);
            self.review(state);
        });
    }

    /// Brings [`is_worth_sweeping`](Self::is_worth_sweeping) up to date, and returns it.
    fn review(&self, state: &State) -> bool {
        let is_worth = state.caches >= if state.fences_enabled { 2 } else { FEW_CACHES };
        if self.is_worth_sweeping() != is_worth {
            self.is_worth_sweeping.store(is_worth, Relaxed);
        }
        is_worth
    }

    /// The bytes of all caches. Those of other threads are borrowed for a moment, as a sweep takes
    /// them, so the threads keep no count. One that cannot be borrowed is left out.
    ///
    /// # Safety
    ///
    /// `caller` is the calling thread's record, and it is not inside [`Thread::enter`].
    pub(super) unsafe fn cached_bytes(&self, caller: Option<&Thread>) -> usize {
        let is_caller = |thread: &Thread| caller.is_some_and(|caller| ptr::eq(caller, thread));
        // SAFETY: this is called only for a live cache that no thread can be using.
        let bytes_of = |node: *mut CacheNode| unsafe {
            NODE_UNITS * UNIT + (*node).cache.with_mut(|cache| (*cache).bytes())
        };
        self.state.with(|state| {
            (state.nodes()).for_each(|(_, thread)| thread.node.store(ptr::null_mut(), Relaxed));
            let fenced = state.nodes().any(|(_, thread)| !is_caller(thread)) && state.fence(true);
            let mut bytes = state.orphan.map_or(0, |node| bytes_of(node.as_ptr()));
            let mut naps = NAPS_TO_COUNT;
            for (node, thread) in state.nodes() {
                while fenced && naps > 0 && thread.is_busy() {
                    os::nap();
                    naps -= 1;
                }
                if is_caller(thread) || (fenced && !thread.is_busy()) {
                    bytes += bytes_of(node);
                }
                thread.node.store(node, Release);
            }
            bytes
        })
    }

    /// Forgets every thread's cache in the child of a `fork`, where any may be half changed.
    ///
    /// # Safety
    ///
    /// As for [`Lock::recover`].
    pub(super) unsafe fn recover(&self) {
        // The list of caches may be half changed too, but the records are always whole.
        for bucket in self.buckets.iter().filter(|it| it.token.load(Relaxed) != 0) {
            // SAFETY: a published record lasts as long as `self`.
            let next = |thread: &&Thread| unsafe { thread.next.load(Acquire).as_ref() };
            core::iter::successors(Some(bucket), next).for_each(Thread::abandon);
        }
        let repair = |state: &mut State, was_held| {
            (state.first, state.caches) = (ptr::null_mut(), 0);
            if was_held {
                state.orphan = None;
                core::mem::forget(state.more_spares.take());
            }
        };
        // SAFETY: no thread of this process uses the lock.
        unsafe { self.state.recover(repair) }
    }

    pub(super) fn lock(&self) -> &RawLock {
        self.state.raw()
    }

    /// Panics if the list of caches is unsound, and returns the number of caches.
    pub(super) fn check(&self) -> usize {
        self.state.with(|state| {
            let is_sound = |(node, thread): &(_, &Thread)| thread.node.load(Relaxed) == *node;
            assert_eq!(state.nodes().filter(is_sound).count(), state.caches);
            state.caches + usize::from(state.orphan.is_some())
        })
    }
}

impl State {
    /// Each node with its thread. The latest one may be ended on the way.
    fn nodes(&self) -> impl Iterator<Item = (*mut CacheNode, &'static Thread)> + use<> {
        let mut next = self.first;
        core::iter::from_fn(move || {
            let node = NonNull::new(next)?.as_ptr();
            // SAFETY: a listed node is live, and these fields are not its thread's.
            unsafe {
                next = (*node).next;
                Some((node, (*node).thread))
            }
        })
    }

    fn sweep(&mut self, sweep: Sweep, shards: &Shards) {
        self.attached_since_sweep = 0;
        match sweep {
            Sweep::Idle | Sweep::AnyIdle => self.age_orphan(shards),
            Sweep::AllBut(_) => self.free_orphan(shards),
        }
        let mut wanted = 0;
        for (_, thread) in self.nodes() {
            let is_wanted = match sweep {
                Sweep::Idle | Sweep::AnyIdle => thread.has_idled(),
                Sweep::AllBut(caller) => !ptr::eq(thread, caller),
            };
            if is_wanted {
                thread.node.store(ptr::null_mut(), Relaxed);
                wanted += 1;
            }
        }
        if wanted == 0 {
            return;
        }
        let fenced = self.fence(sweep != Sweep::Idle || wanted >= FEW_IDLE);
        for (node, thread) in self.nodes().filter(|(_, thread)| !thread.has_cache()) {
            if fenced && !thread.is_busy() {
                // SAFETY: the pointer was cleared before the fence, and the thread is not busy
                // after it, so the cache is out of its reach.
                unsafe {
                    self.unlist(node);
                    free_node(node, shards);
                }
                shards.leave(&thread.home);
            } else {
                thread.node.store(node, Release);
            }
        }
    }

    /// Fences every thread, and says whether it could. The first time needs `may_enable`.
    fn fence(&mut self, may_enable: bool) -> bool {
        if !self.fences_enabled && may_enable {
            self.fences_enabled = sync::enable_fences();
        }
        self.fences_enabled && sync::heavy_fence()
    }

    /// Frees the orphan, if it was there the last time too.
    fn age_orphan(&mut self, shards: &Shards) {
        if core::mem::replace(&mut self.orphan_is_old, true) {
            self.free_orphan(shards);
        }
    }

    fn free_orphan(&mut self, shards: &Shards) {
        if let Some(node) = self.orphan.take() {
            // SAFETY: no thread has it, and it is in no list.
            unsafe { free_node(node.as_ptr(), shards) }
        }
    }

    /// # Safety
    ///
    /// The node is listed.
    unsafe fn unlist(&mut self, node: *mut CacheNode) {
        self.caches -= 1;
        // SAFETY: the node is listed, so it and its neighbours are live.
        unsafe {
            let CacheNode { previous, next, .. } = *node;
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

fn new_node(thread: &'static Thread, shards: &Shards) -> Option<NonNull<CacheNode>> {
    let run = shards.take_run(Some(&thread.home), NODE_UNITS, 1)?;
    // SAFETY: the run is new, and is long enough and aligned for a node and its slots.
    unsafe {
        let node = pointer_to(run.start.address()).cast::<CacheNode>();
        node.write(CacheNode {
            cache: UnsafeCell::new(Cache::new(node.add(1).as_ptr().cast())),
            thread,
            previous: ptr::null_mut(),
            next: ptr::null_mut(),
        });
        Some(node)
    }
}

/// # Safety
///
/// The node is in no list, and out of every thread's reach.
unsafe fn free_node(node: *mut CacheNode, shards: &Shards) {
    // SAFETY: no thread can reach the node, which starts a run of its own.
    unsafe {
        (*node).cache.with_mut(|cache| (*cache).drain(shards));
        shards.put_run(Unit::containing(node.addr()));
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
