/* static/verify/read_only.h: which pointers may lead into a constant. A write there is in bounds, and faults.
 */
#ifndef MSAFE_VERIFY_READ_ONLY_H
#define MSAFE_VERIFY_READ_ONLY_H

#include "static/program.h"

/* The set of those values. */
Map read_only_pointers(Arena *arena, const Program *program);

#endif
