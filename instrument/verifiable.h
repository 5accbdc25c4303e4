/* instrument/verifiable.h: puts a whole program in the form that static/verify/ reads. No optimizer runs, and
 * nothing here deletes an access that could be wrong. */
#ifndef MSAFE_VERIFIABLE_H
#define MSAFE_VERIFIABLE_H

#include "static/ir.h"

/* Before it is linked: the module's functions are contracts, which give way to real definitions. */
void mark_contracts(LLVMModuleRef module);

/* For a module that clang made with the front-end plugin and without running a pass. Afterwards variables
 * are registers, contracts are inlined, and the entry alone can be called by name from outside. A variable
 * keeps its external linkage only if there is unknown code that could name it. */
void make_verifiable(LLVMModuleRef module, Value entry, bool subobject);

/* Deletes the functions and variables that nothing leads to from the entry or a constructor. */
void remove_unused(LLVMModuleRef module);

#endif
