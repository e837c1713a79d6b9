/*
 * ziron: SIMD hash maps and allocators.
 *
 * Generated from src/ffi by `make header`. Do not edit.
 */

#ifndef ZIRON_H
#define ZIRON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * The version of this header. `ziron_version()` gives that of the library.
 */
#define ZIRON_VERSION "0.1.0"
#define ZIRON_VERSION_MAJOR 0
#define ZIRON_VERSION_MINOR 1
#define ZIRON_VERSION_PATCH 0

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
 * The outcome of a call. After an error nothing has changed and no output was written.
 */
typedef enum ziron_status {
    /**
     * The call did its work.
     */
    ZIRON_STATUS_OK = 0,
    /**
     * Not an error: there is no such key, or no entry is left.
     */
    ZIRON_STATUS_NOT_FOUND = 1,
    /**
     * The allocator refused a block.
     */
    ZIRON_STATUS_OUT_OF_MEMORY = 2,
    /**
     * A size or a count is too large.
     */
    ZIRON_STATUS_OVERFLOW = 3,
    /**
     * The handle is null.
     */
    ZIRON_STATUS_NULL_HANDLE = 4,
    /**
     * Another required pointer is null.
     */
    ZIRON_STATUS_NULL_ARGUMENT = 5,
    /**
     * An alignment is not a power of two, or does not divide its size.
     */
    ZIRON_STATUS_BAD_ALIGNMENT = 6,
    /**
     * An index is past the last entry.
     */
    ZIRON_STATUS_OUT_OF_RANGE = 7,
    /**
     * A callback tried to change the map that called it.
     */
    ZIRON_STATUS_REENTERED = 8,
    /**
     * An option struct has a size that this library does not know.
     */
    ZIRON_STATUS_UNKNOWN_OPTIONS_SIZE = 9,
    /**
     * Arguments contradict each other, or one has no meaning here.
     */
    ZIRON_STATUS_INVALID_ARGUMENT = 10,
    /**
     * A write overlapped another use of the map.
     */
    ZIRON_STATUS_CONCURRENT_WRITE = 11,
} ziron_status;

/**
 * What the keys of a map are. Every call takes a key by its address.
 */
typedef enum ziron_key {
    /**
     * A `uint32_t` or an `int32_t`.
     */
    ZIRON_KEY_U32 = 1,
    /**
     * A `uint64_t` or an `int64_t`.
     */
    ZIRON_KEY_U64 = 2,
    /**
     * `key_size` bytes, all of which count. A struct with padding needs `ZIRON_KEY_CUSTOM`.
     */
    ZIRON_KEY_BYTES = 3,
    /**
     * A `ziron_string_key`. The map copies the bytes of a new key, adds a zero byte that `size` does
     * not count, and frees the copy with its entry. The copy never moves.
     */
    ZIRON_KEY_STRING = 4,
    /**
     * A `ziron_string_key` whose bytes the caller keeps alive and unchanged while it is in the map.
     */
    ZIRON_KEY_BORROWED_STRING = 5,
    /**
     * `key_size` bytes that the options' `hash` and `equal` understand. The map copies just those
     * bytes: whatever they point to stays the caller's.
     */
    ZIRON_KEY_CUSTOM = 6,
} ziron_key;

/**
 * Cuts blocks from chunks of a parent, and frees them all at once. One thread at a time may use
 * it.
 */
typedef struct ziron_arena ziron_arena;

/**
 * Hands out a fixed buffer from front to back. One thread at a time may use it.
 */
typedef struct ziron_bump ziron_bump;

/**
 * Counts the bytes that pass to a parent, and can refuse those over a limit. Threads may share it
 * if they may share the parent.
 */
typedef struct ziron_counter ziron_counter;

/**
 * A hash map in no order, with each value beside its key. It is the quickest of the three.
 *
 * A `ziron_entry` lasts until that entry is removed or the capacity changes, which only an insert
 * into a full map, a reserve or a shrink can do. See `ziron_map_options` for the rules of every
 * call.
 */
typedef struct ziron_flat ziron_flat;

/**
 * A hash map that grows a small table at a time, so no insert stalls, and whose cursors survive
 * any change.
 *
 * A `ziron_entry` lasts until that entry is removed, any key is added, or the map is reserved or
 * shrunk. See `ziron_map_options` for the rules of every call.
 */
