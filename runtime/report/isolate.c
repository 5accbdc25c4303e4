/* runtime/report/isolate.c: makes processes with clone itself, so that no fork handler runs and no memory is
 * copied. The isolated process never calls exec, which would have its end announced with SIGCHLD. */
#include "runtime/report/isolate.h"

#include "runtime/base/signal_state.h"
#include "runtime/report/arena.h"

#include <fcntl.h>
#include <linux/sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    Work *work;
    void *argument;
    unsigned seconds;
} Job;

typedef struct {
    const char *const *arguments;
    int pipe[2];
} Command;

/* Returns once the process has exited or called exec. */
static long start_process(Work *work, void *argument) {
    return clone_on_stack(work, argument, arena_stack(), CLONE_VM | CLONE_VFORK);
}

static void reap(long process) {
    if (process > 0) SYSTEM_CALL(SYS_wait4, process, NULL, __WALL, NULL);
}

/* The default action would dump the memory that we share. */
static void give_up(int signal) {
    SYSTEM_CALL(SYS_exit, signal);
}

static void run_job(void *argument) {
    static const int endings[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGABRT, SIGALRM};
    const Job *job = argument;
    SignalMask blocked = ALL_SIGNALS;
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        __sigaction(endings[i], &(struct sigaction){.sa_handler = give_up}, NULL);
        blocked &= ~SIGNAL_BIT(endings[i]);
    }
    set_blocked_signals(blocked);
    SYSTEM_CALL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
    SYSTEM_CALL(SYS_alarm, job->seconds);

    /* The program may have used up its descriptors, or closed the standard ones. */
    SYSTEM_CALL(SYS_close_range, 0, ~0U, 0);
    for (int standard = STDIN_FILENO; standard <= STDERR_FILENO; standard++) {
        SYSTEM_CALL(SYS_close, standard);
        SYSTEM_CALL(SYS_open, "/dev/null", O_RDWR);
    }
    job->work(job->argument);
}

void isolate(Work *work, void *argument, unsigned seconds) {
    reap(start_process(run_job, &(Job){work, argument, seconds}));
}

/* With no environment, the program loads none of the user's libraries and asks no debuginfod server. */
static void run_command(void *argument) {
    static const char *const no_variables[] = {NULL};
    const Command *command = argument;
    SYSTEM_CALL(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
    SYSTEM_CALL(SYS_dup2, command->pipe[1], STDOUT_FILENO);
    SYSTEM_CALL(SYS_execve, command->arguments[0], command->arguments, no_variables);
}

char *command_output(const char *const *arguments) {
    Command command = {.arguments = arguments};
    if (SYSTEM_CALL(SYS_pipe2, command.pipe, O_CLOEXEC) < 0) return arena_take(1);
    long process = start_process(run_command, &command);
    SYSTEM_CALL(SYS_close, command.pipe[1]);
    size_t length;
    char *output = arena_read(command.pipe[0], &length);
    SYSTEM_CALL(SYS_close, command.pipe[0]);
    reap(process);
    return output;
}
