/* host SCENE [PLUGIN]: takes a heap through fork, exit and unloading. The heap's calls are those of
   subject.c, and are in the plugin or else in this program. A hang ends in SIGALRM. */
#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

extern pthread_mutex_t guarded;
void register_handlers(void);

static const char *plugin;
static void *(*heap_alloc)(size_t);
static void (*heap_free)(void *, size_t);
static bool (*start_background_thread)(void);

static const size_t SIZES[] = {40, 3000, 30000, 100000, 9 << 20};
static atomic_bool stop;
static volatile sig_atomic_t forks_in_handler;

static void *load(void) {
    void *library = dlopen(plugin, RTLD_NOW);
    CHECK(library && (*(void **)&heap_alloc = dlsym(library, "subject_alloc")));
    CHECK((*(void **)&heap_free = dlsym(library, "subject_free")));
    CHECK((*(void **)&start_background_thread = dlsym(library, "subject_start_background_thread")));
    return library;
}

static long status_field(const char *name) {
    char line[200];
    long value = -1;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status)) {
        if (strncmp(line, name, strlen(name)) == 0) {
            value = atol(line + strlen(name));
        }
    }
    CHECK(fclose(status) == 0 && value >= 0);
    return value;
}

static void allocate_each_size(size_t *blocks[]) {
    for (size_t index = 0; index < COUNT(SIZES); index++) {
        CHECK((blocks[index] = heap_alloc(SIZES[index])));
        *blocks[index] = (size_t)blocks[index];
    }
}

static void free_each_size(size_t *blocks[]) {
    for (size_t index = 0; index < COUNT(SIZES); index++) {
        CHECK(*blocks[index] == (size_t)blocks[index]);
        *blocks[index] = 0;
        heap_free(blocks[index], SIZES[index]);
    }
}

static void churn(void) {
    size_t *blocks[COUNT(SIZES)];
    allocate_each_size(blocks);
    free_each_size(blocks);
}

static void expect_success(pid_t child) {
    int status;
    CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

static void *repeat(void *step) {
    while (!stop) {
        ((void (*)(void))step)();
    }
    return NULL;
}

/* Forks while three threads repeat these steps. Each child frees blocks of its parent's. */
static void fork_beside(void (*first)(void), void (*second)(void)) {
    void (*steps[])(void) = {first, second, churn};
    pthread_t threads[COUNT(steps)];
    churn();
    for (size_t index = 0; index < COUNT(steps); index++) {
        CHECK(pthread_create(&threads[index], NULL, repeat, (void *)steps[index]) == 0);
    }
    for (int round = 0; round < 12; round++) {
        size_t *inherited[COUNT(SIZES)];
        allocate_each_size(inherited);
        usleep(200);
        pid_t child = fork();
        if (child == 0) {
            alarm(100);
            churn();
        }
        free_each_size(inherited);
        if (child == 0) {
            churn();
            _exit(0);
        }
        expect_success(child);
    }
    stop = true;
    for (size_t index = 0; index < COUNT(steps); index++) {
        CHECK(pthread_join(threads[index], NULL) == 0);
    }
}

/* The sleep lets a fork begin while the mutex is held. */
static void churn_under_the_mutex(void) {
    CHECK(pthread_mutex_lock(&guarded) == 0);
    usleep(300);
    churn();
    CHECK(pthread_mutex_unlock(&guarded) == 0);
    usleep(100);
}

/* It allocates while it holds the stream's lock, which `flush_all` waits for, and `fork` for that.
 */
static void read_a_long_line(void) {
    static char text[200000];
    char *line = NULL;
    size_t size = 0;
    FILE *stream = fmemopen(memset(text, 'x', sizeof text), sizeof text, "r");
    CHECK(stream && getline(&line, &size, stream) == sizeof text && fclose(stream) == 0);
    free(line);
}

static void flush_all(void) { fflush(NULL); }

static void fork_in_handler(int signal) {
    pid_t child = fork();
    if (child == 0) {
        _exit(0);
    }
    expect_success(child);
    forks_in_handler++;
}

static void fork_in_signal_handlers(void) {
    churn();
    CHECK(signal(SIGPROF, fork_in_handler) != SIG_ERR);
    CHECK(setitimer(ITIMER_PROF, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL) == 0);
    while (forks_in_handler < 12) {
        heap_free(heap_alloc(100000), 100000);
    }
    CHECK(signal(SIGPROF, SIG_IGN) != SIG_ERR);
}

/* Frees 24 MiB twice, so that the heap keeps them, and makes no call to it until they have gone. */
static void fill_and_fall_idle(void) {
    static char *blocks[96];
    long before = status_field("RssAnon:"), most_left = before + (6 << 10);
    for (int round = 0; round < 2; round++) {
        for (size_t index = 0; index < COUNT(blocks); index++) {
            CHECK((blocks[index] = heap_alloc(250000)));
            memset(blocks[index], 1, 250000);
        }
        for (size_t index = 0; index < COUNT(blocks); index++) {
            heap_free(blocks[index], 250000);
        }
    }
    CHECK(status_field("Threads:") == 2);
    while (status_field("RssAnon:") > most_left) {
        usleep(100000);
    }
}

/* Were the signal open to the heap's thread, it would end the process. */
static void send_blocked(int signal) {
    sigset_t signals;
    CHECK(sigemptyset(&signals) == 0 && sigaddset(&signals, signal) == 0);
    CHECK(sigprocmask(SIG_BLOCK, &signals, NULL) == 0 && kill(getpid(), signal) == 0);
}

/* However near its parent was to a step of growth, a child that allocates little has one thread. */
static void fork_at_each_stage_of_growth(void) {
    for (int stage = 0; stage < 12; stage++) {
        CHECK(heap_alloc(1000000));
        pid_t child = fork();
        if (child == 0) {
            _exit(!heap_alloc(1000000) || status_field("Threads:") != 1);
        }
        expect_success(child);
    }
}

static void idle_in_parent_and_child(void) {
    CHECK(status_field("Threads:") == 1 && start_background_thread());
    fill_and_fall_idle();

    send_blocked(SIGUSR1);
    send_blocked(SIGRTMIN);
    send_blocked(SIGRTMAX);
    CHECK(setuid(getuid()) == 0);
    fork_at_each_stage_of_growth();

    pid_t child = fork();
    if (child == 0) {
        alarm(100);
        CHECK(status_field("Threads:") == 1);
        fill_and_fall_idle();
        exit(0);
    }
    expect_success(child);
}

/* The heap grows enough to start its thread, for whose stack there are no addresses. */
static void fail_to_start_the_thread(void) {
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, (size_t)1 << 60) == 0);
    CHECK(pthread_setattr_default_np(&attributes) == 0);
    errno = 0;
    CHECK(heap_alloc(20 << 20) && errno == 0 && status_field("Threads:") == 1);
}

