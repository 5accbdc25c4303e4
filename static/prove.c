/* static/prove.c: the list of provers. */
#include "static/prove.h"

#include "static/peano/peano.h"

void program_prove(Program *program, PruneLevel level) {
    if (level == PRUNE_NONE) return;
    Peano *peano = NULL; /* made when the first access needs it */
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (access, (*procedure)->accesses) {
            if (!peano_proves_at_sight(*procedure, access)) {
                if (!peano) peano = peano_analyze(program);
                if (!peano_proves(peano, *procedure, access)) continue;
            }
            access->verdict = VERDICT_PROVED;
            access->prover = "peano";
        }
    if (peano) peano_release(peano);
}
