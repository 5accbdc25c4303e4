/* static/paths/execute.h: runs a path. */
#ifndef MSAFE_PATHS_EXECUTE_H
#define MSAFE_PATHS_EXECUTE_H

#include "static/paths/path.h"

/* Returns when its turn is over; a path that ends does not return. */
void path_execute(Path *path);

#endif
