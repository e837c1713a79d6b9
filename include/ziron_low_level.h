/*
 * The calls of ziron that language bindings are built on. C programs need only ziron.h.
 *
 * `make header` generates ziron_low_level.h from ziron_low_level.h.in and src/ffi. Edit those.
 */

#ifndef ZIRON_LOW_LEVEL_H
#define ZIRON_LOW_LEVEL_H

#include "ziron.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ==== Custom keys that the caller compares ==================================================== */

/**
 * For a map of `ZIRON_KEY_CUSTOM`: the first entry that may have a key with this `hash`, which is
 * what the map's callback would give. It returns the address of the value or, in a set, of the key,
 * and writes that of the key to `key`, which is not null. If the key there is not the one sought,
 * ask `ziron_flat_get`. Null means that the key is absent, or that the map is null, has other keys or
 * is being written. It calls no callback. Reads.
 */
void *ziron_flat_candidate(const ziron_flat *map,
                           uint64_t hash,
                           void **key);

/**
 * As `ziron_flat_candidate`, but if the key is absent it adds an entry, and sets `claimed`, which is
 * not null. The caller must then write the entry's key and value, before any other use of the map.
 * Null means only that `ziron_flat_put` or `ziron_flat_get_or_put` has to do the work: this call
 * allocates nothing and reports no error. Say if you `will_replace` a present key's value, and a map
 * with destructors gives null. Writes.
 */
void *ziron_flat_candidate_or_claim(ziron_flat *map,
                                    uint64_t hash,
                                    bool will_replace,
                                    void **key,
                                    bool *claimed);

/**
 * As `ziron_flat_candidate`. Reads.
 */
void *ziron_ordered_candidate(const ziron_ordered *map, uint64_t hash, void **key);

/**
 * As `ziron_flat_candidate_or_claim`. Writes.
 */
void *ziron_ordered_candidate_or_claim(ziron_ordered *map,
                                       uint64_t hash,
                                       bool will_replace,
                                       void **key,
                                       bool *claimed);

/**
 * As `ziron_flat_candidate`. Reads.
 */
void *ziron_incremental_candidate(const ziron_incremental *map, uint64_t hash, void **key);

/**
 * As `ziron_flat_candidate_or_claim`. Writes.
 */
void *ziron_incremental_candidate_or_claim(ziron_incremental *map,
                                           uint64_t hash,
                                           bool will_replace,
                                           void **key,
                                           bool *claimed);

/* ==== Tables ================================================================================== */

/**
 * The spot that `ziron_directory_find_or_insert` reports for an entry that it added.
 */
#define ZIRON_DIRECTORY_ADDED 18446744073709551615ull

/**
 * The slots of a directory whose entries are larger than this hold pointers to them.
 */
#define ZIRON_DIRECTORY_LARGEST_INLINE 128

/**
 * The result of a search that has no candidate left.
 */
#define ZIRON_INDEX_NONE 18446744073709551615ull

/**
 * The result of a search that has no candidate left.
 */
#define ZIRON_TABLE_NONE -1

/**
 * A low-level index from 32-bit hashes to the numbers of entries that the caller keeps. The Zig
 * ordered map is built on it; C programs will usually want `ziron_ordered`.
 *
 * A search returns a *candidate*, whose low 32 bits are the number of an entry for the caller to
 * compare, or else `ZIRON_INDEX_NONE`. Candidates last until the index changes. Entry numbers are
 * below the capacity.
 *
 * Null is a valid index with no capacity. The caller owns
 * the handle and passes the same allocator to each call. Calls that take a const handle may run on
 * many threads at once; any other needs the index to itself.
 */
typedef struct ziron_index ziron_index;

/**
 * A low-level incremental map of entries that the caller fills and compares. The Zig incremental
 * map is built on it; C programs will usually want `ziron_incremental`.
 *
 * All zeros is an empty directory, and one may be moved by copying its bytes. The caller passes
 * the same entry size, alignment and allocator to each call. A *spot* is a number that names an
 * entry's place. Spots and entry pointers hold until their entry is removed, or until an insert,
 * a reserve or a shrink succeeds. Calls that take a const directory may run on many threads at
 * once; any other needs the directory to itself.
 */
typedef struct ziron_directory {
    /**
     * The number of entries. Read only.
     */
    size_t len;
    /**
     * For the library alone.
     */
    uint64_t state[13];
} ziron_directory;

