/* static/verify/concurrency.c: goes by how the names of the declared functions begin. */
#include "static/verify/concurrency.h"

static bool declares_any(const Program *program, const char *const *prefixes) {
    FOR_FUNCTIONS (function, program->module)
        for (const char *const *prefix = prefixes; LLVMIsDeclaration(function) && *prefix; prefix++)
            if (starts_with(name_of(function), *prefix)) return true;
    return false;
}

Concurrency concurrency_of(const Program *program) {
    static const char *const requests[] = {"aio_", "lio_listio", "getaddrinfo_a", NULL};
    static const char *const starters[] = {
        "pthread_create", "thrd_create",   "clone",      "timer_create", "mq_notify", "__kmpc_fork", "signal",
        "sysv_signal",    "__sysv_signal", "bsd_signal", "ssignal",      "sigaction", "sigset",      NULL};
    if (declares_any(program, requests)) return CONCURRENCY_OF_LIBC;
    return declares_any(program, starters) ? CONCURRENCY_OF_CALLBACKS : CONCURRENCY_NONE;
}
