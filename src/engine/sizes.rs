//! Every size that a table can have, every load factor and every growth step.
//!
//! These are plain arithmetic. No other Rust file picks a capacity.

/// From this size a block is asked for zeroed, so that fresh pages need not be touched. A smaller one
/// is cleared more quickly than its allocator can be asked to.
pub(crate) const LEAST_ZEROED_BYTES: usize = 32 * 1024;

/// Smaller blocks are not remapped: they take no page faults worth saving.
#[cfg(any(test, feature = "ffi"))]
pub(crate) const LEAST_REMAP_BYTES: usize = 16 * 1024;

/// The flat table.
pub(crate) mod flat {
    const GROUP: usize = 16;

    /// The most entries of a table with one group. It has 3, 6, 12 or 15 slots, and may fill them all.
    /// With those steps it is never more than half as large again as a SwissTable of 4, 8 or 16.
    pub(crate) const LARGEST_ONE_GROUP: usize = GROUP - 1;
    /// The load factor of any larger table, in 64ths. Past it, misses under churn grow long.
    const LOAD_FACTOR: usize = 57;
    /// What the group after the last home adds to the capacity.
    const IN_LAST_GROUP: usize = 10;

    /// From this size a table whose hasher may panic caches its hashes, in order to double in place. A
    /// smaller one is likely to get used pages, and then that pass is a loss.
    pub(crate) const LEAST_CACHED_BYTES: usize = 1 << 20;

    /// One of the sizes that a table can have.
    #[derive(Clone, Copy)]
    pub(crate) struct Size {
        /// One, or a power of two from sixteen up.
        pub(crate) homes: usize,
        pub(crate) capacity: usize,
    }

    impl Size {
        /// The least that holds `entries`, which is not zero.
        #[inline]
        pub(crate) fn holding(entries: usize) -> Option<Self> {
            if entries <= LARGEST_ONE_GROUP {
                let capacity = match entries {
                    ..=3 => 3,
                    4..=6 => 6,
                    7..=12 => 12,
                    _ => LARGEST_ONE_GROUP,
                };
                return Some(Self { homes: 1, capacity });
            }
            // The capacity is below the number of slots, so at most one doubling is left to try.
            let homes = (entries - LARGEST_ONE_GROUP).max(GROUP);
            let least = Self::with_homes(homes.checked_next_power_of_two()?);
            if least.capacity >= entries {
                return Some(least);
            }
            least.homes.checked_mul(2).map(Self::with_homes)
        }

        #[inline]
        pub(super) const fn with_homes(homes: usize) -> Self {
            let unused = (homes / GROUP * (64 - LOAD_FACTOR)).div_ceil(64 / GROUP);
            let capacity = homes - unused + IN_LAST_GROUP;
            Self { homes, capacity }
        }

        #[inline]
        pub(crate) fn slot_count(self) -> usize {
            match self.homes {
                1 => self.capacity,
                homes => homes + GROUP,
            }
        }
    }

    /// The capacity that a full Rust table grows to, if that is still one group. Small entries skip the
    /// first sizes, which spares most tables a growth step.
    #[inline]
    pub(crate) fn grown_group(capacity: usize, entry_size: usize) -> Option<usize> {
        match capacity {
            LARGEST_ONE_GROUP.. => None,
            0 if entry_size <= 2 => Some(LARGEST_ONE_GROUP),
            0 if entry_size <= 32 => Some(6),
            _ => Some((2 * capacity).clamp(3, LARGEST_ONE_GROUP)),
        }
    }

    /// How many entries any larger Rust table makes room for. Small entries skip the size of 24.
    #[inline]
    pub(crate) fn grown(capacity: usize, entry_size: usize) -> usize {
        match capacity {
            LARGEST_ONE_GROUP if entry_size <= 32 => 30,
            _ => capacity.saturating_add(1),
        }
    }
}

/// The incremental map's directory, and its tables.
pub(crate) mod directory {
    /// Larger entries are boxed, so that a split moves a pointer.
    pub(crate) const LARGEST_INLINE: usize = 128;

    /// A split never gives the directory more than one place for this many entries. A sound hash
    /// stays far below that, and hashes that crowd together get a larger table instead.
    pub(crate) const ENTRIES_PER_PLACE: usize = 16;

    /// A hint that needs more bytes than this gets its tables as entries arrive. The system would
    /// grant that many small blocks one by one, and then kill the process for touching them.
    pub(crate) const LARGEST_EAGER_HINT: usize = 1 << 30;