/**
 * A place in an iteration that survives any change of its directory. It owns nothing.
 */
typedef struct ziron_directory_cursor {
    /**
     * For the library alone.
     */
    uint64_t state[2];
} ziron_directory_cursor;

/**
 * Returns the hash of an entry. It must not use the index.
 */
typedef uint32_t (*ziron_index_hasher)(const void *context, uint32_t entry);

/**
 * A low-level table of numbered slots that the caller fills and compares. The Zig flat map is
 * built on it; C programs will usually want `ziron_flat`.
 *
 * Only the library makes one, and it keeps more after these read-only fields. Null is a valid
 * table with no capacity. The caller owns the handle and passes the same layout and allocator to
 * each call. Entries move only in `ziron_table_resize` and `ziron_table_rehash`. Calls that take
 * a const handle may run on many threads at once; any other needs the table to itself.
 */
typedef struct ziron_table {
    /**
     * The array of slots.
     */
    void *slots;
    /**
     * The array of their side parts.
     */
    void *sides;
    /**
     * Changes whenever a slot is freed, which makes the result of `ziron_table_scan` stale. Its
     * top bit is never set.
     */
    size_t stamp;
} ziron_table;

/**
 * The two parts of an entry. Either may have size zero.
 */
typedef struct ziron_table_layout {
    /**
     * The size of the part that is hashed.
     */
    size_t slot_size;
    /**
     * Its alignment.
     */
    size_t slot_alignment;
    /**
     * The size of the part that is kept in an array of its own.
     */
    size_t side_size;
    /**
     * Its alignment.
     */
    size_t side_alignment;
} ziron_table_layout;

/**
 * Returns the hash of the entry in `slot`. It must not use the table.
 */
typedef uint64_t (*ziron_table_hasher)(const void *context, const void *slot);

/**
 * Makes `*directory` an empty one with a fixed seed, which behaves alike in every run. What was
 * there is not freed.
 *
 * # Safety
 *
 * `directory` is null or writable.
 */
ziron_status ziron_directory_init(struct ziron_directory *directory, uint64_t seed);

/**
 * Frees all memory and leaves an empty directory, which may be used again.
 *
 * # Safety
 *
 * `directory` is null or valid, and the size, alignment and allocator are its own.
 */
ziron_status ziron_directory_free(struct ziron_directory *directory,
                                  size_t size,
                                  size_t alignment,
                                  const ziron_allocator *allocator);

/**
 * Lays the directory out for `additional` more entries, as a hint.
 *
 * # Safety
 *
 * As for `ziron_directory_free`.
 */
ziron_status ziron_directory_reserve(struct ziron_directory *directory,
                                     size_t size,
                                     size_t alignment,
                                     const ziron_allocator *allocator,
                                     size_t additional);

/**
 * Merges tables, and frees the memory that neither the entries nor `capacity` need.
 *
 * # Safety
 *
 * As for `ziron_directory_free`.
 */
ziron_status ziron_directory_shrink(struct ziron_directory *directory,
                                    size_t size,
                                    size_t alignment,
                                    const ziron_allocator *allocator,
                                    size_t capacity);

/**
 * Adds an entry without looking for an equal one, and writes its address to `*entry` for the
 * caller to fill.
 *
 * # Safety
 *
 * As for `ziron_directory_free`.
 */
ziron_status ziron_directory_insert(struct ziron_directory *directory,
                                    size_t size,
                                    size_t alignment,
                                    const ziron_allocator *allocator,
                                    uint64_t hash,
                                    void **entry);

/**
 * Writes a byte-for-byte copy to `*copy`, which the caller then owns. The allocator is the copy's.
 *
 * # Safety
 *
 * `directory` is null or valid, the size and alignment are its own, and `copy` is null or writable.
 */
ziron_status ziron_directory_clone(const struct ziron_directory *directory,
                                   size_t size,
                                   size_t alignment,
                                   const ziron_allocator *allocator,
                                   struct ziron_directory *copy);

/**
 * How many entries the directory is laid out for. One of its tables may fill up sooner.
 *
 * # Safety
 *
 * `directory` is null or valid.
 */
size_t ziron_directory_capacity(const struct ziron_directory *directory);

/**
 * Removes every entry and keeps the memory.
 *
 * # Safety
 *
 * `directory` is null or valid, and the size is its own.
 */
void ziron_directory_clear(struct ziron_directory *directory, size_t size);

