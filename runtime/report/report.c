/* runtime/report/report.c: the entry points. Each names the kind of its error and hands on a finding. */
#include "runtime/report/report.h"

#include "runtime/report/delivery.h"
#include "runtime/report/ending.h"
#include "runtime/report/options.h"
#include "runtime/report/output.h"
#include "runtime/report/rules.h"
#include "runtime/report/signals.h"

static Kind access_kind(const Object *object) {
    switch (object->storage) {
    case STORAGE_HEAP:
        return object->life == LIFE_LIVE ? KIND_HEAP_BUFFER_OVERFLOW : KIND_HEAP_USE_AFTER_FREE;
    case STORAGE_STACK:
        if (object->life == LIFE_LIVE) return KIND_STACK_BUFFER_OVERFLOW;
        return object->life == LIFE_OUT_OF_SCOPE ? KIND_STACK_USE_AFTER_SCOPE : KIND_STACK_USE_AFTER_RETURN;
    case STORAGE_GLOBAL: return KIND_GLOBAL_BUFFER_OVERFLOW;
    case STORAGE_MEMBER: return KIND_SUB_OBJECT_OVERFLOW;
    case STORAGE_NONE: break;
    }
    return KIND_WILD_ACCESS;
}

static void deliver_access(Kind kind, const BadAccess *access, const Object *object, const char *prover) {
    deliver(&(Finding){.kind = kind,
                       .deed = access->use == MSAFE_WRITE ? DEED_WRITE : DEED_READ,
                       .fatal = !object,
                       .address = access->address,
                       .size = access->size,
                       .function = access->function,
                       .prover = prover,
                       .object = object ? *object : (Object){0},
                       .caller = access->caller});
}

void report_access(const BadAccess *access, const Object *object) {
    deliver_access(access_kind(object), access, object, NULL);
}

void report_unsound_proof(const BadAccess *access, const Object *object, const char *prover) {
    deliver_access(KIND_UNSOUND_PROOF, access, object, prover);
}

bool report_repeated_access(const Object *outline, Caller caller) {
    return outline->storage != STORAGE_NONE &&
           deliver_if_repeat(&(Finding){.kind = access_kind(outline), .caller = caller});
}

void report_null_dereference(const BadAccess *access) {
    deliver_access(KIND_NULL_DEREFERENCE, access, NULL, NULL);
}

void report_wild_access(const BadAccess *access) {
    deliver_access(KIND_WILD_ACCESS, access, NULL, NULL);
}

static void deliver_release(Deed deed, uintptr_t address, const Object *object, const char *function,
                            Caller caller) {
    bool again = object->storage == STORAGE_HEAP && object->life == LIFE_FREED &&
                 (object->base == address || !object->base);
    deliver(&(Finding){.kind = again ? KIND_DOUBLE_FREE : KIND_BAD_FREE,
                       .deed = deed,
                       .address = address,
                       .function = function,
                       .object = *object,
                       .caller = caller});
}

void report_bad_free(uintptr_t address, const Object *object, const char *function, Caller caller) {
    deliver_release(DEED_FREE, address, object, function, caller);
}

void report_bad_retire(uintptr_t address, const Object *object, Caller caller) {
    deliver_release(DEED_RETIRE, address, object, "msafe_retire", caller);
}

void report_overlapping_object(uintptr_t address, size_t size, const Object *object, const char *function,
                               Caller caller) {
    deliver(&(Finding){.kind = KIND_PARAM_OVERLAP,
                       .deed = DEED_DECLARE,
                       .address = address,
                       .size = size,
                       .function = function,
                       .object = *object,
                       .caller = caller});
}

void report_overlap(uintptr_t destination, size_t destination_size, uintptr_t source, size_t source_size,
                    const char *function, Caller caller) {
    deliver(&(Finding){.kind = KIND_PARAM_OVERLAP,
                       .deed = DEED_COPY,
                       .address = destination,
                       .size = destination_size,
                       .source = source,
                       .source_size = source_size,
                       .function = function,
                       .object = object_describe(destination),
                       .caller = caller});
}

void report_leaks(const Leak *leaks, size_t count, bool harmless) {
    deliver_leaks(
        &(Finding){.kind = KIND_MEMORY_LEAK, .deed = DEED_LOSE, .leaks = leaks, .leak_count = count},
        harmless);
}

void report_start(void) {
    options_read();
    if (options.suppressions) rules_read(options.suppressions);
    output_start();
    ending_start();
    trace_start();
    signals_start();
}

void report_after_fork_in_child(void) {
    ending_start();
}
