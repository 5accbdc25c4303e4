/* runtime/stray/switches.h: whether the program reports its moves, as it does while a trail (trail.h) is
 * kept. */
#ifndef MSAFE_SWITCHES_H
#define MSAFE_SWITCHES_H

#include "runtime/shadow/shadow.h"

/* Zero while no trail is kept. It takes a new value each time, so that older notes lapse. */
extern unsigned trail_period;

/* A module's switch, which its code tests before each move. */
void trail_add_switch(bool *module_switch);
void trail_remove_switch(bool *module_switch);

/* For a new stray inside another live object. */
void trail_begin(void);

/* Reporting moves is slow, so a trail ends when it has used up its steps. These are what each task costs. */
enum { QUESTION_STEPS = 1, SLOW_PATH_STEPS = 20, UNWINDING_STEPS = 250 };
void trail_spend(long steps);

/* Whether this may be a stray on the trail. */
static inline bool trail_may_hold(uintptr_t value) {
    return trail_period && value <= ADDRESS_MASK && shadow_entry(value)->link == MSAFE_TAG_CONTESTED;
}

#endif
