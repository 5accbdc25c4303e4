/* runtime/report/report.h: tells the user what went wrong. A report ends the process unless the options say
 * to go on, so every caller must be ready for it to return. */
#ifndef MSAFE_REPORT_H
#define MSAFE_REPORT_H

#include "runtime/base/message.h"
#include "runtime/object.h"
#include "runtime/report/trace.h"

#include <stdbool.h>

typedef struct {
    uintptr_t address;
    size_t size;
    MsafeUse use;         /* a read or a write */
    const char *function; /* the libc function that makes the access, or null */
    Caller caller;
} BadAccess;

/* The kind follows from the object's storage and life. */
void report_access(const BadAccess *access, const Object *object);

/* The access is wrong, and `prover` had removed its check. */
void report_unsound_proof(const BadAccess *access, const Object *object, const char *prover);

/* Returns true, having dealt with it, if the access is suppressed or reported already. It needs only an
 * object_outline, which spares a loop that goes on failing the cost of object_describe. */
bool report_repeated_access(const Object *outline, Caller caller);

/* An access that belongs to no object. Going on is of no use: it would fault. */
void report_null_dereference(const BadAccess *access);
void report_wild_access(const BadAccess *access);

/* `function` (free, realloc, ...) was given `address`, which starts no live block. */
void report_bad_free(uintptr_t address, const Object *object, const char *function, Caller caller);

void report_overlap(uintptr_t destination, size_t destination_size, uintptr_t source, size_t source_size,
                    const char *function, Caller caller);

/* The lost blocks of one allocation stack. */
typedef struct {
    TraceId allocated;
    bool indirect; /* other lost blocks lead to them */
    size_t bytes, blocks;
} Leak;

/* Sets `suppressed[trace_stack(...)]` for each of the leaks that a rule matches. Returns whether any does. */
bool report_suppresses_leaks(const Leak *leaks, size_t count, bool *suppressed);

/* One report for them all, whose summary names the first. If they are `harmless`, the process does not fail.
 */
void report_leaks(const Leak *leaks, size_t count, bool harmless);

/* msafe_retire was given `address`, which starts no live object. */
void report_bad_retire(uintptr_t address, const Object *object, Caller caller);

/* `function` was to declare an object on top of a part of the live `object`. */
void report_overlapping_object(uintptr_t address, size_t size, const Object *object, const char *function,
                               Caller caller);

/* These two are no errors: they print, where reports go, what a program asks to see. */
void report_stack(Caller caller);
void report_object(uintptr_t address, Caller caller);

/* Sets what is given the text of each report, once that is written. It runs with all signals blocked. */
void report_set_listener(void (*listener)(const char *text));

/* Reads the options and installs the fault handlers. Needs no heap, and may run before libc's constructors.
 */
void report_start(void);
void report_after_fork_in_child(void);
void report_code_unloaded(void);

/* Whether the program has put its own SIGSEGV handler in place of ours. */
bool program_handles_faults(void);

#endif
