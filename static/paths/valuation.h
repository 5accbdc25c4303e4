/* static/paths/valuation.h: evaluates data in a model, and looks for models near a given one. */
#ifndef MSAFE_PATHS_VALUATION_H
#define MSAFE_PATHS_VALUATION_H

#include "static/paths/facts.h"

/* No leaf has this key. A model has it if its addresses are not the regions' usual ones. */
#define MOVED_LAYOUT 0

/* The value of a byte of input about which nothing is said. */
#define PLAIN_BYTE 'a'

typedef struct {
    const Node *leaf;
    uint64_t value;
} Change;

struct Valuation {
    Path *path;
    Table model;
    const Change *changes; /* go before the model */
    size_t change_count;
    uint64_t walk;
};

static inline Valuation valuation_of(Path *path, Table model) {
    return (Valuation){.path = path, .model = model, .walk = datum_new_walk()};
}

uint64_t valuation_value(Valuation *valuation, Datum datum);

/* Of the byte of the same source at this index. */
uint8_t valuation_byte(Valuation *valuation, const Node *byte, uint64_t index);

/* path_solve without Z3. */
Possibility valuation_mend(Path *path, Datum goal, Table *model);

#endif
