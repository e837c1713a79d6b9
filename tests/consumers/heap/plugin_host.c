/* Loads, uses and unloads a plugin 200 times, and prints the pages that the last 180 have added. */
#define _POSIX_C_SOURCE 200809L

#include <dlfcn.h>
#include <pthread.h>

#include "check.h"

static void (*use)(void);
static pthread_barrier_t used, unloaded;

/* This thread outlives the plugin, so its exit must not call into it. */
static void *use_and_wait(void *unused) {
    use();
    pthread_barrier_wait(&used);
    pthread_barrier_wait(&unloaded);
    return unused;
}

static void read_pages(long pages[2]) {
    FILE *sizes = fopen("/proc/self/statm", "r");
    CHECK(sizes && fscanf(sizes, "%ld %ld", &pages[0], &pages[1]) == 2 && fclose(sizes) == 0);
}

int main(int count, char **arguments) {
    long before[2], after[2];
    CHECK(count == 2);
    CHECK(pthread_barrier_init(&used, NULL, 2) == 0 &&
          pthread_barrier_init(&unloaded, NULL, 2) == 0);
    for (int round = 0; round < 200; round++) {
        pthread_t thread;
        void *plugin = dlopen(arguments[1], RTLD_NOW);
        CHECK(plugin && (*(void **)&use = dlsym(plugin, "use_and_destroy")));
        use();
        CHECK(pthread_create(&thread, NULL, use_and_wait, NULL) == 0);
        pthread_barrier_wait(&used);
        CHECK(dlclose(plugin) == 0 && !dlopen(arguments[1], RTLD_NOW | RTLD_NOLOAD));
        pthread_barrier_wait(&unloaded);
        CHECK(pthread_join(thread, NULL) == 0);
        read_pages(round < 20 ? before : after);
    }
    printf("%ld %ld\n", after[0] - before[0], after[1] - before[1]);
    return 0;
}
