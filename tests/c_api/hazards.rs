//! Faults that hash maps are known for. The tests count work; none times it.

use std::collections::BTreeSet;
use std::ffi::c_void;
use std::ptr::{from_ref, null_mut};
use std::slice;

use ziron::alloc::ForeignAllocator;
use ziron::ffi::maps::{self, Cursor, Entry, Key, MapOptions};
use ziron::ffi::status::Status;

use crate::model::calls::{Family, NO_ENTRY, NO_OPTIONS};
use crate::model::host::Host;
use crate::subject::{FAMILIES, Subject};

fn for_each_family(test: impl Fn(Family, &Host)) {
    for family in FAMILIES {
        println!("{family:?}");
        let host = Host::default();
        test(family, &host);
        assert_eq!(host.live_bytes.get(), 0);
    }
}

/// Comparisons for each lookup. They rise with the number of groups that are probed.
fn comparisons(map: &Subject, host: &Host, keys: impl Iterator<Item = u64>) -> f64 {
    host.comparisons.set(0);
    let lookups = keys.map(|key| map.get(key)).fold(0, |count, _| count + 1);
    host.comparisons.get() as f64 / f64::from(lookups)
}

#[test]
fn a_cache_that_evicts_its_first_entry_does_not_grow() {
    let host = Host::default();
    let map = Subject::new(Family::Incremental, Key::U64, &host);
    (0..20_000).for_each(|key: u64| map.put(key, key));
    let bytes = map.stats().bytes;
    for key in 20_000..120_000 {
        map.remove(map.next(&mut Cursor::default()).unwrap().0);
        map.put(key, key);
    }
    assert_eq!((map.stats().count, map.stats().bytes), (20_000, bytes));
}

#[test]
fn churn_allocates_nothing_and_does_not_decay() {
    for_each_family(|family, host| {
        for percent in [50, 95, 100] {
            let map = Subject::new(family, Key::Custom, host);
            assert_eq!(map.reserve(1500), Status::Ok);
            let size = map.stats().capacity as u64 * percent / 100;
            (0..size).for_each(|key| map.put(key, key));
            let churn = |rounds: std::ops::Range<u64>| {
                for key in rounds.start * size..rounds.end * size {
                    map.remove(key);
                    map.put(key + size, key);
                }
                (
                    comparisons(&map, host, 1 << 40..(1 << 40) + 20_000),
                    host.live_bytes.get(),
                )
            };
            let allocations = host.allocations.get();
            let (early, late) = (churn(0..20), churn(20..100));
            assert!(late.0 < early.0 * 1.5 + 0.05, "{early:?} then {late:?}");
            assert!(late.1 <= early.1 * 2);
            assert!(family == Family::Incremental || host.allocations.get() == allocations);
        }
    });
}

#[test]
fn huge_sizes_are_refused_and_never_wrap() {
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::U64, host);
        map.put(1_u64, 2);
        let before = map.stats();
        for capacity in [3_435_973_837, u32::MAX as usize, usize::MAX] {
            assert!(matches!(
                map.reserve(capacity),
                Status::Overflow | Status::OutOfMemory
            ));
            assert_eq!((map.stats(), map.get(1)), (before, Ok(2)));
        }
        for (key_size, value_size) in [
            (usize::MAX, 0),
            (8, usize::MAX - 7),
            (usize::MAX / 2, 8),
            (usize::MAX / 2 - 64, 0),
        ] {
            let options = MapOptions {
                key_kind: Key::Bytes as u32,
                key_size,
                value_size,
                ..NO_OPTIONS
            };
            // SAFETY: both pointers are valid.
            let status = unsafe { family.create(&options, &mut null_mut()) };
            assert_eq!(status, Status::Overflow);
        }
    });
}

