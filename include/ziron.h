/*
 * ziron: SIMD hash maps and allocators.
 *
 * The maps come first: ziron_flat, ziron_ordered and ziron_incremental. The allocators follow.
 * Most programs use the maps through ziron_typed.h, which gives them key and value types.
 *
 * `make header` generates ziron.h from ziron.h.in and src/ffi. Edit those.
 */

#ifndef ZIRON_H
#define ZIRON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** The version of this header. `ziron_version()` gives that of the library. */
#define ZIRON_VERSION "0.1.1"
#define ZIRON_VERSION_MAJOR 0
#define ZIRON_VERSION_MINOR 1
#define ZIRON_VERSION_PATCH 1

#ifdef __cplusplus
extern "C" {
#endif

/* ==== Results ================================================================================= */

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
 * Describes a `ziron_status`. The string is static and never null. Any thread may call this.
 */
const char *ziron_status_message(uint32_t status);

/* ==== What an allocator is ==================================================================== */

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

/* ==== Creating a map ========================================================================== */

/**
 * What the keys of a map are.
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
    /**
     * As `ZIRON_KEY_STRING`, but quicker and smaller: copies of under 128 bytes share blocks. A
     * removal leaves room for a later string, and `shrink` gives that room back by moving the copies.
     */
    ZIRON_KEY_PACKED_STRING = 8,
} ziron_key;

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
 * Keys: a call takes a key by its address, unless its name ends in `_u32`, `_u64` or `_string`.
 * Those take it by value, and are `ZIRON_STATUS_INVALID_ARGUMENT` on a map of other keys. Their
 * lookups return the address of the value or, in a set, of the key; after any error, null.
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
 * call gives `ZIRON_STATUS_REENTERED`, for certain unless threads have read the map at once.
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
     * The source of every byte of the map, or null for the library's own, which under a memory
     * checker is `malloc`. The struct is copied.
     */
    const ziron_allocator *allocator;
    /**
     * For custom keys only. Equal keys must have equal hashes. The map mixes the result with its
     * seed, so the identity will do.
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

/* ==== What the maps take and give ============================================================= */

/**
 * A place in an iteration over a map. Set it to all zeros to start. It owns nothing, so it may be
 * copied or abandoned.
 */
typedef struct ziron_cursor {
    /**
     * Private.
     */
    uint64_t state[2];
} ziron_cursor;

/**
 * Frees what a key or a value refers to. It is given the address of that key or value, which after
 * `get_or_put` may be all zeros, and it may not use the map.
 *
 * It runs for each entry that is removed, cleared or destroyed, except on a part that is copied to
 * `old_key` or `old_value`, which becomes the caller's. When `put` meets a key that is present, it
 * destroys the old value and the key that it was given, but neither if the map goes on holding the
 * same bytes, padding included. When `get_or_put` meets one, or any call fails, the arguments stay
 * the caller's.
 *
 * A map that copies its strings frees them too, and refuses a destructor for keys.
 */
typedef void (*ziron_destructor)(void *context, void *item);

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

/* ==== The flat map ============================================================================ */

/**
 * A hash map in no order, with each value beside its key. It is the quickest of the three. See
 * `ziron_map_options` for the rules of every call.
 *
 * The address of a key or value lasts until that entry is removed or the capacity changes, which
 * only an insert into a full map, a reserve or a shrink can do. Within the capacity, no mix of
 * inserts and removals allocates, except to copy a string.
 *
 * Entries may be removed during an iteration. One added meanwhile may or may not come. If the capacity
 * changes, the iteration stays safe but may skip or repeat entries.
 */
typedef struct ziron_flat ziron_flat;

/**
 * Creates an empty map, which the caller must destroy. `options` need not outlive the call.
 */
ziron_status ziron_flat_create(const ziron_map_options *options, struct ziron_flat **map);

/**
 * Frees the map and the strings that it owns, and runs its destructors. A null map is fine.
 * Writes.
 */
ziron_status ziron_flat_destroy(struct ziron_flat *map);