typedef struct ziron_incremental ziron_incremental;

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
 * A hash map that keeps its entries in the order they came, in an array of keys and one of values.
 * It holds at most 2,684,354,560 entries.
 *
 * A `ziron_entry` lasts until an entry is removed, the map is sorted or the capacity changes,
 * which only an insert into a full map, a reserve or a shrink can do. See `ziron_map_options` for
 * the rules of every call.
 */
typedef struct ziron_ordered ziron_ordered;

/**
 * Recycles blocks of one size. A larger or more strictly aligned request fails. One thread at a
 * time may use it.
 */
typedef struct ziron_pool ziron_pool;

/**
 * A thread's place in the general allocator. It is never freed, and no other thread may use it.
 */
typedef struct ziron_smp_seat ziron_smp_seat;

/**
 * The calls of an allocator. Sizes are never zero, alignments are powers of two, and a block is
 * always named with its current size and the alignment it was allocated with.
 */
typedef struct ziron_allocator_vtable {
    /**
     * Returns a new block, or null. Required.
     */
    void *(*alloc)(void *context, size_t size, size_t alignment);
    /**
     * Changes a block's size in place, or returns false. May be null.
     */
    bool (*resize)(void *context, void *block, size_t size, size_t alignment, size_t new_size);
    /**
     * Changes a block's size and perhaps its address, or returns null and leaves it. May be null.
     */
    void *(*remap)(void *context, void *block, size_t size, size_t alignment, size_t new_size);
    /**
     * Frees a block. Required.
     */
    void (*free)(void *context, void *block, size_t size, size_t alignment);
} ziron_allocator_vtable;

/**
 * An allocator that any language can supply: a vtable and the context its calls receive.
 */
typedef struct ziron_allocator {
    void *context;
    const struct ziron_allocator_vtable *vtable;
} ziron_allocator;

/**
 * Describes a new map. Start from all zeros, then set `struct_size`, `key_kind` and what else you
 * need.
 *
 * These rules hold for every call on every map.
 *
 * Ownership: a map copies keys and values as plain bytes, and keeps no pointer that a call is
 * given. The exceptions are borrowed strings, `context`, and the allocator's vtable and context,
 * which must outlive their use by the map and its clones. A key or value passed in may lie in the
 * map itself; an output may not.
 *
 * Null: outputs called optional may be null, and so may a key, a value or an array of size zero.
 * A null map is `ZIRON_STATUS_NULL_HANDLE` and any other null `ZIRON_STATUS_NULL_ARGUMENT`.
 *
 * Threads: a call that takes a `const` map reads it, and any number of threads may read at once.
 * The other calls write, and need the map to themselves. A write that overlaps another use is a
 * bug, which the map tries to report as `ZIRON_STATUS_CONCURRENT_WRITE`; that is not a lock.
 *
 * Callbacks, the allocator's included, must return: no `longjmp` and no exception. During a read
 * they may read the map that called them, and during a write they may not use it at all. Such a
 * call gives `ZIRON_STATUS_REENTERED`, for certain unless other threads are reading the map too.
 */
typedef struct ziron_map_options {
    /**
     * `sizeof(ziron_map_options)`.
     */
    size_t struct_size;
    /**
     * A `ziron_key`.
     */
    uint32_t key_kind;
    /**
     * The size of a key. Leave it zero for integers and strings.
     */
    size_t key_size;
    /**
     * A power of two that divides `key_size`. Zero picks the greatest such up to 16, which suits
     * every type that `malloc` does.
     */
    size_t key_alignment;
    /**
     * The size of a value. Zero makes a set.
     */
    size_t value_size;
    /**
     * As `key_alignment`, for values.
     */
    size_t value_alignment;
    /**
     * The number of entries to reserve room for.
     */
    size_t capacity;
    /**
     * Zero gives the map a secret random seed. Any other value makes every run the same.
     */
    uint64_t seed;
    /**
     * The source of every byte of the map, or null for the library's own. The struct is copied.
     */
    const struct ziron_allocator *allocator;
    /**
     * For custom keys only. Equal keys must have equal hashes. The map mixes in its seed and
     * spreads the result, so the identity will do.
     */
    uint64_t (*hash)(void *context, const void *key);
    /**
     * For custom keys only. Whether the key given to a call equals a stored one.
     */
    bool (*equal)(void *context, const void *key, const void *stored);
    /**
     * Passed to `hash` and `equal`.
     */
    void *context;
} ziron_map_options;

