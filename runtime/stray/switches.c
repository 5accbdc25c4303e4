/* runtime/stray/switches.c: switches the reporting of moves on and off in every module. Nothing here waits
 * for a lock, since it runs in signal handlers: a thread that finds another switching leaves it be. */
#include "runtime/stray/switches.h"

#include <stdatomic.h>

/* A program that keeps making harmless strays would be slow for good, so each trail that runs out leaves the
 * next a quarter of its steps. The shortest still lead from a stray to a use that follows promptly. */
#define FIRST_TRAIL_STEPS (1L << 23)
#define FEWEST_TRAIL_STEPS 1000L
enum { MAX_MODULES = 1024 };

unsigned trail_period;

static bool *_Atomic switches[MAX_MODULES];
static atomic_size_t switch_count;
static atomic_bool switching, too_many_modules;
static long steps_allowed = FIRST_TRAIL_STEPS;
static _Atomic long steps_left;

static void set_period(unsigned period) {
    trail_period = period;
    for (size_t i = 0; i < switch_count; i++) {
        bool *module_switch = switches[i];
        if (module_switch) *module_switch = period != 0;
    }
}

/* The caller holds the units' lock. A module that could not report its moves would leave notes stale. */
void trail_add_switch(bool *module_switch) {
    size_t vacant = switch_count;
    for (size_t i = switch_count; i-- > 0;) {
        if (switches[i] == module_switch) return;
        if (!switches[i]) vacant = i;
    }
    if (vacant == MAX_MODULES) {
        too_many_modules = true;
        set_period(0);
        return;
    }
    switches[vacant] = module_switch;
    if (vacant == switch_count) switch_count++;
    *module_switch = trail_period != 0;
}

/* The wait is bounded because, after a fork, the thread that was switching is gone. */
void trail_remove_switch(bool *module_switch) {
    enum { MAX_SPINS = 1 << 20 };
    for (size_t i = switch_count; i-- > 0;)
        if (switches[i] == module_switch) switches[i] = NULL;
    *module_switch = false;
    for (int spins = 0; switching && spins < MAX_SPINS; spins++) __builtin_ia32_pause();
}

void trail_begin(void) {
    static unsigned periods;
    if (trail_period || too_many_modules || atomic_exchange(&switching, true)) return;
    steps_left = steps_allowed;
    set_period(++periods);
    switching = false;
}

void trail_spend(long steps) {
    long left = atomic_load_explicit(&steps_left, memory_order_relaxed);
    atomic_store_explicit(&steps_left, left - steps, memory_order_relaxed);
    if (left > 0 || !trail_period || atomic_exchange(&switching, true)) return;
    set_period(0);
    if (steps_allowed / 4 >= FEWEST_TRAIL_STEPS) steps_allowed /= 4;
    switching = false;
}