/**
 * Makes an independent copy, which the caller must destroy. Its memory comes from `allocator`, or
 * from the map's if that is null. Strings that the map owns are copied too. A map with
 * destructors gives `ZIRON_STATUS_INVALID_ARGUMENT`, since both maps would destroy the same
 * things. Reads.
 */
ziron_status ziron_flat_clone(const struct ziron_flat *map,
                              const ziron_allocator *allocator,
                              struct ziron_flat **copy);

/**
 * Makes the map the owner of what its keys and values refer to. Either destructor may be null.
 * `ziron_destructor` says when they run. Writes.
 */
ziron_status ziron_flat_set_destructors(struct ziron_flat *map,
                                        ziron_destructor destroy_key,
                                        ziron_destructor destroy_value,
                                        void *context);

/**
 * Finds `key`, or gives `ZIRON_STATUS_NOT_FOUND`. `entry` is optional. Reads.
 */
ziron_status ziron_flat_get(const struct ziron_flat *map, const void *key, ziron_entry *entry);

/**
 * Finds each of an array of `count` keys, which in a large map is quicker than a call for each.
 * The entry of a missing key is two nulls, and does not affect the status. Reads.
 */
ziron_status ziron_flat_get_batch(const struct ziron_flat *map,
                                  const void *keys,
                                  size_t count,
                                  ziron_entry *entries);

/**
 * Copies in a key and its value. If the key is present, only the value is replaced, and nothing
 * is allocated or moved. Writes.
 */
ziron_status ziron_flat_put(struct ziron_flat *map, const void *key, const void *value);

/**
 * Finds `key`, or adds it with a value of zero bytes, which `inserted` tells. Both outputs are
 * optional. If the key is present, nothing is allocated or moved. Writes.
 */
ziron_status ziron_flat_get_or_put(struct ziron_flat *map,
                                   const void *key,
                                   ziron_entry *entry,
                                   bool *inserted);

/**
 * Removes `key`, or gives `ZIRON_STATUS_NOT_FOUND`. The stored key and value are copied to
 * `old_key` and `old_value`, which are optional. A string that the map copied is freed, so
 * `old_key` must be null. Writes.
 */
ziron_status ziron_flat_remove(struct ziron_flat *map,
                               const void *key,
                               void *old_key,
                               void *old_value);

/**
 * Removes an entry that was found, with no search for its key. `found` is the address of its
 * value or, in a set, of its key, and must still hold. Null gives `ZIRON_STATUS_NOT_FOUND`.
 * Writes.
 */
ziron_status ziron_flat_remove_found(struct ziron_flat *map, const void *found);

/**
 * Makes room for `capacity` entries in all. The map's type says what that promises. Writes.
 */
ziron_status ziron_flat_reserve(struct ziron_flat *map, size_t capacity);

/**
 * Frees the room that the entries do not need. It allocates their new place first, so it can
 * fail. Writes.
 */
ziron_status ziron_flat_shrink(struct ziron_flat *map);

/**
 * Removes every entry, frees the strings that the map owns, and keeps the capacity. Writes.
 */
ziron_status ziron_flat_clear(struct ziron_flat *map);

/**
 * Gives the next entry, or `ZIRON_STATUS_NOT_FOUND` after the last. `entry` is optional. The
 * map's type says what may change between steps. Reads.
 */
ziron_status ziron_flat_next(const struct ziron_flat *map,
                             ziron_cursor *cursor,
                             ziron_entry *entry);

/**
 * Gives the number of entries. Reads.
 */
ziron_status ziron_flat_count(const struct ziron_flat *map, size_t *count);

/**
 * Gives the count, the capacity and the memory held. Reads.
 */
ziron_status ziron_flat_stats(const struct ziron_flat *map, ziron_map_stats *stats);

/**
 * Looks up a key by value in a map of `ZIRON_KEY_U32`. Null if it is absent. Reads.
 */
void *ziron_flat_get_u32(const struct ziron_flat *map, uint32_t key);

/**
 * As `put`, with the key by value. Writes.
 */
ziron_status ziron_flat_put_u32(struct ziron_flat *map, uint32_t key, const void *value);

/**
 * As `get_or_put`, with the key by value. Null if there is no memory. Writes.
 */
