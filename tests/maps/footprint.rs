//! The bytes of the flat tables, against hashbrown's.

use ziron::alloc::Global;
use ziron::raw::{HashedTable, RawTable};
use ziron::{DefaultContext, DefaultHashBuilder, ExHashMap, HashTable};

#[test]
fn no_struct_is_larger_than_hashbrowns() {
    let table = size_of::<hashbrown::HashTable<u64>>();
    assert!(size_of::<RawTable<u64>>() <= table);
    assert!(size_of::<HashTable<u64>>() <= table);
    assert!(size_of::<Option<HashTable<u64>>>() <= table);
    assert!(size_of::<HashedTable<u64>>() <= table);
    assert!(
        size_of::<ExHashMap<u64, u64, DefaultContext, Global>>()
            <= size_of::<hashbrown::HashMap<u64, u64, DefaultHashBuilder>>()
    );
}

fn compare_small_tables<const SIZE: usize>() {
    let (mut ours, mut theirs) = (HashTable::new(), hashbrown::HashTable::new());
    for len in 1..=60 {
        ours.insert_unique(len, [len as u8; SIZE], |entry| entry[0].into());
        theirs.insert_unique(len, [len as u8; SIZE], |entry| entry[0].into());
        let reserved = (
            HashTable::<[u8; SIZE]>::with_capacity(len as usize).allocation_size(),
            hashbrown::HashTable::<[u8; SIZE]>::with_capacity(len as usize).allocation_size(),
        );
        for (ours, theirs) in [(ours.allocation_size(), theirs.allocation_size()), reserved] {
            assert!(
                2 * ours <= 3 * theirs,
                "{ours} bytes against {theirs}, for {len} entries of {SIZE}"
            );
        }
    }
}

#[test]
#[cfg_attr(
    not(all(
        any(target_arch = "x86", target_arch = "x86_64"),
        target_feature = "sse2"
    )),
    ignore = "hashbrown's groups are narrower than sixteen here"
)]
fn a_small_table_is_at_most_half_as_large_again_as_hashbrowns() {
    compare_small_tables::<1>();
    compare_small_tables::<2>();
    compare_small_tables::<3>();
    compare_small_tables::<4>();
    compare_small_tables::<8>();
    compare_small_tables::<16>();
    compare_small_tables::<32>();
    compare_small_tables::<48>();
    compare_small_tables::<1024>();
}
