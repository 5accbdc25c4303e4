/* static/symbolic/system.h: a polyhedron, and facts that become linear once enough else is known.
 * This is where machine arithmetic meets the integers: a result is only congruent to its formula, and the two
 * are equal once they are shown to be closer than the modulus. */
#ifndef MSAFE_SYMBOLIC_SYSTEM_H
#define MSAFE_SYMBOLIC_SYSTEM_H

#include "static/symbolic/polyhedron.h"

enum { MAX_RULES = 72 };

/* If `premise` and `other_premise` are not negative, nor is `conclusion`. */
typedef struct {
    Sum premise, other_premise, conclusion;
} Rule;

typedef struct {
    Polyhedron polyhedron;
    Rule rules[MAX_RULES];
    unsigned rule_count;
    bool settled; /* nothing was added since the rules were last tried */
} System;

void system_clear(System *system);

void system_add(System *system, Sum not_negative);
void system_add_zero(System *system, Sum zero);
void system_add_nonzero(System *system, Sum nonzero);
void system_add_multiple(System *system, Sum multiple, unsigned width); /* of 2 to the width */
void system_add_rule(System *system, Sum premise, Sum other_premise, Sum conclusion);

/* Whether `sum >= 0` follows. */
bool system_shows(System *system, Sum sum, int64_t *steps);

#endif
