//! The incremental map's calls.

use super::shared::shared_calls;

/// A hash map that grows a small table at a time, so no insert stalls, and whose cursors survive
/// any change. See `ziron_map_options` for the rules of every call.
///
/// The address of a key or value lasts until that entry is removed, any key is added, or the map is
/// reserved or shrunk. Capacity is a hint: inserts within it may still allocate. `stats` visits
/// every table.
///
/// The map may change in any way during a walk. No entry comes twice; one present throughout comes
/// once, with its latest value; a removed one does not come; one added meanwhile may or may not.
/// The walk ends if the map is cleared or becomes empty. The order differs from map to map.
pub struct Incremental(());

shared_calls! {
    Incremental in IncrementalStore:
    ziron_incremental_create ziron_incremental_destroy ziron_incremental_clone
    ziron_incremental_set_destructors ziron_incremental_get ziron_incremental_get_batch
    ziron_incremental_put ziron_incremental_get_or_put ziron_incremental_remove
    ziron_incremental_remove_found ziron_incremental_reserve ziron_incremental_shrink
    ziron_incremental_clear ziron_incremental_next ziron_incremental_count ziron_incremental_stats
    ziron_incremental_get_u32 ziron_incremental_put_u32 ziron_incremental_get_or_put_u32
    ziron_incremental_remove_u32 ziron_incremental_get_u64 ziron_incremental_put_u64
    ziron_incremental_get_or_put_u64 ziron_incremental_remove_u64 ziron_incremental_get_string
    ziron_incremental_put_string ziron_incremental_get_or_put_string
    ziron_incremental_remove_string
}
