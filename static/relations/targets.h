/* static/relations/targets.h: immutable sets of the objects that a pointer may belong to. */
#ifndef MSAFE_RELATIONS_TARGETS_H
#define MSAFE_RELATIONS_TARGETS_H

#include "static/relations/numeric/effort.h"

typedef uint32_t Target;

enum {
    TARGET_NULL,
    TARGET_NEAR_NULL, /* null plus an offset */
    TARGET_FREED,
    TARGET_ENDED,   /* a local variable that is out of scope */
    TARGET_UNKNOWN, /* anything, but for an object that has not escaped */
    FIRST_STATIC,   /* variables, functions and libc's own objects, which have one number in all states */
};

enum { FIRST_DYNAMIC = 1 << 24 };

typedef LIST(Target) TargetList;
typedef const TargetList *Targets; /* in order */

Targets targets_none(void);
Targets targets_only(Target target);
Targets targets_union(Targets first, Targets second); /* `first` itself if it has them all */
Targets targets_without(Targets targets, Target target);

/* These two take null for a set with no members. */
bool targets_have(Targets targets, Target target);
bool targets_are_only(Targets targets, Target target);

typedef struct {
    Target from;
    Targets to;
} Redirection;

typedef LIST(Redirection) Redirections;

Targets targets_redirected(Targets targets, const Redirections *redirections); /* itself if unchanged */

#endif
