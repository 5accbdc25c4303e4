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

static bool is_exported(Value function) {
    return !LLVMIsDeclaration(function) && LLVMGetLinkage(function) == LLVMExternalLinkage;
}

bool replaces_allocator(Value function) {
    static const char *const names[] = {"malloc", "calloc", "realloc", "free", NULL};
    return is_exported(function) && has_name_among(function, names);
}

bool replaces_block_function(Value function) {
    static const char *const names[] = {"memcpy", "memmove", "memset", NULL};
    return is_exported(function) && has_name_among(function, names);
}
