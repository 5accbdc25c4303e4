/* runtime/heap/leak/world.c: borrows the signal with which glibc reaches every thread for setuid. A program
 * can neither block nor handle it, and debuggers pass it on in silence. glibc's handler ignores one that was
 * queued, so ours may arrive late. */
#include "runtime/heap/leak/world.h"

#include "runtime/base/signal_state.h"
#include "runtime/base/system.h"
#include "runtime/report/proc_files.h"
#include "runtime/report/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/single_threaded.h>
#include <ucontext.h>

enum {
    RED_ZONE = 128,
    NAP_NANOSECONDS = 200 * 1000,
    MAX_NAPS = 50 * 1000,       /* for one thread */
    TASK_EXITING = 0x4,         /* these two kinds of task take no signal, */
    TASK_KERNEL_WORKER = 0x10,  /* and run none of the program's code */
    SAVED_STATE_SIZE_WORD = 13, /* of the reserved words that end the 512 bytes of SSE state */
};

typedef struct {
    void (*handler)(int, siginfo_t *, void *);
    unsigned long flags;
    void (*restorer)(void);
    SignalMask mask;
} KernelAction;

static KernelAction libc_action;
static Still *_Atomic still;
static atomic_int phase; /* odd while threads are to stand still */
static atomic_int handlers_running;
static bool process_is_exiting;

static void wait_while(atomic_int *word, int value) {
    while (*word == value) SYSTEM_CALL(SYS_futex, word, FUTEX_WAIT_PRIVATE, value, NULL);
}

static void wake_all(atomic_int *word) {
    SYSTEM_CALL(SYS_futex, word, FUTEX_WAKE_PRIVATE, INT_MAX);
}

static Range vector_registers(const struct _libc_fpstate *state) {
    if (!state) return (Range){0};
    size_t extended = state->__glibc_reserved1[SAVED_STATE_SIZE_WORD];
    return (Range){(uintptr_t)state, (uintptr_t)state + (extended ? extended : sizeof *state)};
}

/* The syscall instruction leaves its return address in %rcx. */
static bool call_was_interrupted(const greg_t *registers) {
    return registers[REG_RAX] == -EINTR && registers[REG_RCX] == registers[REG_RIP];
}

/* Returns whether the thread was asked to. */
static bool stand_still(const mcontext_t *context) {
    int stop = phase;
    if (stop % 2 == 0) return false;
    Still self = {.next = still,
                  .id = SYSTEM_CALL(SYS_gettid),
                  .stack_pointer = (uintptr_t)context->gregs[REG_RSP] - RED_ZONE,
                  .thread_pointer = (uintptr_t)__builtin_thread_pointer(),
                  .registers = {(uintptr_t)context->gregs, (uintptr_t)&context->gregs[REG_RIP]},
                  .vectors = vector_registers(context->fpregs)};
    while (!atomic_compare_exchange_weak(&still, &self.next, &self)) continue;
    wait_while(&phase, stop);
    return true;
}

static void handle(int signal, siginfo_t *info, void *context) {
    if (info->si_code != SI_QUEUE) {
        libc_action.handler(signal, info, context);
        return;
    }
    const mcontext_t *machine = &((const ucontext_t *)context)->uc_mcontext;
    handlers_running++;
    bool stays = stand_still(machine) && process_is_exiting && call_was_interrupted(machine->gregs);
    if (--handlers_running == 0) wake_all(&handlers_running);
    if (!stays) return;
    for (;;) SYSTEM_CALL(SYS_pause);
}

static bool install_handler(void) {
    KernelAction action = {0};
    SYSTEM_CALL(SYS_rt_sigaction, STOP_SIGNAL, NULL, &action, sizeof action.mask);
    if (action.handler == handle) return true;
    if (!(action.flags & SA_SIGINFO)) return false;
    libc_action = action;
    action.handler = handle;
    action.mask = ALL_SIGNALS;
    return SYSTEM_CALL(SYS_rt_sigaction, STOP_SIGNAL, &action, NULL, sizeof action.mask) == 0;
}

static bool is_still(long id) {
    const Still *thread = still;
    while (thread && thread->id != id) thread = thread->next;
    return thread;
}

static bool runs_the_program(long id) {
    char bytes[256];
    Text path = text_in(bytes, sizeof bytes);
    text_format(&path, "/proc/self/task/%d/stat", (int)id);
    long file = SYSTEM_CALL(SYS_open, path.bytes, O_RDONLY | O_CLOEXEC);
    if (file < 0) return file != -ENOENT && file != -ESRCH;
    long length = SYSTEM_CALL(SYS_read, file, bytes, sizeof bytes - 1);
    SYSTEM_CALL(SYS_close, file);
    if (length <= 0) return false;
    bytes[length] = '\0';
    return !(proc_task_flags(bytes) & (TASK_EXITING | TASK_KERNEL_WORKER));
}

static bool stop_thread(long id) {
    siginfo_t info = {.si_signo = STOP_SIGNAL, .si_code = SI_QUEUE};
    SYSTEM_CALL(SYS_rt_tgsigqueueinfo, SYSTEM_CALL(SYS_getpid), id, STOP_SIGNAL, &info);
    for (int naps = 0; naps < MAX_NAPS; naps++) {
        if (is_still(id) || !runs_the_program(id)) return true;
        SYSTEM_CALL(SYS_nanosleep, &(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
    }
    return false;
}

typedef enum { ROUND_FAILED, ROUND_STOPPED_SOME, ROUND_FOUND_NONE } Round;

static Round stop_listed_threads(long directory) {
    Round round = ROUND_FOUND_NONE;
    _Alignas(struct dirent64) char entries[PAGE_BYTES];
    SYSTEM_CALL(SYS_lseek, directory, 0, SEEK_SET);
    for (long size; (size = SYSTEM_CALL(SYS_getdents64, directory, entries, sizeof entries)) > 0;) {
        for (const char *at = entries; at < entries + size; at += ((const struct dirent64 *)at)->d_reclen) {
            const char *name = ((const struct dirent64 *)at)->d_name;
            long id = (long)next_number(&name, 10);
            if (!id || is_still(id) || !runs_the_program(id)) continue;
            if (!stop_thread(id)) return ROUND_FAILED;
            round = ROUND_STOPPED_SOME;
        }
    }
    return round;
}

bool world_stop(Still *self) {
    still = self;
    phase++;
    if (__libc_single_threaded) return true;
    long directory = SYSTEM_CALL(SYS_open, "/proc/self/task", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0) return false;
    /* A thread may have started another before it stopped. */
    Round round = install_handler() ? ROUND_STOPPED_SOME : ROUND_FAILED;
    while (round == ROUND_STOPPED_SOME) round = stop_listed_threads(directory);
    SYSTEM_CALL(SYS_close, directory);
    return round == ROUND_FOUND_NONE;
}

const Still *world_threads(void) {
    return still;
}

void world_resume(bool exiting) {
    process_is_exiting = exiting;
    phase++;
    wake_all(&phase);
    for (int running; (running = handlers_running);) wait_while(&handlers_running, running);
}
