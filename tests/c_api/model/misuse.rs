//! Calls with bad arguments. Each must get its own error and change nothing.

use std::ptr::{null, null_mut};

use ziron::alloc::ForeignAllocator;
use ziron::ffi::maps::{self, *};
use ziron::ffi::status::Status;

use super::calls::{Family, NO_ENTRY, NO_OPTIONS};
use super::host::Host;
use super::script::{Name, Size, WildOptions};
use super::{Buffer, Model};

fn assert_all<const N: usize>(expected: Status, statuses: [Status; N]) {
    assert_eq!(statuses, [expected; N]);
}

impl Model<'_> {
    pub(super) unsafe fn misuse(&mut self) {
        let (family, map, none) = (self.family, self.map, null_mut());
        let (key, value) = (self.argument(&self.key(Name::Common(1))), Buffer::UNTOUCHED);
        let (key, value) = (key.0.as_ptr(), value.0.as_ptr());
        let (mut entry, mut count, mut copy) = (NO_ENTRY, 0, null_mut());
        let (entry, count) = (&raw mut entry, &raw mut count);

        assert_all(
            Status::NullHandle,
            [
                family.copy(none, null(), &mut copy),
                family.get(none, key, entry),
                family.get_batch(none, key, 1, entry),
                family.put(none, key, value),
                family.get_or_put(none, key, entry, null_mut()),
                family.remove(none, key, null_mut(), null_mut()),
                family.remove_found(none, key.cast()),
                family.set_destructors(none, None, None, none),
                family.reserve(none, 1),
                family.shrink(none),
                family.clear(none),
                family.next(none, &mut Cursor::default(), entry),
                family.count(none, count),
                family.stats(none, &mut MapStats::default()),
                ziron_ordered_swap_remove(none.cast(), key.cast(), none, none),
                ziron_ordered_remove_at(none.cast(), 0, none, none),
                ziron_ordered_swap_remove_at(none.cast(), 0, none, none),
                ziron_ordered_swap_remove_found(none.cast(), key.cast()),
                ziron_ordered_pop(none.cast(), none, none),
                ziron_ordered_at(none.cast(), 0, entry),
                ziron_ordered_index_of(none.cast(), key.cast(), count),
                ziron_ordered_arrays(none.cast(), entry, count),
                ziron_ordered_sort(none.cast(), None, none),
                ziron_ordered_retain(none.cast(), None, none),
            ],
        );
        assert_all(
            Status::Ok,
            [
                family.destroy(none),
                family.get_batch(map, null(), 0, null_mut()),
            ],
        );
        assert_all(
            Status::NullArgument,
            [
                family.create(null(), &mut copy),
                family.create(&NO_OPTIONS, null_mut()),
                family.copy(map, null(), null_mut()),
                family.copy(map, &ForeignAllocator::new(none, null()), &mut copy),
                family.get_batch(map, key, 1, null_mut()),
                family.next(map, null_mut(), entry),
                family.count(map, null_mut()),
                family.stats(map, null_mut()),
            ],
        );
        assert_eq!(
            family.get_batch(map, key, usize::MAX / 2, entry),
            Status::Overflow
        );
        if self.setup.value().0 != 0 {
            assert_eq!(family.put(map, key, null()), Status::NullArgument);
        }
        if family == Family::Ordered {
            assert_all(
                Status::NullArgument,
                [
                    ziron_ordered_arrays(map.cast(), null_mut(), count),
                    ziron_ordered_arrays(map.cast(), entry, null_mut()),
                    ziron_ordered_sort(map.cast(), None, none),
                    ziron_ordered_retain(map.cast(), None, none),
                ],
            );
            assert_eq!(
                ziron_ordered_at(map.cast(), usize::MAX, entry),
                Status::OutOfRange
            );
        }

        let refuse_key = |key: *const u8, expected| {
            assert_all(
                expected,
                [
                    family.get(map, key, entry),
                    family.get_batch(map, key, 1, entry),
                    family.put(map, key, value),
                    family.get_or_put(map, key, entry, null_mut()),
                    family.remove(map, key, null_mut(), null_mut()),
                ],
            );
            if family == Family::Ordered {
                assert_all(
                    expected,
                    [
                        ziron_ordered_swap_remove(map.cast(), key.cast(), none, none),
                        ziron_ordered_index_of(map.cast(), key.cast(), count),
                    ],
                );
            }
        };
        if self.setup.key().0 == 0 {
            assert_eq!(
                family.get(map, null(), null_mut()),
                family.get(map, key, null_mut())
            );
        } else {
            refuse_key(null(), Status::NullArgument);
        }
        if self.has_strings() {
            let no_bytes = maps::StringKey {
                bytes: null(),
                size: 1,
            };
            refuse_key((&raw const no_bytes).cast(), Status::NullArgument);
            let endless = maps::StringKey {
                bytes: key.cast(),
                size: usize::MAX,
            };
            refuse_key((&raw const endless).cast(), Status::Overflow);
        }
        assert!((*entry).key.is_null() && *count == 0 && copy.is_null());
    }
}