#[cfg(target_pointer_width = "64")]
#[test]
fn the_most_ordered_entries_reach_the_allocator_and_one_more_does_not() {
    let host = Host::default();
    let map = Subject::<u64>::new(Family::Ordered, Key::U64, &host);
    for (entries, outcome) in [
        (2_684_354_561, (Status::Overflow, 0)),
        (2_684_354_560, (Status::OutOfMemory, 1)),
    ] {
        assert_eq!((map.reserve(entries), host.refusals.get()), outcome);
    }
}

#[test]
fn a_remap_may_fail_or_move_and_keeps_the_alignment() {
    #[derive(Clone, Copy)]
    #[repr(C, align(128))]
    struct Wide([u64; 16]);

    let host = Host::default();
    host.can_remap.set(true);
    // SAFETY: the host outlives the map.
    let map = unsafe {
        let options = MapOptions {
            key_kind: Key::Bytes as u32,
            key_alignment: align_of::<Wide>(),
            allocator: &ForeignAllocator::from_ref(&host),
            ..NO_OPTIONS
        };
        Subject::with(Family::Flat, options)
    };
    let key = |number| Wide([number; 16]);
    for number in 0..1000 {
        let state = || {
            (
                map.values(),
                map.find(key(0)),
                map.stats(),
                host.live_bytes.get(),
            )
        };
        let stats = map.stats();
        let before = (stats.count == stats.capacity).then(state);
        for allowance in 0.. {
            host.allowance.set(Some(allowance));
            match map.try_put(key(number), number) {
                Status::Ok => break,
                status => assert_eq!((status, &Some(state())), (Status::OutOfMemory, &before)),
            }
        }
        // The value follows the key, whose size is its alignment.
        assert_eq!(
            map.find(key(number)).unwrap().addr() % align_of::<Wide>(),
            0
        );
    }
    assert!(host.remaps.get() >= 3 && host.refusals.get() > host.remaps.get());
    assert!((0..1000).all(|number| map.get(key(number)) == Ok(number)));
    assert_eq!(map.call(Family::check_invariants), Status::Ok);
}

#[test]
fn a_value_may_overlap_the_one_it_replaces() {
    for family in FAMILIES {
        for value_size in 2..=40 {
            let options = MapOptions {
                key_kind: Key::Bytes as u32,
                key_size: 1,
                value_size,
                value_alignment: 1,
                ..NO_OPTIONS
            };
            let (mut map, mut entries) = (null_mut(), [NO_ENTRY; 2]);
            // SAFETY: keys and values have the map's sizes. The bytes before the later value are
            // its key or, in an ordered map, the value before it.
            unsafe {
                assert_eq!(family.create(&options, &mut map), Status::Ok);
                for key in [0, 1] {
                    let value: Vec<u8> = (key * 100..).take(value_size).collect();
                    assert_eq!(family.put(map, &key, value.as_ptr()), Status::Ok);
                }
                let status = family.get_batch(map, [0, 1].as_ptr(), 2, entries.as_mut_ptr());
                assert_eq!(status, Status::Ok);
                let value = entries[1].value.cast::<u8>();
                let expected = slice::from_raw_parts(value.sub(1), value_size).to_vec();
                assert_eq!(family.put(map, &1, value.sub(1)), Status::Ok);
                assert_eq!(slice::from_raw_parts(value, value_size), expected);
                assert_eq!(family.destroy(map), Status::Ok);
            }
        }
    }
}

