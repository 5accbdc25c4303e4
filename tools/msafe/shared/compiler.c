/* tools/msafe/shared/compiler.c: the output goes to a file in memory, so no pipe can fill. */
#include "tools/msafe/shared/compiler.h"

#include "tools/common/fail.h"
#include "tools/common/installation.h"
#include "tools/common/response_file.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static int spawn(pid_t *child, Words command, const char *folder, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (folder) posix_spawn_file_actions_addchdir_np(&actions, folder);
    int error = posix_spawnp(child, command.at[0], &actions, NULL, (char *const *)command.at, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

int compiler_run(Words command, const Source *source) {
    int output = memfd_create("output", MFD_CLOEXEC);
    if (output < 0) fail("cannot create a temporary file: %s", strerror(errno));
    pid_t child = 0;
    int error = spawn(&child, command, source->folder, output);
    if (error == E2BIG) {
        const char *arguments = response_file_create(command.at + 1, command.count - 1);
        command.count = 1;
        words_add(&command, arguments);
        error = spawn(&child, command, source->folder, output);
    }
    if (error) fail_to_run_clang(error);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    if (status == 0 && lseek(output, 0, SEEK_SET) == 0) return output;
    close(output);
    return -1;
}
