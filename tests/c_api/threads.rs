//! Readers that share a map, and writes that overlap another use.

use std::alloc::Layout;
use std::ffi::c_void;
use std::ptr::{NonNull, from_ref};
use std::sync::Mutex;
use std::thread;

use ziron::alloc::{Allocator, ForeignAllocator, PageAllocator};
use ziron::ffi::maps::{Key, MapOptions};
use ziron::ffi::status::Status;

use crate::model::calls::{Family, NO_OPTIONS};
use crate::subject::{FAMILIES, Subject};

type Errand = Box<dyn FnOnce() + Send>;

/// An allocator and key callbacks that run an errand the next time that any is called.
#[derive(Default)]
struct Hook(Mutex<Option<Errand>>);

impl Hook {
    fn run(&self) {
        let errand = self.0.lock().unwrap().take();
        errand.into_iter().for_each(|errand| errand());
    }

    fn map(&self, family: Family, kind: Key) -> Subject<'_> {
        // SAFETY: the hook outlives the map.
        unsafe {
            Subject::with(
                family,
                MapOptions {
                    key_kind: kind as u32,
                    allocator: &ForeignAllocator::from_ref(self),
                    hash: (kind == Key::Custom).then_some(hash),
                    equal: (kind == Key::Custom).then_some(equal),
                    context: from_ref(self).cast_mut().cast(),
                    ..NO_OPTIONS
                },
            )
        }
    }

    /// What a read and a write get while `call` is in a callback: on its thread, then on another.
    fn meddle(&self, map: &Subject, call: impl FnOnce()) -> [[Status; 2]; 2] {
        let (family, address) = (map.family, map.map.expose_provenance());
        let attempt = move || {
            let (map, key) = (std::ptr::with_exposed_provenance_mut(address), 1_u64);
            let key = from_ref(&key).cast();
            // SAFETY: the map is alive, for it is calling, and its thread waits meanwhile.
            unsafe {
                [
                    family.get(map, key, std::ptr::null_mut()),
                    family.put(map, key, key),
                ]
            }
        };
        let (sender, receiver) = std::sync::mpsc::channel();
        let errand = move || {
            sender
                .send([attempt(), thread::spawn(attempt).join().unwrap()])
                .unwrap()
        };
        *self.0.lock().unwrap() = Some(Box::new(errand));
        call();
        receiver.try_recv().unwrap()
    }
}

impl Allocator for Hook {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        self.run();
        // SAFETY: the page allocator has the same contract.
        unsafe { PageAllocator.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the page allocator has the same contract.
        unsafe { PageAllocator.dealloc(block, layout) }
    }
}

unsafe extern "C" fn hash(hook: *mut c_void, key: *const c_void) -> u64 {
    // SAFETY: the context is a hook and the keys are `u64`.
    unsafe {
        (*hook.cast::<Hook>()).run();
        *key.cast()
    }
}

unsafe extern "C" fn equal(_: *mut c_void, a: *const c_void, b: *const c_void) -> bool {
    // SAFETY: the keys are `u64`.
    unsafe { *a.cast::<u64>() == *b.cast::<u64>() }
}

#[test]
fn an_overlap_is_named_after_the_thread_that_caused_it() {
    use Status::{ConcurrentWrite, Reentered};
    const DURING_WRITE: [[Status; 2]; 2] = [[Reentered; 2], [ConcurrentWrite; 2]];
    const DURING_READ: [[Status; 2]; 2] = [[Status::Ok, Reentered], [Status::Ok, ConcurrentWrite]];
    for family in FAMILIES {
        for kind in [Key::U64, Key::Bytes, Key::Custom] {
            let hook = Hook::default();
            let map = hook.map(family, kind);
            assert_eq!(hook.meddle(&map, || map.put(1, 10)), DURING_WRITE);
            assert_eq!(hook.meddle(&map, || _ = map.reserve(100)), DURING_WRITE);
            assert_eq!(hook.meddle(&map, || _ = map.try_clone()), DURING_READ);
            if kind == Key::Custom {
                assert_eq!(hook.meddle(&map, || _ = map.get(1)), DURING_READ);
            }
            map.put(2, 20);
            assert_eq!([map.get(1), map.get(2)], [Ok(10), Ok(20)]);
        }
    }
}

#[test]
fn readers_are_never_accused_and_leave_no_mark() {
    for family in FAMILIES {
        for kind in [Key::U64, Key::Custom] {
            let hook = Hook::default();
            let map = hook.map(family, kind);
            (0..500).for_each(|key| map.put(key, !key));
            let read = || {
                for _ in 0..20 {
                    assert!((0..500).all(|key| map.get(key) == Ok(!key)));
                    assert_eq!(map.try_clone().unwrap().entries().count(), 500);
                }
            };
            thread::scope(|scope| (0..12).for_each(|_| _ = scope.spawn(read)));
            map.put(500, 0);
        }
    }
}