/**
 * The first entry that may have `hash`, or null. Its spot goes to `*spot`, unless that is null.
 *
 * # Safety
 *
 * As for `ziron_directory_clear`.
 */
void *ziron_directory_find(const struct ziron_directory *directory,
                           size_t size,
                           uint64_t hash,
                           uint64_t *spot);

/**
 * The entry after `*spot` that may have `hash`, or null. It moves `*spot` there.
 *
 * # Safety
 *
 * `*spot` was found for this hash and size, and the directory has not changed since.
 */
void *ziron_directory_find_next(const struct ziron_directory *directory,
                                size_t size,
                                uint64_t hash,
                                uint64_t *spot);

/**
 * As `ziron_directory_find`, but if no entry may have `hash`, it tries to add one without
 * allocating. It returns that for the caller to fill, with the spot `ZIRON_DIRECTORY_ADDED`. Null
 * means that there is no such entry, and that adding one takes `ziron_directory_insert`.
 *
 * # Safety
 *
 * As for `ziron_directory_clear`.
 */
void *ziron_directory_find_or_insert(struct ziron_directory *directory,
                                     size_t size,
                                     uint64_t hash,
                                     uint64_t *spot);

/**
 * Starts loading what searches for `count` hashes will read.
 *
 * # Safety
 *
 * `directory` is null or valid, and `hashes` has `count` elements.
 */
void ziron_directory_prefetch(const struct ziron_directory *directory,
                              size_t size,
                              const uint64_t *hashes,
                              size_t count);

/**
 * Removes the entry at a spot, whose bytes must be read first. Returns false if there is none.
 *
 * # Safety
 *
 * As for `ziron_directory_clear`.
 */
bool ziron_directory_remove(struct ziron_directory *directory, size_t size, uint64_t spot);

/**
 * Finds the next occupied slots from `*spot` on, which is zero at first. Moves `*spot` up to the
 * start of a stretch of slots and writes its address to `*first`. Returns a word whose bit `i` is
 * set if the spot `i` after that has an entry; zero at the end.
 *
 * # Safety
 *
 * As for `ziron_directory_clear`.
 */
uint64_t ziron_directory_scan(const struct ziron_directory *directory,
                              size_t size,
                              uint64_t *spot,
                              void **first);

/**
 * Puts `*cursor` before the first entry.
 *
 * # Safety
 *
 * `directory` is null or valid.
 */
void ziron_directory_begin(const struct ziron_directory *directory,
                           struct ziron_directory_cursor *cursor);

/**
 * Moves a cursor past its next entry and returns that, or null from the end on. No entry comes
 * twice, and one that is present throughout comes once. An iteration ends if the directory is emptied.
 *
 * # Safety
 *
 * As for `ziron_directory_clear`.
 */
void *ziron_directory_advance(const struct ziron_directory *directory,
                              size_t size,
                              struct ziron_directory_cursor *cursor);

/**
 * Makes `*index` the smallest empty index that holds `capacity` entries. A capacity of zero frees
 * it and leaves null. Other copies of the handle become invalid.
 *
 * # Safety
 *
 * `*index` is null or a live index of this allocator.
 */
ziron_status ziron_index_reset(struct ziron_index **index,
                               size_t capacity,
                               const ziron_allocator *allocator);

/**
 * As `ziron_index_reset`, but the index then takes its hashes as they come. That saves a
 * multiplication in each call, and needs hashes whose every bit is as good as random.
 *
 * # Safety
 *
 * As for `ziron_index_reset`.
 */
ziron_status ziron_index_reset_mixed(struct ziron_index **index,
                                     size_t capacity,
                                     const ziron_allocator *allocator);

/**
 * Gives `*index` the next larger capacity and keeps its entries. `hasher` is called for a few of
 * them. Other copies of the handle become invalid.
 *
 * # Safety
 *
 * `*index` is null, which is an error, or a live index of this allocator.
 */
ziron_status ziron_index_grow(struct ziron_index **index,
                              const ziron_allocator *allocator,
                              ziron_index_hasher hasher,
                              const void *context);

/**
 * Writes a copy of the index to `*copy`, which the caller then owns.
 */
ziron_status ziron_index_clone(const struct ziron_index *index,
                               const ziron_allocator *allocator,
                               struct ziron_index **copy);

/**
 * The number of entries.
 */
size_t ziron_index_count(const struct ziron_index *index);

