/* runtime/report/module.h: which executable or library each frame is in. */
#ifndef MSAFE_MODULE_H
#define MSAFE_MODULE_H

#include "runtime/report/finding.h"

/* Sets each frame's module and offset. It may be called again, to find paths that it could not before. */
void locate_modules(Report *report);

#endif
