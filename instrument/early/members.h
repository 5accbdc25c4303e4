/* instrument/early/members.h: gives a pointer that is taken from an array member that member's bounds. */
#ifndef MSAFE_MEMBERS_H
#define MSAFE_MEMBERS_H

#include "instrument/emit/emit.h"

/* Puts a marker before each access through such a pointer. The function's variables must be in registers. */
void mark_member_accesses(Emitter *emitter, Value function);

/* Removes what the front end wrote for that purpose. */
void remove_field_annotations(Emitter *emitter);

/* On a libc call's argument that has a MARKER_OPERAND. */
#define MEMBER_ATTRIBUTE "msafe.member"

#endif
