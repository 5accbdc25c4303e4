/* tools/common/installation.c: finds clang, the plugin and the runtime. */
#include "tools/common/installation.h"

#include "tools/common/fail.h"
#include "tools/common/words.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *installation_command(void) {
    const char *self = realpath("/proc/self/exe", NULL);
    if (!self) fail("cannot find its own file: /proc/self/exe: %s; mount /proc", strerror(errno));
    return self;
}

static char *folder_of_commands(void) {
    return dirname(formatted("%s", installation_command()));
}

static const char *required(const char *path) {
    if (access(path, R_OK) != 0)
        fail("cannot read '%s': %s; build all of msafe, and keep bin/ beside lib/", path, strerror(errno));
    return path;
}

const char *installation_driver(void) {
    return required(formatted("%s/msafe-cc", folder_of_commands()));
}

const char *installation_folder(void) {
    return formatted("%s/lib/msafe", dirname(folder_of_commands()));
}

const char *installation_file(const char *name) {
    return required(formatted("%s/%s", installation_folder(), name));
}

const char *installation_clang(void) {
    const char *clang = getenv("MSAFE_CLANG");
    return clang && *clang ? clang : MSAFE_DEFAULT_CLANG;
}

void fail_to_run_clang(int error) {
    fail("cannot run '%s': %s; install " MSAFE_DEFAULT_CLANG ", or set MSAFE_CLANG to its path",
         installation_clang(), strerror(error));
}
