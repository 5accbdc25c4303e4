/* static/paths/call.h: a call of a function that has no body, and how what stands in for the function gets at
 * its arguments and at memory. */
#ifndef MSAFE_PATHS_CALL_H
#define MSAFE_PATHS_CALL_H

#include "static/paths/facts.h"
#include "static/paths/frames.h"
#include "static/paths/heap.h"
#include "static/paths/judge.h"

typedef struct {
    Path *path;
    const Order *order;
    Value function; /* null for assembly and unknown pointers */
    unsigned unit, variant;
    bool left; /* the model has passed control elsewhere */
} Call;

static inline Value call_instruction(const Call *call) {
    return call->order->site->at;
}

/* Passes control to a driver, and returns its slots. */
Datum *call_start_driver(Call *call, Driver *driver, size_t slot_count);

/* ---- Arguments ---- */

size_t call_argument_count(const Call *call);
Datum call_argument(const Call *call, unsigned index);
Datum call_pointer(const Call *call, unsigned index);
Datum call_size(const Call *call, unsigned index); /* 64 bits, without a region */
Datum call_int(const Call *call, unsigned index);  /* 32 bits */
bool call_is_null(Call *call, Datum pointer);
bool call_result_is_used(const Call *call);

/* SIZE_MAX if it overflows. */
Datum call_product(Call *call, Datum a, Datum b);

static inline Datum int_result(int value) {
    return number(32, value);
}

/* For what fails only if the system has trouble, which is no ground for an error. */
bool call_fails(Call *call);

/* For a failure that is sure: sets errno, and returns `result`. */
Datum call_refuse(Call *call, int error, Datum result);

/* ---- Memory: these judge the access, and return the pointer with its region ---- */

Datum call_touch(Call *call, int operand, Datum pointer, Datum size, bool writes);
Datum call_read(Call *call, int operand, Datum pointer, Datum size);
Datum call_write(Call *call, int operand, Datum pointer, Datum size);
void call_store(Call *call, int operand, Datum pointer, Datum value);
void call_deliver(Call *call, int operand, Datum pointer, Content *bytes, Datum size);
void call_require_apart(Call *call, Datum to, Datum to_size, Datum from, Datum from_size);
void call_doubt(Call *call, int operand, const char *reason);

/* ---- Variadic arguments ---- */

typedef struct {
    Datum next;
    int operand; /* of the next, or NO_OPERAND in a va_list */
} Variadics;

/* For the printf and scanf families, in which the format comes last before the dots or the va_list. */
unsigned call_format_position(const Call *call);
Variadics call_variadics(Call *call);
Datum variadics_take(Call *call, Variadics *variadics, unsigned width);

#endif
