/* What the macros of ziron_typed.h expand to. Nothing here is for programs to use. */

#ifndef ZIRON_TYPED_PRIVATE_H
#define ZIRON_TYPED_PRIVATE_H

#include <string.h>

#include "ziron.h"

/* ==== What differs between compilers ========================================================== */

#ifdef __GNUC__
#define ZIRON_FUNCTION_ static inline __attribute__((unused))
#define ZIRON_FOLDED_ static inline __attribute__((unused, always_inline))
#define ZIRON_ALIGNMENT_(T) __alignof__(T)
#else
#define ZIRON_FUNCTION_ static inline
#define ZIRON_FOLDED_ static inline
#define ZIRON_ALIGNMENT_(T) 0
#endif

#ifdef __cplusplus
extern "C++" {
#include <type_traits>
}
#define ZIRON_REQUIRE_(name, holds, why) static_assert(holds, #why);
#define ZIRON_IS_ITS_BYTES_(T) std::has_unique_object_representations<T>::value
#define ZIRON_IS_COPYABLE_(T) std::is_trivially_copyable<T>::value
#define ZIRON_NULL_ nullptr
#else
#define ZIRON_REQUIRE_(name, holds, why) typedef char name##why[(holds) ? 1 : -1];
#ifdef __GNUC__
#define ZIRON_IS_ITS_BYTES_(T)                                                                     \
    (__builtin_classify_type(*(T *)0) != __builtin_classify_type(0.0) &&                           \
     __builtin_classify_type(*(T *)0) != __builtin_classify_type(*(double _Complex *)0))
#else
#define ZIRON_IS_ITS_BYTES_(T) 1
#endif
#define ZIRON_IS_COPYABLE_(T) 1
#define ZIRON_NULL_ NULL
#endif

/* GCC can find the padding of a C struct, but knows the answer only from -O2, and up to 64 bytes.
 */
#if !defined(__cplusplus) && !defined(__clang__) && defined(__GNUC__) && __GNUC__ >= 11
__attribute__((error("this key has padding: use a CUSTOM map"))) void ziron_padded_key_(void);
#define ZIRON_REFUSE_PADDING_(T)                                                                   \
    do {                                                                                           \
        T probe_;                                                                                  \
        unsigned char all_ = 0xff;                                                                 \
        memset(&probe_, 0xff, sizeof probe_);                                                      \
        __builtin_clear_padding(&probe_);                                                          \
        _Pragma("GCC unroll 64") for (size_t at_ = 0; at_ < sizeof probe_; at_++) all_ &=          \
            ((const unsigned char *)&probe_)[at_];                                                 \
        if (__builtin_constant_p(all_) && all_ != 0xff) ziron_padded_key_();                       \
    } while (0)
#else
#define ZIRON_REFUSE_PADDING_(T) (void)0
#endif

/* Ends a declaration, so that a semicolon after it is as welcome as none. */
#if defined(__GNUC__) && !defined(__cplusplus)
#define ZIRON_END_ __extension__
#else
#define ZIRON_END_
#endif

/* ==== From a key of any type to the call for its kind. The choice folds to a constant. ======== */

typedef struct ziron_argument_ {
    ziron_key kind;
    /* The text of a string, and the bytes of any other key. */
    ziron_string_key key;
} ziron_argument_;

ZIRON_FOLDED_ ziron_argument_ ziron_argument_of_(ziron_key kind_, const void *bytes_,
                                                 size_t size_) {
    ziron_argument_ it_ = {kind_, {(const char *)bytes_, size_}};
    return it_;
}

ZIRON_FOLDED_ const void *ziron_address_(const ziron_argument_ *it_) {
    return it_->kind == ZIRON_KEY_PACKED_STRING ? (const void *)&it_->key
                                                : (const void *)it_->key.bytes;
}

ZIRON_FOLDED_ uint32_t ziron_u32_(ziron_argument_ it_) {
    uint32_t word_ = 0;
    memcpy(&word_, it_.key.bytes, it_.key.size < 4 ? it_.key.size : 4);
    return word_;
}

