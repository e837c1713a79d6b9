//! How much memory the maps hold and touch.

use ziron::ffi::maps::{Key, StringKey};
use ziron::ffi::status::Status;

use crate::model::calls::{Family, NO_ENTRY};
use crate::model::host::Host;
use crate::subject::{FAMILIES, Subject};

/// Gives `call` a key of 1 to 120 bytes.
fn with_word<T>(number: u64, call: impl FnOnce(StringKey) -> T) -> T {
    let word = format!("{number:0width$}", width = number as usize % 121);
    call(StringKey {
        bytes: word.as_ptr().cast(),
        size: word.len(),
    })
}

#[test]
fn packed_strings_reuse_their_room_and_shrink() {
    const COUNT: u64 = 10_000;
    for family in FAMILIES {
        let host = Host::default();
        let map = Subject::new(family, Key::PackedString, &host);
        let handle = host.live_bytes.get();
        let put = |number| with_word(number, |word| map.put(word, number));
        let remove = |number| with_word(number, |word| map.remove(word));
        (0..COUNT).for_each(put);
        let full = host.live_bytes.get();
        assert!(host.allocations.get() < COUNT as usize / 20);

        for number in 0..10 * COUNT {
            remove(number);
            put(number + COUNT);
        }
        assert!(host.live_bytes.get() < full + full / 2, "{family:?}");

        let last = 10 * COUNT..11 * COUNT;
        last.clone()
            .filter(|number| number % 100 != 0)
            .for_each(remove);
        assert_eq!(map.call(Family::shrink), Status::Ok);
        assert!(host.live_bytes.get() < full / 40, "{family:?}");
        for number in last.step_by(100) {
            assert_eq!(with_word(number, |word| map.get(word)), Ok(number));
            remove(number);
        }
        assert_eq!(map.call(Family::shrink), Status::Ok);
        assert_eq!(host.live_bytes.get(), handle);
    }
}

/// Replaces every key again and again, with ever shorter or ever longer ones.
#[test]
fn packed_strings_follow_a_drift_in_their_lengths() {
    const COUNT: usize = 1000;
    let rising: Vec<usize> = (16..=120).step_by(2).collect();
    let falling = rising.iter().rev().copied().collect();
    for (lengths, family) in [rising, falling]
        .iter()
        .zip([Family::Ordered, Family::Flat])
    {
        for evicts_oldest in [true, false] {
            let (host, mut random) = (Host::default(), fastrand::Rng::with_seed(1));
            let map = Subject::new(family, Key::PackedString, &host);
            let key = |word: &str| StringKey {
                bytes: word.as_ptr().cast(),
                size: word.len(),
            };
            let mut words: Vec<(String, *const u8)> = Vec::new();
            let mut most_needed = 0;
            for (round, &length) in lengths.iter().enumerate() {
                for step in 0..COUNT {
                    let word = format!("{:0length$}", round * COUNT + step);
                    if round != 0 {
                        let old = if evicts_oldest {
                            step
                        } else {
                            random.usize(..COUNT)
                        };
                        map.remove(key(&words[old].0));
                        map.put(key(&word), 0);
                        words[old] = (word.clone(), copy_of(&map, key(&word)));
                    } else {
                        map.put(key(&word), 0);
                        words.push((word.clone(), copy_of(&map, key(&word))));
                    }
                }
                // No copy has moved, or been written over.
                assert!(
                    words
                        .iter()
                        .all(|(word, copy)| copy_of(&map, key(word)) == *copy)
                );
                let fresh = map.try_clone().unwrap().stats().bytes;
                most_needed = most_needed.max(fresh);
                let bytes = map.stats().bytes;
                assert!(
                    bytes < most_needed * 3 / 2,
                    "{bytes} of {most_needed} at {length}"
                );
            }
        }
    }
}

/// Where the map keeps the text of a present key.
fn copy_of(map: &Subject<StringKey>, key: StringKey) -> *const u8 {
    let mut entry = NO_ENTRY;
    // SAFETY: the key is a string, and the entry is read only if it was written.
    unsafe {
        let status = map.family.get(map.map, (&raw const key).cast(), &mut entry);
        assert_eq!(status, Status::Ok);
        (*entry.key.cast::<StringKey>()).bytes.cast()
    }
}

/// The peer is a table of 4, 8 or 16 entries that fills to three quarters, as khashl's does. Both are
/// weighed in blocks of glibc's `malloc`: the peer's handle, flags and entries take 96 bytes beside the
/// entries themselves.
#[cfg(target_pointer_width = "64")]
#[test]
fn small_flat_maps_stay_small() {
    let in_malloc = |bytes: usize| (bytes + 8).next_multiple_of(16);
    for (kind, for_callbacks) in [(Key::U64, 0), (Key::Bytes, 0), (Key::Custom, 32)] {
        let host = Host::default();
        let map = Subject::new(Family::Flat, kind, &host);
        let handle = host.live_bytes.get();
        for count in 1..=9_usize {
            map.put(count as u64, 0);
            let peer = 96 + 16 * (count * 4).div_ceil(3).next_power_of_two().max(4);
            let bytes = in_malloc(handle) + in_malloc(host.live_bytes.get() - handle);
            assert!(
                bytes <= peer * 3 / 2 + for_callbacks,
                "{bytes} against {peer} for {count}"
            );
        }
    }
}

#[test]
fn an_empty_map_answers_without_hashing() {
    for family in FAMILIES {
        let host = Host::default();
        let map = Subject::new(family, Key::Custom, &host);
        assert_eq!(
            (map.get(1_u64), host.hashes.get()),
            (Err(Status::NotFound), 0)
        );
    }
}

/// Reserving writes the tags or the index, and leaves the room for the entries alone.
#[cfg(target_os = "linux")]
#[test]
fn reserved_entries_do_not_become_resident() {
    use ziron::alloc::{BumpAllocator, ForeignAllocator};
    use ziron::ffi::maps::MapOptions;

    const SIZE: usize = 256 << 20;
    for family in FAMILIES {
        // SAFETY: the mapping is the test's own, and it and the allocator outlive the map.
        unsafe {
            let (access, kind) = (
                libc::PROT_READ | libc::PROT_WRITE,
                libc::MAP_PRIVATE | libc::MAP_ANON,
            );
            let pages = libc::mmap(std::ptr::null_mut(), SIZE, access, kind, -1, 0);
            assert_ne!(pages, libc::MAP_FAILED);
            // This fails only on a kernel that has no huge pages.
            libc::madvise(pages, SIZE, libc::MADV_NOHUGEPAGE);
            let bump = BumpAllocator::new(std::slice::from_raw_parts_mut(pages.cast(), SIZE));
            let options = MapOptions {
                key_kind: Key::Bytes as u32,
                capacity: 1_000_000,
                allocator: &ForeignAllocator::from_ref(&bump),
                ..crate::model::calls::NO_OPTIONS
            };
            let map = Subject::with(family, options);
            (0..10).for_each(|key: u64| map.put([key; 7], key));

            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let mut states = vec![0; SIZE / page];
            assert_eq!(libc::mincore(pages, SIZE, states.as_mut_ptr()), 0);
            let resident = page * states.iter().filter(|&&state| state & 1 != 0).count();
            let held = map.stats().bytes;
            println!("{family:?}: {resident} of {held}");
            assert!(resident < held / 4 || page > 4096 && resident < held);
            drop(map);
            libc::munmap(pages, SIZE);
        }
    }
}
