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
#define ZIRON_LIKELY_(condition) __builtin_expect(condition, 1)
#else
#define ZIRON_FUNCTION_ static inline
#define ZIRON_FOLDED_ static inline
#define ZIRON_ALIGNMENT_(T) 0
#define ZIRON_LIKELY_(condition) (condition)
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

#ifdef __has_builtin
#if __has_builtin(__builtin_clear_padding)
#define ZIRON_CLEAR_PADDING_(item) __builtin_clear_padding(item)
#endif
#endif
#ifndef ZIRON_CLEAR_PADDING_
#define ZIRON_CLEAR_PADDING_(item) (void)(item)
#endif

#ifdef __GNUC__
#define ZIRON_PRAGMA_(text) _Pragma(#text)
#define ZIRON_USAGE_(usage, ...) ZIRON_PRAGMA_(GCC error usage) ZIRON_END_
#else
#define ZIRON_USAGE_(usage, ...) typedef char ziron_macro_has_the_wrong_number_of_arguments[-1];
#endif

/*
 * Warns if `equal` returns anything but a bool, as strcmp does. In C a comparison is an int too, so
 * a macro is let through. A warning that is placed in a system header is not shown. So this names
 * the caller's `name` where each compiler takes the place from: Clang from the field, and GCC from
 * the last struct tag.
 */
#ifdef __GNUC__
#define ZIRON_CHECK_EQUAL_(name, equal, a, b)                                                      \
    typedef struct {                                                                               \
        char name;                                                                                 \
    } is_bool_;                                                                                    \
    typedef struct {                                                                               \
        char name                                                                                  \
            __attribute__((deprecated("`equal` must return a bool, true if the keys are equal"))); \
    } is_not_;                                                                                     \
    (void)sizeof(struct name *);                                                                   \
    (void)sizeof(ZIRON_IF_BOOL_(equal, a, b, is_bool_, is_not_)->name)
#else
#define ZIRON_CHECK_EQUAL_(name, equal, a, b) (void)0
#endif

#ifdef __cplusplus
#define ZIRON_IF_BOOL_(call, a, b, Yes, No)                                                        \
    static_cast<                                                                                   \
        std::conditional_t<std::is_same_v<std::decay_t<decltype(call(a, b))>, bool>, Yes, No> *>(  \
        nullptr)
#else
#define ZIRON_QUOTE_(...) #__VA_ARGS__
#define ZIRON_IS_MACRO_(written, ...) (__builtin_strcmp(written, ZIRON_QUOTE_(__VA_ARGS__)) != 0)
#define ZIRON_IF_BOOL_(call, a, b, Yes, No)                                                        \
    __extension__ __builtin_choose_expr(                                                           \
        __builtin_types_compatible_p(__typeof__(call(a, b)), bool) ||                              \
            ZIRON_IS_MACRO_(#call "(a_, b_)", call(a_, b_)),                                       \
        (Yes *)0, (No *)0)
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
    /* A custom key's callbacks, if they are to be called here, where the compiler can inline them.
     */
    uint64_t (*hash)(void *, const void *);
    bool (*equal)(void *, const void *, const void *);
} ziron_argument_;

ZIRON_FOLDED_ ziron_argument_ ziron_argument_of_(ziron_key kind_, const void *bytes_,
                                                 size_t size_) {
    ziron_argument_ it_ = {kind_, {(const char *)bytes_, size_}, ZIRON_NULL_, ZIRON_NULL_};
    return it_;
}

ZIRON_FOLDED_ uint64_t ziron_hash_(ziron_argument_ it_) {
    return it_.hash(ZIRON_NULL_, it_.key.bytes);
}

ZIRON_FOLDED_ bool ziron_is_(ziron_argument_ it_, const void *stored_) {
    return it_.equal(ZIRON_NULL_, it_.key.bytes, stored_);
}

ZIRON_FOLDED_ const void *ziron_address_(const ziron_argument_ *it_) {
    return it_->kind == ZIRON_KEY_PACKED_STRING ? (const void *)&it_->key
                                                : (const void *)it_->key.bytes;
}

typedef struct ziron_small_key_ {
    uint64_t word;
} ziron_small_key_;

/* The address of a key that is no string. A small custom one is copied, so that the original can
 * stay in registers. */
