/* runtime/libc/mapping.h: the handler of munmap. */
#ifndef MSAFE_MAPPING_H
#define MSAFE_MAPPING_H

#include "runtime/carve/carve.h"
#include "runtime/libc/call.h"

/* What an allocator carved from the pages must not be held against the next mapping that gets them. */
FOLDED Word unmap(const Call *call) {
    if (program_carves || program_poisons)
        carve_forget(call->argument[0], align_up(call->argument[1], PAGE_BYTES));
    return forward(call);
}

#endif
