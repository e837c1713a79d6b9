//! `ExHashMap` against zigzag-alloc's.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::ptr::NonNull;

use bench_maps::{FoldContext, Key, Map, Suite, Value, hash};
use ziron::alloc::{Allocator, Global};

/// The allocator and the hash function of our side, under the peer's traits.
struct Same;

impl zigzag_alloc::alloc::allocator::Allocator for Same {
    unsafe fn alloc(&self, layout: Layout) -> Option<NonNull<u8>> {
        // SAFETY: the peer's map asks for no empty block, since no entry here is empty.
        unsafe { Global.alloc(layout) }
    }

    unsafe fn dealloc(&self, ptr: NonNull<u8>, layout: Layout) {
        // SAFETY: the block came from `Global`, with this layout.
        unsafe { Global.dealloc(ptr, layout) }
    }
}

impl<K: Key> zigzag_alloc::collections::HashContext<K> for Same {
    #[inline(always)]
    fn hash(&self, key: &K) -> u64 {
        hash(key)
    }

    #[inline(always)]
    fn eq(&self, left: &K, right: &K) -> bool {
        left == right
    }
}

struct Peer<K: Key, V>(zigzag_alloc::ExHashMap<'static, K, V, Same>);
struct Ours<K: Key, V>(ziron::ExHashMap<'static, K, V, FoldContext>);

macro_rules! shared_calls {
    () => {
        fn entries(&self) -> usize {
            self.0.len()
        }

        #[inline(always)]
        fn put(&mut self, key: K, value: V) {
            self.0.insert(key, value);
        }

        #[inline(always)]
        fn lookup(&self, key: &K) -> Option<&V> {
            self.0.get(key)
        }

        #[inline(always)]
        fn take(&mut self, key: &K) -> Option<V> {
            self.0.remove(key)
        }

        #[inline(always)]
        fn each_value(&self, mut visit: impl FnMut(&V)) {
            self.0.for_each(|_, value| visit(value));
        }
    };
}

impl<K: Key, V: Value> Map<K, V> for Peer<K, V> {
    fn empty() -> Self {
        Self(zigzag_alloc::ExHashMap::new(&Same, Same))
    }

    shared_calls!();

    #[inline(always)]
    fn count(&mut self, key: K) -> u64 {
        if let Some(value) = self.0.get_mut(&key) {
            return value.increment();
        }
        self.0.insert(key, V::of(1));
        1
    }
}

impl<K: Key, V: Value> Map<K, V> for Ours<K, V> {
    fn empty() -> Self {
        Self(ziron::ExHashMap::new(&Global, FoldContext))
    }

    shared_calls!();

    #[inline(always)]
    fn count(&mut self, key: K) -> u64 {
        self.0.entry(key).or_insert(V::of(0)).increment()
    }

    #[inline(always)]
    fn lookup_all(&self, keys: &[K], visit: impl FnMut(Option<&V>)) {
        self.0.get_batch(keys).for_each(visit);
    }
}

struct FlatMaps;

impl Suite for FlatMaps {
    const PEER: &str = "zigzag-alloc";
    type Peer<K: Key, V: Value> = Peer<K, V>;
    type Ziron<K: Key, V: Value> = Ours<K, V>;
}

fn main() -> std::process::ExitCode {
    bench_maps::main::<FlatMaps>(env!("CARGO_BIN_NAME"))
}
