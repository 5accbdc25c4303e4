/* tools/driver/version_script.h: keeps an executable's version script from hiding the runtime. */
#ifndef MSAFE_VERSION_SCRIPT_H
#define MSAFE_VERSION_SCRIPT_H

#include "tools/common/words.h"

/* Returns `arguments` with each version script that has `local: *` replaced by a copy, in which that means
 * every symbol but those of the dynamic list at `exports_path`. That is null where there is nothing to spare.
 * A script that is saved in a way that linkers do not read is replaced too. */
Words version_scripts_sparing(Words arguments, const char *exports_path);

#endif
