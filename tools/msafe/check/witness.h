/* tools/msafe/check/witness.h: saves the input of each error as a script that feeds it to a program. */
#ifndef MSAFE_CHECK_WITNESS_H
#define MSAFE_CHECK_WITNESS_H

#include "tools/msafe/check/outcome.h"

/* Creates the folder, so that a bad one is known before the work and not after. */
void witness_folder_prepare(const char *folder);

/* Error N, counted from 1 among those that can be replayed, gets error-N.sh, with its arguments, each ended
 * by a NUL, in error-N.args and its standard input in error-N.stdin. An earlier check's files are removed. */
void witnesses_write(Outcome *outcome, const char *folder);

#endif
