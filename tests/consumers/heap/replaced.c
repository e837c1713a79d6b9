/* The calls that only libziron-malloc.so has, and the odd moments at which libc allocates. */
#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static char *early;
static pthread_key_t key;
static atomic_int destructions, stop;

static void churn(void) {
    void *blocks[40];
    for (size_t index = 0; index < 40; index++) {
        CHECK((blocks[index] = malloc(index * index * 50)));
    }
    for (size_t index = 0; index < 40; index++) {
        free(blocks[index]);
    }
}

__attribute__((constructor)) static void before_main(void) {
    /* These allocate on both sides of a fork. */
    CHECK(atexit(churn) == 0 && pthread_atfork(churn, churn, churn) == 0);
    early = strdup("early");
}

static void test_the_other_calls(void) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    void *block = NULL;
    errno = 0;
    CHECK(posix_memalign(&block, 4, 8) == EINVAL && posix_memalign(&block, 24, 8) == EINVAL);
    CHECK(posix_memalign(&block, 64, SIZE_MAX) == ENOMEM && block == NULL && errno == 0);
    CHECK(posix_memalign(&block, 512, 0) == 0 && block && (uintptr_t)block % 512 == 0);
    CHECK(!reallocarray(block, SIZE_MAX / 2 + 2, 2) && errno == ENOMEM);
    CHECK((block = reallocarray(block, 100, 7)) && malloc_usable_size(block) >= 700);
    free(block);
    CHECK((block = memalign(100, 1)) && (uintptr_t)block % 128 == 0);
    free(block);
    CHECK((block = valloc(1)) && (uintptr_t)block % page == 0);
    free(block);
    CHECK((block = pvalloc(page + 1)) && (uintptr_t)block % page == 0);
    CHECK(malloc_usable_size(block) >= 2 * page && !pvalloc(SIZE_MAX));
    free(block);
}

static void test_statistics_and_trim(void) {
    struct mallinfo2 before = mallinfo2();
    void *block = malloc(1000000);
    struct mallinfo2 during = mallinfo2();
    CHECK(during.uordblks - before.uordblks >= 1000000);
    CHECK(during.uordblks + during.fordblks < during.arena);
    free(block);
    CHECK(mallinfo2().uordblks == before.uordblks && mallinfo2().keepcost >= 1000000);
    CHECK(malloc_trim(0) == 1 && mallinfo2().fordblks < 100000 && malloc_trim(0) == 0);
}

/* It sets its key again, so that it also runs after the heap's own destructor. */
static void destroy(void *block) {
    free(block);
    churn();
    if (++destructions % 3 != 0) {
        CHECK(pthread_setspecific(key, malloc(10)) == 0);
    }
}

static void *live_briefly(void *unused) {
    CHECK(pthread_setspecific(key, malloc(10)) == 0);
    return unused;
}

static void test_thread_destructors(void) {
    CHECK(pthread_key_create(&key, destroy) == 0);
    for (int round = 0; round < 100; round++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, live_briefly, NULL) == 0);
        CHECK(pthread_join(thread, NULL) == 0);
    }
    CHECK(destructions == 300);
}

static void *load_libraries(void *unused) {
    while (!stop) {
        void *library = dlopen("libstdc++.so.6", RTLD_NOW);
        CHECK(library && dlclose(library) == 0 && !dlopen("libabsent.so", RTLD_NOW) && dlerror());
        churn();
    }
    return unused;
}

static void test_fork_beside_dlopen(void) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, load_libraries, NULL) == 0);
    for (int round = 0; round < 50; round++) {
        int status;
        pid_t child = fork();
        if (child == 0) {
            alarm(20);
            churn();
            _exit(0);
        }
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    stop = 1;
    CHECK(pthread_join(thread, NULL) == 0);
}

int main(void) {
    alarm(120);
    /* glibc would say 24. */
    CHECK(strcmp(early, "early") == 0 && malloc_usable_size(early) == 16);
    free(early);
    test_the_other_calls();
    test_statistics_and_trim();
    test_thread_destructors();
    test_fork_beside_dlopen();
    return 0;
}
