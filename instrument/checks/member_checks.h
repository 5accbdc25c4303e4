/* instrument/checks/member_checks.h: turns the markers that the optimizer has left into checks. */
#ifndef MSAFE_MEMBER_CHECKS_H
#define MSAFE_MEMBER_CHECKS_H

#include "instrument/checks/lookup.h"
#include "instrument/emit/marker.h"

void emit_member_checks(Lookups *lookups);

/* Whether a libc call's argument is held to an array member, and to which. */
bool member_of_argument(const Emitter *emitter, Value call, unsigned position, Marker *member);
bool call_has_member_argument(Value call);

void remove_markers(Emitter *emitter, Value function);

#endif
