/* tools/msafe/check/load.h: has clang translate the sources, and links them into one module. */
#ifndef MSAFE_CHECK_LOAD_H
#define MSAFE_CHECK_LOAD_H

#include "static/ir.h"
#include "tools/msafe/shared/sources.h"

/* Every source is C, and there is at least one. Fails if they do not compile or do not fit together. */
LLVMModuleRef load_program(Arena *arena, SourceList sources, SourceList contracts);

#endif
