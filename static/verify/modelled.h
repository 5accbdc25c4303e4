/* static/verify/modelled.h: what the methods ask in choosing how to treat a call of a function without a
 * body. */
#ifndef MSAFE_VERIFY_MODELLED_H
#define MSAFE_VERIFY_MODELLED_H

#include "static/ir.h"

/* The name without the prefix that glibc's headers give it for a version of the standard. */
const char *without_standard_prefix(const char *name);

/* A model's name is a prefix if it ends in '.', as for an intrinsic with several types. */
bool model_is_for(const char *model, const char *name);

/* In any address space, and in a vector too. */
bool passes_any_pointer(Value call);

#endif
