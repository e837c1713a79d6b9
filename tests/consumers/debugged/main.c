/* Holds each kind of map at several sizes, for test_debuggers.py, which says what is in them. */

#include <stdio.h>
#include <stdlib.h>

#include <ziron_typed.h>

typedef struct large {
    uint32_t number;
    bool padding[200];
} large;

static uint64_t hash(uint16_t key) { return key; }

static bool equal(uint16_t left, uint16_t right) { return left == right; }

ZIRON_FLAT_MAP(flat, uint32_t, uint32_t);
ZIRON_FLAT_CUSTOM_MAP(flat_custom, uint16_t, uint64_t, hash, equal);
ZIRON_FLAT_STRING_MAP(flat_strings, uint32_t);
ZIRON_FLAT_SET(flat_set, uint64_t);
ZIRON_ORDERED_MAP(ordered, uint16_t, uint64_t);
ZIRON_ORDERED_STRING_SET(ordered_strings_set);
ZIRON_INCREMENTAL_STRING_MAP(incremental_strings, uint16_t);
ZIRON_INCREMENTAL_MAP(incremental_large, uint32_t, large);

typedef struct all_maps {
    flat *flat;
    flat_custom *flat_custom;
    flat_strings *flat_strings;
    flat_set *flat_set;
    ordered *ordered;
    ordered_strings_set *ordered_strings_set;
    incremental_strings *incremental_strings;
    incremental_large *incremental_large;
} all_maps;

static void check(ziron_status status) {
    if (status != ZIRON_STATUS_OK) abort();
}

static void add(all_maps *maps, uint16_t key, const char *text) {
    uint16_t value = key * 3;
    large boxed = {value, {false}};
    check(flat_put(maps->flat, key, value));
    check(flat_custom_put(maps->flat_custom, key, value));
    check(flat_strings_put(maps->flat_strings, text, value));
    check(flat_set_add(maps->flat_set, key));
    check(ordered_put(maps->ordered, key, value));
    check(ordered_strings_set_add(maps->ordered_strings_set, text));
    check(incremental_strings_put(maps->incremental_strings, text, value));
    check(incremental_large_put(maps->incremental_large, key, boxed));
}

static void remove_key(all_maps *maps, uint16_t key, const char *text) {
    flat_remove(maps->flat, key);
    flat_custom_remove(maps->flat_custom, key);
    flat_strings_remove(maps->flat_strings, text);
    flat_set_remove(maps->flat_set, key);
    ordered_remove(maps->ordered, key);
    ordered_strings_set_remove(maps->ordered_strings_set, text);
    incremental_strings_remove(maps->incremental_strings, text);
    incremental_large_remove(maps->incremental_large, key);
}

static void checkpoint(void) {}

int main(void) {
    static const uint16_t ends[] = {0, 1, 6, 18, 45, 90, 3000};
    all_maps maps = {
        flat_create(NULL),
        flat_custom_create(NULL),
        flat_strings_create(NULL),
        flat_set_create(NULL),
        ordered_create(NULL),
        ordered_strings_set_create(NULL),
        incremental_strings_create(NULL),
        incremental_large_create(NULL),
    };
    uint16_t number = 0;
    char text[16];
    for (size_t stop = 0; stop < sizeof ends / sizeof *ends; stop++) {
        for (; number < ends[stop]; number++) {
            snprintf(text, sizeof text, "key %04d", number);
            add(&maps, number, text);
            if (number % 3 != 2) continue;
            snprintf(text, sizeof text, "key %04d", number - 1);
            remove_key(&maps, number - 1, text);
        }
        checkpoint();
    }
    return 0;
}
