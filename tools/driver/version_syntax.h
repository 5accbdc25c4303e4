/* tools/driver/version_syntax.h: reads a linker's version script. */
#ifndef MSAFE_VERSION_SYNTAX_H
#define MSAFE_VERSION_SYNTAX_H

#include "tools/common/words.h"

/* The places in `script` of each `*` that stands alone under `local:`, in order. Fails, with `path` and the
 * line, on a script that no linker would take. */
Words version_script_local_stars(const char *script, const char *path);

#endif
