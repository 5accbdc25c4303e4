/* runtime/libc/rows.h: the words that libc.def is written in. Every kind of row comes down to
 *
 *     ROW(name, target, arity, handler, capacity, result, (parameters), flags, accesses...)
 *
 * which the reader defines. `target` is the function that does the work, `arity` is FIXED or VARIADIC,
 * `handler` is how the wrapper makes the call, and `capacity` is the index of the size that _FORTIFY_SOURCE
 * adds, or 0. An access comes down to (pointer, writes, nullable, check, length, count, factor, unit). */
#ifndef MSAFE_ROWS_H
#define MSAFE_ROWS_H

#include "runtime/libc/contract.h"
#include "runtime/libc/each.h"

#include <arpa/inet.h>
#include <dirent.h>
#include <iconv.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

/* ---- Rows ---- */

/* What follows the named parameters, by arity. */
#define MORE_FIXED
#define MORE_VARIADIC , ...

/* The accesses check themselves, and the call goes through as it is. */
#define LIBC(name, ...) ROW(name, name, FIXED, DIRECTLY, 0, __VA_ARGS__)
/* The handler checks the accesses that depend on the data, and makes the call. */
#define LIBC_BY(handler, name, ...) ROW(name, name, FIXED, BY(handler), 0, __VA_ARGS__)
/* A fortified form whose added size is argument `capacity`. */
#define LIBC_CHK(capacity, handler, name, ...) ROW(name, name, FIXED, BY(handler), capacity, __VA_ARGS__)

/* A function together with its __NAME_chk, which takes the size as one more argument. */
#define FORTIFIED(handler, name, ...) FORTIFIED_VIA(name, __##name##_chk, handler, name, __VA_ARGS__)
#define FORTIFIED_VIA(target, fortified_target, handler, name, result, parameters, ...)    \
    ROW(name, target, FIXED, BY(handler), 0, result, parameters, __VA_ARGS__)              \
    ROW(__##name##_chk, fortified_target, FIXED, BY(handler), COUNT_OF parameters, result, \
        (UNPACK parameters, size_t), __VA_ARGS__)

/* A variadic function together with the form that takes a va_list. The format is the last parameter. */
#define FORMATTED(handler, name, list_name, ...) FORMATTED_ROWS(0, handler, name, list_name, __VA_ARGS__)
#define FORMATTED_CHK(...) FORMATTED_ROWS(__VA_ARGS__)
#define FORMATTED_ROWS(capacity, handler, name, list_name, result, parameters, flags, ...)        \
    ROW(name, list_name, VARIADIC, BY(handler), capacity, result, parameters, (flags) | FOLLOWS,  \
        __VA_ARGS__)                                                                              \
    ROW(list_name, list_name, FIXED, BY(handler), capacity, result, (UNPACK parameters, va_list), \
        (flags) | FOLLOWS, __VA_ARGS__)

/* The six functions of the scanf family that read characters of one type. */
#define SCANNERS(handler, prefix, stem, type)                                                            \
    FORMATTED(handler, prefix##stem, prefix##v##stem, int, (const type *), IO, READS(0, MEASURED(type))) \
    FORMATTED(handler, prefix##f##stem, prefix##vf##stem, int, (FILE *, const type *), IO,               \
              READS(1, MEASURED(type)), STREAM(0))                                                       \
    FORMATTED(handler, prefix##s##stem, prefix##vs##stem, int, (const type *, const type *), 0,          \
              READS(1, MEASURED(type)), READS(0, STRING(type)))

/* A function like strtol, which tells where it stopped reading. Any further parameter types follow. */
#define NUMBER(name, result, type, ...)                                                         \
    ROW(name, name, FIXED, AS_NUMBER, 0, result, (const type *, type **, ##__VA_ARGS__), KEEPS, \
        READS(0, IN_STRING(type)), WRITES_IF_SET(1, ONE(type *)))
#define INTEGERS(prefix, stem, type)                         \
    NUMBER(prefix##stem##l, long, type, int)                 \
    NUMBER(prefix##stem##ll, long long, type, int)           \
    NUMBER(prefix##stem##ul, unsigned long, type, int)       \
    NUMBER(prefix##stem##ull, unsigned long long, type, int) \
    NUMBER(prefix##stem##imax, intmax_t, type, int)          \
    NUMBER(prefix##stem##umax, uintmax_t, type, int)

/* ---- Types ---- */

typedef const void *In;
typedef void *Out;
typedef const char *Str;
typedef char *Buf;
typedef const wchar_t *WStr;
typedef wchar_t *WBuf;
typedef const struct iovec *Vectors;

/* ---- Flags ---- */

#define FREES CONTRACT_MAY_FREE
#define KEEPS CONTRACT_KEEPS_POINTERS
#define ALIAS CONTRACT_RETURNS_ARGUMENT
#define INLINE CONTRACT_CHECKED_INLINE
#define APART CONTRACT_NO_OVERLAP
#define LENGTH CONTRACT_RETURNS_LENGTH
#define FOLLOWS CONTRACT_FOLLOWS_POINTERS
/* A stream may grow a buffer or call a cookie's functions, and any I/O may wait for a thread that frees. */
#define IO CONTRACT_MAY_FREE

/* ---- Accesses ---- */

#define READS(pointer, ...) (pointer, false, false, __VA_ARGS__)
#define WRITES(pointer, ...) (pointer, true, false, __VA_ARGS__)
#define READS_IF_SET(pointer, ...) (pointer, false, true, __VA_ARGS__)
#define WRITES_IF_SET(pointer, ...) (pointer, true, true, __VA_ARGS__)
/* What is in a FILE is libc's business; that it is still open is the program's. */
#define STREAM(pointer) WRITES(pointer, ONE(char))

/* ---- Lengths ---- */

#define ITSELF UINT8_MAX /* as a count: the access's own pointer */

/* These are checked before the call, by the function that they name. */
#define ONE(type) check_fixed, LENGTH_FIXED, 0, 0, sizeof(type)
#define EXACTLY(count, type) check_counted, LENGTH_ARGUMENT, count, 0, sizeof(type)
#define ITEMS(count, size) check_items, LENGTH_OTHER, count, size, 1
#define STRING(type) check_string, LENGTH_STRING, ITSELF, 0, sizeof(type)
#define PREFIX(count, type) check_prefix, LENGTH_AT_MOST, count, 0, sizeof(type)
#define FORMAT(type) check_print_format, LENGTH_OTHER, 0, 0, sizeof(type)
#define INTEGER_TEXT check_integer_text, LENGTH_STRING, ITSELF, 0, 1
#define REAL_TEXT check_real_text, LENGTH_STRING, ITSELF, 0, 1
#define CONVERTED(count, type) check_converted, LENGTH_STRING, ITSELF, count, sizeof(type)
#define CURSOR(count, type) check_cursor, LENGTH_OTHER, 0, count, sizeof(type)

/* These are left to the row's handler. */
#define UP_TO(count, type) leave_to_handler, LENGTH_AT_MOST, count, 0, sizeof(type)
#define UP_TO_ITEMS(count, size) leave_to_handler, LENGTH_OTHER, count, size, 1
#define IN_STRING(type) leave_to_handler, LENGTH_STRING, ITSELF, 0, sizeof(type)
#define COPY_OF(string, type) leave_to_handler, LENGTH_STRING, string, 0, sizeof(type)
#define MEASURED(type) leave_to_handler, LENGTH_OTHER, 0, 0, sizeof(type)

#endif
