/* static/paths/library.h: what the search knows of the functions that have no body. A function has a model,
 * or else a contract in libc.def, or else it is unknown code. */
#ifndef MSAFE_PATHS_LIBRARY_H
#define MSAFE_PATHS_LIBRARY_H

#include "static/paths/call.h"

/* A model may fork, and so keeps to the invariant of path.h. A result without a width is a guess. */
typedef struct Model {
    const char *name; /* with a final '.', a prefix */
    Datum (*run)(Call *call);
    uint8_t arguments; /* the least that it needs */
    uint8_t unit;      /* the size of its characters or of its number, if that is not 1 */
    uint16_t variant;
} Model;

/* The models of libc/, which lies above this. Null ends the list, and a row without a name each table. */
extern const Model *const model_tables[];

const Model *library_model(Value function);
void library_call(Path *path, const Order *order, Value function, const Model *model);

/* For a model that gives up: what the function's contract says, or else what unknown code may do. */
Datum call_without_model(Call *call);

#endif
