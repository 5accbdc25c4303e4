/* tools/driver/runtime_version.h: refuses to link what was compiled for another version of the runtime. */
#ifndef MSAFE_RUNTIME_VERSION_H
#define MSAFE_RUNTIME_VERSION_H

#include "tools/common/words.h"

/* Looks at the objects and shared libraries among `files`. The linker refuses the rest, by an undefined
 * symbol; but it lets that pass in a shared library. */
void require_matching_runtime(Words files);

/* The version that a file with these bytes needs; null if it is ours, or none is named. */
const char *other_runtime_version(const char *bytes, size_t size);

#endif