/**
 * Where an entry lies in its map. Both addresses are aligned, and neither is null even if its
 * size is zero. Each map's type says how long they last.
 */
typedef struct ziron_entry {
    /**
     * The stored key. A custom key or a borrowed string may be overwritten with an equal one.
     */
    const void *key;
    /**
     * The value, which the caller may change.
     */
    void *value;
} ziron_entry;

/**
 * A place in a walk over a map. Set it to all zeros to start. It owns nothing, so it may be
 * copied or abandoned.
 */
typedef struct ziron_cursor {
    /**
     * Private.
     */
    uint64_t state[2];
} ziron_cursor;

/**
 * The size of a map.
 */
typedef struct ziron_map_stats {
    /**
     * The number of entries.
     */
    size_t count;
    /**
     * The number of entries that there is room for.
     */
    size_t capacity;
    /**
     * All that the map holds of its allocator: the handle, the entries and its own strings.
     */
    size_t bytes;
} ziron_map_stats;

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
 * A place in a walk that survives any change of its directory. It owns nothing.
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
     * Changes whenever a slot is freed, which makes the result of `ziron_table_scan` stale.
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
 * The key of a map of strings. The bytes may have any value, zero too, and need no terminator.
 */
typedef struct ziron_string_key {
    /**
     * May be null if `size` is zero.
     */
    const char *bytes;
    /**
     * The number of bytes.
     */
    size_t size;
} ziron_string_key;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The general allocator, one to a process. The result is static and never null. Any thread may use
 * it, and may free a block that another allocated.
 */
const struct ziron_allocator *ziron_smp_allocator(void);

/**
 * The allocator that maps whole pages from the system. The result is static and never null. Any
 * thread may use it.
 */
const struct ziron_allocator *ziron_page_allocator(void);

/**
 * Makes an empty arena over `parent`. The handle comes from `parent` too. `*parent` is copied;
 * null means `ziron_smp_allocator()`.
 *
 * # Safety
 *
 * The parent outlives the result. `out` is null or valid for a write.
 */
enum ziron_status ziron_arena_create(const struct ziron_allocator *parent,
                                     struct ziron_arena **out);

/**
 * Frees the arena and every block in it. Null does nothing.
 *
 * # Safety
 *
 * `arena` is null or live, and is not used again.
 */
void ziron_arena_destroy(struct ziron_arena *arena);

/**
 * The arena as an allocator, or null if `arena` is null. The result lasts as long as the arena.
 *
 * # Safety
 *
 * `arena` is null or live.
 */
const struct ziron_allocator *ziron_arena_allocator(struct ziron_arena *arena);

/**
 * Frees every block, and keeps at most `keep` bytes for reuse: 0 keeps nothing, `SIZE_MAX` all.
 *
 * # Safety
 *
 * `arena` is null or live, and none of its blocks is used again.
 */
enum ziron_status ziron_arena_reset(struct ziron_arena *arena, size_t keep);

/**
 * The bytes of the chunks that the arena holds. Zero for null.
 *
 * # Safety
 *
 * `arena` is null or live.
 */
size_t ziron_arena_capacity(const struct ziron_arena *arena);

/**
 * The C library's `malloc`, with any alignment. The result is static and never null. Any thread
 * may use it.
 */
const struct ziron_allocator *ziron_system_allocator(void);

/**
 * Allocates an uninitialised block, which is the caller's until it is freed. The size may not be
 * zero. A null `allocator` means `ziron_smp_allocator()`.
 *
 * # Safety
 *
 * `allocator` is null or valid, and may be used by this thread. `out` is null or valid for a
 * write.
 */
enum ziron_status ziron_allocator_alloc(const struct ziron_allocator *allocator,
                                        size_t size,
                                        size_t alignment,
                                        void **out);

/**
 * Gives a block a new size, which may not be zero, moving its contents if need be. After an error
 * the block is as it was. A null `block` is allocated afresh.
 *
 * # Safety
 *
 * `allocator` is null or valid, and may be used by this thread. `block` is null or is live in it
 * with this size and alignment. `out` is null or valid for a write.
 */
enum ziron_status ziron_allocator_realloc(const struct ziron_allocator *allocator,
                                          void *block,
                                          size_t size,
                                          size_t alignment,
                                          size_t new_size,
                                          void **out);

