/* The maps of ziron_typed.h. This file is both C99 and C++17. */
#include <ziron_typed.h>

#include "check.h"

#define JOIN(a, b) JOIN_EXPANDED(a, b)
#define JOIN_EXPANDED(a, b) a##b

/* An allocator over malloc that refuses just its `refused`-th request. */
static size_t requests, refused, live_bytes;

static void *take_block(void *context, size_t size, size_t alignment) {
    void *block = NULL;
    (void)context;
    if (++requests == refused) return NULL;
    OK(ziron_allocator_alloc(ziron_system_allocator(), size, alignment, &block));
    live_bytes += size;
    return block;
}

static void give_block(void *context, void *block, size_t size, size_t alignment) {
    (void)context;
    live_bytes -= size;
    OK(ziron_allocator_free(ziron_system_allocator(), block, size, alignment));
}

static const ziron_allocator_vtable stingy_calls = {take_block, NULL, NULL, give_block};
static const ziron_allocator stingy = {NULL, &stingy_calls};

/* Whether a call that began after `before` requests met the refusal. */
static bool was_refused(size_t before) { return before < refused && refused <= requests; }

/* Strings for the maps to own. */
static int live_texts;

static char *new_text(int number) {
    char *text = (char *)malloc(16);
    CHECK(text);
    snprintf(text, 16, "%d", number);
    live_texts++;
    return text;
}

static void free_text(char *text) {
    live_texts -= text != NULL;
    free(text);
}

static uint64_t hash_text(char *text) { return (uint64_t)atoi(text); }
static bool same_text(char *a, char *b) { return strcmp(a, b) == 0; }

/* It has padding. */
typedef struct {
    char layer;
    double x;
} point;

static uint64_t hash_point(point key) { return (uint64_t)key.layer; }
static bool same_point(point a, point b) { return a.layer == b.layer && a.x == b.x; }

typedef struct {
    uint32_t parts[3];
} triple;

/* It has padding, and owns its text. */
typedef struct {
    char *text;
    int number;
} record;

static uint64_t hash_record(record key) { return (uint64_t)key.number; }
static bool same_record(record a, record b) { return a.number == b.number; }
static void free_record(record item) { free_text(item.text); }

/* The manual says which compilers can tell a struct's padding from its fields. */
#if !defined(__clang__) && __GNUC__ >= 11
#define SEES_PADDING

static void fill_padding(record *item, int filler) {
    size_t fields = offsetof(record, number) + sizeof item->number;
    memset((char *)item + fields, filler, sizeof *item - fields);
}
#endif

/* It has no padding. */
typedef struct {
    char *text;
    size_t size;
} buffer;

static void free_buffer(buffer item) { free_text(item.text); }

static int closed;
static void close_file(int descriptor) { closed += descriptor; }
static void close_file_at(void *context, void *descriptor) {
    (void)context, close_file(*(int *)descriptor);
}

/* As khash's users write them. The low bits of a key are not part of it, and many keys share a
 * hash. */
#define HASH_HIGH(key) ((key) >> 10)
#define SAME_HIGH(a, b) ((a) >> 8 == (b) >> 8)

typedef struct {
    __attribute__((aligned(64))) int number;
} wide;

#define FAMILY FLAT
#define UNTYPED(call) ziron_flat_##call
#include "each_typed_map.h"
#define FAMILY ORDERED
#define UNTYPED(call) ziron_ordered_##call
#include "each_typed_map.h"
#define FAMILY INCREMENTAL
#define UNTYPED(call) ziron_incremental_##call
#include "each_typed_map.h"

/* Types may have the names that a call's arguments would, and need no semicolon. */
ZIRON_FLAT_MAP(key, int, int)
ZIRON_ORDERED_STRING_MAP(value, int, ZIRON_KEEP)
ZIRON_ORDERED_STRING_MAP(ranks, int);
ZIRON_ORDERED_SET(letters, char);

static int by_rank(const ranks_entry *a, const ranks_entry *b, void *sign) {
    return *(int *)sign * (*a->value - *b->value);
}

static bool is_not(const ranks_entry *entry, void *name) {
    return strcmp(entry->key, (const char *)name) != 0;
}

static void check_order(const ranks *map, const char *expected) {
    ZIRON_FOR_EACH(ranks, it, map) CHECK(it.key[0] == *expected++);
    CHECK(*expected == 0);
}

