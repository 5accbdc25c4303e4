/* static/stack_scan.h: spots the programs that expect their locals to lie on the machine stack. */
#ifndef MSAFE_STACK_SCAN_H
#define MSAFE_STACK_SCAN_H

#include "static/program.h"

/* Whether the module looks like a conservative collector, a user of one, or code that measures its stack. */
bool program_scans_stack(const Program *program);

#endif