/**
 * Frees a block. A null `block` does nothing.
 *
 * # Safety
 *
 * `allocator` is null or valid, and may be used by this thread. `block` is null or is live in it
 * with this size and alignment.
 */
enum ziron_status ziron_allocator_free(const struct ziron_allocator *allocator,
                                       void *block,
                                       size_t size,
                                       size_t alignment);

/**
 * Makes a bump allocator over a buffer. The handle takes the first 64 bytes, so there is
 * nothing to destroy. A buffer with no room for the handle is out of memory.
 *
 * # Safety
 *
 * The buffer is left to the allocator while that is in use. `out` is null or valid for a write.
 */
enum ziron_status ziron_bump_create(void *buffer, size_t size, struct ziron_bump **out);

/**
 * The bump as an allocator, or null if `bump` is null. The result lasts as long as the bump.
 *
 * # Safety
 *
 * `bump` is null or live.
 */
const struct ziron_allocator *ziron_bump_allocator(struct ziron_bump *bump);

/**
 * Frees every block.
 *
 * # Safety
 *
 * `bump` is null or live, and none of its blocks is used again.
 */
enum ziron_status ziron_bump_reset(struct ziron_bump *bump);

/**
 * The bytes handed out, with the padding between them. Zero for null.
 *
 * # Safety
 *
 * `bump` is null or live.
 */
size_t ziron_bump_used(const struct ziron_bump *bump);

/**
 * Makes a counter over `parent`, with no limit. The handle comes from `parent` too. `*parent` is
 * copied; null means `ziron_smp_allocator()`.
 *
 * # Safety
 *
 * The parent outlives the result. `out` is null or valid for a write.
 */
enum ziron_status ziron_counter_create(const struct ziron_allocator *parent,
                                       struct ziron_counter **out);

/**
 * Frees the counter. Its live blocks remain the parent's. Null does nothing.
 *
 * # Safety
 *
 * `counter` is null or live, and is not used again.
 */
void ziron_counter_destroy(struct ziron_counter *counter);

/**
 * The counter as an allocator, or null if `counter` is null. The result lasts as long as the
 * counter.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
const struct ziron_allocator *ziron_counter_allocator(struct ziron_counter *counter);

/**
 * Refuses from now on to let more than `limit` bytes be live. `SIZE_MAX` lifts the limit.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
enum ziron_status ziron_counter_set_limit(struct ziron_counter *counter, size_t limit);

/**
 * The bytes allocated and not yet freed. Zero for null.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
size_t ziron_counter_live_bytes(const struct ziron_counter *counter);

/**
 * The most bytes that were ever live at once. Zero for null.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
size_t ziron_counter_peak_bytes(const struct ziron_counter *counter);

/**
 * The bytes ever allocated, growth included. Zero for null.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
size_t ziron_counter_total_bytes(const struct ziron_counter *counter);

/**
 * How many times a block was allocated or grown. Zero for null.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
size_t ziron_counter_allocations(const struct ziron_counter *counter);

/**
 * Makes an empty pool over `parent`. The size may not be zero. The handle comes from `parent` too.
 * `*parent` is copied; null means `ziron_smp_allocator()`.
 *
 * # Safety
 *
 * The parent outlives the result. `out` is null or valid for a write.
 */
enum ziron_status ziron_pool_create(const struct ziron_allocator *parent,
                                    size_t size,
                                    size_t alignment,
                                    struct ziron_pool **out);

/**
 * Frees the pool and every block in it. Null does nothing.
 *
 * # Safety
 *
 * `pool` is null or live, and is not used again.
 */
void ziron_pool_destroy(struct ziron_pool *pool);

/**
 * The pool as an allocator, or null if `pool` is null. The result lasts as long as the pool.
 *
 * # Safety
 *
 * `pool` is null or live.
 */
const struct ziron_allocator *ziron_pool_allocator(struct ziron_pool *pool);

/**
 * Frees every block, and keeps at most `keep` bytes for reuse: 0 keeps nothing, `SIZE_MAX` all.
 *
 * # Safety
 *
 * `pool` is null or live, and none of its blocks is used again.
 */
enum ziron_status ziron_pool_reset(struct ziron_pool *pool, size_t keep);

