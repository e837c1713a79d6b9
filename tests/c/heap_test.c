/* The allocators, from ziron.h alone. */
#define _POSIX_C_SOURCE 200809L

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __linux__
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "ziron.h"

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == ZIRON_STATUS_OK)

static void check(bool holds, const char *text, int line) {
    if (!holds) {
        fprintf(stderr, "heap_test.c:%d: %s\n", line, text);
        exit(1);
    }
}

static bool is_filled(const void *block, size_t size, unsigned char byte) {
    const unsigned char *bytes = block;
    return bytes[0] == byte && memcmp(bytes, bytes + 1, size - 1) == 0;
}

/* Every allocator here can serve 20,000 bytes aligned to 8,192. */
static void exercise(const ziron_allocator *allocator) {
    for (size_t alignment = 1; alignment <= 8192; alignment *= 2) {
        void *block;
        OK(ziron_allocator_alloc(allocator, 10, alignment, &block));
        memset(block, 7, 10);
        OK(ziron_allocator_realloc(allocator, block, 10, alignment, 20000, &block));
        CHECK((uintptr_t)block % alignment == 0 && is_filled(block, 10, 7));
        memset(block, 8, 20000);

        void *untouched = NULL;
        CHECK(ziron_allocator_realloc(allocator, block, 20000, alignment, SIZE_MAX, &untouched) ==
              ZIRON_STATUS_OVERFLOW);
        CHECK(!allocator->vtable->remap(allocator->context, block, 20000, alignment, SIZE_MAX));
        CHECK(!allocator->vtable->resize(allocator->context, block, 20000, alignment, SIZE_MAX));
        CHECK(!allocator->vtable->alloc(allocator->context, SIZE_MAX, alignment));
        CHECK(!allocator->vtable->alloc(allocator->context, 0, alignment));
        CHECK(untouched == NULL && is_filled(block, 20000, 8));
        OK(ziron_allocator_free(allocator, block, 20000, alignment));
    }
}

static void test_every_allocator_and_as_a_parent(void) {
    static unsigned char buffer[1 << 20];
    ziron_bump *bump;
    ziron_counter *counter;
    ziron_arena *arena;
    ziron_pool *pool;
    OK(ziron_bump_create(buffer + 1, sizeof buffer - 1, &bump));
    OK(ziron_counter_create(ziron_bump_allocator(bump), &counter));
    OK(ziron_arena_create(ziron_counter_allocator(counter), &arena));
    OK(ziron_pool_create(ziron_arena_allocator(arena), 20000, 8192, &pool));

    exercise(ziron_smp_allocator());
    exercise(ziron_page_allocator());
    exercise(ziron_system_allocator());
    exercise(ziron_bump_allocator(bump));
    exercise(ziron_counter_allocator(counter));
    exercise(ziron_arena_allocator(arena));
    exercise(ziron_pool_allocator(pool));

    CHECK(ziron_pool_capacity(pool) >= 20000);
    OK(ziron_pool_reset(pool, 0));
    CHECK(ziron_pool_capacity(pool) == 0);
    ziron_pool_destroy(pool);
    OK(ziron_arena_reset(arena, 1000));
    CHECK(ziron_arena_capacity(arena) == 1000);
    ziron_arena_destroy(arena);
    CHECK(ziron_counter_live_bytes(counter) == 0 && ziron_counter_peak_bytes(counter) > 20000);
    ziron_counter_destroy(counter);
    CHECK(ziron_bump_used(bump) > 0);
    OK(ziron_bump_reset(bump));
    CHECK(ziron_bump_used(bump) == 0);
}

/* The caller's own allocator, with only the required calls. Its context counts the live bytes. */
static void *own_alloc(void *context, size_t size, size_t alignment) {
    void *block;
#ifdef _WIN32
    if (!(block = _aligned_malloc(size, alignment))) return NULL;
#else
    if (posix_memalign(&block, alignment < sizeof block ? sizeof block : alignment, size) != 0) {
        return NULL;
    }
#endif
    *(size_t *)context += size;
    return block;
}

static void own_free(void *context, void *block, size_t size, size_t alignment) {
    CHECK((uintptr_t)block % alignment == 0);
    *(size_t *)context -= size;
#ifdef _WIN32
    _aligned_free(block);
#else
    free(block);
#endif
}