void *ziron_flat_get_or_put_u32(struct ziron_flat *map, uint32_t key, bool *inserted);

/**
 * As `remove`, with the key by value. Writes.
 */
ziron_status ziron_flat_remove_u32(struct ziron_flat *map, uint32_t key, void *old_value);

/**
 * Looks up a key by value in a map of `ZIRON_KEY_U64`. Null if it is absent. Reads.
 */
void *ziron_flat_get_u64(const struct ziron_flat *map, uint64_t key);

/**
 * As `put`, with the key by value. Writes.
 */
ziron_status ziron_flat_put_u64(struct ziron_flat *map, uint64_t key, const void *value);

/**
 * As `get_or_put`, with the key by value. Null if there is no memory. Writes.
 */
void *ziron_flat_get_or_put_u64(struct ziron_flat *map, uint64_t key, bool *inserted);

/**
 * As `remove`, with the key by value. Writes.
 */
ziron_status ziron_flat_remove_u64(struct ziron_flat *map, uint64_t key, void *old_value);

/**
 * Looks up a key by value in a map of strings. Null if it is absent. Reads.
 */
void *ziron_flat_get_string(const struct ziron_flat *map, const char *bytes, size_t size);

/**
 * As `put`, with the key by value. Writes.
 */
ziron_status ziron_flat_put_string(struct ziron_flat *map,
                                   const char *bytes,
                                   size_t size,
                                   const void *value);

/**
 * As `get_or_put`, with the key by value. Null if there is no memory. Writes.
 */
void *ziron_flat_get_or_put_string(struct ziron_flat *map,
                                   const char *bytes,
                                   size_t size,
                                   bool *inserted);

/**
 * As `remove`, with the key by value. Writes.
 */
ziron_status ziron_flat_remove_string(struct ziron_flat *map,
                                      const char *bytes,
                                      size_t size,
                                      void *old_value);

/* ==== The ordered map ========================================================================= */

/**
 * A hash map that keeps its entries in the order they came, in an array of keys and one of values.
 * It holds at most 2,684,354,560 entries. See `ziron_map_options` for the rules of every call.
 *
 * The address of a key or value lasts until an entry is removed, the map is sorted or the capacity
 * changes, which only an insert into a full map, a reserve or a shrink can do. Within the
 * capacity, no mix of inserts and removals allocates, except to copy a string.
 *
 * After a removal the later entries move down and keep their order, which takes time in proportion
 * to their number. The `swap_remove` calls take constant time.
 *
 * An iteration sees entries added meanwhile, and keeps its place over up to eight removals between
 * two steps. It misses only an entry that a `swap_remove` moves to before the current one. To remove
 * many entries in linear time, use `ziron_ordered_retain`.
 */
typedef struct ziron_ordered ziron_ordered;

/**
 * As `ziron_flat_create`.
 */
ziron_status ziron_ordered_create(const ziron_map_options *options, struct ziron_ordered **map);

/**
 * As `ziron_flat_destroy`. Writes.
 */
ziron_status ziron_ordered_destroy(struct ziron_ordered *map);

/**
 * As `ziron_flat_clone`. Reads.
 */
ziron_status ziron_ordered_clone(const struct ziron_ordered *map,
                                 const ziron_allocator *allocator,
                                 struct ziron_ordered **copy);

/**
 * As `ziron_flat_set_destructors`. Writes.
 */
ziron_status ziron_ordered_set_destructors(struct ziron_ordered *map,
                                           ziron_destructor destroy_key,
                                           ziron_destructor destroy_value,
                                           void *context);

/**
 * As `ziron_flat_get`. Reads.
 */
ziron_status ziron_ordered_get(const struct ziron_ordered *map,
                               const void *key,
                               ziron_entry *entry);

/**
 * As `ziron_flat_get_batch`. Reads.
 */
ziron_status ziron_ordered_get_batch(const struct ziron_ordered *map,
                                     const void *keys,
                                     size_t count,
                                     ziron_entry *entries);

/**
 * As `ziron_flat_put`. Writes.
 */
