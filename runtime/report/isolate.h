/* runtime/report/isolate.h: does the risky parts of a report in a process that shares our memory and nothing
 * else. If it faults or hangs, only that part is lost; and the program sees no descriptor, child or SIGCHLD.
 */
#ifndef MSAFE_ISOLATE_H
#define MSAFE_ISOLATE_H

#include "runtime/report/stack_switch.h"

/* Returns when `work` has returned, faulted or run out of time, or at once if there can be no process. */
void isolate(Work *work, void *argument, unsigned seconds);

/* For isolated work only. Runs the program arguments[0], with no environment, and returns what it printed. */
char *command_output(const char *const *arguments);

#endif
