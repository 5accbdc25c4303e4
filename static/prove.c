/* static/prove.c: the list of provers. */
#include "static/prove.h"

#include "static/formats.h"
#include "static/peano/peano.h"
#include "static/smt/smt.h"
#include "static/symbolic/symbolic.h"

/* Returns the analysis, or null if no access needed it. */
static Peano *prove_by_peano(const Program *program) {
    Peano *peano = NULL;
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (access, (*procedure)->accesses) {
            if (!peano_proves_at_sight(*procedure, access) && !format_is_safe(*procedure, access)) {
                if (!peano) peano = peano_analyze(program);
                if (!peano_proves(peano, *procedure, access)) continue;
            }
            set_verdict(access, VERDICT_PROVED, PEANO_PROVER, NULL);
        }
    return peano;
}

void program_prove(Program *program, PruneLevel level) {
    Peano *peano = level >= PRUNE_PEANO ? prove_by_peano(program) : NULL;
    if (!peano) return;
    if (level >= PRUNE_SYMBOLIC) symbolic_prove(program, peano);
    if (level >= PRUNE_SMT) smt_prove(program, peano);
    peano_release(peano);
}
