/* instrument/checks/checks.h: emits the inline tests. */
#ifndef MSAFE_CHECKS_H
#define MSAFE_CHECKS_H

#include "instrument/checks/lookup.h"
#include "instrument/checks/merge.h"
#include "instrument/emit/access.h"

/* Emits the checks, gives each loop guard its value, and tests that copies do not overlap.
 * `instructions` are the function's own, in the order of their places. */
void emit_checks(Lookups *lookups, const CheckList *checks, const ValueList *instructions, bool audit);

/* Whether an audit checks the access after all. */
bool access_is_audited(const Access *access);

/* Until the next call, a refused access is an unsound proof of this prover's; with null, an error as usual.
 */
void emit_audit(Emitter *emitter, const char *prover);

/* The size of a known object, as an i64. */
Value emit_object_size(Emitter *emitter, const KnownObject *object);

#endif
