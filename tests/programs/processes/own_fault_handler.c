// The program recovers from its faults: by unprotecting the page, and by jumping away from a null pointer and
// from the end of a stack.
// expect: clean
#include "use.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

static char *page;
static sigjmp_buf recovery;

static void recover(int signal, siginfo_t *info, void *context) {
    use_locals(2);
    if (info->si_addr != page) siglongjmp(recovery, signal);
    mprotect(page, 4096, PROT_READ | PROT_WRITE);
}

static void *survive_faults(void *null) {
    sigaltstack(&(stack_t){.ss_sp = malloc(1 << 16), .ss_size = 1 << 16}, NULL);
    for (volatile int i = 0; i < 3; i++) {
        mprotect(page, 4096, PROT_NONE);
        fill(page, 4096, 1);
        if (sigsetjmp(recovery, 1))
            puts("null");
        else
            fill(null, 1, 1);
        if (sigsetjmp(recovery, 1))
            puts("overflow");
        else
            use_locals(20000);
    }
    return NULL;
}

int main(void) {
    page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = recover, .sa_flags = SA_SIGINFO | SA_ONSTACK}, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 1 << 18);
    pthread_t thread;
    assert(!pthread_create(&thread, &attributes, survive_faults, NULL) && !pthread_join(thread, NULL));
}
