/* tools/driver/asan.c: takes ASan away from clang, and leaves the source believing that it is there, so that
 * what a project wrote for ASan (exemptions, poisoning, smaller pools) comes into force. */
#include "tools/driver/asan.h"

#include "instrument/shared/flags.h"

#define REPLACED_SANITIZERS "address|leak|pointer-compare|pointer-subtract"

/* Only the jobs that preprocess are told of ASan, and in those the plugin turns it off again before LLVM
 * runs. So it cannot come on where there is no syntax tree, as in the last steps of -save-temps. */
static void pose_as_asan(Words *flags, const Request *request) {
    WORDS_ADD(flags, "-Xpreprocessor", "-fsanitize=address", "-D__SANITIZE_ADDRESS__=1");
    words_add(flags, "-fplugin-arg-msafe-" AS_ASAN_ARGUMENT);
    for (size_t i = 0; i < request->ignore_lists.count; i++)
        WORDS_ADD(flags, "-Xclang", formatted("-fsanitize-ignorelist=%s", request->ignore_lists.at[i]));
}

void add_asan_flags(Words *flags, const Request *request) {
    for (size_t i = 0; i < request->sanitizers.count; i++)
        if (is_one_of(request->sanitizers.at[i], REPLACED_SANITIZERS))
            words_add(flags, formatted("-fno-sanitize=%s", request->sanitizers.at[i]));
    if (request_sanitizer_among(request, "address")) pose_as_asan(flags, request);
    if (request_sanitizer_among(request, "leak") && request_link_kind(request) == LINK_EXECUTABLE)
        words_add(flags, "-Wl,--defsym=__msafe_linked_options=__msafe_leak_options");
}
