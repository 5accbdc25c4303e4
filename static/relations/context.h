/* static/relations/context.h: cuts a callee's part out of its caller's world, and puts it back afterwards. */
#ifndef MSAFE_RELATIONS_CONTEXT_H
#define MSAFE_RELATIONS_CONTEXT_H

#include "static/relations/course.h"

typedef struct {
    World caller;
    World callee;         /* in the caller's symbols, with an input for each dynamic object */
    TargetList footprint; /* the caller's objects that the callee has */
    Redirections numbers; /* of the dynamic ones, in the order of the inputs */
    LIST(Site) sites;     /* the caller's, by the callee's number for them less one */
} CallContext;

CallContext context_enter(Course *course, const Routine *callee, Data arguments);

/* `actuals` are the caller's values of the exit's numeric inputs; null for one that means nothing. */
World context_leave(const Course *course, const Routine *callee, const CallContext *context, World exit,
                    Exprs actuals);

#endif
