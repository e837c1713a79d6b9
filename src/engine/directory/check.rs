//! What must hold between any two calls.

use super::layout::EntryLayout;
use super::map::RawMap;
use super::tables::Run;

impl RawMap {
    /// Panics if the directory, the tables, the stored hashes and the counts contradict each other.
    #[inline]
    pub(crate) unsafe fn check_invariants(&self, layout: EntryLayout) {
        let (directory, mut len, mut room) = (&self.directory, 0, 0);
        for (run, table) in directory.tables() {
            assert!(run.len.is_power_of_two(), "a run has an odd length");
            let places = &directory.places()[run.first..run.end()];
            for (offset, handle) in places.iter().enumerate() {
                assert_eq!(Run::of(handle, run.first + offset), run, "runs overlap");
                assert_eq!(handle.capacity, places[0].capacity, "a handle is stale");
                assert!(
                    handle.capacity == 0 || handle.shares_block_with(&places[0]),
                    "a handle is stale"
                );
            }
            table.check_invariants();
            (len, room) = (len + table.len(), room + table.capacity());

            let mut occupied = table.occupied();
            // SAFETY: the map is borrowed, the caller's layout is its own, and the slots are
            // occupied.
            unsafe {
                while let Some(slot) = occupied.next() {
                    let stored = layout.stored_hash(&table, slot);
                    let (home, _) = directory.follow(stored.route());
                    assert_eq!(home, run, "an entry is in the wrong table");
                    let found = table.candidates(stored.hash());
                    assert_eq!(
                        { found }.find(|&other| layout.stored_hash(&table, other) == stored),
                        Some(slot),
                        "a stored hash does not lead to its entry alone"
                    );
                }
            }
        }
        assert_eq!(len, self.len, "the count of entries is wrong");
        assert_eq!(room, self.room, "the sum of capacities is wrong");
        assert!(layout.is_boxed() || self.spare_boxes.is_empty());
    }
}
