//! How much memory the maps hold and touch.

use ziron::ffi::maps::{Key, StringKey};
use ziron::ffi::status::Status;

use crate::model::calls::Family;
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
