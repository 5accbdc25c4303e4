/* instrument/early/keep.h: keeps the optimizer from deleting a bug along with the access that has it. */
#ifndef MSAFE_KEEP_H
#define MSAFE_KEEP_H

#include "instrument/emit/marker.h"

/* Marks the accesses that the optimizer could delete and that may be wrong, and holds on to their objects.
 * It is run again whenever more may have become visible. Returns whether it let go of a local. */
bool keep_accesses(Emitter *emitter, Value function);

/* For a unit that is about to wait for the link. */
void keep_calls_through_link(Emitter *emitter);

/* Set on an access while it has a marker, so that it gets no second one. */
#define KEPT_METADATA "msafe.kept"

/* Whether an object's marker at `at` is about a variable that is in scope, so that only bounds matter.
 * `scopes` is the memo of scopes.h. */
bool is_in_live_variable(Emitter *emitter, Map *scopes, const Marker *marker, Value at);

/* Exempts the loads that clang emits for operands that C does not evaluate. */
void exempt_unevaluated_operands(Value function);

#endif
