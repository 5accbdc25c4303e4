/* static/paths/libc/models.c: no name is in two tables, so their order does not matter. */
#include "static/paths/libc/models.h"

const Model *const model_tables[] = {
    block_models, string_models,  number_models,  character_models, print_models,  scan_models, input_models,
    file_models,  control_models, sorting_models, thread_models,    system_models, NULL};