/**
 * How many entries fit, whatever mix of inserts and removals leads there.
 */
size_t ziron_index_capacity(const struct ziron_index *index);

/**
 * Removes every entry and keeps the memory.
 */
void ziron_index_clear(struct ziron_index *index);

/**
 * The first candidate for `hash`.
 */
uint64_t ziron_index_find(const struct ziron_index *index, uint32_t hash);

/**
 * A quicker `ziron_index_find`, of whose result only the low 32 bits count. `index` must not be
 * null, and finds nothing unless it is from `ziron_index_reset_mixed`.
 */
uint64_t ziron_index_first_mixed(const struct ziron_index *index, uint32_t hash);

/**
 * The candidate for `hash` after `previous`.
 *
 * # Safety
 *
 * `previous` was returned for this hash, and the index has not changed since.
 */
uint64_t ziron_index_find_next(const struct ziron_index *index, uint32_t hash, uint64_t previous);

/**
 * Writes the first candidate for each of `count` hashes, overlapping their cache misses.
 *
 * # Safety
 *
 * Both arrays have `count` elements.
 */
void ziron_index_find_many(const struct ziron_index *index,
                           const uint32_t *hashes,
                           size_t count,
                           uint64_t *candidates);

/**
 * The first candidate for `hash`. If there is none, adds `entry` and returns that number, or
 * returns `ZIRON_INDEX_NONE` for lack of room. `entry` must not be in the index already; then no
 * candidate equals it.
 */
uint64_t ziron_index_find_or_insert(struct ziron_index *index, uint32_t hash, uint32_t entry);

/**
 * A quicker `ziron_index_find_or_insert`, on the terms of `ziron_index_first_mixed`.
 */
uint64_t ziron_index_first_or_insert_mixed(struct ziron_index *index,
                                           uint32_t hash,
                                           uint32_t entry);

/**
 * Adds `entry` without looking for an equal one. Returns false if there is no room for it.
 */
bool ziron_index_insert(struct ziron_index *index, uint32_t hash, uint32_t entry);

/**
 * Adds `count` entries, numbered from `first`. Returns false and adds none unless they all fit.
 *
 * # Safety
 *
 * `hashes` has `count` elements.
 */
bool ziron_index_insert_many(struct ziron_index *index,
                             const uint32_t *hashes,
                             size_t count,
                             uint32_t first);

/**
 * Removes a candidate. Other entries keep their numbers.
 *
 * # Safety
 *
 * `candidate` is of this index, which has not changed since it was returned.
 */
void ziron_index_remove(struct ziron_index *index, uint64_t candidate);

/**
 * The candidate of `entry`, whose hash is `hash`, or `ZIRON_INDEX_NONE` if it is not there.
 */
uint64_t ziron_index_locate(const struct ziron_index *index, uint32_t hash, uint32_t entry);

/**
 * Removes a candidate and gives its number to the last entry, whose hash is `last_hash`. The entries
 * must be numbered from zero, without a gap.
 *
 * # Safety
 *
 * As for `ziron_index_remove`.
 */
void ziron_index_swap_remove(struct ziron_index *index,
                             uint64_t candidate,
                             uint32_t last_hash);

/**
 * As `ziron_index_swap_remove`, but lowers the number of each later entry by one. `hasher` may be
 * called for those, by their old numbers. Without one, nothing happens.
 *
 * # Safety
 *
 * As for `ziron_index_remove`, and `hasher` can be called with `context`.
 */
void ziron_index_shift_remove(struct ziron_index *index,
                              uint64_t candidate,
                              ziron_index_hasher hasher,
                              const void *context);

/**
 * Keeps only the entries below `count`, of an index numbered from zero without a gap. `hasher` may be
 * called for any entry. Without one, nothing happens.
 *
 * # Safety
 *
 * `hasher` can be called with `context`.
 */
void ziron_index_truncate(struct ziron_index *index,
                          size_t count,
                          ziron_index_hasher hasher,
                          const void *context);

/**
 * Removes `entry`, whose hash is `hash`. Returns whether it was there.
 */
bool ziron_index_remove_entry(struct ziron_index *index, uint32_t hash, uint32_t entry);

/**
 * Gives the entry `from`, whose hash is `hash`, the number `to`. Returns false if it was not
 * there, or `to` is not below the capacity.
 */
bool ziron_index_renumber(struct ziron_index *index, uint32_t hash, uint32_t from, uint32_t to);

