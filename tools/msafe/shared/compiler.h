/* tools/msafe/shared/compiler.h: runs a compiler on one source, and takes what it writes. */
#ifndef MSAFE_COMPILER_H
#define MSAFE_COMPILER_H

#include "tools/msafe/shared/sources.h"

/* Runs `command` in the source's folder. Returns a descriptor at the start of its standard output, or -1 if
 * the compiler failed, having said why. */
int compiler_run(Words command, const Source *source);

#endif
