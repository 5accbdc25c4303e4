/* tools/driver/main.c: msafe-cc, which is clang with msafe's plugin loaded and its runtime linked. */
#include "tools/common/clang_flags.h"
#include "tools/common/request.h"
#include "tools/common/response_file.h"
#include "tools/common/supported.h"
#include "tools/driver/command.h"
#include "tools/driver/help.h"
#include "tools/driver/runtime_version.h"

int main(int argc, char **argv) {
    Words words = {0};
    for (int i = 1; i < argc; i++) response_file_expand(&words, argv[i], NULL);
    Request request = request_parse(words);
    require_supported(&request);
    if (request_links(&request)) require_matching_runtime(request.files);
    if (request.properties & ASKS_HELP) print_help();
    command_run(command_for(&request));
}
