//! Programs that must not compile. Each has a twin that differs in one line and does compile, so
//! that none fails for the wrong reason.

macro_rules! pin {
    ($Name:ident, $before:literal, accepts $good:literal, rejects $bad:literal, $after:literal) => {
        #[doc = concat!("```\nuse ziron::{*, alloc::*};\n", $before, $good, $after, "\n```")]
        #[doc = concat!("```compile_fail\nuse ziron::{*, alloc::*};\n", $before, $bad, $after, "\n```")]
        struct $Name;
    };
}

/// `T` may be shortened in the first type and not in the second, through which it can be written.
macro_rules! pin_variance {
    ($Name:ident, covariant $good:literal, invariant $bad:literal) => {
        pin!(
            $Name,
            "type Subject<'m, T> = ",
            accepts $good,
            rejects $bad,
            "; fn shorten<'m, 's>(it: Subject<'m, &'static u8>) -> Subject<'m, &'s u8> { it }"
        );
    };
}

pin_variance!(TableIterMut, covariant "HashTable<T>", invariant "hash_table::IterMut<'m, T>");
pin_variance!(
    TableIterHashMut,
    covariant "hash_table::Drain<'m, T>",
    invariant "hash_table::IterHashMut<'m, T>"
);
pin_variance!(
    TableEntry,
    covariant "hash_table::Iter<'m, T>",
    invariant "hash_table::OccupiedEntry<'m, T>"
);
pin_variance!(
    FlatValues,
    covariant "ExHashMap<'m, T, T>",
    invariant "ex_hash_map::ValuesMut<'m, u8, T>"
);
pin_variance!(
    OrderedValues,
    covariant "ArrayHashMap<'m, T, T>",
    invariant "array_hash_map::IterMut<'m, u8, T>"
);
pin_variance!(
    OrderedEntry,
    covariant "array_hash_map::Drain<'m, T, T>",
    invariant "array_hash_map::VacantEntry<'m, T, u8>"
);

/// The type can write a `T`, so `T` may not be shortened in it.
macro_rules! pin_invariant {
    ($($Name:ident: $Type:literal,)*) => {$(
        #[doc = concat!(
            "```\nuse ziron::*; type Subject<'m, T> = ", $Type, ";\n",
            "fn keep<'m, 's>(it: Subject<'m, &'s u8>) -> Subject<'m, &'s u8> { it }\n```"
        )]
        #[doc = concat!(
            "```compile_fail\nuse ziron::*; type Subject<'m, T> = ", $Type, ";\n",
            "fn keep<'m, 's>(it: Subject<'m, &'static u8>) -> Subject<'m, &'s u8> { it }\n```"
        )]
        struct $Name;
    )*};
}

pin_invariant! {
    TableVacantEntry: "hash_table::VacantEntry<'m, T>",
    TableExtractIf: "hash_table::ExtractIf<'m, T, ()>",
    HashedIterMut: "raw::hashed_table::IterMut<'m, T>",
    FlatIterMut: "ex_hash_map::IterMut<'m, u8, T>",
    FlatOccupiedEntry: "ex_hash_map::OccupiedEntry<'m, u8, T>",
    FlatVacantEntry: "ex_hash_map::VacantEntry<'m, T, u8>",
    IncrementalValues: "incremental_map::ValuesMut<'m, u8, T>",
    IncrementalExtractIf: "incremental_map::ExtractIf<'m, u8, T, ()>",
    IncrementalOccupiedEntry: "incremental_map::OccupiedEntry<'m, u8, T>",
    IncrementalVacantEntry: "incremental_map::VacantEntry<'m, T, u8>",
}

/// Locals are dropped last first, and a map's drop uses its allocator.
macro_rules! pin_drop_order {
    ($($Name:ident: $use:literal,)*) => {$(
        pin!(
            $Name,
            "",
            accepts "let arena; let mut map; arena = ArenaAllocator::new(Global);",
            rejects "let mut map; let arena; arena = ArenaAllocator::new(Global);",
            $use
        );
    )*};
}

