/* tools/driver/main.c: msafe-cc, which is clang with msafe's plugin loaded and its runtime linked. */
#include "tools/common/clang_flags.h"
#include "tools/common/msafe_flags.h"
#include "tools/common/request.h"
#include "tools/common/response_file.h"
#include "tools/common/supported.h"
#include "tools/driver/command.h"

#include <stdio.h>

int main(int argc, char **argv) {
    Words words = {0};
    for (int i = 1; i < argc; i++) response_file_expand(&words, argv[i], NULL);
    Request request = request_parse(words);
    require_supported(&request);
    if (request.properties & ASKS_HELP) {
        msafe_flags_print_help();
        fflush(stdout);
    }
    command_run(command_for(&request));
}