/**
 * Lowers by one the `count` entry numbers above `removed`, in one pass over the index. Returns
 * false and does nothing if they are so few that `ziron_index_renumber` on each is quicker.
 */
bool ziron_index_close_gap(struct ziron_index *index, uint32_t removed, size_t count);

/**
 * Names the instructions that probing uses: "sse2", "neon" or "portable". The string is static.
 */
const char *ziron_backend(void);

/**
 * Moves the entries to the smallest table that holds `capacity`, which is at least their number.
 * A capacity of zero leaves null. Other copies of the handle become invalid.
 *
 * # Safety
 *
 * `*table` is null or a live table of this layout and allocator.
 */
ziron_status ziron_table_resize(struct ziron_table **table,
                                const struct ziron_table_layout *layout,
                                size_t capacity,
                                const ziron_allocator *allocator,
                                ziron_table_hasher hasher,
                                const void *context);

/**
 * As `ziron_table_resize`, but a table that it makes from null takes its hashes as they come. That
 * saves a multiplication in each call, and needs hashes whose every bit is as good as random.
 *
 * # Safety
 *
 * As for `ziron_table_resize`.
 */
ziron_status ziron_table_resize_mixed(struct ziron_table **table,
                                      const struct ziron_table_layout *layout,
                                      size_t capacity,
                                      const ziron_allocator *allocator,
                                      ziron_table_hasher hasher,
                                      const void *context);

/**
 * Frees a table, whether or not it is empty.
 *
 * # Safety
 *
 * `table` is null or a live table of this layout and allocator.
 */
ziron_status ziron_table_destroy(struct ziron_table *table,
                                 const struct ziron_table_layout *layout,
                                 const ziron_allocator *allocator);

/**
 * Writes a byte-for-byte copy of the table to `*copy`, which the caller then owns.
 *
 * # Safety
 *
 * `table` is null or a live table of this layout.
 */
ziron_status ziron_table_clone(const struct ziron_table *table,
                               const struct ziron_table_layout *layout,
                               const ziron_allocator *allocator,
                               struct ziron_table **copy);

/**
 * Puts every entry where its present hash would have it, without allocating.
 *
 * # Safety
 *
 * `table` is null or a live table of this layout.
 */
ziron_status ziron_table_rehash(struct ziron_table *table,
                                const struct ziron_table_layout *layout,
                                ziron_table_hasher hasher,
                                const void *context);

/**
 * How many entries fit, whatever mix of inserts and removals leads there.
 *
 * # Safety
 *
 * `table` is null or live.
 */
size_t ziron_table_capacity(const struct ziron_table *table);

/**
 * Frees every slot and keeps the memory.
 *
 * # Safety
 *
 * `table` is null or live.
 */
void ziron_table_clear(struct ziron_table *table);

/**
 * The first slot that may hold an entry with `hash`, or `ZIRON_TABLE_NONE`.
 *
 * # Safety
 *
 * `table` is null or live.
 */
ptrdiff_t ziron_table_find(const struct ziron_table *table, uint64_t hash);

/**
 * A quicker `ziron_table_find`.
 *
 * # Safety
 *
 * `table` is live, not null, and from `ziron_table_resize_mixed`.
 */
ptrdiff_t ziron_table_find_mixed(const struct ziron_table *table, uint64_t hash);

/**
 * The candidate for `hash` after `slot`, or `ZIRON_TABLE_NONE`.
 *
 * # Safety
 *
 * `slot` was returned as a candidate for this hash, and the table has not changed since.
 */
ptrdiff_t ziron_table_find_next(const struct ziron_table *table, uint64_t hash, size_t slot);

/**
 * Writes the first candidate for each of `count` hashes, overlapping their cache misses.
 *
 * # Safety
 *
 * `table` is null or live, and both arrays have `count` elements.
 */
void ziron_table_find_many(const struct ziron_table *table,
                           const uint64_t *hashes,
                           size_t count,
                           ptrdiff_t *slots);

/**
 * The first candidate for `hash`. If there is none, takes a slot for the caller to fill and
 * returns `-2 - slot`, or returns `ZIRON_TABLE_NONE` because the table is full.
 *
 * # Safety
 *
 * `table` is null or live.
 */
ptrdiff_t ziron_table_find_or_insert(struct ziron_table *table, uint64_t hash);

/**
 * A quicker `ziron_table_find_or_insert`.
 *
 * # Safety
 *
 * `table` is live, not null, and from `ziron_table_resize_mixed`.
 */
