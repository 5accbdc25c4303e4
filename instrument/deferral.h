/* instrument/deferral.h: how far a module has come. IR that we wrote can be compiled again, or merged with
 * other IR, so it says whether it has its checks, or is deferred: waiting to get them when it is linked. */
#ifndef MSAFE_DEFERRAL_H
#define MSAFE_DEFERRAL_H

#include "instrument/emit/emit.h"
#include "instrument/shared/flags.h"

/* Whether any of the units that make up the module still awaits its checks. */
bool is_deferred(LLVMModuleRef module);

/* Whether the module has its checks, and no unit that awaits them. */
bool is_done(LLVMModuleRef module);

/* Records in a unit what merging it with others would lose. */
void defer_unit(Emitter *emitter, const char *const *options, size_t count);

/* Brings that back into a merged module, before it is optimized. */
void resume_units(LLVMModuleRef module);

/* The flags of all the deferred units, in the module's order, and then `options`. */
Flags deferred_flags(Emitter *emitter, const char *const *options, size_t count);

/* Once the checks are in. The second also removes what defer_unit recorded. */
void mark_function_done(Value function);
void mark_done(Emitter *emitter);

#endif