ZIRON_FOLDED_ uint64_t ziron_u64_(ziron_argument_ it_) {
    uint64_t word_ = 0;
    memcpy(&word_, it_.key.bytes, it_.key.size < 8 ? it_.key.size : 8);
    return word_;
}

#define ZIRON_BY_VALUE_(call, last)                                                                \
    if (it_.kind == ZIRON_KEY_U32) return call##_u32(map_, ziron_u32_(it_), last);                 \
    if (it_.kind == ZIRON_KEY_U64) return call##_u64(map_, ziron_u64_(it_), last);                 \
    if (it_.kind == ZIRON_KEY_PACKED_STRING)                                                       \
    return call##_string(map_, it_.key.bytes, it_.key.size, last)

/* F is the untyped map, here and below. */
#define ZIRON_DISPATCH_(F)                                                                         \
    ZIRON_FOLDED_ void *F##_get_(const F *map_, ziron_argument_ it_, bool is_set_) {               \
        ziron_entry entry_;                                                                        \
        if (it_.kind == ZIRON_KEY_U32) return F##_get_u32(map_, ziron_u32_(it_));                  \
        if (it_.kind == ZIRON_KEY_U64) return F##_get_u64(map_, ziron_u64_(it_));                  \
        if (it_.kind == ZIRON_KEY_PACKED_STRING)                                                   \
            return F##_get_string(map_, it_.key.bytes, it_.key.size);                              \
        if (F##_get(map_, it_.key.bytes, &entry_) != ZIRON_STATUS_OK) return ZIRON_NULL_;          \
        return is_set_ ? (void *)(uintptr_t)entry_.key : entry_.value;                             \
    }                                                                                              \
    ZIRON_FOLDED_ void *F##_insert_(F *map_, ziron_argument_ it_, bool is_set_, bool *inserted_) { \
        ziron_entry entry_;                                                                        \
        ZIRON_BY_VALUE_(F##_get_or_put, inserted_);                                                \
        if (F##_get_or_put(map_, it_.key.bytes, &entry_, inserted_) != ZIRON_STATUS_OK)            \
            return ZIRON_NULL_;                                                                    \
        return is_set_ ? (void *)(uintptr_t)entry_.key : entry_.value;                             \
    }                                                                                              \
    ZIRON_FOLDED_ ziron_status F##_put_(F *map_, ziron_argument_ it_, const void *value_) {        \
        ZIRON_BY_VALUE_(F##_put, value_);                                                          \
        return F##_put(map_, it_.key.bytes, value_);                                               \
    }                                                                                              \
    ZIRON_FOLDED_ ziron_status F##_remove_(F *map_, ziron_argument_ it_, void *old_value_) {       \
        ZIRON_BY_VALUE_(F##_remove, old_value_);                                                   \
        return F##_remove(map_, it_.key.bytes, ZIRON_NULL_, old_value_);                           \
    }

ZIRON_DISPATCH_(ziron_flat)
ZIRON_DISPATCH_(ziron_ordered)
ZIRON_DISPATCH_(ziron_incremental)

/* ==== A type is put together from four choices: its map, keys, values and ownership. ========== */

/*
 * Of the last six arguments, this picks the first if six came before them, and the last if one did.
 * So their number tells whether destructors were given. ZIRON_KEEP fills in for those that were
 * not.
 */
#define ZIRON_OWNER_(a, b, c, d, e, f, picked, ...) picked

#define ZIRON_PLAIN_MAP_(F, name, ...)                                                             \
    ZIRON_PLAIN_MAP_OF_(F, name,                                                                   \
                        ZIRON_OWNER_(__VA_ARGS__, ZIRON_BAD_, ZIRON_BAD_, ZIRON_OWNS_, ZIRON_BAD_, \
                                     ZIRON_COPIES_, ZIRON_BAD_, ~),                                \
                        __VA_ARGS__, ZIRON_KEEP, ZIRON_KEEP, ~)

#define ZIRON_PLAIN_MAP_OF_(F, name, OWNER, K, V, destroy_key, destroy_value, ...)                 \
    ZIRON_TYPE_(F, name, ZIRON_PLAIN, ZIRON_MAP, OWNER, K, V, ~, ~, destroy_key, destroy_value)

#define ZIRON_PLAIN_SET_(F, name, ...)                                                             \
    ZIRON_PLAIN_SET_OF_(F, name,                                                                   \
                        ZIRON_OWNER_(__VA_ARGS__, ZIRON_BAD_, ZIRON_BAD_, ZIRON_BAD_, ZIRON_BAD_,  \
                                     ZIRON_OWNS_, ZIRON_COPIES_, ~),                               \
                        __VA_ARGS__, ZIRON_KEEP, ~)

#define ZIRON_PLAIN_SET_OF_(F, name, OWNER, K, destroy_key, ...)                                   \
    ZIRON_TYPE_(F, name, ZIRON_PLAIN, ZIRON_SET, OWNER, K, ~, ~, ~, destroy_key, ZIRON_KEEP)

#define ZIRON_STRING_MAP_(F, name, ...)                                                            \
    ZIRON_STRING_MAP_OF_(F, name,                                                                  \
                         ZIRON_OWNER_(__VA_ARGS__, ZIRON_BAD_, ZIRON_BAD_, ZIRON_BAD_, ZIRON_BAD_, \
                                      ZIRON_OWNS_, ZIRON_COPIES_, ~),                              \
                         __VA_ARGS__, ZIRON_KEEP, ~)

#define ZIRON_STRING_MAP_OF_(F, name, OWNER, V, destroy_value, ...)                                \
    ZIRON_TYPE_(F, name, ZIRON_STRING, ZIRON_MAP, OWNER, const char *, V, ~, ~, ZIRON_KEEP,        \
                destroy_value)

#define ZIRON_STRING_SET_(F, name)                                                                 \
    ZIRON_TYPE_(F, name, ZIRON_STRING, ZIRON_SET, ZIRON_COPIES_, const char *, ~, ~, ~, ~, ~)

#define ZIRON_CUSTOM_MAP_(F, name, ...)                                                            \
    ZIRON_CUSTOM_MAP_OF_(F, name,                                                                  \
                         ZIRON_OWNER_(__VA_ARGS__, ZIRON_OWNS_, ZIRON_BAD_, ZIRON_COPIES_,         \
                                      ZIRON_BAD_, ZIRON_BAD_, ZIRON_BAD_, ~),                      \
                         __VA_ARGS__, ZIRON_KEEP, ZIRON_KEEP, ~)

#define ZIRON_CUSTOM_MAP_OF_(F, name, OWNER, K, V, hash, equal, destroy_key, destroy_value, ...)   \
    ZIRON_TYPE_(F, name, ZIRON_CUSTOM, ZIRON_MAP, OWNER, K, V, hash, equal, destroy_key,           \
                destroy_value)

#define ZIRON_CUSTOM_SET_(F, name, ...)                                                            \
    ZIRON_CUSTOM_SET_OF_(F, name,                                                                  \
                         ZIRON_OWNER_(__VA_ARGS__, ZIRON_BAD_, ZIRON_BAD_, ZIRON_OWNS_,            \
                                      ZIRON_COPIES_, ZIRON_BAD_, ZIRON_BAD_, ~),                   \
                         __VA_ARGS__, ZIRON_KEEP, ~)

#define ZIRON_CUSTOM_SET_OF_(F, name, OWNER, K, hash, equal, destroy_key, ...)                     \
    ZIRON_TYPE_(F, name, ZIRON_CUSTOM, ZIRON_SET, OWNER, K, ~, hash, equal, destroy_key, ZIRON_KEEP)

#define ZIRON_TYPE_(F, name, KEYS, VALUES, OWNER, K, V, hash, equal, destroy_key, destroy_value)   \
    typedef struct name name;                                                                      \
    ZIRON_ITEM_TYPE_(name##_key_, K)                                                               \
    VALUES##_TYPES_(name, V) typedef struct name##_entry {                                         \
        name##_key_ key;                                                                           \
        KEYS##_FIELDS_ VALUES##_FIELDS_(name)                                                      \
    } name##_entry;                                                                                \
    typedef struct name##_iterator {                                                               \
        name##_key_ key;                                                                           \
        KEYS##_FIELDS_ VALUES##_FIELDS_(name) const F *map_;                                       \
        ziron_cursor cursor_;                                                                      \
    } name##_iterator;                                                                             \
    KEYS##_KEYS_(name, hash, equal) OWNER(F, name, KEYS, VALUES, destroy_key, destroy_value)       \
        ZIRON_COMMON_CALLS_(F, name, KEYS, VALUES) VALUES##_CALLS_(F, name)                        \
            KEYS##_CALLS_(F, name, VALUES) F##_CALLS_(name, KEYS, VALUES) ZIRON_END_