ziron_status ziron_ordered_put(struct ziron_ordered *map, const void *key, const void *value);

/**
 * As `ziron_flat_get_or_put`. Writes.
 */
ziron_status ziron_ordered_get_or_put(struct ziron_ordered *map,
                                      const void *key,
                                      ziron_entry *entry,
                                      bool *inserted);

/**
 * As `ziron_flat_remove`. Writes.
 */
ziron_status ziron_ordered_remove(struct ziron_ordered *map,
                                  const void *key,
                                  void *old_key,
                                  void *old_value);

/**
 * As `ziron_flat_remove_found`. Writes.
 */
ziron_status ziron_ordered_remove_found(struct ziron_ordered *map, const void *found);

/**
 * As `ziron_flat_reserve`. Writes.
 */
ziron_status ziron_ordered_reserve(struct ziron_ordered *map, size_t capacity);

/**
 * As `ziron_flat_shrink`. Writes.
 */
ziron_status ziron_ordered_shrink(struct ziron_ordered *map);

/**
 * As `ziron_flat_clear`. Writes.
 */
ziron_status ziron_ordered_clear(struct ziron_ordered *map);

/**
 * As `ziron_flat_next`. Reads.
 */
ziron_status ziron_ordered_next(const struct ziron_ordered *map,
                                ziron_cursor *cursor,
                                ziron_entry *entry);

/**
 * As `ziron_flat_count`. Reads.
 */
ziron_status ziron_ordered_count(const struct ziron_ordered *map, size_t *count);

/**
 * As `ziron_flat_stats`. Reads.
 */
ziron_status ziron_ordered_stats(const struct ziron_ordered *map, ziron_map_stats *stats);

/**
 * As `ziron_flat_get_u32`. Reads.
 */
void *ziron_ordered_get_u32(const struct ziron_ordered *map, uint32_t key);

/**
 * As `ziron_flat_put_u32`. Writes.
 */
ziron_status ziron_ordered_put_u32(struct ziron_ordered *map, uint32_t key, const void *value);

/**
 * As `ziron_flat_get_or_put_u32`. Writes.
 */
void *ziron_ordered_get_or_put_u32(struct ziron_ordered *map, uint32_t key, bool *inserted);

/**
 * As `ziron_flat_remove_u32`. Writes.
 */
ziron_status ziron_ordered_remove_u32(struct ziron_ordered *map, uint32_t key, void *old_value);

/**
 * As `ziron_flat_get_u64`. Reads.
 */
void *ziron_ordered_get_u64(const struct ziron_ordered *map, uint64_t key);

/**
 * As `ziron_flat_put_u64`. Writes.
 */
ziron_status ziron_ordered_put_u64(struct ziron_ordered *map, uint64_t key, const void *value);

/**
 * As `ziron_flat_get_or_put_u64`. Writes.
 */
void *ziron_ordered_get_or_put_u64(struct ziron_ordered *map, uint64_t key, bool *inserted);

/**
 * As `ziron_flat_remove_u64`. Writes.
 */
ziron_status ziron_ordered_remove_u64(struct ziron_ordered *map, uint64_t key, void *old_value);

/**
 * As `ziron_flat_get_string`. Reads.
 */
void *ziron_ordered_get_string(const struct ziron_ordered *map, const char *bytes, size_t size);

/**
 * As `ziron_flat_put_string`. Writes.
 */
ziron_status ziron_ordered_put_string(struct ziron_ordered *map,
                                      const char *bytes,
                                      size_t size,
                                      const void *value);

/**
 * As `ziron_flat_get_or_put_string`. Writes.
 */
void *ziron_ordered_get_or_put_string(struct ziron_ordered *map,
                                      const char *bytes,
                                      size_t size,
                                      bool *inserted);

/**
 * As `ziron_flat_remove_string`. Writes.
 */
ziron_status ziron_ordered_remove_string(struct ziron_ordered *map,
                                         const char *bytes,
                                         size_t size,
                                         void *old_value);

/**
 * As `ziron_ordered_remove`, but in constant time: the last entry moves into the gap. Writes.
 */
