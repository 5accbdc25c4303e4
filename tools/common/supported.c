/* tools/common/supported.c: the targets and sanitizers that msafe can work with. */
#include "tools/common/supported.h"

#include "tools/common/clang_flags.h"
#include "tools/common/fail.h"

#include <string.h>

#define ONLY_TARGET "msafe builds only for x86-64 Linux with glibc"

/* Each of these brings its own malloc, shadow memory or stack layout. */
static const char rival_sanitizers[] = "hwaddress|kernel-address|kernel-hwaddress|memory|kernel-memory|"
                                       "thread|dataflow|numerical|safe-stack|scudo|type|realtime";

/* A triple is ARCH[-VENDOR]-linux[-gnu]. */
static bool is_our_target(const char *triple) {
    const char *system = strstr(triple, "-linux");
    return (after_prefix(triple, "x86_64-") || after_prefix(triple, "amd64-")) && system &&
           is_one_of(system, "-linux|-linux-gnu");
}

void require_supported(const Request *request) {
    if (!request->last_file && !(request->properties & LINKER_INPUT)) return;
    if (request->word_size && strcmp(request->word_size, "-m64") != 0)
        fail(ONLY_TARGET "; remove '%s'", request->word_size);
    if (request->target && !is_our_target(request->target))
        fail(ONLY_TARGET "; remove the target '%s'", request->target);
    const char *rival = request_sanitizer_among(request, rival_sanitizers);
    if (rival) fail("msafe cannot share a program with '-fsanitize=%s'; remove it", rival);
}
