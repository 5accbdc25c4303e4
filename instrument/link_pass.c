/* instrument/link_pass.c: under full LTO the checks go in when the units have been merged and optimized, so
 * that the provers see the callers and callees in other files. */
#include "instrument/bridge/bridge.h"
#include "instrument/checks/libc.h"
#include "instrument/deferral.h"
#include "instrument/early/keep.h"
#include "instrument/early/warnings.h"

#include <string.h>

/* Unoptimized code does not wait: it is to keep every access, whatever the level of the link.
 * Nor does the redirection of libc's functions: it defines symbols that the linker has to see, and it must
 * not reach plain units. */
void msafe_defer_to_link(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count) {
    if (!optimizing || is_done(module)) {
        msafe_after_optimizer(module, optimizing, options, count);
        return;
    }
    Emitter emitter = emitter_open(module);
    if (!is_deferred(module)) {
        if (flags_parse(optimizing, options, count).warnings) warn_of_faults(&emitter);
        keep_calls_through_link(&emitter);
        redirect_libc_functions(&emitter);
    }
    defer_unit(&emitter, options, count);
    emitter_close(&emitter);
}

void msafe_before_link(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count) {
    if (is_deferred(module)) msafe_before_optimizer(module, optimizing, options, count);
}

void msafe_after_link(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count) {
    static const char name[] = "<link>";
    if (!is_deferred(module)) return;
    LLVMSetSourceFileName(module, name, strlen(name));
    msafe_after_optimizer(module, optimizing, options, count);
}
