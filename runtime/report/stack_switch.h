/* runtime/report/stack_switch.h: calls on another stack. An unwinder that starts in the callee carries on
 * into the caller's stack. */
#ifndef MSAFE_STACK_SWITCH_H
#define MSAFE_STACK_SWITCH_H

typedef void Work(void *argument);

void call_on_stack(Work *work, void *argument, void *stack_top);

/* Calls `work` in a process made with these clone flags, which exits when it returns. The caller gets the
 * process's id, or minus the error number. */
long clone_on_stack(Work *work, void *argument, void *stack_top, unsigned long flags);

#endif
