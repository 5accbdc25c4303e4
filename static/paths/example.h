/* static/paths/example.h: turns a model in which a claim is broken into a counterexample. */
#ifndef MSAFE_PATHS_EXAMPLE_H
#define MSAFE_PATHS_EXAMPLE_H

#include "static/paths/judge.h"

/* Makes the model's input small, and sure to break the claim. Returns null, or else why none was found. */
const char *example_confirm(Path *path, Datum broken, Table *model);

/* A number that was read from symbolic text is a symbol of its own. This makes the texts spell their numbers.
 */
bool example_spell_numbers(Path *path, Datum goal, Table *model);

Counterexample example_of(Path *path, const Fault *fault, Table model);

typedef LIST(const Given *) GivenList;

/* The oldest first. */
GivenList example_inputs(const Path *path);

/* Of the model's value of a number that is read. */
const char *example_digits(Valuation *valuation, const Given *given);

#endif
