/* runtime/base/message.h: how any part of the runtime speaks of its own troubles. The report's writer defines
 * both. */
#ifndef MSAFE_MESSAGE_H
#define MSAFE_MESSAGE_H

/* Prints "msafe: " and one line. Knows %s, %d, %u, %zu, %zx and %p. */
void runtime_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The runtime cannot go on: prints such a line, and exits. */
_Noreturn void runtime_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
