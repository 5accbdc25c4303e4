/* bench/runner/meter.c: `meter FILE COMMAND...` runs the command and writes to FILE its wait status,
 * CPU seconds and peak resident KiB.
 * Linux starts a child's peak at the size of the process that forked it, so that process must be tiny. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STATUS_NOT_RUN = 127 };

static double seconds(struct timeval time) {
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static int failure(const char *subject) {
    perror(subject);
    return STATUS_NOT_RUN;
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: meter FILE COMMAND...\n", stderr);
        return STATUS_NOT_RUN;
    }
    pid_t child = fork();
    if (child < 0) return failure("fork");
    if (child == 0) {
        execvp(argv[2], argv + 2);
        return failure(argv[2]);
    }
    int status;
    struct rusage usage;
    if (wait4(child, &status, 0, &usage) < 0) return failure("wait4");
    FILE *file = fopen(argv[1], "w");
    if (file == NULL) return failure(argv[1]);
    fprintf(file, "%d %f %ld\n", status, seconds(usage.ru_utime) + seconds(usage.ru_stime), usage.ru_maxrss);
    return fclose(file) == 0 ? EXIT_SUCCESS : failure(argv[1]);
}
