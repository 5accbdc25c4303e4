/* static/loans.h: the locals whose address leaves their function, and yet need no shadow. */
#ifndef MSAFE_LOANS_H
#define MSAFE_LOANS_H

#include "static/program.h"

/* Returns the set of the definitions of the locals that are only lent. It reads the provers' verdicts, so it
 * comes after them, and before any function is rewritten. */
Map loans_find(Program *program);

/* Clears needs_shadow for those of a procedure's locals. */
void loans_apply(const Map *lent, Procedure *procedure);

#endif
