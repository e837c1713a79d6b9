//! The flat map's calls.

use super::shared::shared_calls;

/// A hash map in no order, with each value beside its key. It is the quickest of the three. See
/// `ziron_map_options` for the rules of every call.
///
/// The address of a key or value lasts until that entry is removed or the capacity changes, which
/// only an insert into a full map, a reserve or a shrink can do. Within the capacity, no mix of
/// inserts and removals allocates, except to copy a string.
///
/// Entries may be removed during a walk. One added meanwhile may or may not come. If the capacity
/// changes, the walk stays safe but may skip or repeat entries.
pub struct Flat(());

shared_calls! {
    Flat in FlatStore:
    ziron_flat_create ziron_flat_destroy ziron_flat_clone ziron_flat_set_destructors ziron_flat_get
    ziron_flat_get_batch ziron_flat_put ziron_flat_get_or_put ziron_flat_remove
    ziron_flat_remove_found ziron_flat_reserve ziron_flat_shrink ziron_flat_clear ziron_flat_next
    ziron_flat_count ziron_flat_stats ziron_flat_get_u32 ziron_flat_put_u32
    ziron_flat_get_or_put_u32 ziron_flat_remove_u32 ziron_flat_get_u64 ziron_flat_put_u64
    ziron_flat_get_or_put_u64 ziron_flat_remove_u64 ziron_flat_get_string ziron_flat_put_string
    ziron_flat_get_or_put_string ziron_flat_remove_string
}
