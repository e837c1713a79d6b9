/*
 * ziron's hash maps, with key and value types. One macro declares a type and its calls:
 *
 *     ZIRON_FLAT_MAP(prices, int, double);
 *
 *     prices *map = prices_create(NULL);
 *     prices_put(map, 42, 9.5);
 *     double *price = prices_get(map, 42);
 *     ZIRON_FOR_EACH(prices, it, map) printf("%d: %f\n", it.key, *it.value);
 *     prices_destroy(map);
 *
 * FLAT is the quickest. Write ORDERED in its place for entries that keep their order, or
 * INCREMENTAL for growth without pauses. The rules of ziron.h hold: its comments on `ziron_flat`,
 * `ziron_ordered` and `ziron_incremental` say how long a pointer into a map lasts.
 *
 * Below, `name` is the macro's first argument, K the type of a key and V that of a value.
 *
 * Keys
 *     ZIRON_FLAT_MAP(name, K, V)          Keys are equal if their bytes are: integers, enums,
 *     ZIRON_FLAT_SET(name, K)             pointers, and structs without padding or floats.
 *
 *     ZIRON_FLAT_STRING_MAP(name, V)      K is `const char *`. The map copies the text, and the
 *     ZIRON_FLAT_STRING_SET(name)         copy lasts until its removal or a `shrink`.
 *
 *     ZIRON_FLAT_CUSTOM_MAP(name, K, V, hash, equal)    Any other key. `uint64_t hash(K)` may be as
 *     ZIRON_FLAT_CUSTOM_SET(name, K, hash, equal)       weak as the identity; `bool equal(K, K)`.
 *                                                       Both may be macros, and are inlined.
 *                                                       Neither may change the map.
 *
 * Destructors
 *     They are optional, and follow the other arguments: `destroy_key, destroy_value` for a map,
 *     `destroy_value` for a string map, and `destroy_key` for a set. Each is a function or a macro
 *     that takes a K or a V, such as `free`; ZIRON_KEEP does nothing. They run on removal,
 *     replacement, clear and destroy: see `ziron_destructor`. Such a type has no `name_clone`.
 *
 * Every type has
 *     name *name_create(const ziron_allocator *)       A null allocator is the default one. A null
 *     name *name_create_seeded(allocator, uint64_t)    result means no memory. A seed other than
 *     name *name_clone(const name *, allocator)        zero makes every run the same.
 *     void name_destroy(name *)
 *     size_t name_count(const name *)
 *     bool name_contains(const name *, K)
 *     bool name_remove(name *, K)
 *     ziron_status name_reserve(name *, size_t capacity)
 *     ziron_status name_shrink(name *)
 *     void name_clear(name *)
 *     name_iterator name_iterate(const name *)         A loop, as in ZIRON_FOR_EACH. The iterator
 *     bool name_next(name_iterator *)                  has the fields of a `name_entry`.
 *     ziron_flat *name_untyped(name *)                 For the other calls of ziron.h.
 *     name_entry                                       `K key`; in a map, `V *value`; for strings,
 *                                                      `size_t key_size`.
 * A map has
 *     ziron_status name_put(name *, K, V)
 *     V *name_get(const name *, K)                     Null if the key is absent.
 *     V *name_get_or_put(name *, K)                    A new value is zeroed. Null: no memory.
 *     V *name_insert(name *, K, bool *inserted)        The same, and tells if the key was new.
 *     bool name_take(name *, K, V *value)              Removes, and gives the value to the caller.
 *     bool name_remove_found(name *, const V *)        Removes by the pointer that a lookup gave.
 *
 * A set has
 *     ziron_status name_add(name *, K)
 *     const K *name_get(const name *, K)               The stored key, or null.
 *     const K *name_insert(name *, K, bool *inserted)
 *     bool name_remove_found(name *, const K *)
 *
 * A string type has, for text that has no terminator or holds zeros,
 *     name_get_sized, name_insert_sized, name_remove_sized, and name_put_sized or name_add_sized,
 *     which take `const char *bytes, size_t size` in place of K.
 *
 * An ordered type has
 *     bool name_at(const name *, size_t index, name_entry *)
 *     bool name_index_of(const name *, K, size_t *index)
 *     bool name_remove_at(name *, size_t index)        Like `remove`, it takes linear time. The
 *     bool name_swap_remove_at(name *, size_t index)   `swap` calls move the last entry into the
 *     bool name_swap_remove(name *, K)                 gap.
 *     bool name_swap_remove_found(name *, found)       `found` is as for `remove_found`.
 *     bool name_pop(name *)
 *     ziron_status name_sort(name *, int (*compare)(const name_entry *, const name_entry *,
 *                                                   void *context), void *context)
 *     ziron_status name_retain(name *, bool (*keep)(const name_entry *, void *context), context)
 *
 * Names that end in an underscore are private.
 */