static void test_own_parent_and_limit(void) {
    static const ziron_allocator_vtable calls = {.alloc = own_alloc, .free = own_free};
    size_t live = 0;
    ziron_counter *counter;
    OK(ziron_counter_create(&(ziron_allocator){&live, &calls}, &counter));
    CHECK(live > 0);
    const ziron_allocator *allocator = ziron_counter_allocator(counter);

    void *block;
    OK(ziron_counter_set_limit(counter, 100));
    CHECK(ziron_allocator_alloc(allocator, 101, 1, &block) == ZIRON_STATUS_OUT_OF_MEMORY);
    OK(ziron_allocator_alloc(allocator, 100, 1, &block));
    OK(ziron_allocator_free(allocator, block, 100, 1));
    CHECK(ziron_counter_total_bytes(counter) == 100 && ziron_counter_allocations(counter) == 1);
    OK(ziron_counter_set_limit(counter, SIZE_MAX));
    exercise(allocator);
    ziron_counter_destroy(counter);
    CHECK(live == 0);
}

static void test_bad_arguments(void) {
    static const ziron_allocator_vtable no_free = {.alloc = own_alloc};
    char buffer[8];
    void *block = NULL;
    ziron_arena *arena = NULL;
    ziron_pool *pool = NULL;
    ziron_bump *bump = NULL;
    CHECK(ziron_allocator_alloc(NULL, 8, 3, &block) == ZIRON_STATUS_BAD_ALIGNMENT);
    CHECK(ziron_allocator_alloc(NULL, 8, 0, &block) == ZIRON_STATUS_BAD_ALIGNMENT);
    CHECK(ziron_allocator_alloc(NULL, 0, 8, &block) == ZIRON_STATUS_INVALID_ARGUMENT);
    CHECK(ziron_allocator_alloc(NULL, 8, 8, NULL) == ZIRON_STATUS_NULL_ARGUMENT);
    CHECK(ziron_arena_create(NULL, NULL) == ZIRON_STATUS_NULL_ARGUMENT);
    CHECK(ziron_arena_create(&(ziron_allocator){NULL, NULL}, &arena) == ZIRON_STATUS_NULL_ARGUMENT);
    CHECK(ziron_arena_create(&(ziron_allocator){NULL, &no_free}, &arena) ==
          ZIRON_STATUS_NULL_ARGUMENT);
    CHECK(ziron_pool_create(NULL, 8, 12, &pool) == ZIRON_STATUS_BAD_ALIGNMENT);
    CHECK(ziron_pool_create(NULL, SIZE_MAX, 8, &pool) == ZIRON_STATUS_OVERFLOW);
    CHECK(ziron_bump_create(NULL, 100, &bump) == ZIRON_STATUS_NULL_ARGUMENT);
    CHECK(ziron_bump_create(buffer, sizeof buffer, &bump) == ZIRON_STATUS_OUT_OF_MEMORY);
    CHECK(!block && !arena && !pool && !bump);

    CHECK(ziron_arena_reset(NULL, 0) == ZIRON_STATUS_NULL_HANDLE);
    CHECK(ziron_pool_reset(NULL, 0) == ZIRON_STATUS_NULL_HANDLE);
    CHECK(ziron_bump_reset(NULL) == ZIRON_STATUS_NULL_HANDLE);
    CHECK(ziron_counter_set_limit(NULL, 0) == ZIRON_STATUS_NULL_HANDLE);
    CHECK(ziron_arena_allocator(NULL) == NULL && ziron_arena_capacity(NULL) == 0);
    OK(ziron_allocator_free(NULL, NULL, 0, 0));
    ziron_arena_destroy(NULL);
    ziron_pool_destroy(NULL);
    ziron_counter_destroy(NULL);
}

#ifdef __linux__
enum { THREADS = 4, MAILBOXES = 256 };

static _Atomic(unsigned char *) mailboxes[MAILBOXES];
static atomic_bool forks_done;

/* A block is filled with a byte that gives its size. The largest are medium blocks. */
static size_t size_for(unsigned char fill) { return fill > 250 ? 200u * fill : 1u + 3u * fill; }

static void consume(unsigned char *block) {
    if (block) {
        CHECK(is_filled(block, size_for(block[0]), block[0]));
        OK(ziron_allocator_free(NULL, block, size_for(block[0]), 1));
    }
}

