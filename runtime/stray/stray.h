/* runtime/stray/stray.h: pointers that left a function, or went to memory, while outside their object. The
 * address of such a stray names the wrong object, so we remember where it came from. */
#ifndef MSAFE_STRAY_H
#define MSAFE_STRAY_H

#include "runtime/shadow/shadow.h"

void stray_record(uintptr_t value, Extent origin);

/* The object that a recent stray of this value came from: dead, with its base and size, if it has died
 * since, and unknown if there is no record. */
Extent stray_origin(uintptr_t value);

/* The two words of MSAFE_ASK_BOUNDS, as they lie on the stack. */
typedef struct {
    uintptr_t back; /* the root on entry; its distance from the base on return */
    size_t size;
} BoundsQuestion;

/* For check/cold_entry.S. Answers with the live origin's bounds where it can, and else with the root and
 * zero. */
__attribute__((no_caller_saved_registers)) void stray_quick_bounds(BoundsQuestion *question);

/* Changes whenever the record of this value does, or its granule is contested anew. */
unsigned stray_version(uintptr_t value);

/* Whether a stray of the live object `origin` may ever have pointed into [begin, end]. Unlike the records,
 * this is never forgotten; it errs towards yes. */
bool stray_may_reach(Extent origin, uintptr_t begin, uintptr_t end);

#endif