/**
 * The bytes of the chunks that the pool holds. Zero for null.
 *
 * # Safety
 *
 * `pool` is null or live.
 */
size_t ziron_pool_capacity(const struct ziron_pool *pool);

/**
 * Gives the general allocator's free memory back to the system, including what other threads have
 * cached. Any thread may call this.
 */
void ziron_smp_trim(void);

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
 * Creates an empty map, which the caller must destroy. `options` need not outlive the call.
 */
enum ziron_status ziron_flat_create(const struct ziron_map_options *options,
                                    struct ziron_flat **map);

/**
 * Frees the map and the strings that it owns. A null map is fine. Writes.
 */
enum ziron_status ziron_flat_destroy(struct ziron_flat *map);

/**
 * Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
 * from the map's if that is null. Strings that the map owns are copied too. Reads.
 */
enum ziron_status ziron_flat_clone(const struct ziron_flat *map,
                                   const struct ziron_allocator *allocator,
                                   struct ziron_flat **copy);

/**
 * Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
 */
enum ziron_status ziron_flat_get(const struct ziron_flat *map,
                                 const void *key,
                                 struct ziron_entry *entry);

/**
 * Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
 * The entry of a missing key is two nulls, and does not affect the status. Reads.
 */
enum ziron_status ziron_flat_get_batch(const struct ziron_flat *map,
                                       const void *keys,
                                       size_t count,
                                       struct ziron_entry *entries);

/**
 * Copies in a key and its value. If the key is present, only the value is replaced, and nothing is
 * allocated or moved. Writes.
 */
enum ziron_status ziron_flat_put(struct ziron_flat *map, const void *key, const void *value);

/**
 * Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
 * optional. If the key is present, nothing is allocated or moved. Writes.
 */
enum ziron_status ziron_flat_get_or_put(struct ziron_flat *map,
                                        const void *key,
                                        struct ziron_entry *entry,
                                        bool *inserted);

/**
 * Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
 * `old_key` and `old_value`, which are optional. With `ZIRON_KEY_STRING` the string is freed, so
 * `old_key` must be null. Writes.
 */
enum ziron_status ziron_flat_remove(struct ziron_flat *map,
                                    const void *key,
                                    void *old_key,
                                    void *old_value);

/**
 * Makes room for `capacity` entries in all. Within it, no mix of inserts and removals allocates,
 * except to copy a string. Writes.
 */
enum ziron_status ziron_flat_reserve(struct ziron_flat *map, size_t capacity);

/**
 * Frees the room that the entries do not need. It allocates their new place first, so it can fail.
 * Writes.
 */
enum ziron_status ziron_flat_shrink(struct ziron_flat *map);

/**
 * Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
 */
enum ziron_status ziron_flat_clear(struct ziron_flat *map);

/**
 * Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. Reads.
 *
 * Entries may be removed between steps. One added meanwhile may or may not come. If the capacity
 * changes, the walk stays safe but may skip or repeat entries.
 */
enum ziron_status ziron_flat_next(const struct ziron_flat *map,
                                  struct ziron_cursor *cursor,
                                  struct ziron_entry *entry);

/**
 * Gives the number of entries. Reads.
 */
enum ziron_status ziron_flat_count(const struct ziron_flat *map, size_t *count);

/**
 * Gives the count, the capacity and the memory held. Reads.
 */
enum ziron_status ziron_flat_stats(const struct ziron_flat *map, struct ziron_map_stats *stats);

/**
 * Creates an empty map, which the caller must destroy. `options` need not outlive the call.
 */
enum ziron_status ziron_incremental_create(const struct ziron_map_options *options,
                                           struct ziron_incremental **map);

/**
 * Frees the map and the strings that it owns. A null map is fine. Writes.
 */
enum ziron_status ziron_incremental_destroy(struct ziron_incremental *map);

/**
 * Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
 * from the map's if that is null. Strings that the map owns are copied too. Reads.
 */
enum ziron_status ziron_incremental_clone(const struct ziron_incremental *map,
                                          const struct ziron_allocator *allocator,
                                          struct ziron_incremental **copy);

/**
 * Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
 */
enum ziron_status ziron_incremental_get(const struct ziron_incremental *map,
                                        const void *key,
                                        struct ziron_entry *entry);

/**
 * Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
 * The entry of a missing key is two nulls, and does not affect the status. Reads.
 */
