/* static/verify/host.c: goes by names and linkage. */
#include "static/verify/host.h"

#include <string.h>

static bool has_name_among(Value global, const char *const *names) {
    for (; *names; names++)
        if (strcmp(name_of(global), *names) == 0) return true;
    return false;
}

bool is_standard_stream(Value global) {
    static const char *const names[] = {"stdin", "stdout", "stderr", NULL};
    return LLVMIsDeclaration(global) && has_name_among(global, names);
}
