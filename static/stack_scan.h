/* static/stack_scan.h: spots the code that expects locals to lie on the machine stack. */
#ifndef MSAFE_STACK_SCAN_H
#define MSAFE_STACK_SCAN_H

#include "static/program.h"

/* MSAFE_UNIT_SCANS_STACK for a conservative collector, a user of one, or code that measures the stack by the
 * addresses of locals: any local may matter to those, from the program's start. MSAFE_UNIT_LOCATES_STACK for
 * code that only asks where the stack is. */
unsigned stack_flags_of(const Program *program);

typedef struct {
    /* One of the function's locals may be there to mark a place on the stack, for code that locates it. */
    bool is_landmark;
    bool may_scan;       /* it may read the stack, starting from one of its own locals */
    ValueList exposures; /* the instructions that get an address of the stack which may then be read */
} StackUse;

StackUse stack_use_of(Procedure *procedure);

#endif
