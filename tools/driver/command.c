/* tools/driver/command.c: adds the plugin and the runtime to the user's arguments.
 * Invariant: no addition draws a warning or changes how the user's words are read. So all are exempt from
 * "argument unused", files go by -Xlinker, where no -x applies, and compiler settings go by -Xclang, which
 * the assembler never sees. */
#include "tools/driver/command.h"

#include "tools/common/fail.h"
#include "tools/driver/clang_flags.h"
#include "tools/driver/installation.h"
#include "tools/driver/response_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* What goes on either side of the user's words. */
typedef struct {
    Words before, after;
} Additions;

static void add_instrumentation(Additions *additions, const Request *request) {
    Words *flags = &additions->before;
    const char *plugin = installation_file("msafe-plugin.so");
    WORDS_ADD(flags, formatted("-fplugin=%s", plugin), formatted("-fpass-plugin=%s", plugin),
              "-D__MSAFE__=1");
    /* Scopes are marked at -O0 too, and locals keep the names that reports give. */
    WORDS_ADD(flags, "-Xclang", "-fsanitize-address-use-after-scope", "-fno-discard-value-names");
    /* Version 5 would make the assembler warn about checksums under -save-temps. */
    if (!request->has_debug_info)
        WORDS_ADD(flags, "-Xclang", "-debug-info-kind=line-tables-only", "-Xclang", "-dwarf-version=4");
    for (size_t i = 0; i < request->pass_options.count; i++) {
        const char *option = formatted("-msafe-option=%s", request->pass_options.at[i]);
        WORDS_ADD(flags, "-Xclang", "-mllvm", "-Xclang", option);
    }
}

/* The runtime comes first, so that no archive is searched for malloc. The libraries that it needs come last,
 * so that they take no symbol from the user's. */
static void add_executable_runtime(Additions *additions, const Request *request) {
    WORDS_ADD(&additions->before, "-Xlinker", installation_file("msafe-runtime.o"));
    if (!(request->properties & LINKS_STATIC))
        WORDS_ADD(&additions->before, "-Xlinker",
                  formatted("--dynamic-list=%s", installation_file("exports.list")));
    WORDS_ADD(&additions->after, "-Wl,--push-state,--as-needed", "-lpthread", "-ldl");
    if (request->properties & OMITS_LIBC)
        WORDS_ADD(&additions->after, "-Wl,--start-group", "-lgcc", "-lgcc_eh", "-lc", "-Wl,--end-group");
    WORDS_ADD(&additions->after, "-Wl,--pop-state");
}

/* The user's own run path is searched before ours. */
static void add_shared_runtime(Additions *additions) {
    WORDS_ADD(&additions->before, "-Wl,--push-state,--no-as-needed,-Bdynamic", "-Xlinker",
              installation_file("libmsafe.so"), "-Wl,--pop-state");
    WORDS_ADD(&additions->after, "-Xlinker", formatted("-rpath=%s", installation_folder()));
}

static void add_quietly(Words *command, Words flags) {
    if (!flags.count) return;
    words_add(command, "--start-no-unused-arguments");
    words_add_all(command, flags.at, flags.count);
    words_add(command, "--end-no-unused-arguments");
}

Words command_for(const Request *request) {
    Additions additions = {0};
    if (request->has_file) add_instrumentation(&additions, request);
    switch (request_link_kind(request)) {
    case LINK_EXECUTABLE: add_executable_runtime(&additions, request); break;
    case LINK_SHARED_LIBRARY: add_shared_runtime(&additions); break;
    case LINK_NOTHING: break;
    }

    Words command = {0};
    const char *clang = getenv("MSAFE_CLANG");
    words_add(&command, clang && *clang ? clang : MSAFE_DEFAULT_CLANG);
    add_quietly(&command, additions.before);
    words_add_all(&command, request->head.at, request->head.count);
    add_quietly(&command, additions.after);
    words_add_all(&command, request->tail.at, request->tail.count);
    return command;
}

void command_run(Words command) {
    const char *clang = command.at[0];
    execvp(clang, (char *const *)command.at);
    if (errno == E2BIG) execlp(clang, clang, response_file_create(command.at + 1, command.count - 1), NULL);
    fail("cannot run '%s': %s; install " MSAFE_DEFAULT_CLANG ", or set MSAFE_CLANG to its path", clang,
         strerror(errno));
}