ziron_status ziron_ordered_swap_remove(struct ziron_ordered *map,
                                       const void *key,
                                       void *old_key,
                                       void *old_value);

/**
 * As `ziron_ordered_remove_found`, but in constant time: the last entry moves into the gap. Writes.
 */
ziron_status ziron_ordered_swap_remove_found(struct ziron_ordered *map, const void *found);

/**
 * As `ziron_ordered_remove`, by index. Past the last entry it gives `ZIRON_STATUS_OUT_OF_RANGE`.
 * Writes.
 */
ziron_status ziron_ordered_remove_at(struct ziron_ordered *map,
                                     size_t index,
                                     void *old_key,
                                     void *old_value);

/**
 * As `ziron_ordered_swap_remove`, by index. Past the last entry it gives
 * `ZIRON_STATUS_OUT_OF_RANGE`. Writes.
 */
ziron_status ziron_ordered_swap_remove_at(struct ziron_ordered *map,
                                          size_t index,
                                          void *old_key,
                                          void *old_value);

/**
 * Removes the last entry, or gives `ZIRON_STATUS_NOT_FOUND`. The outputs are those of
 * `ziron_ordered_remove`. Writes.
 */
ziron_status ziron_ordered_pop(struct ziron_ordered *map, void *old_key, void *old_value);

/**
 * Gives the entry at an index, or `ZIRON_STATUS_OUT_OF_RANGE`. `entry` is optional. Reads.
 */
ziron_status ziron_ordered_at(const struct ziron_ordered *map, size_t index, ziron_entry *entry);

/**
 * Gives the index of `key`, or `ZIRON_STATUS_NOT_FOUND`. `index` is optional. Reads.
 */
ziron_status ziron_ordered_index_of(const struct ziron_ordered *map,
                                    const void *key,
                                    size_t *index);

/**
 * Gives the array of keys as `first->key`, the array of values as `first->value`, and their
 * length. They last until the capacity changes, and are null if the map is empty. Reads.
 */
ziron_status ziron_ordered_arrays(const struct ziron_ordered *map,
                                  ziron_entry *first,
                                  size_t *count);

/**
 * Sorts the entries and keeps equal ones in order. `compare` is negative if `a` goes before `b`,
 * as for `qsort`; if it contradicts itself, no entry is lost. It allocates nothing. Writes.
 */
ziron_status ziron_ordered_sort(struct ziron_ordered *map,
                                int (*compare)(void *context,
                                               const ziron_entry *a,
                                               const ziron_entry *b),
                                void *context);

/**
 * Calls `keep` once for each entry in order, and removes those that it refuses. The rest keep
 * their order. It takes linear time and allocates nothing. `keep` may change a value, or free what
 * a refused entry points to if no destructor will. Writes.
 */
ziron_status ziron_ordered_retain(struct ziron_ordered *map,
                                  bool (*keep)(void *context, const ziron_entry *entry),
                                  void *context);

/* ==== The incremental map ===================================================================== */

/**
 * A hash map that grows a small table at a time, so no insert stalls, and whose cursors survive
 * any change. See `ziron_map_options` for the rules of every call.
 *
 * The address of a key or value lasts until that entry is removed, any key is added, or the map is
 * reserved or shrunk. Capacity is a hint: inserts within it may still allocate. `stats` visits
 * every table.
 *
 * The map may change in any way during an iteration. No entry comes twice; one present throughout comes
 * once, with its latest value; a removed one does not come; one added meanwhile may or may not.
 * It ends if the map is cleared or becomes empty. The order differs from map to map.
 */
typedef struct ziron_incremental ziron_incremental;

/**
 * As `ziron_flat_create`.
 */
ziron_status ziron_incremental_create(const ziron_map_options *options,
                                      struct ziron_incremental **map);

/**
 * As `ziron_flat_destroy`. Writes.
 */
ziron_status ziron_incremental_destroy(struct ziron_incremental *map);

/**
 * As `ziron_flat_clone`. Reads.
 */
ziron_status ziron_incremental_clone(const struct ziron_incremental *map,
                                     const ziron_allocator *allocator,
                                     struct ziron_incremental **copy);

