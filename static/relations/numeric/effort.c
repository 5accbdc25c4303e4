/* static/relations/numeric/effort.c: turns small costs into whole steps. To look at an item costs as much as
 * a byte.
 */
#include "static/relations/numeric/effort.h"

#include <string.h>

enum { BYTES_IN_A_STEP = 128, STEPS_IN_A_REPORT = 1024 };

static Inquiry *charged;
static Arena arena;
static uint64_t bytes_spent;

static void spend_bytes(uint64_t bytes) {
    bytes_spent += bytes;
    uint64_t unreported = effort_spent() - charged->steps_taken;
    if (unreported >= STEPS_IN_A_REPORT) inquiry_spend(charged, unreported);
}

void effort_begin(Inquiry *inquiry) {
    charged = inquiry;
    bytes_spent = inquiry->steps_taken * BYTES_IN_A_STEP;
}

void effort_spend(uint64_t steps) {
    spend_bytes(steps * BYTES_IN_A_STEP);
}

void effort_scan(uint64_t items) {
    spend_bytes(items);
}

uint64_t effort_spent(void) {
    return bytes_spent / BYTES_IN_A_STEP;
}

bool effort_is_exhausted(void) {
    return effort_spent() > charged->steps;
}

Arena *effort_arena(size_t size) {
    spend_bytes(size);
    return &arena;
}

void *effort_allocate(size_t size) {
    return arena_allocate(effort_arena(size), size);
}

void *effort_copy(const void *bytes, size_t size) {
    return size ? memcpy(effort_allocate(size), bytes, size) : NULL;
}
