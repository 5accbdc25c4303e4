/* static/paths/paths.h: runs the program symbolically, path by path, in search of executions that fail. */
#ifndef MSAFE_PATHS_H
#define MSAFE_PATHS_H

#include "static/verify/verify.h"

/* Fails the claims for which it finds such an execution. If it has followed every path to its end, it settles
 * the others too. */
void search_paths(Inquiry *inquiry);

#endif