ptrdiff_t ziron_table_find_or_insert_mixed(struct ziron_table *table, uint64_t hash);

/**
 * Takes a slot for the caller to fill, without looking for an equal entry, and returns it.
 * Returns `ZIRON_TABLE_NONE` if the table is full.
 *
 * # Safety
 *
 * `table` is null or live.
 */
ptrdiff_t ziron_table_insert(struct ziron_table *table, uint64_t hash);

/**
 * Frees a slot, leaving its bytes as they are. Returns false if it held no entry.
 *
 * # Safety
 *
 * `table` is null or live.
 */
bool ziron_table_remove(struct ziron_table *table, size_t slot);

/**
 * Finds the next occupied slots from `*slot` on. Moves `*slot` up to the start of a stretch, and
 * returns a word whose bit `i` is set if the slot `i` after that is occupied; zero at the end.
 *
 * # Safety
 *
 * `table` is null or live.
 */
uint64_t ziron_table_scan(const struct ziron_table *table, size_t *slot);

/* ==== The general allocator =================================================================== */

/**
 * For language bindings: a *seat*, which is the general allocator's record of one thread. It is
 * never freed, and no other thread may use it.
 */
typedef struct ziron_smp_seat ziron_smp_seat;

/**
 * For language bindings; C needs only `ziron_smp_allocator()`. Returns the calling thread's seat,
 * or null if it can have none. Keep the result in a thread-local variable, and pass that
 * variable's address as `local`. Pass `pthread_atfork` if libc is linked, and otherwise null.
 *
 * # Safety
 *
 * `local` is the address of a pointer-aligned variable of the calling thread alone.
 */
const struct ziron_smp_seat *ziron_smp_find_seat(const void *local,
                                                 int (*at_fork)(void (*prepare)(void),
                                                                void (*parent)(void),
                                                                void (*child)(void)));

/**
 * For language bindings: `alloc` of `ziron_smp_allocator()`, without looking the seat up.
 *
 * # Safety
 *
 * `seat` is the calling thread's, and not null. `alignment` is a power of two.
 */
void *ziron_smp_alloc(const struct ziron_smp_seat *seat, size_t size, size_t alignment);

/**
 * For language bindings: `free` of `ziron_smp_allocator()`, without looking the seat up.
 *
 * # Safety
 *
 * `seat` is the calling thread's, and not null. `block` is live with this size and alignment.
 */
void ziron_smp_free(const struct ziron_smp_seat *seat, void *block, size_t size, size_t alignment);

/**
 * For language bindings: a slower `ziron_smp_free`, which stops the program with a message if the
 * block is free already.
 *
 * # Safety
 *
 * As for `ziron_smp_free`.
 */
void ziron_smp_free_checked(const struct ziron_smp_seat *seat,
                            void *block,
                            size_t size,
                            size_t alignment);

/**
 * For language bindings: `remap` of `ziron_smp_allocator()`, or its `resize` unless `may_move`.
 * Returns the block, or null if it is untouched.
 *
 * # Safety
 *
 * `block` is live with this size and alignment.
 */
void *ziron_smp_resize(void *block, size_t size, size_t alignment, size_t new_size, bool may_move);

/**
 * For language bindings: `ziron_smp_trim`, which need not interrupt other threads to reach the
 * caller's own cache.
 *
 * # Safety
 *
 * `seat` is null or the calling thread's.
 */
void ziron_smp_trim_from(const struct ziron_smp_seat *seat);

/**
 * For language bindings: `ziron_smp_get_stats`, which need not interrupt other threads to reach the
 * caller's own cache.
 *
 * # Safety
 *
 * `seat` is null or the calling thread's. `out` is as for `ziron_smp_get_stats`.
 */
ziron_status ziron_smp_get_stats_from(const struct ziron_smp_seat *seat, ziron_smp_stats *out);

/**
 * For language bindings: `ziron_smp_set_background_thread`, with the language's own threads. `spawn`
 * runs its argument on a new thread that blocks the program's signals, and says whether it could.
 * `join` waits until that thread has ended. If either is null, the thread is stopped.
 */
bool ziron_smp_set_background_thread_with(bool (*spawn)(void (*run)(void)),
                                          void (*join)(void));

#ifdef __cplusplus
}
#endif

#endif /* ZIRON_LOW_LEVEL_H */