static void trade(uint32_t state, int steps) {
    for (int step = 0; step < steps; step++) {
        state = state * 1664525u + 1013904223u;
        unsigned char fill = state >> 24;
        void *block;
        OK(ziron_allocator_alloc(NULL, size_for(fill), 1, &block));
        memset(block, fill, size_for(fill));
        consume(atomic_exchange(&mailboxes[(state >> 16) % MAILBOXES], block));
    }
    ziron_smp_trim();
}

static void *trade_until_done(void *seed) {
    do {
        trade((uintptr_t)seed, 5000);
    } while (!forks_done);
    return NULL;
}

static void test_threads_and_fork(void) {
    pthread_t threads[THREADS];
    for (uintptr_t index = 0; index < THREADS; index++) {
        CHECK(pthread_create(&threads[index], NULL, trade_until_done, (void *)index) == 0);
    }
    for (int round = 0; round < 20; round++) {
        trade(round, 1000);
        pid_t child = fork();
        if (child == 0) {
            alarm(60);
            trade(round, 1000);
            _exit(0);
        }
        int status;
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    forks_done = true;
    for (int index = 0; index < THREADS; index++) {
        CHECK(pthread_join(threads[index], NULL) == 0);
    }
    for (int index = 0; index < MAILBOXES; index++) {
        consume(mailboxes[index]);
    }
}

enum { SHORT_LIVES = 600, STACK_SIZE = 2 << 20, STACK_STEP = 16 << 10, LEFT_SIZE = 30000 };

/* Leaves a block in the thread's cache. */
static void *live_briefly(void *address) {
    void *block;
    OK(ziron_allocator_alloc(NULL, LEFT_SIZE, 1, &block));
    *(uintptr_t *)address = (uintptr_t)block;
    OK(ziron_allocator_free(NULL, block, LEFT_SIZE, 1));
    return NULL;
}

/* How many different blocks the threads get, if each one's stack is `step` above the last's. */
static int blocks_of_short_lives(char *stacks, size_t step) {
    uintptr_t addresses[SHORT_LIVES];
    int different = 0;
    for (size_t life = 0; life < SHORT_LIVES; life++) {
        pthread_attr_t attributes;
        pthread_t thread;
        CHECK(pthread_attr_init(&attributes) == 0);
        CHECK(pthread_attr_setstack(&attributes, stacks + life * step, STACK_SIZE) == 0);
        CHECK(pthread_create(&thread, &attributes, live_briefly, &addresses[different]) == 0);
        CHECK(pthread_join(thread, NULL) == 0 && pthread_attr_destroy(&attributes) == 0);
        int first = 0;
        while (addresses[first] != addresses[different]) {
            first++;
        }
        different += first == different;
    }
    return different;
}

/* This library knows a thread by the address of its record, which lies in its stack. */
static void test_dead_threads_memory_is_reused(void) {
    size_t size = STACK_SIZE + SHORT_LIVES * STACK_STEP;
    void *stacks;
    OK(ziron_allocator_alloc(ziron_page_allocator(), size, 1, &stacks));
    /* Whether or not the next thread is at the same address, it gets the same few blocks. */
    CHECK(blocks_of_short_lives(stacks, 0) == 1);
    CHECK(blocks_of_short_lives(stacks, STACK_STEP) < SHORT_LIVES / 3);
    OK(ziron_allocator_free(ziron_page_allocator(), stacks, size, 1));
}
#endif

static void test_statistics(void) {
    ziron_smp_stats before = {.struct_size = sizeof before}, after = before, unsized = {0};
    OK(ziron_smp_get_stats(&before));
    void *block = ziron_malloc(48);
    OK(ziron_smp_get_stats(&after));
    CHECK(after.in_use_bytes == before.in_use_bytes + 48 && after.cached_bytes > 0);
    CHECK(after.in_use_bytes + after.cached_bytes + after.free_resident_bytes < after.mapped_bytes);
    ziron_free(block);
    CHECK(ziron_smp_get_stats(&unsized) == ZIRON_STATUS_INVALID_ARGUMENT);
    CHECK(ziron_smp_get_stats(NULL) == ZIRON_STATUS_NULL_ARGUMENT);
}

int main(void) {
    test_statistics();
    test_every_allocator_and_as_a_parent();
    test_own_parent_and_limit();
    test_bad_arguments();
#ifdef __linux__
    test_dead_threads_memory_is_reused();
    test_threads_and_fork();
#endif
    return 0;
}