    /// The most homes of a table that can still split.
    pub(crate) const MOST_HOMES: usize = 2048;

    /// The capacity at which a table splits. It keeps a block under 80 KiB.
    #[inline]
    pub(crate) fn table_limit(slot_size: usize) -> usize {
        let homes = match slot_size {
            ..=30 => MOST_HOMES,
            31..=68 => MOST_HOMES / 2,
            _ => MOST_HOMES / 4,
        };
        super::flat::Size::with_homes(homes).capacity
    }

    /// How many entries a full table makes room for, if it does not split.
    pub(crate) fn grown(capacity: usize, share_of_hint: usize, limit: usize) -> usize {
        (capacity + 1).max(share_of_hint.min(limit))
    }

    /// How many entries the new table of a split has room for. Half of an even split will fill up
    /// again, so it starts at full size.
    pub(crate) fn after_split(moving: usize, limit: usize) -> usize {
        let least = if moving >= limit / 4 { limit } else { 0 };
        least.max(moving + 1)
    }

    /// The depth at which `entries` are unlikely to fill any table.
    pub(crate) fn depth_for(entries: usize, limit: usize) -> u32 {
        if entries <= limit {
            return 0;
        }
        entries.div_ceil(limit / 8 * 7).next_power_of_two().ilog2()
    }
}

/// The index of an ordered map.
pub(crate) mod index {
    /// The slots of a group.
    pub(crate) const LANES: usize = 12;
    /// The load factor, in lanes. An index of one group has nowhere to overflow to, and may be full.
    const ENTRIES_PER_GROUP: usize = 10;
    /// Positions, and so entry numbers, must fit 32 bits.
    const MOST_GROUPS: usize = 1 << 28;

    /// The groups of the least index that holds `entries`: a power of two.
    #[inline]
    pub(crate) fn groups(entries: usize) -> Option<usize> {
        if entries <= LANES {
            return Some(1);
        }
        let groups = entries.div_ceil(ENTRIES_PER_GROUP).next_power_of_two();
        (groups <= MOST_GROUPS).then_some(groups)
    }

    #[inline]
    pub(crate) fn capacity(groups: usize) -> usize {
        (groups * ENTRIES_PER_GROUP).max(LANES)
    }
}

/// The arrays that hold an ordered map's entries.
pub(crate) mod entries {
    /// The largest capacity of a Rust map that scans its hashes and has no index.
    pub(crate) const MOST_SCANNED: usize = 8;

    /// Up to this capacity a Rust map's index stays in the cache, where the mispredicted branches of
    /// a full group are much of a search's time. So it is filled only to three quarters.
    const MOST_ROOMY: usize = 61_440;

    /// How many entries the index of a Rust map of this capacity is made for.
    #[inline]
    pub(crate) fn index_room(capacity: usize) -> usize {
        match capacity {
            _ if capacity <= MOST_SCANNED => 0,
            ..=MOST_ROOMY => capacity + capacity / 3,
            _ => capacity,
        }
    }

    /// The capacity to which a Rust map grows when it must hold `entries`. The first is smaller for
    /// larger entries. Later ones follow the index, which doubles.
    pub(crate) fn grown(entries: usize, entry_size: usize) -> Option<usize> {
        let first = match entry_size {
            ..=16 => MOST_SCANNED,
            17..=64 => 4,
            _ => 3,
        };
        if entries <= MOST_SCANNED {
            return Some(if entries <= first {
                first
            } else {
                MOST_SCANNED
            });
        }
        // An index of one group would hold hardly more than a scan does.
        let room = index_room(entries).max(super::index::LANES + 1);
        let room = super::index::capacity(super::index::groups(room)?);
        Some(match entries {
            ..=MOST_ROOMY => entries.max(room / 4 * 3),
            _ => room,
        })
    }
}

/// The maps of the C library. Each returns how many entries a full map makes room for.
#[cfg(feature = "capi")]
pub(crate) mod dynamic {
    /// It starts at the least size, because its handle has taken what a small map can spare.
    pub(crate) fn flat_grown(capacity: usize, entry_size: usize) -> usize {
        match capacity {
            0 => 1,
            _ => super::flat::grown(capacity, entry_size),
        }
    }

    /// A small one more than doubles, since a step costs more than its bytes.
    pub(crate) fn ordered_grown(capacity: usize) -> usize {
        match capacity {
            ..16 => 2 * capacity + 1,
            _ => capacity + 1,
        }
    }
}
