/* tools/msafe/shared/sources.c: sorts a compiler's arguments into files, flags that matter, and the rest. */
#include "tools/msafe/shared/sources.h"

#include "instrument/shared/flags.h"
#include "tools/common/clang_flags.h"
#include "tools/common/fail.h"
#include "tools/common/msafe_flags.h"
#include "tools/common/request.h"
#include "tools/common/supported.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define IGNORED                                                                                       \
    (STOPS_BEFORE_LINK | LINKER_INPUT | SHAPES_OUTPUT | SETS_LANGUAGE | SANITIZERS_ON | SETS_LINKER | \
     SETS_LINKER_PATH)

static const char *language_of(const char *path, const char *chosen) {
    if (!same_string(chosen, "none")) return is_one_of(chosen, "c|cpp-output") ? chosen : NULL;
    const char *extension = strrchr(path, '.');
    if (!extension || !is_one_of(extension, ".c|.h|.i")) return NULL;
    return same_string(extension, ".i") ? "cpp-output" : "c";
}

Source source_named(const char *path, const char *folder, const char *language) {
    return (Source){.path = path_from(path[0] == '-' && path[1] ? "." : NULL, path),
                    .folder = folder,
                    .language = language_of(path, language)};
}

static Words hardening_of(const Request *request) {
    Words flags = {0};
    for (size_t i = 0; i < request->pass_options.count; i++)
        words_add(&flags, msafe_flag_of(request->pass_options.at[i]));
    for (size_t i = 0; i < request->sanitizers.count; i++)
        words_add(&flags, formatted("-fsanitize=%s", request->sanitizers.at[i]));
    return flags;
}

/* CMake names a precompiled header and then its source. The first may be missing, or made for other flags. */
static bool names_needless_header(const char *const *words) {
    static const char *const form[] = {"-Xclang", "-include-pch", "-Xclang", NULL, "-Xclang", "-include"};
    for (size_t i = 0; i < sizeof form / sizeof *form; i++)
        if (!words[i] || (form[i] && !same_string(words[i], form[i]))) return false;
    return true;
}

Compilation compilation_parse(Arena *arena, Words words, const char *folder) {
    Request request = request_parse(words);
    Words hardening = hardening_of(&request);
    request.sanitizers.count = 0;
    require_supported(&request);
    if (request.tail.count && !same_string(request.tail.at[0], "--"))
        fail("the flag '%s' needs a value", request.tail.at[0]);

    Compilation compilation = {
        .hardening = hardening,
        .subobject = flags_parse(false, request.pass_options.at, request.pass_options.count).subobject};
    const char *language = "none";
    for (size_t i = 0; i < request.head.count; i++) {
        if (names_needless_header(&request.head.at[i])) i += 4;
        const char *word = request.head.at[i];
        ClangFlag flag = clang_flag(word);
        const char *next = clang_flag_takes_next(flag) ? request.head.at[++i] : NULL;
        if (flag.properties & SETS_LANGUAGE) language = next ? next : flag.joined_value;
        if (flag.properties & IGNORED || !*word) continue;
        if (word[0] == '-' && word[1])
            words_add_all(&compilation.flags, (const char *[]){word, next}, next ? 2 : 1);
        else
            APPEND(arena, compilation.sources, source_named(word, folder, language));
    }
    for (size_t i = 1; i < request.tail.count; i++)
        APPEND(arena, compilation.sources, source_named(request.tail.at[i], folder, language));
    FOR_EACH (source, compilation.sources) {
        source->flags = compilation.flags;
        source->hardening = compilation.hardening;
    }
    return compilation;
}

/* Clang would read a device such as /dev/zero until memory ran out. */
void require_readable(const char *path, const char *role) {
    struct stat status, empty;
    if (access(path, R_OK) != 0 || stat(path, &status) != 0)
        fail("cannot read %s'%s': %s", role, path, strerror(errno));
    bool is_device = S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode);
    if (is_device && !(stat("/dev/null", &empty) == 0 && status.st_rdev == empty.st_rdev))
        fail("cannot read %s'%s': it is a device; name a file or a pipe", role, path);
}

SourceList c_sources(Arena *arena, SourceList sources, Words *others) {
    SourceList kept = {0};
    FOR_EACH (source, sources) {
        const char *path = path_from(source->folder, source->path);
        if (!same_string(path, "-") && (source->language || !source->folder)) require_readable(path, "");
        if (source->language)
            APPEND(arena, kept, *source);
        else
            words_add(others, path);
    }
    return kept;
}
