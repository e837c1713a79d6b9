//! A map that threads share. `make sanitize` runs this under ThreadSanitizer.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use ziron::{IncrementalMap, U64HashCtx, alloc::Global};

struct Counter<const PADDING: usize>(AtomicU64, [u8; PADDING]);

impl<const PADDING: usize> Clone for Counter<PADDING> {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into(), self.1)
    }
}

fn clone_while_counting<const PADDING: usize>() {
    let mut map = IncrementalMap::new_in(Global, U64HashCtx);
    map.extend((0..3000).map(|key| (key, Counter(key.into(), [0; PADDING]))));
    let copy = thread::scope(|scope| {
        let counter = scope.spawn(|| {
            map.values()
                .for_each(|count| _ = count.0.fetch_add(1, Relaxed))
        });
        let mut copy = map.clone();
        copy.clone_from(&map);
        // ThreadSanitizer sees a join, but not the wait at a scope's end, which is in std's own code.
        counter.join().unwrap();
        copy
    });
    assert!((0..3000).all(|key| copy[&key].0.load(Relaxed) - key <= 1));
}

#[test]
fn a_clone_reads_values_only_through_their_own_clone() {
    clone_while_counting::<0>();
    clone_while_counting::<200>();
}
