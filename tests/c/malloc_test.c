/* C's rules for malloc and its kin. With PRELOADED, they are checked under the names of libc. */
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "check.h"

#ifdef PRELOADED
#include <malloc.h>
#define ziron_malloc malloc
#define ziron_calloc calloc
#define ziron_realloc realloc
#define ziron_aligned_alloc aligned_alloc
#define ziron_free free
#define ziron_usable_size malloc_usable_size
#else
#include "ziron.h"
#endif

#define FAILS(error, call) CHECK((errno = 0, (call) == NULL && errno == (error)))

/* On both sides of each limit between small, medium and large blocks. */
static const size_t SIZES[] = {
    1,     16,    17,      100,           1000,    5000,          32768,
    32769, 70000, 1 << 20, (1 << 20) + 1, 8 << 20, (8 << 20) + 1, 12 << 20};
enum { SIZE_COUNT = sizeof SIZES / sizeof *SIZES };

static bool is_filled(const unsigned char *bytes, size_t size, unsigned char byte) {
    return bytes[0] == byte && memcmp(bytes, bytes + 1, size - 1) == 0;
}

static void test_every_usable_byte_is_the_blocks_own(void) {
    unsigned char *blocks[2 * SIZE_COUNT];
    errno = EDOM;
    for (int index = 0; index < 2 * SIZE_COUNT; index++) {
        blocks[index] = ziron_malloc(SIZES[index / 2]);
        CHECK(blocks[index] && (uintptr_t)blocks[index] % 16 == 0);
        CHECK(ziron_usable_size(blocks[index]) >= SIZES[index / 2]);
        memset(blocks[index], index, ziron_usable_size(blocks[index]));
    }
    for (int index = 0; index < 2 * SIZE_COUNT; index++) {
        CHECK(is_filled(blocks[index], ziron_usable_size(blocks[index]), (unsigned char)index));
        ziron_free(blocks[index]);
    }
    CHECK(errno == EDOM);
}

static void test_small_blocks_have_no_header(void) {
    char *blocks[100];
    int neighbours = 0;
    for (int index = 0; index < 100; index++) {
        blocks[index] = ziron_malloc(208);
        neighbours += index > 0 && blocks[index] == blocks[index - 1] + 208;
    }
    CHECK(neighbours > 50);
    for (int index = 0; index < 100; index++) {
        ziron_free(blocks[index]);
    }
}

static void test_calloc_clears_memory_that_was_used(void) {
    for (int index = 0; index < 2 * SIZE_COUNT; index++) {
        unsigned char *block = ziron_calloc(SIZES[index / 2], 1);
        CHECK(block && is_filled(block, SIZES[index / 2], 0));
        memset(block, 1, SIZES[index / 2]);
        ziron_free(block);
    }
}

static void test_realloc_keeps_the_contents_between_any_sizes(void) {
    for (int from = 0; from < SIZE_COUNT; from++) {
        for (int to = 0; to < SIZE_COUNT; to++) {
            size_t kept = SIZES[from < to ? from : to];
            unsigned char *block = ziron_realloc(NULL, SIZES[from]);
            CHECK(block);
            block[0] = block[kept - 1] = (unsigned char)(from * 16 + to);
            block = ziron_realloc(block, SIZES[to]);
            CHECK(block && block[0] == from * 16 + to && block[kept - 1] == from * 16 + to);
            CHECK(ziron_usable_size(block) >= SIZES[to]);
            CHECK(ziron_usable_size(block) <= 2 * SIZES[to] + 32);
            block[SIZES[to] - 1] = 1;
            ziron_free(block);
        }
    }
}

static void test_any_alignment(void) {
    for (size_t alignment = 1; alignment <= 64 << 20; alignment *= 2) {
        for (size_t size = 0; size < 200000; size = size * 50 + 24) {
            unsigned char *block = ziron_aligned_alloc(alignment, size);
            CHECK(block && (uintptr_t)block % alignment == 0 && ziron_usable_size(block) >= size);
            memset(block, 3, size);
            block = ziron_realloc(block, size + 50000);
            CHECK(block && (size == 0 || is_filled(block, size, 3)));
            ziron_free(block);
        }
    }
    FAILS(EINVAL, ziron_aligned_alloc(0, 8));
    FAILS(EINVAL, ziron_aligned_alloc(24, 48));
}

static void test_null_and_zero(void) {
    void *first = ziron_malloc(0), *second = ziron_calloc(0, 8), *third = ziron_realloc(NULL, 0);
    CHECK(first && second && third && first != second && second != third && first != third);
    CHECK(ziron_realloc(first, 0) == NULL && ziron_usable_size(NULL) == 0);
    ziron_free(second);
    ziron_free(third);
    ziron_free(NULL);
}

static void test_impossible_sizes(void) {
    const size_t impossible[] = {SIZE_MAX, SIZE_MAX - 4095, SIZE_MAX / 2 + 1};
    for (int index = 0; index < 3 * SIZE_COUNT; index++) {
        size_t size = impossible[index % 3];
        unsigned char *block = ziron_malloc(SIZES[index / 3]);
        *block = 9;
        FAILS(ENOMEM, ziron_malloc(size));
        FAILS(ENOMEM, ziron_calloc(size, 2));
        FAILS(ENOMEM, ziron_aligned_alloc(4096, size));
        FAILS(ENOMEM, ziron_realloc(block, size));
        CHECK(*block == 9);
        ziron_free(block);
    }
}

int main(void) {
    test_small_blocks_have_no_header();
    test_every_usable_byte_is_the_blocks_own();
    test_calloc_clears_memory_that_was_used();
    test_realloc_keeps_the_contents_between_any_sizes();
    test_any_alignment();
    test_null_and_zero();
    test_impossible_sizes();
    return 0;
}