/* No function can return an array, which as an argument would turn into a pointer. */
#define ZIRON_ITEM_TYPE_(alias, T)                                                                 \
    typedef T alias;                                                                               \
    typedef alias alias##must_not_be_an_array_(void);                                              \
    ZIRON_REQUIRE_(alias, ZIRON_IS_COPYABLE_(alias), must_be_trivially_copyable)

#define ZIRON_READ_(name, KEYS, VALUES, to, from)                                                  \
    KEYS##_READ_(name, to, from);                                                                  \
    VALUES##_READ_(name, to, from)

#define ZIRON_COMMON_CALLS_(F, name, KEYS, VALUES)                                                 \
    ZIRON_FUNCTION_ name *name##_create_seeded(const ziron_allocator *allocator_,                  \
                                               uint64_t seed_) {                                   \
        ziron_map_options options_;                                                                \
        F *map_;                                                                                   \
        memset(&options_, 0, sizeof options_);                                                     \
        options_.struct_size = sizeof options_;                                                    \
        options_.value_size = VALUES##_SIZE_(name);                                                \
        options_.value_alignment = VALUES##_SIZE_(name) ? ZIRON_ALIGNMENT_(name##_found_) : 0;     \
        options_.allocator = allocator_;                                                           \
        options_.seed = seed_;                                                                     \
        name##_describe_keys_(&options_);                                                          \
        if (F##_create(&options_, &map_) != ZIRON_STATUS_OK) return ZIRON_NULL_;                   \
        name##_set_destructors_(map_);                                                             \
        return (name *)map_;                                                                       \
    }                                                                                              \
    ZIRON_FUNCTION_ name *name##_create(const ziron_allocator *allocator_) {                       \
        return name##_create_seeded(allocator_, 0);                                                \
    }                                                                                              \
    ZIRON_FUNCTION_ F *name##_untyped(name *map_) { return (F *)map_; }                            \
    ZIRON_FUNCTION_ void name##_destroy(name *map_) { F##_destroy((F *)map_); }                    \
    ZIRON_FUNCTION_ void name##_clear(name *map_) { F##_clear((F *)map_); }                        \
    ZIRON_FUNCTION_ ziron_status name##_shrink(name *map_) { return F##_shrink((F *)map_); }       \
    ZIRON_FUNCTION_ ziron_status name##_reserve(name *map_, size_t capacity_) {                    \
        return F##_reserve((F *)map_, capacity_);                                                  \
    }                                                                                              \
    ZIRON_FUNCTION_ size_t name##_count(const name *map_) {                                        \
        size_t count_ = 0;                                                                         \
        F##_count((const F *)map_, &count_);                                                       \
        return count_;                                                                             \
    }                                                                                              \
    ZIRON_FUNCTION_ name##_found_ *name##_get(const name *map_, name##_key_ key_) {                \
        return (name##_found_ *)F##_get_((const F *)map_, name##_argument_(&key_),                 \
                                         !VALUES##_SIZE_(name));                                   \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_contains(const name *map_, name##_key_ key_) {                     \
        return name##_get(map_, key_) != ZIRON_NULL_;                                              \
    }                                                                                              \
    ZIRON_FUNCTION_ name##_found_ *name##_insert(name *map_, name##_key_ key_, bool *inserted_) {  \
        return (name##_found_ *)F##_insert_((F *)map_, name##_argument_(&key_),                    \
                                            !VALUES##_SIZE_(name), inserted_);                     \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_remove(name *map_, name##_key_ key_) {                             \
        return F##_remove_((F *)map_, name##_argument_(&key_), ZIRON_NULL_) == ZIRON_STATUS_OK;    \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_remove_found(name *map_, const name##_stored_ *found_) {           \
        return F##_remove_found((F *)map_, found_) == ZIRON_STATUS_OK;                             \
    }                                                                                              \
    ZIRON_FUNCTION_ name##_iterator name##_iterate(const name *map_) {                             \
        name##_iterator it_;                                                                       \
        memset((void *)&it_, 0, sizeof it_);                                                       \
        it_.map_ = (const F *)map_;                                                                \
        return it_;                                                                                \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_next(name##_iterator *it_) {                                       \
        ziron_entry entry_;                                                                        \
        if (F##_next(it_->map_, &it_->cursor_, &entry_) != ZIRON_STATUS_OK) return false;          \
        ZIRON_READ_(name, KEYS, VALUES, it_, &entry_);                                             \
        return true;                                                                               \
    }

/* ---- Keys ------------------------------------------------------------------------------------ */

#define ZIRON_PLAIN_KIND_(name)                                                                    \
    (sizeof(name##_key_) == 4   ? ZIRON_KEY_U32                                                    \
     : sizeof(name##_key_) == 8 ? ZIRON_KEY_U64                                                    \
                                : ZIRON_KEY_BYTES)

#define ZIRON_PLAIN_FIELDS_
#define ZIRON_PLAIN_READ_(name, to, from) (to)->key = *(const name##_key_ *)(from)->key
#define ZIRON_PLAIN_CALLS_(F, name, VALUES)

#define ZIRON_PLAIN_KEYS_(name, hash, equal)                                                       \
    ZIRON_REQUIRE_(name##_key_, ZIRON_IS_ITS_BYTES_(name##_key_),                                  \
                   is_a_float_or_has_padding_so_use_a_CUSTOM_map)                                  \
    ZIRON_FOLDED_ ziron_argument_ name##_argument_(const name##_key_ *key_) {                      \
        return ziron_argument_of_(ZIRON_PLAIN_KIND_(name), key_, sizeof *key_);                    \
    }                                                                                              \
    ZIRON_FUNCTION_ void name##_describe_keys_(ziron_map_options *options_) {                      \
        ZIRON_REFUSE_PADDING_(name##_key_);                                                        \
        options_->key_kind = ZIRON_PLAIN_KIND_(name);                                              \
        options_->key_size = sizeof(name##_key_);                                                  \
        options_->key_alignment = ZIRON_ALIGNMENT_(name##_key_);                                   \
    }

#define ZIRON_CUSTOM_KIND_(name) ZIRON_KEY_CUSTOM
#define ZIRON_CUSTOM_FIELDS_
#define ZIRON_CUSTOM_READ_ ZIRON_PLAIN_READ_
#define ZIRON_CUSTOM_CALLS_(F, name, VALUES)

#define ZIRON_CUSTOM_KEYS_(name, hash_key, equal_keys)                                             \
    ZIRON_FOLDED_ ziron_argument_ name##_argument_(const name##_key_ *key_) {                      \
        return ziron_argument_of_(ZIRON_KEY_CUSTOM, key_, sizeof *key_);                           \
    }                                                                                              \
    ZIRON_FUNCTION_ uint64_t name##_hash_(void *context_, const void *key_) {                      \
        (void)context_;                                                                            \
        return hash_key(*(const name##_key_ *)key_);                                               \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_equal_(void *context_, const void *key_, const void *stored_) {    \
        (void)context_;                                                                            \
        return equal_keys(*(const name##_key_ *)key_, *(const name##_key_ *)stored_);              \
    }                                                                                              \
    ZIRON_FUNCTION_ void name##_describe_keys_(ziron_map_options *options_) {                      \
        options_->key_kind = ZIRON_KEY_CUSTOM;                                                     \
        options_->key_size = sizeof(name##_key_);                                                  \
        options_->key_alignment = ZIRON_ALIGNMENT_(name##_key_);                                   \
        options_->hash = name##_hash_;                                                             \
        options_->equal = name##_equal_;                                                           \
    }

#define ZIRON_STRING_KIND_(name) ZIRON_KEY_PACKED_STRING
#define ZIRON_STRING_FIELDS_ size_t key_size;

#define ZIRON_STRING_READ_(name, to, from)                                                         \
    (to)->key = ((const ziron_string_key *)(from)->key)->bytes;                                    \
    (to)->key_size = ((const ziron_string_key *)(from)->key)->size

/* A null string is given a length, for the library to refuse. */
#define ZIRON_STRING_KEYS_(name, hash, equal)                                                      \
    ZIRON_FOLDED_ ziron_argument_ name##_argument_(const name##_key_ *key_) {                      \
        return ziron_argument_of_(ZIRON_KEY_PACKED_STRING, *key_, *key_ ? strlen(*key_) : 1);      \
    }                                                                                              \
    ZIRON_FUNCTION_ void name##_describe_keys_(ziron_map_options *options_) {                      \
        options_->key_kind = ZIRON_KEY_PACKED_STRING;                                              \
    }

#define ZIRON_STRING_CALLS_(F, name, VALUES)                                                       \
    ZIRON_FUNCTION_ name##_found_ *name##_get_sized(const name *map_, const char *bytes_,          \
                                                    size_t size_) {                                \
        return (name##_found_ *)F##_get_string((const F *)map_, bytes_, size_);                    \
    }                                                                                              \
    ZIRON_FUNCTION_ name##_found_ *name##_insert_sized(name *map_, const char *bytes_,             \
                                                       size_t size_, bool *inserted_) {            \
        return (name##_found_ *)F##_get_or_put_string((F *)map_, bytes_, size_, inserted_);        \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_remove_sized(name *map_, const char *bytes_, size_t size_) {       \
        return F##_remove_string((F *)map_, bytes_, size_, ZIRON_NULL_) == ZIRON_STATUS_OK;        \
    }                                                                                              \
    VALUES##_SIZED_CALLS_(F, name)

/* ---- Values. A lookup gives a `name_found_`: the value or, in a set, the key. ---------------- */

#define ZIRON_MAP_TYPES_(name, V)                                                                  \
    ZIRON_ITEM_TYPE_(name##_stored_, V)                                                            \
    typedef name##_stored_ name##_found_;

#define ZIRON_MAP_SIZE_(name) sizeof(name##_found_)
#define ZIRON_MAP_FIELDS_(name) name##_found_ *value;
#define ZIRON_MAP_READ_(name, to, from) (to)->value = (name##_found_ *)(from)->value

#define ZIRON_MAP_CALLS_(F, name)                                                                  \
    ZIRON_FUNCTION_ ziron_status name##_put(name *map_, name##_key_ key_, name##_found_ value_) {  \
        return F##_put_((F *)map_, name##_argument_(&key_), &value_);                              \
    }                                                                                              \
    ZIRON_FUNCTION_ name##_found_ *name##_get_or_put(name *map_, name##_key_ key_) {               \
        return name##_insert(map_, key_, ZIRON_NULL_);                                             \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_take(name *map_, name##_key_ key_, name##_found_ *value_) {        \
        return F##_remove_((F *)map_, name##_argument_(&key_), value_) == ZIRON_STATUS_OK;         \
    }

#define ZIRON_MAP_SIZED_CALLS_(F, name)                                                            \
    ZIRON_FUNCTION_ ziron_status name##_put_sized(name *map_, const char *bytes_, size_t size_,    \
                                                  name##_found_ value_) {                          \
        return F##_put_string((F *)map_, bytes_, size_, &value_);                                  \
    }

/* A stored string begins with its `const char *`. */
#define ZIRON_SET_TYPES_(name, V)                                                                  \
    typedef name##_key_ name##_stored_;                                                            \
    typedef const name##_key_ name##_found_;

#define ZIRON_SET_SIZE_(name) 0
#define ZIRON_SET_FIELDS_(name)
#define ZIRON_SET_READ_(name, to, from) (void)0

#define ZIRON_SET_CALLS_(F, name)                                                                  \
    ZIRON_FUNCTION_ ziron_status name##_add(name *map_, name##_key_ key_) {                        \
        return F##_put_((F *)map_, name##_argument_(&key_), ZIRON_NULL_);                          \
    }

#define ZIRON_SET_SIZED_CALLS_(F, name)                                                            \
    ZIRON_FUNCTION_ ziron_status name##_add_sized(name *map_, const char *bytes_, size_t size_) {  \
        return F##_put_string((F *)map_, bytes_, size_, ZIRON_NULL_);                              \
    }

/* ---- Ownership ------------------------------------------------------------------------------- */

#define ZIRON_COPIES_(F, name, KEYS, VALUES, destroy_key, destroy_value)                           \
    ZIRON_FUNCTION_ void name##_set_destructors_(F *map_) { (void)map_; }                          \
    ZIRON_FUNCTION_ name *name##_clone(const name *map_, const ziron_allocator *allocator_) {      \
        F *copy_ = ZIRON_NULL_;                                                                    \
        F##_clone((const F *)map_, allocator_, &copy_);                                            \
        return (name *)copy_;                                                                      \
    }