enum { BATCH = 2000, BLOCK = 4096 };

/* More than a cache holds, so that most of the time goes on refills and flushes. */
static void fill_and_free_a_batch(void) {
    static void *blocks[BATCH];
    for (size_t index = 0; index < BATCH; index++) {
        blocks[index] = heap_alloc(BLOCK);
    }
    for (size_t index = 0; index < BATCH; index++) {
        heap_free(blocks[index], BLOCK);
    }
}

static int by_address(const void *left, const void *right) {
    return memcmp(left, right, sizeof(void *));
}

static void *expect_distinct_blocks(void *unused) {
    static void *blocks[2 * BATCH];
    for (size_t index = 0; index < COUNT(blocks); index++) {
        blocks[index] = heap_alloc(BLOCK);
    }
    qsort(blocks, COUNT(blocks), sizeof *blocks, by_address);
    for (size_t index = 1; index < COUNT(blocks); index++) {
        CHECK(blocks[index - 1] != blocks[index]);
    }
    return NULL;
}

static void allocate_on_a_new_thread(void) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, expect_distinct_blocks, NULL) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
}

/* The handler runs before the heap's own. Its thread gets the stack, and so the record, of one that
   the fork caught in its cache. */
static void start_threads_in_a_handler(void) {
    pthread_t thread;
    CHECK(pthread_atfork(NULL, NULL, allocate_on_a_new_thread) == 0);
    churn();
    CHECK(pthread_create(&thread, NULL, repeat, (void *)fill_and_free_a_batch) == 0);
    for (int round = 0; round < 150; round++) {
        usleep(300);
        pid_t child = fork();
        if (child == 0) {
            _exit(0);
        }
        expect_success(child);
    }
    stop = true;
    CHECK(pthread_join(thread, NULL) == 0);
}

static void unload_again_and_again(void *library) {
    long mapped = 0;
    for (int round = 0; round < 20; round++) {
        churn();
        start_background_thread();
        CHECK(dlclose(library) == 0);
        pid_t child = fork();
        if (child == 0) {
            exit(0);
        }
        expect_success(child);
        mapped = round == 4 ? status_field("VmSize:") : mapped;
        library = load();
    }
    CHECK(status_field("VmSize:") < mapped + (8 << 10));
    churn();
    CHECK(dlclose(library) == 0);
    printf("%s\n", dlopen(plugin, RTLD_NOW | RTLD_NOLOAD) ? "loaded" : "unloaded");
}

int main(int count, char **arguments) {
    const char *scene = arguments[1];
    plugin = arguments[2];
    alarm(100);
    if (!getenv("REGISTER_EARLY")) {
        register_handlers();
    }
    void *library = load();
    if (strcmp(scene, "mutex") == 0) {
        fork_beside(churn_under_the_mutex, churn);
    } else if (strcmp(scene, "streams") == 0) {
        fork_beside(read_a_long_line, flush_all);
    } else if (strcmp(scene, "signal") == 0) {
        fork_in_signal_handlers();
    } else if (strcmp(scene, "idle") == 0) {
        idle_in_parent_and_child();
    } else if (strcmp(scene, "no-thread") == 0) {
        fail_to_start_the_thread();
    } else if (strcmp(scene, "handler-thread") == 0) {
        start_threads_in_a_handler();
    } else {
        CHECK(strcmp(scene, "unload") == 0);
        unload_again_and_again(library);
    }
    return 0;
}
