/* static/symbolic/signatures.h: relations between a function's arguments that every caller establishes, and
 * the size of the block that it returns. */
#ifndef MSAFE_SYMBOLIC_SIGNATURES_H
#define MSAFE_SYMBOLIC_SIGNATURES_H

#include "static/symbolic/scene.h"

/* If parameter `count` is positive, that many times `unit` bytes from `pointer` are in a live object. */
typedef struct Extent {
    Value pointer;
    unsigned count;
    View view;
    int64_t unit; /* zero if nothing is known */
    bool rests_on_check;
} Extent;

typedef struct Signature {
    FormulaList facts;
    LIST(Extent) extents;
} Signature;

/* What holds on entry. */
const Signature *signature_of(Routine *routine);

/* What holds of the result on return. */
Extent extent_of_result(Routine *routine);

#endif