/**
 * As `ziron_flat_set_destructors`. Writes.
 */
ziron_status ziron_incremental_set_destructors(struct ziron_incremental *map,
                                               ziron_destructor destroy_key,
                                               ziron_destructor destroy_value,
                                               void *context);

/**
 * As `ziron_flat_get`. Reads.
 */
ziron_status ziron_incremental_get(const struct ziron_incremental *map,
                                   const void *key,
                                   ziron_entry *entry);

/**
 * As `ziron_flat_get_batch`. Reads.
 */
ziron_status ziron_incremental_get_batch(const struct ziron_incremental *map,
                                         const void *keys,
                                         size_t count,
                                         ziron_entry *entries);

/**
 * As `ziron_flat_put`. Writes.
 */
ziron_status ziron_incremental_put(struct ziron_incremental *map,
                                   const void *key,
                                   const void *value);

/**
 * As `ziron_flat_get_or_put`. Writes.
 */
ziron_status ziron_incremental_get_or_put(struct ziron_incremental *map,
                                          const void *key,
                                          ziron_entry *entry,
                                          bool *inserted);

/**
 * As `ziron_flat_remove`. Writes.
 */
ziron_status ziron_incremental_remove(struct ziron_incremental *map,
                                      const void *key,
                                      void *old_key,
                                      void *old_value);

/**
 * As `ziron_flat_remove_found`. Writes.
 */
ziron_status ziron_incremental_remove_found(struct ziron_incremental *map, const void *found);

/**
 * As `ziron_flat_reserve`. Writes.
 */
ziron_status ziron_incremental_reserve(struct ziron_incremental *map, size_t capacity);

/**
 * As `ziron_flat_shrink`. Writes.
 */
ziron_status ziron_incremental_shrink(struct ziron_incremental *map);

/**
 * As `ziron_flat_clear`. Writes.
 */
ziron_status ziron_incremental_clear(struct ziron_incremental *map);

/**
 * As `ziron_flat_next`. Reads.
 */
ziron_status ziron_incremental_next(const struct ziron_incremental *map,
                                    ziron_cursor *cursor,
                                    ziron_entry *entry);

/**
 * As `ziron_flat_count`. Reads.
 */
ziron_status ziron_incremental_count(const struct ziron_incremental *map, size_t *count);

/**
 * As `ziron_flat_stats`. Reads.
 */
ziron_status ziron_incremental_stats(const struct ziron_incremental *map, ziron_map_stats *stats);

/**
 * As `ziron_flat_get_u32`. Reads.
 */
void *ziron_incremental_get_u32(const struct ziron_incremental *map, uint32_t key);

/**
 * As `ziron_flat_put_u32`. Writes.
 */
ziron_status ziron_incremental_put_u32(struct ziron_incremental *map,
                                       uint32_t key,
                                       const void *value);

/**
 * As `ziron_flat_get_or_put_u32`. Writes.
 */
void *ziron_incremental_get_or_put_u32(struct ziron_incremental *map, uint32_t key, bool *inserted);

/**
 * As `ziron_flat_remove_u32`. Writes.
 */
ziron_status ziron_incremental_remove_u32(struct ziron_incremental *map,
                                          uint32_t key,
                                          void *old_value);

/**
 * As `ziron_flat_get_u64`. Reads.
 */
void *ziron_incremental_get_u64(const struct ziron_incremental *map, uint64_t key);

/**
 * As `ziron_flat_put_u64`. Writes.
 */
ziron_status ziron_incremental_put_u64(struct ziron_incremental *map,
                                       uint64_t key,
                                       const void *value);

/**
 * As `ziron_flat_get_or_put_u64`. Writes.
 */
void *ziron_incremental_get_or_put_u64(struct ziron_incremental *map, uint64_t key, bool *inserted);

/**
 * As `ziron_flat_remove_u64`. Writes.
 */
ziron_status ziron_incremental_remove_u64(struct ziron_incremental *map,
                                          uint64_t key,
                                          void *old_value);

/**
 * As `ziron_flat_get_string`. Reads.
 */