/// The errors that options deserve. Where there are several, the map may give any.
fn faults(options: &MapOptions) -> Vec<Status> {
    let settled_size = match options.key_kind {
        1 => Some(4),
        2 => Some(8),
        4 | 5 => Some(size_of::<maps::StringKey>()),
        _ => None,
    };
    let key_size = settled_size.unwrap_or(options.key_size);
    let misaligned = |size: usize, alignment: usize| {
        alignment != 0 && !(alignment.is_power_of_two() && size.is_multiple_of(alignment))
    };
    let callbacks = [options.hash.is_some(), options.equal.is_some()];
    let largest = [
        key_size,
        options.value_size,
        options.key_alignment,
        options.value_alignment,
    ];
    let is_huge = largest.iter().any(|&size| size > 1 << 20);
    [
        (
            options.struct_size != size_of::<MapOptions>(),
            Status::UnknownOptionsSize,
        ),
        (
            !(1..=6).contains(&options.key_kind),
            Status::InvalidArgument,
        ),
        (
            options.key_size != 0 && options.key_size != key_size,
            Status::InvalidArgument,
        ),
        (
            options.key_kind != 6 && callbacks.contains(&true),
            Status::InvalidArgument,
        ),
        (
            options.key_kind == 6 && callbacks.contains(&false),
            Status::NullArgument,
        ),
        (
            misaligned(key_size, options.key_alignment),
            Status::BadAlignment,
        ),
        (
            misaligned(options.value_size, options.value_alignment),
            Status::BadAlignment,
        ),
        (is_huge, Status::Overflow),
        (is_huge, Status::OutOfMemory),
    ]
    .into_iter()
    .filter_map(|(applies, status)| applies.then_some(status))
    .collect()
}

pub(super) unsafe fn create(family: Family, wild: WildOptions) {
    let host = Host::default();
    // Sizes between a mebibyte and the allocator's limit would be slow and tell nothing new.
    let size = |size: Size| {
        if (1 << 21..1 << 28).contains(&size.get()) {
            16
        } else {
            size.get()
        }
    };
    let [key_size, key_alignment, value_size, value_alignment] = wild.sizes.map(size);
    let options = MapOptions {
        struct_size: wild
            .wrong_size
            .filter(|size| size % 4 == 0)
            .map_or(NO_OPTIONS.struct_size, usize::from),
        key_kind: u32::from(wild.kind % 8),
        key_size,
        key_alignment,
        value_size,
        value_alignment,
        allocator: &ForeignAllocator::from_ref(&host),
        hash: wild.callbacks[0].then_some(Host::hash),
        equal: wild.callbacks[1].then_some(Host::equal),
        ..NO_OPTIONS
    };
    let (faults, mut map) = (faults(&options), null_mut());
    let status = family.create(&options, &mut map);
    if faults.is_empty() {
        assert_all(Status::Ok, [status, family.destroy(map)]);
    } else {
        assert!(
            faults.contains(&status) && map.is_null(),
            "{status:?} for {options:?}"
        );
    }
    assert_eq!(host.live_bytes.get(), 0);
}
