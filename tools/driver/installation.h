/* tools/driver/installation.h: where the other parts of msafe are. They lie at ../lib/msafe from the real
 * place of this executable, so a build folder or an installed tree works wherever it is. */
#ifndef MSAFE_INSTALLATION_H
#define MSAFE_INSTALLATION_H

const char *installation_folder(void);

/* The path of a file in that folder. Fails if it is missing. */
const char *installation_file(const char *name);

#endif