void *ziron_incremental_get_string(const struct ziron_incremental *map,
                                   const char *bytes,
                                   size_t size);

/**
 * As `ziron_flat_put_string`. Writes.
 */
ziron_status ziron_incremental_put_string(struct ziron_incremental *map,
                                          const char *bytes,
                                          size_t size,
                                          const void *value);

/**
 * As `ziron_flat_get_or_put_string`. Writes.
 */
void *ziron_incremental_get_or_put_string(struct ziron_incremental *map,
                                          const char *bytes,
                                          size_t size,
                                          bool *inserted);

/**
 * As `ziron_flat_remove_string`. Writes.
 */
ziron_status ziron_incremental_remove_string(struct ziron_incremental *map,
                                             const char *bytes,
                                             size_t size,
                                             void *old_value);

/* ==== Allocators ============================================================================== */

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
 * Recycles blocks of one size. A larger or more strictly aligned request fails. One thread at a
 * time may use it.
 */
typedef struct ziron_pool ziron_pool;

/**
 * Where the memory of the general allocator is, in bytes.
 */
typedef struct ziron_smp_stats {
    /**
     * Set this to `sizeof(ziron_smp_stats)` before the call.
     */
    size_t struct_size;
    /**
     * In blocks that are allocated, each at its rounded size.
     */
    size_t in_use_bytes;
    /**
     * In the threads' caches: their free blocks, and their own bookkeeping.
     */
    size_t cached_bytes;
    /**
     * Free for any thread, and not yet given back to the system.
     */
    size_t free_resident_bytes;
    /**
     * The addresses taken from the system, whether or not there is memory behind them.
     */
    size_t mapped_bytes;
} ziron_smp_stats;

/**
 * The general allocator, one to a process. The result is static and never null. Any thread may use
 * it, and may free a block that another allocated.
 */
const ziron_allocator *ziron_smp_allocator(void);

/**
 * The allocator that maps whole pages from the system. The result is static and never null. Any
 * thread may use it.
 */
const ziron_allocator *ziron_page_allocator(void);

/**
 * Makes an empty arena over `parent`. The handle comes from `parent` too. `*parent` is copied;
 * null means `ziron_smp_allocator()`,
 * or `malloc` under a memory checker.
 *
 * # Safety
 *
 * The parent outlives the result. `out` is null or valid for a write.
 */
ziron_status ziron_arena_create(const ziron_allocator *parent, struct ziron_arena **out);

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
const ziron_allocator *ziron_arena_allocator(struct ziron_arena *arena);

/**
 * Frees every block, and keeps at most `keep` bytes for reuse: 0 keeps nothing, `SIZE_MAX` all.
 *
 * # Safety
 *
 * `arena` is null or live, and none of its blocks is used again.
 */
ziron_status ziron_arena_reset(struct ziron_arena *arena, size_t keep);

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
const ziron_allocator *ziron_system_allocator(void);

/**
 * Allocates an uninitialised block, which is the caller's until it is freed. The size may not be
 * zero. A null `allocator` means `ziron_smp_allocator()`.
 *
 * # Safety
 *
 * `allocator` is null or valid, and may be used by this thread. `out` is null or valid for a
 * write.
 */
