/* runtime/shadow/mlockall.c: keeps the shadow from being locked. The kernel would refuse so much, or for a
 * privileged process try to find memory for all of it. As under ASan, the call succeeds and does nothing. */
#include "runtime/base/replaceable.h"

#include <sys/mman.h>

REPLACEABLE int mlockall(int flags) {
    (void)flags;
    return 0;
}
