/* tools/driver/command.c: adds the plugin and the runtime to the user's arguments.
 * Invariant: no addition draws a warning or changes how the user's words are read. So all are exempt from
 * "argument unused", files go by -Xlinker, where no -x applies, and compiler settings go by -Xclang, which
 * the assembler never sees. */
#include "tools/driver/command.h"

#include "instrument/shared/flags.h"
#include "tools/common/clang_flags.h"
#include "tools/common/installation.h"
#include "tools/common/response_file.h"
#include "tools/driver/asan.h"
#include "tools/driver/launchers.h"
#include "tools/driver/version_script.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The user's words, and what goes on either side of them. */
typedef struct {
    Words before, given, after;
} Parts;

static void add_llvm_option(Words *flags, const char *option) {
    WORDS_ADD(flags, "-Xclang", "-mllvm", "-Xclang", option);
}

static void add_line_tables(Words *flags) {
    /* Version 5 would make the assembler warn about checksums under -save-temps. */
    WORDS_ADD(flags, "-Xclang", "-debug-info-kind=line-tables-only", "-Xclang", "-dwarf-version=4");
    /* GNU as takes a folder in .file only from version 5. */
    WORDS_ADD(flags, "-Xclang", "-fno-dwarf-directory-asm");
    /* LLVM would follow every value through every register, though there is no variable to describe. */
    add_llvm_option(flags, "-experimental-debug-variable-locations=false");
}

static void add_instrumentation(Parts *parts, const Request *request) {
    Words *flags = &parts->before;
    const char *plugin = installation_file(PLUGIN);
    WORDS_ADD(flags, formatted("-fplugin=%s", plugin), formatted("-fpass-plugin=%s", plugin),
              "-D__MSAFE__=1");
    WORDS_ADD(flags, "-isystem", installation_file("include"));
    /* Scopes are marked at -O0 too, and locals keep the names that reports give. */
    WORDS_ADD(flags, "-Xclang", "-fsanitize-address-use-after-scope", "-fno-discard-value-names");
    if (!request->has_debug_info) add_line_tables(flags);
    for (size_t i = 0; i < request->pass_options.count; i++)
        add_llvm_option(flags, formatted(PASS_OPTION, request->pass_options.at[i]));
    if (request->properties & SILENCES_WARNINGS)
        add_llvm_option(flags, formatted(PASS_OPTION, "no-warnings"));
    if (request->lto == LTO_FULL && !(request->properties & LINK_MAY_SKIP_LTO))
        add_llvm_option(flags, "-msafe-full-lto");
    add_launcher_flags(flags, request);
}

static const char *linker_of(const Request *request) {
    if (request->linker_path) return request->linker_path;
    return request->linker ? request->linker : "ld";
}

static bool links_with_lld(const Request *request) {
    return strstr(basename(linker_of(request)), "lld") != NULL;
}

/* lld takes bitcode even without -flto. But one of another LLVM, which only an ordinary link can use, may not
 * know the flag that loads a plugin. */
static bool may_link_bitcode(const Request *request) {
    if (request->lto != LTO_NONE) return true;
    char ours[PATH_MAX], named[PATH_MAX];
    const char *linker = linker_of(request);
    if (!links_with_lld(request) || !realpath(MSAFE_LLD, ours)) return false;
    if (strchr(linker, '/')) return realpath(linker, named) && strcmp(named, ours) == 0;
    return strcmp(linker, "lld") == 0 || strstr(linker, formatted("lld-%d", MSAFE_LLVM_VERSION));
}

/* A -plugin-opt goes to the latest -plugin, so ours comes after all that are meant for LLVMgold. */
static void add_link_time_pass(Parts *parts, const Request *request) {
    const char *plugin = installation_file(PLUGIN);
    const Words *options = &request->pass_options;
    if (links_with_lld(request)) {
        WORDS_ADD(&parts->before, "-Xlinker", formatted("--load-pass-plugin=%s", plugin));
        /* That alone would load it after the options are read. */
        if (options->count) WORDS_ADD(&parts->before, "-Xlinker", formatted("-plugin-opt=-load=%s", plugin));
    } else {
        WORDS_ADD(&parts->after, "-Xlinker", "-plugin", "-Xlinker", plugin);
    }
    for (size_t i = 0; i < options->count; i++)
        WORDS_ADD(&parts->before, "-Xlinker", formatted("-plugin-opt=" PASS_OPTION, options->at[i]));
}

static void export_runtime(Parts *parts) {
    const char *exports = installation_file("exports.list");
    WORDS_ADD(&parts->before, "-Xlinker", formatted("--dynamic-list=%s", exports));
    parts->given = version_scripts_sparing(parts->given, exports);
}

/* The runtime comes first, so that no archive is searched for malloc. The libraries that it needs come last,
 * so that they take no symbol from the user's. */
static void add_executable_runtime(Parts *parts, const Request *request) {
    WORDS_ADD(&parts->before, "-Xlinker", installation_file("msafe-runtime.o"));
    /* UBSan's library, which comes with libFuzzer too, has these itself; see runtime/compat/hooks.c. */
    words_add(&parts->before,
              "-Wl,--wrap=__sanitizer_set_death_callback,--wrap=__sanitizer_install_malloc_and_free_hooks");
    if (!(request->properties & LINKS_STATIC)) export_runtime(parts);
    WORDS_ADD(&parts->after, "-Wl,--push-state,--as-needed", "-lpthread", "-ldl");
    if (request->properties & OMITS_LIBC)
        WORDS_ADD(&parts->after, "-Wl,--start-group", "-lgcc", "-lgcc_eh", "-lc", "-Wl,--end-group");
    WORDS_ADD(&parts->after, "-Wl,--pop-state");
}

/* The user's own run path is searched before ours. */
static void add_shared_runtime(Parts *parts) {
    WORDS_ADD(&parts->before, "-Wl,--push-state,--no-as-needed,-Bdynamic", "-Xlinker",
              installation_file("libmsafe.so"), "-Wl,--pop-state");
    WORDS_ADD(&parts->after, "-Xlinker", formatted("-rpath=%s", installation_folder()));
    parts->given = version_scripts_sparing(parts->given, NULL);
}

static void add_quietly(Words *command, Words flags) {
    if (!flags.count) return;
    words_add(command, "--start-no-unused-arguments");
    words_add_all(command, flags.at, flags.count);
    words_add(command, "--end-no-unused-arguments");
}

Words command_for(const Request *request) {
    Parts parts = {.given = request->head};
    if (request->last_file) add_instrumentation(&parts, request);
    add_asan_flags(&parts.after, request);
    if (request_links(request) && may_link_bitcode(request)) add_link_time_pass(&parts, request);
    switch (request_link_kind(request)) {
    case LINK_EXECUTABLE: add_executable_runtime(&parts, request); break;
    case LINK_SHARED_LIBRARY: add_shared_runtime(&parts); break;
    case LINK_NOTHING: break;
    }

    Words command = {0};
    words_add(&command, installation_clang());
    add_quietly(&command, parts.before);
    words_add_all(&command, parts.given.at, parts.given.count);
    add_quietly(&command, parts.after);
    words_add_all(&command, request->tail.at, request->tail.count);
    return command;
}

void command_run(Words command) {
    const char *clang = command.at[0];
    execvp(clang, (char *const *)command.at);
    if (errno == E2BIG) execlp(clang, clang, response_file_create(command.at + 1, command.count - 1), NULL);
    fail_to_run_clang(errno);
}
