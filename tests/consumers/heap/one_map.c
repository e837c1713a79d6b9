/* A small program with one default map, which holds the only pointers to some of malloc's blocks.
   Its argument may name a mistake to make, or a limit to work under. It also serves as a plugin. */
#define _GNU_SOURCE

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <ziron.h>

#include "check.h"

static ziron_flat *map;

static void fill(void) {
    ziron_map_options options = {
        .struct_size = sizeof options,
        .key_kind = ZIRON_KEY_BYTES,
        .key_size = sizeof(int),
        .value_size = sizeof(void *),
        .value_alignment = sizeof(void *),
    };
    OK(ziron_flat_create(&options, &map));
    for (int key = 0; key < 10; key++) {
        void *block = malloc(100);
        OK(ziron_flat_put(map, &key, &block));
    }
}

static void **value_of(int key) {
    ziron_entry entry;
    OK(ziron_flat_get(map, &key, &entry));
    return entry.value;
}

void use_and_destroy(void) {
    fill();
    for (int key = 0; key < 10; key++) {
        free(*value_of(key));
    }
    ziron_flat_destroy(map);
    for (size_t size = 100; size < 12 << 20; size *= 10) {
        ziron_free(memset(ziron_malloc(size), 1, size < 200000 ? size : 200000));
    }
}

/* Four MiB more than the program has now. */
static void limit_addresses(void) {
    size_t pages;
    FILE *sizes = fopen("/proc/self/statm", "r");
    CHECK(sizes && fscanf(sizes, "%zu", &pages) == 1 && fclose(sizes) == 0);
    rlim_t most = pages * (size_t)sysconf(_SC_PAGESIZE) + (4 << 20);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){most, most}) == 0);
}

#define ALLOW(name)                                                                                \
    BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_##name, 0, 1), BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)

/* From here on, any call that glibc's malloc would not make kills this process. */
static void enter_sandbox(void) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        ALLOW(brk),
        ALLOW(mmap),
        ALLOW(munmap),
        ALLOW(getrandom),
        ALLOW(exit_group),
#ifndef __x86_64__
        ALLOW(madvise), /* It tells the size of a page. */
#endif
        BPF_STMT(BPF_RET, SECCOMP_RET_KILL_PROCESS),
    };
    struct sock_fprog filter = {sizeof steps / sizeof *steps, steps};
    CHECK(prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0);
    CHECK(prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) == 0);
}

int main(int count, char **arguments) {
    const char *mode = count > 1 ? arguments[1] : "";
    if (strcmp(mode, "limited") == 0) {
        limit_addresses();
    } else if (strcmp(mode, "sandboxed") == 0) {
        enter_sandbox();
    }
    fill();
    if (strcmp(mode, "leak") == 0) {
        /* The second map's calls overwrite any pointer to the first that the stack still holds. */
        fill();
    } else if (strcmp(mode, "stale") == 0) {
        void **value = value_of(1);
        ziron_flat_destroy(map);
        return *value == NULL;
    } else if (strcmp(mode, "overrun") == 0) {
        int sum = 0;
        for (char *byte = (char *)value_of(1), *end = byte + 1000; byte < end; byte++) {
            sum += *byte;
        }
        return sum;
    } else if (strcmp(mode, "twice") == 0) {
        void *block = ziron_malloc(48);
        ziron_free(block);
        ziron_free(block);
        ziron_smp_trim();
    }
    return 0;
}