/// All but the handle is made unreachable, so any work on it would end the test program.
#[cfg(unix)]
#[test]
fn clearing_an_empty_map_touches_no_memory() {
    use ziron::alloc::{Allocator, BumpAllocator, PageAllocator};

    // The handle comes first, and no system has larger pages than this.
    const SPARED: usize = 64 << 10;
    let layout = std::alloc::Layout::new::<[u8; 4 << 20]>();
    for family in FAMILIES {
        // SAFETY: the mapping is the test's own, and it and the allocator outlive the map.
        unsafe {
            let pages = PageAllocator.alloc(layout).unwrap();
            let (rest, size) = (pages.add(SPARED).as_ptr().cast(), layout.size() - SPARED);
            let bump = BumpAllocator::new(std::slice::from_raw_parts_mut(
                pages.as_ptr().cast(),
                layout.size(),
            ));
            let options = MapOptions {
                key_kind: Key::U64 as u32,
                capacity: 20_000,
                allocator: &ForeignAllocator::from_ref(&bump),
                ..NO_OPTIONS
            };
            let map = Subject::with(family, options);
            (0..20_000_u64).for_each(|key| map.put(key, key));
            assert_eq!(map.call(Family::clear), Status::Ok);
            assert_eq!(libc::mprotect(rest, size, libc::PROT_NONE), 0);
            assert_eq!(map.call(Family::clear), Status::Ok);
            assert_eq!(
                libc::mprotect(rest, size, libc::PROT_READ | libc::PROT_WRITE),
                0
            );
            assert!(map.stats().capacity >= 20_000);
            drop(map);
            PageAllocator.dealloc(pages, layout);
        }
    }
}

#[test]
fn each_allocation_may_fail() {
    let words: Vec<_> = (0..1200).map(|number| format!("word {number}")).collect();
    let key = |word: &str| maps::StringKey {
        bytes: word.as_ptr().cast(),
        size: word.len(),
    };
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::String, host);
        // Returns how many allocations the call makes.
        let fail_each = |call: &dyn Fn() -> Status| {
            let before = (map.values(), map.stats(), host.live_bytes.get());
            for allowance in 0.. {
                host.allowance.set(Some(allowance));
                match call() {
                    Status::Ok => return allowance,
                    status => assert_eq!(status, Status::OutOfMemory),
                }
                assert_eq!((map.values(), map.stats(), host.live_bytes.get()), before);
            }
            unreachable!()
        };
        for (number, word) in (0..).zip(&words) {
            assert!(fail_each(&|| map.try_put(key(word), number)) > 0);
        }
        words[100..].iter().for_each(|word| map.remove(key(word)));
        assert!(fail_each(&|| map.call(Family::shrink)) > 0);
        assert!(fail_each(&|| map.try_clone().err().unwrap_or(Status::Ok)) > 100);
        assert!(fail_each(&|| map.reserve(5000)) > 0);
        assert!(
            fail_each(&|| {
                // SAFETY: the host outlives the map, which is destroyed if it was made.
                unsafe {
                    let allocator = ForeignAllocator::from_ref(host);
                    let options = MapOptions {
                        key_kind: Key::U64 as u32,
                        capacity: 5000,
                        allocator: &allocator,
                        ..NO_OPTIONS
                    };
                    let mut other = null_mut();
                    let status = family.create(&options, &mut other);
                    assert_eq!(family.destroy(other), Status::Ok);
                    status
                }
            }) > 1
        );
        host.allowance.set(None);
    });
}

#[test]
fn a_present_key_needs_no_memory_in_a_full_map() {
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::U64, host);
        (0..100_u64).for_each(|key| map.put(key, key));
        host.allowance.set(Some(0));
        let count = (100..)
            .take_while(|&key| map.try_put(key, key) == Status::Ok)
            .count()
            + 100;
        for key in 0..count as u64 {
            let (before, mut entry, mut inserted) = (map.find(key), NO_ENTRY, true);
            // SAFETY: every pointer is valid.
            let status = unsafe {
                family.get_or_put(map.map, from_ref(&key).cast(), &mut entry, &mut inserted)
            };
            assert_eq!(
                (status, inserted, Ok(entry.value.cast())),
                (Status::Ok, false, before)
            );
        }
    });
}

#[test]
fn patterned_keys_spread_under_the_identity_hash() {
    for_each_family(|family, host| {
        for shift in [0, 12, 32, 48] {
            let map = Subject::new(family, Key::Custom, host);
            let keys = || (0..20_000_u64).map(|number| number << shift);
            keys().for_each(|key| map.put(key, 0));
            let cost = comparisons(&map, host, keys());
            assert!(cost < 1.2, "{cost} comparisons for a shift of {shift}");
        }
    });
}

