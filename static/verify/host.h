/* static/verify/host.h: what every method takes for granted of Linux and glibc on x86-64. */
#ifndef MSAFE_VERIFY_HOST_H
#define MSAFE_VERIFY_HOST_H

#include "static/ir.h"

/* Linux starts no program with a longer argument or variable of the environment. The arguments share 6 MiB
 * at most, of which each takes a pointer and a terminator. */
enum { LONGEST_ARGUMENT = (1 << 17) - 1, MOST_ARGUMENTS = (6 << 20) / 9 };

enum { VA_LIST_BYTES = 24 };

/* The tables of <ctype.h> start at the least signed char, and end at the greatest unsigned one. */
enum { CLASS_TABLE_ENTRIES = 384, CLASS_TABLE_ZERO = 128 };

/* libc's own stdin, stdout or stderr. */
bool is_standard_stream(Value global);

/* Whether libc calls this function of the program's in place of its own malloc, free or the like. */
bool replaces_allocator(Value function);

/* Whether the code generator calls it, to copy or to clear. */
bool replaces_block_function(Value function);

#endif
