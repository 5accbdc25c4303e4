/* tools/common/installation.h: where the other parts of msafe are. They lie at ../lib/msafe from the real
 * place of this executable, so a build folder or an installed tree works wherever it is. */
#ifndef MSAFE_INSTALLATION_H
#define MSAFE_INSTALLATION_H

/* The real path of this executable. */
const char *installation_command(void);

/* The msafe-cc beside it. */
const char *installation_driver(void);

const char *installation_folder(void);

/* The path of a file in that folder. Fails if it is missing. */
const char *installation_file(const char *name);

#define PLUGIN "msafe-plugin.so"

/* The clang to run. */
const char *installation_clang(void);
__attribute__((noreturn)) void fail_to_run_clang(int error);

#endif