#[test]
fn keys_with_one_hash_do_no_lasting_harm() {
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::Custom, host);
        host.hash_mask.set(0);
        (0..10_000_u64).for_each(|key| map.put(key, key));
        assert_eq!(
            (map.get(9999), map.get(10_000)),
            (Ok(9999), Err(Status::NotFound))
        );
        assert!(host.live_bytes.get() < 100 * 10_000);
        (0..10_000).for_each(|key| map.remove(key));

        host.hash_mask.set(u64::MAX);
        (0..10_000).for_each(|key| map.put(key, key));
        assert!(comparisons(&map, host, 0..10_000) < 1.2);
        assert!(comparisons(&map, host, 10_000..20_000) < 0.3);
    });
}

#[test]
fn copying_in_iteration_order_is_no_more_work() {
    for_each_family(|family, host| {
        let fill = |keys: &[u64]| {
            let map = Subject::new(family, Key::Custom, host);
            host.comparisons.set(0);
            keys.iter().for_each(|&key| map.put(key, 0));
            (map, host.comparisons.get())
        };
        let mut random = fastrand::Rng::with_seed(1);
        let (source, shuffled) = fill(&(0..100_000).map(|_| random.u64(..)).collect::<Vec<_>>());
        // Both maps have one seed, which is the worst case.
        let (_, in_order) = fill(&source.entries().map(|(key, _)| key).collect::<Vec<_>>());
        assert!(
            in_order < shuffled + 100_000,
            "{in_order} against {shuffled}"
        );
    });
}

#[test]
fn padding_does_not_tell_custom_keys_apart() {
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::Custom, host);
        host.key_size.set(5);
        map.put([1, 2, 3, 4, 5, 0xaa, 0xaa, 0xaa_u8], 1);
        map.put([1, 2, 3, 4, 5, 0x55, 0x55, 0x55], 2);
        assert_eq!(map.values(), [2]);
    });
}

#[test]
fn pop_returns_entries_in_reverse() {
    let host = Host::default();
    for count in (0..=300).chain(65_535..=65_537) {
        let map = Subject::new(Family::Ordered, Key::U32, &host);
        (0..count).for_each(|key: u32| map.put(key, u64::from(!key)));
        let pop = || {
            let (mut key, mut value) = (0_u32, 0_u64);
            // SAFETY: the outputs have the map's sizes.
            let status = unsafe {
                maps::ziron_ordered_pop(
                    map.map.cast(),
                    (&raw mut key).cast(),
                    (&raw mut value).cast(),
                )
            };
            (status == Status::Ok).then_some((key, value))
        };
        assert!(std::iter::from_fn(pop).eq((0..count).rev().map(|key| (key, u64::from(!key)))));
        assert_eq!(map.call(Family::check_invariants), Status::Ok);
    }
}

#[test]
fn retain_does_linear_work() {
    /// Closing each gap as it opens would be quadratic, and would move the keys still to come.
    unsafe extern "C" fn is_even(first: *mut c_void, entry: *const Entry) -> bool {
        // SAFETY: the keys are `u64`.
        let (address, key) = unsafe { ((*entry).key.addr(), *(*entry).key.cast::<u64>()) };
        assert_eq!(address, first.addr() + key as usize * size_of::<u64>());
        key % 2 == 0
    }
    let host = Host::default();
    let map = Subject::new(Family::Ordered, Key::Custom, &host);
    (0..100_000_u64).for_each(|key| map.put(key, key));
    host.hashes.set(0);
    let mut first = NO_ENTRY;
    // SAFETY: the map is alive.
    let status = unsafe {
        Family::Ordered.next(map.map, &mut Cursor::default(), &mut first);
        maps::ziron_ordered_retain(map.map.cast(), Some(is_even), first.key as *mut c_void)
    };
    assert_eq!(status, Status::Ok);
    assert!(host.hashes.get() <= 50_000);
    assert!(map.values().into_iter().eq((0..100_000).step_by(2)));
    assert_eq!(map.call(Family::check_invariants), Status::Ok);
}

