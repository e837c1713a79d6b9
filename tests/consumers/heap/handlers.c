/* A library that guards its mutex with fork handlers, as the textbooks say to. */
#include <pthread.h>

#include "check.h"

pthread_mutex_t guarded = PTHREAD_MUTEX_INITIALIZER;

static void lock(void) { CHECK(pthread_mutex_lock(&guarded) == 0); }

static void unlock(void) { CHECK(pthread_mutex_unlock(&guarded) == 0); }

static void nothing(void) {}

/* glibc allocates, while it holds a lock, to make room for more than 48 handlers. */
void register_handlers(void) {
    CHECK(pthread_atfork(lock, unlock, unlock) == 0);
    for (int count = 1; count < 60; count++) {
        CHECK(pthread_atfork(nothing, nothing, nothing) == 0);
    }
}

__attribute__((constructor)) static void before_main(void) {
    if (getenv("REGISTER_EARLY")) {
        register_handlers();
    }
}