enum ziron_status ziron_incremental_get_batch(const struct ziron_incremental *map,
                                              const void *keys,
                                              size_t count,
                                              struct ziron_entry *entries);

/**
 * Copies in a key and its value. If the key is present, only the value is replaced, and nothing is
 * allocated or moved. Writes.
 */
enum ziron_status ziron_incremental_put(struct ziron_incremental *map,
                                        const void *key,
                                        const void *value);

/**
 * Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
 * optional. If the key is present, nothing is allocated or moved. Writes.
 */
enum ziron_status ziron_incremental_get_or_put(struct ziron_incremental *map,
                                               const void *key,
                                               struct ziron_entry *entry,
                                               bool *inserted);

/**
 * Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
 * `old_key` and `old_value`, which are optional. With `ZIRON_KEY_STRING` the string is freed, so
 * `old_key` must be null. Writes.
 */
enum ziron_status ziron_incremental_remove(struct ziron_incremental *map,
                                           const void *key,
                                           void *old_key,
                                           void *old_value);

/**
 * Lays the map out for `capacity` entries in all. This is a hint: inserts may still allocate.
 * Writes.
 */
enum ziron_status ziron_incremental_reserve(struct ziron_incremental *map, size_t capacity);

/**
 * Merges tables and frees the room that the entries do not need. It allocates their new place
 * first, so it can fail. Writes.
 */
enum ziron_status ziron_incremental_shrink(struct ziron_incremental *map);

/**
 * Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
 */
enum ziron_status ziron_incremental_clear(struct ziron_incremental *map);

/**
 * Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. Reads.
 *
 * The map may change in any way between steps. No entry comes twice; one present throughout comes
 * once, with its latest value; a removed one does not come; one added meanwhile may or may not.
 * The walk ends if the map is cleared or becomes empty. The order differs from map to map.
 */
enum ziron_status ziron_incremental_next(const struct ziron_incremental *map,
                                         struct ziron_cursor *cursor,
                                         struct ziron_entry *entry);

/**
 * Gives the number of entries. Reads.
 */
enum ziron_status ziron_incremental_count(const struct ziron_incremental *map, size_t *count);

/**
 * Gives the count, the capacity and the memory held. It visits every table. Reads.
 */
enum ziron_status ziron_incremental_stats(const struct ziron_incremental *map,
                                          struct ziron_map_stats *stats);

/**
 * Creates an empty map, which the caller must destroy. `options` need not outlive the call.
 */
enum ziron_status ziron_ordered_create(const struct ziron_map_options *options,
                                       struct ziron_ordered **map);

/**
 * Frees the map and the strings that it owns. A null map is fine. Writes.
 */
enum ziron_status ziron_ordered_destroy(struct ziron_ordered *map);

/**
 * Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
 * from the map's if that is null. Strings that the map owns are copied too. Reads.
 */
enum ziron_status ziron_ordered_clone(const struct ziron_ordered *map,
                                      const struct ziron_allocator *allocator,
                                      struct ziron_ordered **copy);

/**
 * Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
 */
enum ziron_status ziron_ordered_get(const struct ziron_ordered *map,
                                    const void *key,
                                    struct ziron_entry *entry);

/**
 * Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
 * The entry of a missing key is two nulls, and does not affect the status. Reads.
 */
enum ziron_status ziron_ordered_get_batch(const struct ziron_ordered *map,
                                          const void *keys,
                                          size_t count,
                                          struct ziron_entry *entries);

/**
 * Copies in a key and its value. If the key is present, only the value is replaced, and nothing is
 * allocated or moved. Writes.
 */
enum ziron_status ziron_ordered_put(struct ziron_ordered *map, const void *key, const void *value);

/**
 * Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
 * optional. If the key is present, nothing is allocated or moved. Writes.
 */
enum ziron_status ziron_ordered_get_or_put(struct ziron_ordered *map,
                                           const void *key,
                                           struct ziron_entry *entry,
                                           bool *inserted);

/**
 * Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
 * `old_key` and `old_value`, which are optional. With `ZIRON_KEY_STRING` the string is freed, so
 * `old_key` must be null. Writes.
 *
 * The later entries move down and keep their order, which takes time in proportion to their
 * number.
 */
enum ziron_status ziron_ordered_remove(struct ziron_ordered *map,
                                       const void *key,
                                       void *old_key,
                                       void *old_value);

