/* runtime/libc/wrappers.c: libc.def as code. Each row gives two entry points, for direct calls and for calls
 * through a pointer, which run the checks that its accesses name and then its handler. */
#include "runtime/libc/copy.h"
#include "runtime/libc/formatted.h"
#include "runtime/libc/input.h"
#include "runtime/libc/internet.h"
#include "runtime/libc/mapping.h"
#include "runtime/libc/multibyte.h"
#include "runtime/libc/number.h"
#include "runtime/libc/rows.h"
#include "runtime/libc/search.h"
#include "runtime/libc/vectors.h"

/* ---- The constant part ---- */

#define ACCESS_FIELDS(pointer, writes, nullable, check, length, count, factor, unit) \
    {length, pointer, count, factor, writes, nullable, unit}
#define ROW_ACCESS(index, access) ACCESS_FIELDS access
#define IS_FIXED false
#define IS_VARIADIC true

/* The target is named by its symbol, since libc's headers rename some functions and hide others. */
#define DEFINE_ROW(name, symbol, arity, capacity, result, parameters, ...)       \
    extern void target_of_##name(void) __asm__(#symbol);                         \
    static const Row row_of_##name = {#name,                                     \
                                      target_of_##name,                          \
                                      COUNT_OF parameters + IS_##arity,          \
                                      capacity,                                  \
                                      IS_##arity,                                \
                                      __builtin_types_compatible_p(result, int), \
                                      {EACH(ROW_ACCESS, __VA_ARGS__)}};

/* ---- The ways to make the call ---- */

#define DIRECTLY(result) return FORWARD_AS(result, &call);

#define BY(handler)                \
    Word outcome = handler(&call); \
    RETURN_OUTCOME
#define RETURN_OUTCOME(result) return (result)outcome;

#define AS_NUMBER(result)                          \
    char *end;                                     \
    NumberCall number = number_begin(&call, &end); \
    result value = FORWARD_AS(result, &call);      \
    number_end(&call, number, end);                \
    return value;

/* ---- The entry points ---- */

#define PARAMETER(index, type) __typeof__(type) parameter##index
#define ARGUMENT(index, type) (Word) parameter##index
#define CHECK_OF(pointer, writes, nullable, check, ...) check
#define CHECK(index, fields) CHECK_OF fields(&call, call.row->access[index])

/* On x86-64 a va_list needs no va_end. */
#define OPEN_FIXED(parameters)
#define OPEN_VARIADIC(parameters) \
    va_list rest;                 \
    va_start(rest, JOIN(parameter, LAST_INDEX_OF parameters));
#define REST_FIXED
#define REST_VARIADIC (Word) rest

#define BODY(name, operands, arity, handler, result, parameters, ...)                             \
    {                                                                                             \
        OPEN_##arity(parameters) Call call = {&row_of_##name,                                     \
                                              operands,                                           \
                                              __builtin_frame_address(0),                         \
                                              {EACH(ARGUMENT, UNPACK parameters), REST_##arity}}; \
        EACH(CHECK, __VA_ARGS__);                                                                 \
        handler(result)                                                                           \
    }

/* Replaceable, so that a unit which defines a function of the same name can keep the calls for itself. */
#define ROW(name, target, arity, handler, capacity, result, parameters, flags, ...)                     \
    DEFINE_ROW(name, target, arity, capacity, result, parameters, __VA_ARGS__)                          \
    REPLACEABLE result __msafe_libc_##name(const MsafeOperands *operands,                               \
                                           EACH(PARAMETER, UNPACK parameters) MORE_##arity)             \
        BODY(name, operands, arity, handler, result, parameters, __VA_ARGS__)                           \
            REPLACEABLE result __msafe_indirect_##name(EACH(PARAMETER, UNPACK parameters) MORE_##arity) \
                BODY(name, NULL, arity, handler, result, parameters, __VA_ARGS__)

#include "runtime/base/replaceable.h"
#include "runtime/libc/libc.def"
