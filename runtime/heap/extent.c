/* runtime/heap/extent.c: the block at an address, for the slow path. It takes no lock and uses no vector
 * register. A run that a sweep destroys meanwhile leaves its record readable. */
#include "runtime/heap/run.h"

Extent heap_extent(uintptr_t address) {
    const Extent unknown = {EXTENT_UNKNOWN, 0, 0};
    const Extent dead = {EXTENT_DEAD, 0, 0};
    const Run *run = run_around(address);
    if (!run) return *shadow_entry(address) == MSAFE_DEAD_ENTRY ? dead : unknown;
    size_t index = run_index(run, address);
    if (run->states[index] != SLOT_LIVE) return dead;
    Extent block = {EXTENT_LIVE, run_slot(run, index), run_block_size(run, index)};
    return address - block.base < msafe_span(block.size) ? block : unknown;
}