static void ordered_maps_have_indices(void) {
    ranks *map = ranks_create(NULL);
    ranks_entry entry;
    size_t index;
    int sign = -1;
    char unwanted[] = "e";
    for (int i = 0; i < 10; i++) OK(ranks_put_sized(map, &"abcdefghij"[i], 1, i % 3));

    OK(ranks_sort(map, by_rank, &sign));
    check_order(map, "cfibehadgj");
    CHECK(ranks_remove(map, "f") && ranks_swap_remove(map, "i") && !ranks_swap_remove(map, "i"));
    check_order(map, "cjbehadg");
    CHECK(ranks_remove_at(map, 0) && ranks_swap_remove_at(map, 1) && !ranks_remove_at(map, 6));
    check_order(map, "jgehad");
    OK(ranks_retain(map, is_not, unwanted));
    CHECK(ranks_swap_remove_found(map, ranks_get(map, "j")) && ranks_pop(map));
    check_order(map, "dgh");

    CHECK(ranks_index_of(map, "h", &index) && index == 2 && !ranks_index_of(map, "a", &index));
    CHECK(ranks_at(map, 2, &entry) && !strcmp(entry.key, "h") && *entry.value == 1);
    CHECK(entry.key_size == 1 && ranks_at(map, 2, NULL) && !ranks_at(map, 3, &entry));
    GIVES(NULL_ARGUMENT, ranks_sort(map, NULL, NULL));
    GIVES(NULL_ARGUMENT, ranks_retain(map, NULL, NULL));
    ranks_destroy(map);

    letters *set = letters_create(NULL);
    letters_entry last;
    for (const char *letter = "banana"; *letter; letter++) OK(letters_add(set, *letter));
    CHECK(letters_swap_remove_found(set, letters_get(set, 'b')) && letters_count(set) == 2);
    CHECK(letters_at(set, 1, &last) && last.key == 'a');
    letters_destroy(set);
}

/* Runs `step` on each letter of a loop over "abcdefghijkl", and checks what came and what is left.
 */
static void check_loop(void (*step)(letters *, char), const char *visited, const char *left) {
    letters *set = letters_create(NULL);
    for (char letter = 'a'; letter <= 'l'; letter++) OK(letters_add(set, letter));
    ZIRON_FOR_EACH(letters, it, set) {
        CHECK(it.key == *visited++);
        step(set, it.key);
    }
    ZIRON_FOR_EACH(letters, it, set) CHECK(it.key == *left++);
    CHECK(*visited == 0 && *left == 0);
    letters_destroy(set);
}

static void remove_current(letters *set, char letter) { letters_remove(set, letter); }
static void remove_previous(letters *set, char letter) { letters_remove(set, letter - 1); }
static void remove_next(letters *set, char letter) { letters_remove(set, letter + 1); }

static void remove_around(letters *set, char letter) {
    if (letter != 'e') return;
    for (const char *gone = "gaebchil"; *gone; gone++) CHECK(letters_remove(set, *gone));
}

static void remove_many_ahead(letters *set, char letter) {
    while (letter == 'b' && letters_count(set) > 3) letters_remove_at(set, 2);
}

static void swap_out_vowels(letters *set, char letter) {
    if (strchr("aei", letter)) letters_swap_remove(set, letter);
}

static void swap_out_first(letters *set, char letter) {
    if (letter == 'c') letters_swap_remove_at(set, 0);
}

static void replace_first(letters *set, char letter) {
    if (letter == 'a') CHECK(letters_remove(set, 'a') && letters_add(set, 'z') == ZIRON_STATUS_OK);
}

static bool is_odd(const letters_entry *entry, void *context) {
    return (void)context, entry->key % 2;
}

static void retain_odd(letters *set, char letter) {
    if (letter == 'd') OK(letters_retain(set, is_odd, NULL));
}

static void ordered_loops_keep_their_place(void) {
    check_loop(remove_current, "abcdefghijkl", "");
    check_loop(remove_previous, "abcdefghijkl", "l");
    check_loop(remove_next, "acegik", "acegik");
    check_loop(remove_around, "abcdefjk", "dfjk");
    check_loop(remove_many_ahead, "abl", "abl");
    check_loop(swap_out_vowels, "albcdekfghij", "lbcdkfghj");
    check_loop(swap_out_first, "abcdefghijk", "lbcdefghijk");
    check_loop(replace_first, "abcdefghijklz", "bcdefghijklz");
    check_loop(retain_odd, "abcdegik", "acegik");
}

static void ordered_removals_run_destructors(void) {
    ORDERED_files *map = ORDERED_files_create(NULL);
    for (int i = 0; i < 6; i++) OK(ORDERED_files_put_sized(map, &"abcdef"[i], 1, new_text(i)));
    CHECK(ORDERED_files_pop(map) && ORDERED_files_swap_remove(map, "a") && live_texts == 4);
    CHECK(ORDERED_files_remove_at(map, 0) && ORDERED_files_swap_remove_at(map, 0));
    CHECK(live_texts == 2);
    ORDERED_files_destroy(map);
    CHECK(live_texts == 0);
}

int main(void) {
    FLAT_suite();
    ORDERED_suite();
    INCREMENTAL_suite();
    ordered_maps_have_indices();
    ordered_loops_keep_their_place();
    ordered_removals_run_destructors();
    return 0;
}
