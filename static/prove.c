/* static/prove.c: the list of provers. */
#include "static/prove.h"

void program_prove(Program *program, PruneLevel level) {
    (void)program;
    (void)level;
}
