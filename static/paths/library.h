/* static/paths/library.h: what the search knows of the functions that have no body. A function has a model,
 * or else a contract in libc.def, or else it is unknown code. */
#ifndef MSAFE_PATHS_LIBRARY_H
#define MSAFE_PATHS_LIBRARY_H

#include "static/paths/facts.h"
#include "static/paths/heap.h"
#include "static/paths/judge.h"

#include <wchar.h>

enum { FILE_SIZE = 216, WIDE = sizeof(wchar_t) };

typedef struct {
    Path *path;
    const Order *order;
    Value function; /* null for assembly and unknown pointers */
    unsigned unit, variant;
    bool left; /* the model has passed control elsewhere */
} Call;

/* A model may fork, and so keeps to the invariant of path.h. A result without a width is a guess. */
typedef struct Model {
    const char *name; /* with a final '.', a prefix */
    Datum (*run)(Call *call);
    uint8_t arguments; /* the least that it needs */
    uint8_t unit;      /* the size of its characters or of its number, if that is not 1 */
    uint16_t variant;
} Model;

/* Each ends with a row that has no name. */
extern const Model block_models[], string_models[], number_models[], print_models[], scan_models[],
    stream_models[], file_models[], control_models[], system_models[];

const Model *library_model(Value function);
void library_call(Path *path, const Order *order, Value function, const Model *model);

/* For a model that gives up: what the function's contract says, or else what unknown code may do. */
Datum call_without_model(Call *call);

/* ---- Arguments ---- */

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

Datum call_read(Call *call, int operand, Datum pointer, Datum size);
Datum call_write(Call *call, int operand, Datum pointer, Datum size);
void call_store(Call *call, int operand, Datum pointer, Datum value);
void call_deliver(Call *call, int operand, Datum pointer, Content *bytes, Datum size);
void call_require_apart(Call *call, Datum to, Datum to_size, Datum from, Datum from_size);
void call_doubt(Call *call, int operand, const char *reason);

/* Null if it fails. */
Datum call_allocate(Call *call, Datum size, uint64_t alignment);
Datum call_reallocate(Call *call, Datum pointer, Datum size);

/* ---- Strings ---- */

typedef struct {
    int operand;
    Datum pointer;
    Datum limit;    /* in characters; no width if there is none */
    unsigned unit;  /* zero for the call's */
    bool tentative; /* the function may stop sooner, so to leave the object is only doubtful */
} Subject;

typedef struct {
    Datum length; /* the characters before the stop or the limit */
    Datum stop;   /* no width at the limit, or if it is a guess */
    bool guessed;
} Scanned;

Scanned call_scan(Call *call, Subject subject, Stops stops);
Scanned call_measure(Call *call, Subject subject); /* up to the terminator */

static inline Subject string_argument(const Call *call, unsigned index) {
    return (Subject){.operand = (int)index, .pointer = call_pointer(call, index)};
}

/* Judges a string, and copies it if all of it is known; else null. */
const char *call_known_text(Call *call, unsigned index);

/* A number at the start of a string, as strtol and strtod read it. The length is zero if there is none. */
typedef struct {
    Datum value[2], length;
    bool out_of_range;
} Parsed;

Parsed call_parse_integer(Call *call, Subject subject, unsigned base, View view, unsigned width);
Parsed call_parse_float(Call *call, Subject subject, unsigned width);

/* ---- Variadic arguments ---- */

typedef struct {
    Datum next;
    int operand; /* of the next, or NO_OPERAND in a va_list */
} Variadics;

/* For the printf and scanf families, in which the format comes last before the dots or the va_list. */
unsigned call_format_position(const Call *call);
Variadics call_variadics(Call *call);
Datum variadics_take(Call *call, Variadics *variadics, unsigned width);

/* ---- Threads ---- */

Datum thread_local_copy(Path *path, Datum variable);

#endif