#[test]
fn memory_follows_the_count_after_a_shrink() {
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::U64, host);
        let handle = host.live_bytes.get();
        (0..100_000_u64).for_each(|key| map.put(key, key));
        let full = host.live_bytes.get();
        (1000..100_000).for_each(|key| map.remove(key));
        assert_eq!(map.call(Family::shrink), Status::Ok);
        assert!(host.live_bytes.get() < full / 40);
        assert!((0..1000).all(|key| map.get(key) == Ok(key)));
        assert_eq!(
            [Family::clear, Family::shrink].map(|call| map.call(call)),
            [Status::Ok; 2]
        );
        assert_eq!(host.live_bytes.get(), handle);
    });
}

#[test]
fn keys_unequal_to_themselves_come_once_and_not_after_a_clear() {
    unsafe extern "C" fn hash(_: *mut c_void, _: *const c_void) -> u64 {
        f64::NAN.to_bits()
    }
    unsafe extern "C" fn never(_: *mut c_void, _: *const c_void, _: *const c_void) -> bool {
        false
    }
    let options = MapOptions {
        key_kind: Key::Custom as u32,
        hash: Some(hash),
        equal: Some(never),
        ..NO_OPTIONS
    };
    for family in FAMILIES {
        // SAFETY: the options point to nothing.
        let map = unsafe { Subject::with(family, options) };
        (0..100).for_each(|value| map.put(f64::NAN, value));
        assert_eq!(
            (map.stats().count, map.get(f64::NAN)),
            (100, Err(Status::NotFound))
        );

        let (mut cursor, mut seen, mut added) = (Cursor::default(), BTreeSet::new(), 100..600);
        while let Some((_, value)) = map.next(&mut cursor) {
            assert!(seen.insert(value), "{family:?}");
            // Only the flat map's iteration is upset by growth.
            if family != Family::Flat {
                added
                    .by_ref()
                    .take(10)
                    .for_each(|value| map.put(f64::NAN, value));
            }
        }
        assert_eq!(seen.range(..100).count(), 100);

        cursor = Cursor::default();
        assert!(map.next(&mut cursor).is_some());
        assert_eq!(map.call(Family::clear), Status::Ok);
        assert!(map.next(&mut cursor).is_none());
    }
}

#[test]
fn a_seed_repeats_an_order_and_no_seed_does_not() {
    for family in [Family::Flat, Family::Incremental] {
        let order = |seed| {
            let options = MapOptions {
                key_kind: Key::U64 as u32,
                seed,
                ..NO_OPTIONS
            };
            // SAFETY: the options point to nothing.
            let map = unsafe { Subject::with(family, options) };
            (0..200_u64).for_each(|key| map.put(key, key));
            map.values()
        };
        assert_eq!(order(7), order(7));
        assert_ne!(order(7), order(8));
        assert_ne!(order(0), order(0));
    }
}

#[test]
fn a_batch_in_a_map_too_large_for_the_caches_agrees_with_single_lookups() {
    for_each_family(|family, host| {
        let map = Subject::new(family, Key::U64, host);
        // Twice the megabyte from which the lookups of a batch overlap.
        (0..131_072_u64).for_each(|key| map.put(key * 2, key));
        for count in (0..70).chain([10_007]) {
            let keys: Vec<u64> = (0..count).collect();
            let mut entries = vec![NO_ENTRY; keys.len()];
            // SAFETY: the arrays have that length.
            let status = unsafe {
                family.get_batch(
                    map.map,
                    keys.as_ptr().cast(),
                    keys.len(),
                    entries.as_mut_ptr(),
                )
            };
            assert_eq!(status, Status::Ok);
            for (key, entry) in keys.into_iter().zip(entries) {
                assert_eq!(entry.value.cast(), map.find(key).unwrap_or(null_mut()));
                assert_eq!(entry.value.is_null(), key % 2 == 1);
            }
        }
    });
}
