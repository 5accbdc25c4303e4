/* Finds the edge of a libc call. Each case runs on a block `p` that is just large enough, where it must be
 * clean and print what a plain build prints, and then, in a child, on a block that is one byte short, where
 * it must be reported. */
#define _GNU_SOURCE
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static int missed;
static volatile size_t plenty = 1000;
static volatile long sink;

/* Keeps the optimizer from knowing a value. */
#define HIDDEN(value)                        \
    ({                                       \
        __auto_type hidden = (value);        \
        __asm__ volatile("" : "+r"(hidden)); \
        hidden;                              \
    })

static void *block_of(const void *contents, size_t size) {
    char *block = HIDDEN(malloc(size));
    return contents ? memcpy(block, contents, size) : memset(block, '?', size);
}

static FILE *stream_of(const char *data, size_t size) {
    FILE *stream = tmpfile();
    if (write(fileno(stream), data, size) != (ssize_t)size) exit(2);
    lseek(fileno(stream), 0, SEEK_SET);
    return stream;
}
#define STREAM(literal) stream_of(literal, sizeof literal - 1)
#define DESCRIPTOR(literal) fileno(STREAM(literal))

static void show(int line, long result, const unsigned char *block, size_t size) {
    int error = errno;
    if ((unsigned long)result - (unsigned long)block <= size) result -= (long)block;
    printf("%d: %ld, errno %d,", line, result, error);
    while (size--) printf(" %02x", *block++);
    printf("\n");
}

/* True in a child, which is to make the faulty call; the parent returns once it has judged the report. */
static int in_doomed_child(int line, const char *kind) {
#ifdef __MSAFE__
    int ends[2], status;
    fflush(stdout);
    if (pipe(ends)) exit(2);
    pid_t child = fork();
    if (!child) {
        prctl(PR_SET_DUMPABLE, 0);
        return dup2(ends[1], STDERR_FILENO) >= 0;
    }
    close(ends[1]);
    FILE *errors = fdopen(ends[0], "r");
    char report[16384] = "";
    fread(report, 1, sizeof report - 1, errors);
    fclose(errors);
    waitpid(child, &status, 0);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT && strstr(report, kind)) return 0;
    fprintf(stderr, "line %d: status %#x and no %s\n%s", line, status, kind, report);
    missed++;
#endif
    return 0;
}

#define LEGAL(contents, size, ...)          \
    {                                       \
        void *p = block_of(contents, size); \
        errno = 0;                          \
        long result = (long)(__VA_ARGS__);  \
        show(__LINE__, result, p, size);    \
    }

#define FAULTY(kind, contents, size, ...)                     \
    if (in_doomed_child(__LINE__, "SUMMARY: msafe: " kind)) { \
        void *p = block_of(contents, size);                   \
        sink = (long)(__VA_ARGS__);                           \
        _exit(0);                                             \
    }

#define EDGE(contents, size, ...) \
    LEGAL(contents, size, __VA_ARGS__) FAULTY("heap-buffer-overflow", contents, (size) - 1, __VA_ARGS__)

/* The call writes exactly `size` bytes; reads the literal and its terminator; reads the literal alone. */
#define WRITES(size, ...) EDGE(NULL, size, __VA_ARGS__)
#define READS_STRING(literal, ...) EDGE(literal, sizeof literal, __VA_ARGS__)
#define READS_ONLY(literal, ...) EDGE(literal, sizeof literal - sizeof *literal, __VA_ARGS__)
