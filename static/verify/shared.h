/* static/verify/shared.h: memory that outlives the process of the method that fills it. Only one process
 * runs at a time. The first use must come before the first fork. */
#ifndef MSAFE_VERIFY_SHARED_H
#define MSAFE_VERIFY_SHARED_H

#include <stddef.h>

/* These abort when it is used up. */
void *shared_copy(const void *bytes, size_t size);
const char *shared_text(const char *text);

#endif