pin_drop_order! {
    FlatDropsLast: "map = ExHashMap::new(&arena, U64HashCtx); map.insert(1, 1);",
    OrderedDropsLast: "map = ArrayHashMap::new(&arena, U64HashCtx); map.insert(1, 1);",
    IncrementalDropsLast: "map = IncrementalMap::new(&arena, U64HashCtx); map.insert(1, 1);",
}

pin!(
    SendOverDynAllocator,
    "let mut map = ",
    accepts "ExHashMap::new_in(&Global, U64HashCtx);",
    rejects "ExHashMap::new(&Global, U64HashCtx);",
    "std::thread::spawn(move || map.insert(1, 1)).join().unwrap();"
);
pin!(
    SyncOverCells,
    "fn is_sync(_: impl Sync) {} let mut map = ArrayHashMap::new_in(Global, U64HashCtx);",
    accepts "map.insert(1, 1);",
    rejects "map.insert(1, std::cell::Cell::new(1));",
    "is_sync(map);"
);
pin!(
    MapOutlivesAllocator,
    "let arena = ArenaAllocator::new(Global); let mut map = ArrayHashMap::new(&arena, U64HashCtx);",
    accepts "",
    rejects "drop(arena);",
    "map.insert(1, 1);"
);
pin!(
    TableOutlivesWhatItsEntriesBorrow,
    "",
    accepts "let text = String::new(); let mut table = HashTable::new();",
    rejects "let mut table = HashTable::new(); let text = String::new();",
    "table.insert_unique(1, &text, |_| 1);"
);
pin!(
    ClearDuringIteration,
    "let mut map = ExHashMap::from([(1, 1)]); for _ in &map {",
    accepts "map.len();",
    rejects "map.clear();",
    "}"
);
pin!(
    InsertWhileAValueIsLent,
    "let mut map = ArrayHashMap::from([(1, 1)]); let value = map.entry(1).or_insert(0);",
    accepts "",
    rejects "map.insert(2, 2);",
    "*value += 1;"
);
pin!(
    DrainOutlivesMap,
    "let mut map = ArrayHashMap::from([(1, 1)]); let drain = map.drain(..);",
    accepts "",
    rejects "drop(map);",
    "drain.count();"
);
pin!(
    RestOfADrainOutlivesAStep,
    "let mut table = HashTable::<u8>::new(); let mut drain = table.drain(); let rest = drain.iter();",
    accepts "",
    rejects "drain.next();",
    "rest.count();"
);

pin!(
    ResetUnderAMap,
    "let mut arena = ArenaAllocator::new(Global); let map = HashTable::<u8, _>::new_in(&arena);",
    accepts "drop(map);",
    rejects "",
    "arena.reset(ResetMode::Free);"
);
pin!(
    ResetUnderAValue,
    "let mut arena = ArenaAllocator::new(Global); let number = arena.create(1).unwrap();",
    accepts "",
    rejects "arena.reset(ResetMode::Free);",
    "*number += 1;"
);
pin!(
    BumpOutlivesBuffer,
    "let mut buffer = Vec::<u8>::with_capacity(8); let bump = BumpAllocator::new(buffer.spare_capacity_mut());",
    accepts "",
    rejects "drop(buffer);",
    "bump.create(1);"
);
pin!(
    SharedArena,
    "fn is_send(_: impl Send) {} let arena = ArenaAllocator::new(Global);",
    accepts "is_send(arena);",
    rejects "is_send(&arena);",
    ""
);
pin!(
    PoolOverASharedBump,
    "fn is_send(_: impl Send) {} let bump = BumpAllocator::new(&mut []);",
    accepts "let parent = bump;",
    rejects "let parent = &bump;",
    "is_send(PoolAllocator::new(std::alloc::Layout::new::<u64>(), parent));"
);
pin!(
    SharedCounterOverABump,
    "fn is_sync(_: impl Sync) {}",
    accepts "let parent = Global;",
    rejects "let parent = BumpAllocator::new(&mut []);",
    "is_sync(CountingAllocator::new(parent));"
);