#ifndef ZIRON_TYPED_H
#define ZIRON_TYPED_H

#include "ziron.h"
#include "ziron_typed_private.h"

/*
 * C forbids passing a pointer of the wrong type, or mixing pointers with integers, but older
 * compilers only warn. These lines make both an error, in the rest of the including file too.
 */
#if defined(__GNUC__) && !defined(__cplusplus) && !defined(ZIRON_ALLOW_BAD_CONVERSIONS)
#pragma GCC diagnostic error "-Wincompatible-pointer-types"
#pragma GCC diagnostic error "-Wint-conversion"
#endif

#define ZIRON_FLAT_MAP(...) ZIRON_PLAIN_MAP_(ziron_flat, __VA_ARGS__)
#define ZIRON_FLAT_SET(...) ZIRON_PLAIN_SET_(ziron_flat, __VA_ARGS__)
#define ZIRON_FLAT_STRING_MAP(...) ZIRON_STRING_MAP_(ziron_flat, __VA_ARGS__)
#define ZIRON_FLAT_STRING_SET(name) ZIRON_STRING_SET_(ziron_flat, name)
#define ZIRON_FLAT_CUSTOM_MAP(...) ZIRON_CUSTOM_MAP_(ziron_flat, __VA_ARGS__)
#define ZIRON_FLAT_CUSTOM_SET(...) ZIRON_CUSTOM_SET_(ziron_flat, __VA_ARGS__)

#define ZIRON_ORDERED_MAP(...) ZIRON_PLAIN_MAP_(ziron_ordered, __VA_ARGS__)
#define ZIRON_ORDERED_SET(...) ZIRON_PLAIN_SET_(ziron_ordered, __VA_ARGS__)
#define ZIRON_ORDERED_STRING_MAP(...) ZIRON_STRING_MAP_(ziron_ordered, __VA_ARGS__)
#define ZIRON_ORDERED_STRING_SET(name) ZIRON_STRING_SET_(ziron_ordered, name)
#define ZIRON_ORDERED_CUSTOM_MAP(...) ZIRON_CUSTOM_MAP_(ziron_ordered, __VA_ARGS__)
#define ZIRON_ORDERED_CUSTOM_SET(...) ZIRON_CUSTOM_SET_(ziron_ordered, __VA_ARGS__)

#define ZIRON_INCREMENTAL_MAP(...) ZIRON_PLAIN_MAP_(ziron_incremental, __VA_ARGS__)
#define ZIRON_INCREMENTAL_SET(...) ZIRON_PLAIN_SET_(ziron_incremental, __VA_ARGS__)
#define ZIRON_INCREMENTAL_STRING_MAP(...) ZIRON_STRING_MAP_(ziron_incremental, __VA_ARGS__)
#define ZIRON_INCREMENTAL_STRING_SET(name) ZIRON_STRING_SET_(ziron_incremental, name)
#define ZIRON_INCREMENTAL_CUSTOM_MAP(...) ZIRON_CUSTOM_MAP_(ziron_incremental, __VA_ARGS__)
#define ZIRON_INCREMENTAL_CUSTOM_SET(...) ZIRON_CUSTOM_SET_(ziron_incremental, __VA_ARGS__)

/** Runs the next statement for each entry of `map`, with `it.key` and `*it.value`. */
#define ZIRON_FOR_EACH(name, it, map)                                                              \
    for (name##_iterator it = name##_iterate(map); name##_next(&it);)

/** Stands in for the destructor of a key or a value that needs none. */
#define ZIRON_KEEP(item) ((void)(item))

#endif /* ZIRON_TYPED_H */