ZIRON_FOLDED_ const void *ziron_in_memory_(ziron_argument_ it_, ziron_small_key_ *copy_) {
    if (!it_.hash || it_.key.size > sizeof *copy_) return it_.key.bytes;
    return memcpy(copy_, it_.key.bytes, it_.key.size);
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

/*
 * F is the untyped map, here and below. A custom key is compared with its first candidate here. The
 * few searches which that does not settle start again in the library, which calls back.
 */
#define ZIRON_DISPATCH_(F, removes_without_hashing)                                                \
    ZIRON_FOLDED_ void *F##_get_(const F *map_, ziron_argument_ it_, size_t value_size_) {         \
        ziron_small_key_ copy_;                                                                    \
        ziron_entry entry_;                                                                        \
        if (it_.kind == ZIRON_KEY_U32) return F##_get_u32(map_, ziron_u32_(it_));                  \
        if (it_.kind == ZIRON_KEY_U64) return F##_get_u64(map_, ziron_u64_(it_));                  \
        if (it_.kind == ZIRON_KEY_PACKED_STRING)                                                   \
            return F##_get_string(map_, it_.key.bytes, it_.key.size);                              \
        if (it_.hash) {                                                                            \
            void *key_, *found_ = F##_candidate(map_, ziron_hash_(it_), &key_);                    \
            if (!found_ || ZIRON_LIKELY_(ziron_is_(it_, key_))) return found_;                     \
        }                                                                                          \
        if (F##_get(map_, ziron_in_memory_(it_, &copy_), &entry_) != ZIRON_STATUS_OK)              \
            return ZIRON_NULL_;                                                                    \
        return value_size_ ? entry_.value : (void *)(uintptr_t)entry_.key;                         \
    }                                                                                              \
    /* Finds or adds a custom key, and leaves its value to the caller. It gives up with null. */   \
    ZIRON_FOLDED_ void *F##_try_insert_(F *map_, ziron_argument_ it_, bool will_replace_,          \
                                        bool *is_new_) {                                           \
        void *key_, *found_;                                                                       \
        if (!it_.hash) return ZIRON_NULL_;                                                         \
        found_ = F##_candidate_or_claim(map_, ziron_hash_(it_), will_replace_, &key_, is_new_);    \
        if (!ZIRON_LIKELY_(found_ && (*is_new_ || ziron_is_(it_, key_)))) return ZIRON_NULL_;      \
        if (*is_new_) memcpy(key_, it_.key.bytes, it_.key.size);                                   \
        return found_;                                                                             \
    }                                                                                              \
    ZIRON_FOLDED_ void *F##_insert_(F *map_, ziron_argument_ it_, size_t value_size_,              \
                                    bool *inserted_) {                                             \
        ziron_small_key_ copy_;                                                                    \
        ziron_entry entry_;                                                                        \
        bool is_new_;                                                                              \
        void *found_ = F##_try_insert_(map_, it_, false, &is_new_);                                \
        if (found_) {                                                                              \
            if (is_new_) memset(found_, 0, value_size_);                                           \
            if (inserted_) *inserted_ = is_new_;                                                   \
            return found_;                                                                         \
        }                                                                                          \
        ZIRON_BY_VALUE_(F##_get_or_put, inserted_);                                                \
        if (F##_get_or_put(map_, ziron_in_memory_(it_, &copy_), &entry_, inserted_) !=             \
            ZIRON_STATUS_OK)                                                                       \
            return ZIRON_NULL_;                                                                    \
        return value_size_ ? entry_.value : (void *)(uintptr_t)entry_.key;                         \
    }                                                                                              \
    ZIRON_FOLDED_ ziron_status F##_put_(F *map_, ziron_argument_ it_, const void *value_,          \
                                        size_t value_size_) {                                      \
        ziron_small_key_ copy_;                                                                    \
        bool is_new_;                                                                              \
        void *found_ = F##_try_insert_(map_, it_, true, &is_new_);                                 \
        if (found_) {                                                                              \
            if (value_) memcpy(found_, value_, value_size_);                                       \
            return ZIRON_STATUS_OK;                                                                \
        }                                                                                          \
        ZIRON_BY_VALUE_(F##_put, value_);                                                          \
        return F##_put(map_, ziron_in_memory_(it_, &copy_), value_);                               \
    }                                                                                              \
    ZIRON_FOLDED_ ziron_status F##_remove_(F *map_, ziron_argument_ it_, void *old_value_) {       \
        ziron_small_key_ copy_;                                                                    \
        if (removes_without_hashing && it_.hash && !old_value_) {                                  \
            void *key_, *found_ = F##_candidate(map_, ziron_hash_(it_), &key_);                    \
            if (!found_) return ZIRON_STATUS_NOT_FOUND;                                            \
            if (ZIRON_LIKELY_(ziron_is_(it_, key_))) return F##_remove_found(map_, found_);        \
        }                                                                                          \
        ZIRON_BY_VALUE_(F##_remove, old_value_);                                                   \
        return F##_remove(map_, ziron_in_memory_(it_, &copy_), ZIRON_NULL_, old_value_);           \
    }

ZIRON_DISPATCH_(ziron_flat, true)
ZIRON_DISPATCH_(ziron_ordered, false)
ZIRON_DISPATCH_(ziron_incremental, false)

/* ==== A type is put together from four choices: its map, keys, values and ownership. ========== */

/*
 * Of the eight macros that follow the caller's arguments, this picks the last if there was one
 * argument, and the first if there were eight. So their number tells whether destructors were
 * given.
 */
#define ZIRON_PICK_(a, b, c, d, e, f, g, h, picked, ...) picked

#define ZIRON_PLAIN_MAP_(F, ...)                                                                   \
    ZIRON_PICK_(__VA_ARGS__, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_OWNING_PLAIN_MAP_,    \
                ZIRON_USAGE_, ZIRON_COPYING_PLAIN_MAP_, ZIRON_USAGE_, ZIRON_USAGE_,                \
                ~)("this macro takes (name, K, V), and optionally (destroy_key, destroy_value)",   \
                   F, __VA_ARGS__)

#define ZIRON_COPYING_PLAIN_MAP_(usage, F, name, K, V)                                             \
    ZIRON_TYPE_(F, name, ZIRON_PLAIN, ZIRON_MAP, ZIRON_COPIES_, K, V, ~, ~, ~, ~)

#define ZIRON_OWNING_PLAIN_MAP_(usage, F, name, K, V, destroy_key, destroy_value)                  \
    ZIRON_TYPE_(F, name, ZIRON_PLAIN, ZIRON_MAP, ZIRON_OWNS_, K, V, ~, ~, destroy_key,             \
                destroy_value)

#define ZIRON_PLAIN_SET_(F, ...)                                                                   \
    ZIRON_PICK_(__VA_ARGS__, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, \
                ZIRON_OWNING_PLAIN_SET_, ZIRON_COPYING_PLAIN_SET_, ZIRON_USAGE_,                   \
                ~)("this macro takes (name, K), and optionally (destroy_key)", F, __VA_ARGS__)

#define ZIRON_COPYING_PLAIN_SET_(usage, F, name, K)                                                \
    ZIRON_TYPE_(F, name, ZIRON_PLAIN, ZIRON_SET, ZIRON_COPIES_, K, ~, ~, ~, ~, ~)

#define ZIRON_OWNING_PLAIN_SET_(usage, F, name, K, destroy_key)                                    \
    ZIRON_TYPE_(F, name, ZIRON_PLAIN, ZIRON_SET, ZIRON_OWNS_, K, ~, ~, ~, destroy_key, ZIRON_KEEP)

#define ZIRON_STRING_MAP_(F, ...)                                                                  \
    ZIRON_PICK_(__VA_ARGS__, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, \
                ZIRON_OWNING_STRING_MAP_, ZIRON_COPYING_STRING_MAP_, ZIRON_USAGE_,                 \
                ~)("this macro takes (name, V), and optionally (destroy_value)", F, __VA_ARGS__)

#define ZIRON_COPYING_STRING_MAP_(usage, F, name, V)                                               \
    ZIRON_TYPE_(F, name, ZIRON_STRING, ZIRON_MAP, ZIRON_COPIES_, const char *, V, ~, ~, ~, ~)

#define ZIRON_OWNING_STRING_MAP_(usage, F, name, V, destroy_value)                                 \
    ZIRON_TYPE_(F, name, ZIRON_STRING, ZIRON_MAP, ZIRON_OWNS_, const char *, V, ~, ~, ZIRON_KEEP,  \
                destroy_value)

#define ZIRON_CUSTOM_MAP_(F, ...)                                                                  \
    ZIRON_PICK_(__VA_ARGS__, ZIRON_USAGE_, ZIRON_OWNING_CUSTOM_MAP_, ZIRON_USAGE_,                 \
                ZIRON_COPYING_CUSTOM_MAP_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, \
                ~)(                                                                                \
        "this macro takes (name, K, V, hash, equal), and optionally (destroy_key, destroy_value)", \
        F, __VA_ARGS__)

#define ZIRON_COPYING_CUSTOM_MAP_(usage, F, name, K, V, hash, equal)                               \
    ZIRON_TYPE_(F, name, ZIRON_CUSTOM, ZIRON_MAP, ZIRON_COPIES_, K, V, hash, equal, ~, ~)

#define ZIRON_OWNING_CUSTOM_MAP_(usage, F, name, K, V, hash, equal, destroy_key, destroy_value)    \
    ZIRON_TYPE_(F, name, ZIRON_CUSTOM, ZIRON_MAP, ZIRON_OWNS_, K, V, hash, equal, destroy_key,     \
                destroy_value)

#define ZIRON_CUSTOM_SET_(F, ...)                                                                  \
    ZIRON_PICK_(__VA_ARGS__, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_OWNING_CUSTOM_SET_,   \
                ZIRON_COPYING_CUSTOM_SET_, ZIRON_USAGE_, ZIRON_USAGE_, ZIRON_USAGE_, ~)(           \
        "this macro takes (name, K, hash, equal), and optionally (destroy_key)", F, __VA_ARGS__)

#define ZIRON_COPYING_CUSTOM_SET_(usage, F, name, K, hash, equal)                                  \
    ZIRON_TYPE_(F, name, ZIRON_CUSTOM, ZIRON_SET, ZIRON_COPIES_, K, ~, hash, equal, ~, ~)

#define ZIRON_OWNING_CUSTOM_SET_(usage, F, name, K, hash, equal, destroy_key)                      \
    ZIRON_TYPE_(F, name, ZIRON_CUSTOM, ZIRON_SET, ZIRON_OWNS_, K, ~, hash, equal, destroy_key,     \
                ZIRON_KEEP)

#define ZIRON_STRING_SET_(F, name)                                                                 \
    ZIRON_TYPE_(F, name, ZIRON_STRING, ZIRON_SET, ZIRON_COPIES_, const char *, ~, ~, ~, ~, ~)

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
        /* This puts the types of keys and values in the debug information. */                     \
        name##_iterator *for_debuggers_ = ZIRON_NULL_;                                             \
        (void)for_debuggers_;                                                                      \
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
                                         VALUES##_SIZE_(name));                                    \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_contains(const name *map_, name##_key_ key_) {                     \
        return name##_get(map_, key_) != ZIRON_NULL_;                                              \
    }                                                                                              \
    ZIRON_FUNCTION_ name##_found_ *name##_insert(name *map_, name##_key_ key_, bool *inserted_) {  \
        return (name##_found_ *)F##_insert_((F *)map_, name##_argument_(&key_),                    \
                                            VALUES##_SIZE_(name), inserted_);                      \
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
    ZIRON_FUNCTION_ uint64_t name##_hash_(void *context_, const void *key_) {                      \
        (void)context_;                                                                            \
        return hash_key(*(const name##_key_ *)key_);                                               \
    }                                                                                              \
    ZIRON_FUNCTION_ bool name##_equal_(void *context_, const void *key_, const void *stored_) {    \
        const name##_key_ *a_ = (const name##_key_ *)key_, *b_ = (const name##_key_ *)stored_;     \
        ZIRON_CHECK_EQUAL_(name, equal_keys, (*a_), (*b_));                                        \
        (void)context_;                                                                            \
        return equal_keys((*a_), (*b_));                                                           \
    }                                                                                              \
    ZIRON_FOLDED_ ziron_argument_ name##_argument_(const name##_key_ *key_) {                      \
        ziron_argument_ it_ = ziron_argument_of_(ZIRON_KEY_CUSTOM, key_, sizeof *key_);            \
        it_.hash = name##_hash_;                                                                   \
        it_.equal = name##_equal_;                                                                 \
        return it_;                                                                                \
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
        return name##_put_((F *)map_, name##_argument_(&key_), &value_);                           \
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
        return name##_put_((F *)map_, ziron_argument_of_(ZIRON_KEY_PACKED_STRING, bytes_, size_),  \
                           &value_);                                                               \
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
        return name##_put_((F *)map_, name##_argument_(&key_), ZIRON_NULL_);                       \
    }

