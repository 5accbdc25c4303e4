/* tools/common/fail.h: how a command gives up: one line, "COMMAND: error: ...", and status 1. */
#ifndef MSAFE_FAIL_H
#define MSAFE_FAIL_H

__attribute__((noreturn, format(printf, 1, 2))) void fail(const char *format, ...);

/* Returns the result of an allocation, unless that failed. */
__attribute__((returns_nonnull)) void *allocated(void *memory);

#endif