/**
 * Makes room for `capacity` entries in all. Within it, no mix of inserts and removals allocates,
 * except to copy a string. Writes.
 */
enum ziron_status ziron_ordered_reserve(struct ziron_ordered *map, size_t capacity);

/**
 * Frees the room that the entries do not need. It allocates their new place first, so it can fail.
 * Writes.
 */
enum ziron_status ziron_ordered_shrink(struct ziron_ordered *map);

/**
 * Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
 */
enum ziron_status ziron_ordered_clear(struct ziron_ordered *map);

/**
 * Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. Reads.
 *
 * The walk goes by index: it sees entries added meanwhile, and skips one for each that is removed
 * behind it. To remove while walking, use `ziron_ordered_retain`.
 */
enum ziron_status ziron_ordered_next(const struct ziron_ordered *map,
                                     struct ziron_cursor *cursor,
                                     struct ziron_entry *entry);

/**
 * Gives the number of entries. Reads.
 */
enum ziron_status ziron_ordered_count(const struct ziron_ordered *map, size_t *count);

/**
 * Gives the count, the capacity and the memory held. Reads.
 */
enum ziron_status ziron_ordered_stats(const struct ziron_ordered *map,
                                      struct ziron_map_stats *stats);

/**
 * As `ziron_ordered_remove`, but in constant time: the last entry moves into the gap. Writes.
 */
enum ziron_status ziron_ordered_swap_remove(struct ziron_ordered *map,
                                            const void *key,
                                            void *old_key,
                                            void *old_value);

/**
 * As `ziron_ordered_remove`, by index. Past the last entry it gives `ZIRON_STATUS_OUT_OF_RANGE`.
 * Writes.
 */
enum ziron_status ziron_ordered_remove_at(struct ziron_ordered *map,
                                          size_t index,
                                          void *old_key,
                                          void *old_value);

/**
 * As `ziron_ordered_swap_remove`, by index. Past the last entry it gives
 * `ZIRON_STATUS_OUT_OF_RANGE`. Writes.
 */
enum ziron_status ziron_ordered_swap_remove_at(struct ziron_ordered *map,
                                               size_t index,
                                               void *old_key,
                                               void *old_value);

/**
 * Removes the last entry, or gives `ZIRON_STATUS_NOT_FOUND`. The outputs are those of
 * `ziron_ordered_remove`. Writes.
 */
enum ziron_status ziron_ordered_pop(struct ziron_ordered *map, void *old_key, void *old_value);

/**
 * Gives the entry at an index, or `ZIRON_STATUS_OUT_OF_RANGE`. `entry` is optional. Reads.
 */
enum ziron_status ziron_ordered_at(const struct ziron_ordered *map,
                                   size_t index,
                                   struct ziron_entry *entry);

/**
 * Gives the index of `key`, or `ZIRON_STATUS_NOT_FOUND`. `index` is optional. Reads.
 */
enum ziron_status ziron_ordered_index_of(const struct ziron_ordered *map,
                                         const void *key,
                                         size_t *index);

/**
 * Gives the array of keys as `first->key`, the array of values as `first->value`, and their
 * length. They last until the capacity changes, and are null if the map is empty. Reads.
 */
enum ziron_status ziron_ordered_arrays(const struct ziron_ordered *map,
                                       struct ziron_entry *first,
                                       size_t *count);

/**
 * Sorts the entries and keeps equal ones in order. `compare` is negative if `a` goes before `b`,
 * as for `qsort`; if it contradicts itself, no entry is lost. The call borrows 8 bytes for each
 * entry from the map's allocator. Writes.
 */
enum ziron_status ziron_ordered_sort(struct ziron_ordered *map,
                                     int (*compare)(void *context,
                                                    const struct ziron_entry *a,
                                                    const struct ziron_entry *b),
                                     void *context);

/**
 * Calls `keep` once for each entry in order, and removes those that it refuses. The rest keep
 * their order. It takes linear time and allocates nothing. `keep` may change a value, or free what
 * a refused entry points to. Writes.
 */
enum ziron_status ziron_ordered_retain(struct ziron_ordered *map,
                                       bool (*keep)(void *context, const struct ziron_entry *entry),
                                       void *context);

/**
 * Describes a `ziron_status`. The string is static and never null. Any thread may call this.
 */
const char *ziron_status_message(uint32_t status);

/**
 * The version of the linked library, in the form of `ZIRON_VERSION`. The string is static. Any
 * thread may call this.
 */