#define ZIRON_OWNS_(F, name, KEYS, VALUES, destroy_key, destroy_value)                             \
    ZIRON_FUNCTION_ void name##_destroy_key_(void *context_, void *key_) {                         \
        (void)context_;                                                                            \
        destroy_key(*(name##_key_ *)key_);                                                         \
    }                                                                                              \
    ZIRON_FUNCTION_ void name##_destroy_value_(void *context_, void *value_) {                     \
        (void)context_;                                                                            \
        destroy_value(*(name##_stored_ *)value_);                                                  \
    }                                                                                              \
    ZIRON_FUNCTION_ void name##_set_destructors_(F *map_) {                                        \
        F##_set_destructors(                                                                       \
            map_,                                                                                  \
            KEYS##_KIND_(name) == ZIRON_KEY_PACKED_STRING ? ZIRON_NULL_ : name##_destroy_key_,     \
            VALUES##_SIZE_(name) ? name##_destroy_value_ : ZIRON_NULL_, ZIRON_NULL_);              \
    }

#define ZIRON_BAD_(F, name, KEYS, VALUES, destroy_key, destroy_value)                              \
    ZIRON_REQUIRE_(name##_, 0, has_the_wrong_number_of_arguments)

/* ---- What only one map has ------------------------------------------------------------------- */

#define ziron_flat_CALLS_(name, KEYS, VALUES)
#define ziron_incremental_CALLS_(name, KEYS, VALUES)

#define ziron_ordered_CALLS_(name, KEYS, VALUES)                                                   \
    typedef struct name##_callback_ {                                                              \
        int (*compare_)(const name##_entry *, const name##_entry *, void *);                       \
        bool (*keep_)(const name##_entry *, void *);                                               \
        void *context_;                                                                            \
    } name##_callback_;                                                                            \
    ZIRON_FUNCTION_ int name##_compare_(void *context_, const ziron_entry *a_,                     \
                                        const ziron_entry *b_) {                                   \
        const name##_callback_ *callback_ = (const name##_callback_ *)context_;                    \
        name##_entry first_, second_;                                                              \
        ZIRON_READ_(name, KEYS, VALUES, &first_, a_);                                              \
        ZIRON_READ_(name, KEYS, VALUES, &second_, b_);                                             \
        return callback_->compare_(&first_, &second_, callback_->context_);                        \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_keep_(void *context_, const ziron_entry *entry_) {                 \
        const name##_callback_ *callback_ = (const name##_callback_ *)context_;                    \
        name##_entry typed_;                                                                       \
        ZIRON_READ_(name, KEYS, VALUES, &typed_, entry_);                                          \
        return callback_->keep_(&typed_, callback_->context_);                                     \
    }                                                                                              \
    ZIRON_FUNCTION_ ziron_status name##_sort(                                                      \
        name *map_, int (*compare_)(const name##_entry *, const name##_entry *, void *),           \
        void *context_) {                                                                          \
        name##_callback_ callback_ = {compare_, ZIRON_NULL_, context_};                            \
        return ziron_ordered_sort(name##_untyped(map_), compare_ ? name##_compare_ : ZIRON_NULL_,  \
                                  &callback_);                                                     \
    }                                                                                              \
    ZIRON_FUNCTION_ ziron_status name##_retain(                                                    \
        name *map_, bool (*keep_)(const name##_entry *, void *), void *context_) {                 \
        name##_callback_ callback_ = {ZIRON_NULL_, keep_, context_};                               \
        return ziron_ordered_retain(name##_untyped(map_), keep_ ? name##_keep_ : ZIRON_NULL_,      \
                                    &callback_);                                                   \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_at(const name *map_, size_t index_, name##_entry *typed_) {        \
        ziron_entry entry_;                                                                        \
        if (ziron_ordered_at((const ziron_ordered *)map_, index_, &entry_) != ZIRON_STATUS_OK)     \
            return false;                                                                          \
        if (typed_) {                                                                              \
            ZIRON_READ_(name, KEYS, VALUES, typed_, &entry_);                                      \
        }                                                                                          \
        return true;                                                                               \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_index_of(const name *map_, name##_key_ key_, size_t *index_) {     \
        ziron_argument_ it_ = name##_argument_(&key_);                                             \
        return ziron_ordered_index_of((const ziron_ordered *)map_, ziron_address_(&it_),           \
                                      index_) == ZIRON_STATUS_OK;                                  \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_swap_remove(name *map_, name##_key_ key_) {                        \
        ziron_argument_ it_ = name##_argument_(&key_);                                             \
        return ziron_ordered_swap_remove(name##_untyped(map_), ziron_address_(&it_), ZIRON_NULL_,  \
                                         ZIRON_NULL_) == ZIRON_STATUS_OK;                          \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_swap_remove_found(name *map_, const name##_stored_ *found_) {      \
        return ziron_ordered_swap_remove_found(name##_untyped(map_), found_) == ZIRON_STATUS_OK;   \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_remove_at(name *map_, size_t index_) {                             \
        return ziron_ordered_remove_at(name##_untyped(map_), index_, ZIRON_NULL_, ZIRON_NULL_) ==  \
               ZIRON_STATUS_OK;                                                                    \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_swap_remove_at(name *map_, size_t index_) {                        \
        return ziron_ordered_swap_remove_at(name##_untyped(map_), index_, ZIRON_NULL_,             \
                                            ZIRON_NULL_) == ZIRON_STATUS_OK;                       \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_pop(name *map_) {                                                  \
        return ziron_ordered_pop(name##_untyped(map_), ZIRON_NULL_, ZIRON_NULL_) ==                \
               ZIRON_STATUS_OK;                                                                    \
    }

#endif /* ZIRON_TYPED_PRIVATE_H */
