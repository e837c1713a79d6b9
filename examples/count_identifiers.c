/*
 * Counts the identifiers in files and folders, and prints the commonest.
 *
 *     cc examples/count_identifiers.c $(pkg-config --cflags --libs ziron) -o count_identifiers
 *     ./count_identifiers src
 *
 * An identifier is a run of ASCII letters, digits and underscores that does not start with a
 * digit. In folders, hidden names, symbolic links and binary files are passed over.
 */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <ziron_typed.h>

/* Declares the type `names`, and its calls: names_create, names_get and so on. */
ZIRON_ORDERED_STRING_MAP(names, uint64_t);

enum { SHOWN = 10 };

typedef struct {
    names *counts;
    uint64_t identifiers;
    size_t files, binary_files, failures;
} tally;

static void check(ziron_status status) {
    if (status != ZIRON_STATUS_OK) {
        fprintf(stderr, "count_identifiers: %s\n", ziron_status_message(status));
        exit(1);
    }
}

static void *allocated(void *block) {
    check(block ? ZIRON_STATUS_OK : ZIRON_STATUS_OUT_OF_MEMORY);
    return block;
}

static void fail(tally *tally, const char *path, const char *cause) {
    fprintf(stderr, "count_identifiers: cannot read %s: %s\n", path, cause);
    tally->failures++;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_in_word(char c) {
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static void add_text(tally *tally, const char *text, size_t size) {
    tally->files++;
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && is_in_word(text[end])) end++;
        if (end == start || is_digit(text[start])) continue;

        /* The map copies a new name, and gives it a count of zero. */
        uint64_t *count = names_insert_sized(tally->counts, text + start, end - start, NULL);
        if (!count) check(ZIRON_STATUS_OUT_OF_MEMORY);
        ++*count;
        tally->identifiers++;
    }
}

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size) {
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

/* Without a byte-order mark, UTF-16 shows as pairs that are mostly half zero and never all zero. */
static bool looks_like_utf16(const char *bytes, size_t size) {
    size_t zero_halves[2] = {0, 0};
    for (size_t i = 0; i + 1 < size; i += 2) {
        if (!bytes[i] && !bytes[i + 1]) return false;
        zero_halves[0] += !bytes[i];
        zero_halves[1] += !bytes[i + 1];
    }
    return size % 2 == 0 && (zero_halves[0] > size / 4 || zero_halves[1] > size / 4);
}

static void add_bytes(tally *tally, const char *path, bool is_named, const char *bytes,
                      size_t size) {
    if (starts_with(bytes, size, "\xff\xfe\0\0", 4) || starts_with(bytes, size, "\0\0\xfe\xff", 4))
        fail(tally, path, "the text is UTF-32; save it as UTF-8");
    else if (starts_with(bytes, size, "\xff\xfe", 2) || starts_with(bytes, size, "\xfe\xff", 2) ||
             looks_like_utf16(bytes, size))
        fail(tally, path, "the text is UTF-16; save it as UTF-8");
    else if (!memchr(bytes, 0, size))
        add_text(tally, bytes, size);
    else if (is_named)
        fail(tally, path, "it holds zero bytes, so it is not UTF-8 text");
    else
        tally->binary_files++;
}

static void add_file(tally *tally, const char *path, bool is_named) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        fail(tally, path, strerror(errno));
        return;
    }
    char *bytes = NULL;
    size_t size = 0, room = 0;
    while (size == room) {
        room = room * 2 + 65536;
        bytes = allocated(realloc(bytes, room));
        size += fread(bytes + size, 1, room - size, file);
    }
    if (ferror(file))
        fail(tally, path, strerror(errno));
    else
        add_bytes(tally, path, is_named, bytes, size);
    free(bytes);
    fclose(file);
}

static void add_path(tally *tally, const char *path, bool is_named);

static void add_folder(tally *tally, const char *path) {
    struct dirent **children;
    int count = scandir(path, &children, NULL, alphasort);
    if (count < 0) {
        fail(tally, path, strerror(errno));
        return;
    }
    for (int i = 0; i < count; i++) {
        const char *name = children[i]->d_name;
        if (name[0] != '.') {
            size_t size = strlen(path) + strlen(name) + 2;
            char *child = allocated(malloc(size));
            snprintf(child, size, "%s/%s", path, name);
            add_path(tally, child, false);
            free(child);
        }
        free(children[i]);
    }
    free(children);
}

/* `is_named` tells a path on the command line from one found in a folder. */
static void add_path(tally *tally, const char *path, bool is_named) {
    struct stat about;
    if ((is_named ? stat(path, &about) : lstat(path, &about)) != 0)
        fail(tally, path, strerror(errno));
    else if (S_ISDIR(about.st_mode))
        add_folder(tally, path);
    else if (is_named || S_ISREG(about.st_mode))
        add_file(tally, path, is_named);
}

static int commonest_first(const names_entry *a, const names_entry *b, void *context) {
    (void)context;
    if (*a->value != *b->value) return *a->value > *b->value ? -1 : 1;
    return strcmp(a->key, b->key);
}

static void report(const tally *tally) {
    size_t distinct = names_count(tally->counts);
    printf("Files: %zu", tally->files);
    if (tally->binary_files) printf(" (%zu more skipped as binary)", tally->binary_files);
    printf("\nIdentifiers: %" PRIu64 " (%zu distinct)\n\n", tally->identifiers, distinct);

    check(names_sort(tally->counts, commonest_first, NULL));
    names_entry entry;
    for (size_t index = 0; index < SHOWN && names_at(tally->counts, index, &entry); index++)
        printf("%10" PRIu64 "  %s\n", *entry.value, entry.key);
}

int main(int argc, char **argv) {
    if (argc < 2 || strcmp(argv[1], "--help") == 0) {
        fputs("usage: count_identifiers FILE_OR_FOLDER...\n", argc < 2 ? stderr : stdout);
        return argc < 2 ? 2 : 0;
    }
    tally tally = {.counts = allocated(names_create(NULL))};
    for (int i = 1; i < argc; i++) add_path(&tally, argv[i], true);
    if (tally.files || !tally.failures) report(&tally);
    names_destroy(tally.counts);
    if (fflush(stdout) != 0) {
        perror("count_identifiers: cannot write");
        return 1;
    }
    return tally.failures ? 1 : 0;
}