#define ZIRON_SET_SIZED_CALLS_(F, name)                                                            \
    ZIRON_FUNCTION_ ziron_status name##_add_sized(name *map_, const char *bytes_, size_t size_) {  \
        return F##_put_string((F *)map_, bytes_, size_, ZIRON_NULL_);                              \
    }

/* ---- Ownership ------------------------------------------------------------------------------- */

#define ZIRON_COPIES_(F, name, KEYS, VALUES, destroy_key, destroy_value)                           \
    ZIRON_FOLDED_ ziron_status name##_put_(F *map_, ziron_argument_ it_, void *value_) {           \
        return F##_put_(map_, it_, value_, VALUES##_SIZE_(name));                                  \
    }                                                                                              \
    ZIRON_FUNCTION_ void name##_set_destructors_(F *map_) { (void)map_; }                          \
    ZIRON_FUNCTION_ name *name##_clone(const name *map_, const ziron_allocator *allocator_) {      \
        F *copy_ = ZIRON_NULL_;                                                                    \
        F##_clone((const F *)map_, allocator_, &copy_);                                            \
        return (name *)copy_;                                                                      \
    }

/*
 * The library tells by their bytes whether a put is of the very key or value that it holds. So the
 * padding of both is cleared first, where there is any and the compiler can find it.
 */