const char *ziron_version(void);

/**
 * Makes `*directory` an empty one with a fixed seed, which behaves alike in every run. What was
 * there is not freed.
 *
 * # Safety
 *
 * `directory` is null or writable.
 */
enum ziron_status ziron_directory_init(struct ziron_directory *directory, uint64_t seed);

/**
 * Frees all memory and leaves an empty directory, which may be used again.
 *
 * # Safety
 *
 * `directory` is null or valid, and the size, alignment and allocator are its own.
 */
enum ziron_status ziron_directory_free(struct ziron_directory *directory,
                                       size_t size,
                                       size_t alignment,
                                       const struct ziron_allocator *allocator);

/**
 * Lays the directory out for `additional` more entries, as a hint.
 *
 * # Safety
 *
 * As for `ziron_directory_free`.
 */
enum ziron_status ziron_directory_reserve(struct ziron_directory *directory,
                                          size_t size,
                                          size_t alignment,
                                          const struct ziron_allocator *allocator,
                                          size_t additional);

/**
 * Merges tables, and frees the memory that neither the entries nor `capacity` need.
 *
 * # Safety
 *
 * As for `ziron_directory_free`.
 */
enum ziron_status ziron_directory_shrink(struct ziron_directory *directory,
                                         size_t size,
                                         size_t alignment,
                                         const struct ziron_allocator *allocator,
                                         size_t capacity);

/**
 * Adds an entry without looking for an equal one, and writes its address to `*entry` for the
 * caller to fill.
 *
 * # Safety
 *
 * As for `ziron_directory_free`.
 */
enum ziron_status ziron_directory_insert(struct ziron_directory *directory,
                                         size_t size,
                                         size_t alignment,
                                         const struct ziron_allocator *allocator,
                                         uint64_t hash,
                                         void **entry);

/**
 * Writes a byte-for-byte copy to `*copy`, which the caller then owns. The allocator is the copy's.
 *
 * # Safety
 *
 * `directory` is null or valid, the size and alignment are its own, and `copy` is null or writable.
 */
enum ziron_status ziron_directory_clone(const struct ziron_directory *directory,
                                        size_t size,
                                        size_t alignment,
                                        const struct ziron_allocator *allocator,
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
 * twice, and one that is present throughout comes once. A walk ends if the directory is emptied.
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
enum ziron_status ziron_index_reset(struct ziron_index **index,
                                    size_t capacity,
                                    const struct ziron_allocator *allocator);

/**
 * Gives `*index` the next larger capacity and keeps its entries. `hasher` is called for a few of
 * them. Other copies of the handle become invalid.
 *
 * # Safety
 *
 * `*index` is null, which is an error, or a live index of this allocator.
 */
enum ziron_status ziron_index_grow(struct ziron_index **index,
                                   const struct ziron_allocator *allocator,
                                   ziron_index_hasher hasher,
                                   const void *context);

/**
 * Writes a copy of the index to `*copy`, which the caller then owns.
 */
enum ziron_status ziron_index_clone(const struct ziron_index *index,
                                    const struct ziron_allocator *allocator,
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
enum ziron_status ziron_table_resize(struct ziron_table **table,
                                     const struct ziron_table_layout *layout,
                                     size_t capacity,
                                     const struct ziron_allocator *allocator,
                                     ziron_table_hasher hasher,
                                     const void *context);

/**
 * Frees a table, whether or not it is empty.
 *
 * # Safety
 *
 * `table` is null or a live table of this layout and allocator.
 */
enum ziron_status ziron_table_destroy(struct ziron_table *table,
                                      const struct ziron_table_layout *layout,
                                      const struct ziron_allocator *allocator);

/**
 * Writes a byte-for-byte copy of the table to `*copy`, which the caller then owns.
 *
 * # Safety
 *
 * `table` is null or a live table of this layout.
 */
enum ziron_status ziron_table_clone(const struct ziron_table *table,
                                    const struct ziron_table_layout *layout,
                                    const struct ziron_allocator *allocator,
                                    struct ziron_table **copy);

/**
 * Puts every entry where its present hash would have it, without allocating.
 *
 * # Safety
 *
 * `table` is null or a live table of this layout.
 */
enum ziron_status ziron_table_rehash(struct ziron_table *table,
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

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ZIRON_H */
