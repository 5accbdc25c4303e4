/* runtime/heap/leak/check.h: finds the blocks that the program can no longer reach, and reports them. */
#ifndef MSAFE_LEAK_CHECK_H
#define MSAFE_LEAK_CHECK_H

#include "runtime/heap/scan.h"

typedef enum {
    CHECK_AT_EXIT,
    CHECK_FINAL,       /* in place of the one at exit */
    CHECK_RECOVERABLE, /* the program goes on, and does not fail for what is found */
} Occasion;

/* Returns whether there were leaks. `entry` is the function that the program called: its frame and those
 * below it hold nothing of the program's. */
bool leak_check(Occasion occasion, uintptr_t entry);

/* The block that holds `address`, if any, is no leak, and neither is what it leads to. */
void leak_ignore(uintptr_t address);

void leak_add_root(Range range);
void leak_remove_root(Range range);

/* For a child that has lost its parent's other threads, and with them their registers. */
void leak_ignore_inherited(void);

#endif