#define ZIRON_PADDING_CALLS_(T)                                                                    \
    ZIRON_FUNCTION_ bool T##is_padded_(const void *item_) {                                        \
        T ones_ = *(const T *)item_, cleared_ = ones_;                                             \
        memset((void *)&ones_, 0xff, sizeof(T));                                                   \
        memset((void *)&cleared_, 0xff, sizeof(T));                                                \
        ZIRON_CLEAR_PADDING_(&cleared_);                                                           \
        return memcmp(&ones_, &cleared_, sizeof(T)) != 0;                                          \
    }                                                                                              \
    ZIRON_FUNCTION_ void T##clear_padding_(const void *given_, const void *stored_) {              \
        T *a_ = (T *)(uintptr_t)given_, *b_ = (T *)(uintptr_t)stored_;                             \
        ZIRON_CLEAR_PADDING_(a_);                                                                  \
        ZIRON_CLEAR_PADDING_(b_);                                                                  \
    }

#define ZIRON_OWNS_(F, name, KEYS, VALUES, destroy_key, destroy_value)                             \
    ZIRON_PADDING_CALLS_(name##_key_)                                                              \
    ZIRON_PADDING_CALLS_(name##_stored_)                                                           \
    ZIRON_FOLDED_ ziron_status name##_put_(F *map_, ziron_argument_ it_, void *value_) {           \
        bool pads_key_ = it_.kind == ZIRON_KEY_CUSTOM && name##_key_is_padded_(it_.key.bytes);     \
        bool pads_value_ = value_ && name##_stored_is_padded_(value_);                             \
        ziron_entry entry_;                                                                        \
        if ((pads_key_ || pads_value_) &&                                                          \
            F##_get(map_, ziron_address_(&it_), &entry_) == ZIRON_STATUS_OK) {                     \
            if (pads_key_) name##_key_clear_padding_(it_.key.bytes, entry_.key);                   \
            if (pads_value_) name##_stored_clear_padding_(value_, entry_.value);                   \
        }                                                                                          \
        /* Only the library runs destructors, and it would hash the key again. */                  \
        it_.hash = ZIRON_NULL_;                                                                    \
        return F##_put_(map_, it_, value_, VALUES##_SIZE_(name));                                  \
    }                                                                                              \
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