ziron_status ziron_allocator_alloc(const ziron_allocator *allocator,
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
ziron_status ziron_allocator_realloc(const ziron_allocator *allocator,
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
ziron_status ziron_allocator_free(const ziron_allocator *allocator,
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
ziron_status ziron_bump_create(void *buffer, size_t size, struct ziron_bump **out);

/**
 * The bump as an allocator, or null if `bump` is null. The result lasts as long as the bump.
 *
 * # Safety
 *
 * `bump` is null or live.
 */
const ziron_allocator *ziron_bump_allocator(struct ziron_bump *bump);

/**
 * Frees every block.
 *
 * # Safety
 *
 * `bump` is null or live, and none of its blocks is used again.
 */
ziron_status ziron_bump_reset(struct ziron_bump *bump);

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
 * copied; null means `ziron_smp_allocator()`,
 * or `malloc` under a memory checker.
 *
 * # Safety
 *
 * The parent outlives the result. `out` is null or valid for a write.
 */
ziron_status ziron_counter_create(const ziron_allocator *parent, struct ziron_counter **out);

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
const ziron_allocator *ziron_counter_allocator(struct ziron_counter *counter);

/**
 * Refuses from now on to let more than `limit` bytes be live. `SIZE_MAX` lifts the limit.
 *
 * # Safety
 *
 * `counter` is null or live.
 */
ziron_status ziron_counter_set_limit(struct ziron_counter *counter, size_t limit);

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
 * As C's `malloc`, from the heap of `ziron_smp_allocator()`. The block is aligned to 16 bytes, and
 * any thread may free it with `ziron_free`. A size of zero gives a block of its own. On failure it
 * sets `errno` to `ENOMEM` and returns null, as do the three calls below.
 */
void *ziron_malloc(size_t size);

/**
 * As C's `calloc`. It fails if the product overflows. For over 32 KiB it touches no page that is
 * new to the heap.
 */
void *ziron_calloc(size_t count, size_t size);

/**
 * As C's `realloc`. After a failure the block is as it was. A null `block` is allocated afresh;
 * any other, with a size of zero, is freed, and the result is null.
 *
 * # Safety
 *
 * `block` is null, or is live and came from one of these four calls.
 */
void *ziron_realloc(void *block, size_t size);

/**
 * As C's `aligned_alloc`, with any size. If `alignment` is not a power of two, `errno` is `EINVAL`.
 */
void *ziron_aligned_alloc(size_t alignment, size_t size);

/**
 * As C's `free`. It leaves `errno` alone.
 *
 * # Safety
 *
 * `block` is null, or is live and came from one of the four calls above.
 */
void ziron_free(void *block);

/**
 * The bytes of a block that may be used, which are at least those asked for. Zero for null.
 *
 * # Safety
 *
 * As for `ziron_free`.
 */
size_t ziron_usable_size(const void *block);

/**
 * Makes an empty pool over `parent`. The size may not be zero. The handle comes from `parent` too.
 * `*parent` is copied; null means `ziron_smp_allocator()`,
 * or `malloc` under a memory checker.
 *
 * # Safety
 *
 * The parent outlives the result. `out` is null or valid for a write.
 */
ziron_status ziron_pool_create(const ziron_allocator *parent,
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
const ziron_allocator *ziron_pool_allocator(struct ziron_pool *pool);

/**
 * Frees every block, and keeps at most `keep` bytes for reuse: 0 keeps nothing, `SIZE_MAX` all.
 *
 * # Safety
 *
 * `pool` is null or live, and none of its blocks is used again.
 */
ziron_status ziron_pool_reset(struct ziron_pool *pool, size_t keep);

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
 * Says whether memory that the general allocator maps from now on may get huge pages, as it may by
 * default. With them, a large block that is touched only here and there becomes resident 2 MiB at
 * a time. Any thread may call this.
 */
void ziron_smp_set_huge_pages(bool allowed);

/**
 * Starts or stops a thread that gives idle memory back even while the program makes no calls, and
 * returns whether that thread now runs. It is off by default, and only Linux has it. It takes no
 * signals, and ends before its library is unloaded. In the child of a `fork` it starts again once
 * the heap grows. Any thread may call this.
 */
bool ziron_smp_set_background_thread(bool enabled);

/**
 * Says where the general allocator's memory is. It takes each of the heap's locks, and interrupts
 * the other threads for a moment. If `out->struct_size` is too small, the result is
 * `ZIRON_STATUS_INVALID_ARGUMENT`. Any thread may call this.
 *
 * # Safety
 *
 * `out` is null, or has as many bytes as its `struct_size` says.
 */
ziron_status ziron_smp_get_stats(struct ziron_smp_stats *out);

/* ==== Version ================================================================================= */

/**
 * The version of the linked library, in the form of `ZIRON_VERSION`. The string is static. Any
 * thread may call this.
 */
const char *ziron_version(void);

#ifdef __cplusplus
}
#endif

#include "ziron_low_level.h"

#endif /* ZIRON_H */
