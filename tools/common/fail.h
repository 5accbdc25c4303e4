/* tools/common/fail.h: how a command gives up: one line, "COMMAND: error: ...", and a status. */
#ifndef MSAFE_FAIL_H
#define MSAFE_FAIL_H

extern int failure_status; /* 1, unless a command sets it */

/* Unless null, it comes before every cause: the place in a file that the words at hand were taken from. */
extern const char *failure_place;

__attribute__((noreturn, format(printf, 1, 2))) void fail(const char *format, ...);

/* The same line with "warning", after which the command goes on. */
__attribute__((format(printf, 1, 2))) void caution(const char *format, ...);

/* Fails if what was printed on stdout could not be written. */
void finish_output(void);

/* Returns the result of an allocation, unless that failed. */
__attribute__((returns_nonnull)) void *allocated(void *memory);

#endif
