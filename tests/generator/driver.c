/* tests/generator/driver.c: runs each case in a process of its own. On standard error, a case leaves its
 * result or its report, and then a line with its status. */
#include "tests/generator/cases.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(void) {
    const struct rlimit cpu_seconds = {2, 2};
    for (Case next; case_read(&next);) {
        pid_t child = fork();
        if (child == 0) {
            setrlimit(RLIMIT_CPU, &cpu_seconds);
            (void)fprintf(stderr, "result %lu\n", case_run(&next));
            _exit(0);
        }
        int status = 0;
        if (child < 0 || waitpid(child, &status, 0) < 0) {
            perror("cannot run a case");
            return 1;
        }
        (void)fprintf(stderr, "status %d\n", status);
    }
    return 0;
}
