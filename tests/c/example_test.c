/* Linux only. Runs examples/count_identifiers.c on files good and bad, and checks what it prints.
 */
#define main example_main
#include "../../examples/count_identifiers.c"
#undef main

#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

#define WRITE(path, literal) write_file(path, literal, sizeof literal - 1)

static void write_file(const char *path, const char *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    CHECK(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void expect(char *path, int status, const char *printed) {
    char output[1024] = {0};
    FILE *capture = fopen("output", "w+");
    CHECK(capture);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        CHECK(dup2(fileno(capture), 1) == 1 && dup2(fileno(capture), 2) == 2);
        exit(example_main(2, (char *[]){"count_identifiers", path, NULL}));
    }
    int outcome;
    CHECK(waitpid(child, &outcome, 0) == child && WIFEXITED(outcome));
    rewind(capture);
    CHECK(fread(output, 1, sizeof output - 1, capture) > 0 && fclose(capture) == 0);
    if (!strstr(output, printed)) fprintf(stderr, "%s gave:\n%s", path, output);
    CHECK(strstr(output, printed) && WEXITSTATUS(outcome) == status);
}

int main(void) {
    char folder[] = "/tmp/ziron-example-XXXXXX";
    CHECK(mkdtemp(folder) && chdir(folder) == 0);
    CHECK(mkdir("code", 0700) == 0 && symlink(".", "code/loop") == 0);
    WRITE("code/one", "\xef\xbb\xbfint b = a + 0x1f;\r\n_a2 = b");
    WRITE("code/two", "a b");
    WRITE("code/.hidden", "a a a");
    WRITE("code/binary", "a\0\0\0\1");
    WRITE("marked", "\xff\xfei\0f\0");
    WRITE("unmarked", "\0i\0f\0\n");

    expect("code", 0,
           "Files: 2 (1 more skipped as binary)\nIdentifiers: 7 (4 distinct)\n\n"
           "         3  b\n         2  a\n         1  _a2\n         1  int\n");
    expect("marked", 1, "cannot read marked: the text is UTF-16");
    expect("unmarked", 1, "cannot read unmarked: the text is UTF-16");
    expect("code/binary", 1, "it holds zero bytes");
    expect("missing", 1, strerror(ENOENT));

    const char *made[] = {"code/one", "code/two", "code/.hidden", "code/binary", "code/loop",
                          "code",     "marked",   "unmarked",     "output",      folder};
    for (size_t i = 0; i < sizeof made / sizeof *made; i++) CHECK(remove(made[i]) == 0);
    return 0;
}
