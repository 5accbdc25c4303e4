/* static/callers.h: where an analysis may follow values into a function and out of it. */
#ifndef MSAFE_CALLERS_H
#define MSAFE_CALLERS_H

#include "static/program.h"

/* Whether the function calls setjmp or the like, and so has edges that its flow does not show. */
bool may_resume(const Procedure *procedure);

/* Whether this use calls the function, with the type and convention that it was defined with. */
bool is_plain_call(LLVMUseRef use, Value function);

/* The definition that a plain call is sure to run, whatever the linker does; else null. */
Value sure_callee_of(Value call);

/* Whether only plain calls reach the function, all from functions in the set `analyzed`. */
bool has_only_known_callers(const Map *analyzed, Value function);

#endif
