/* static/verify/compiler_proofs.c: a proof that removes a check may lean on what the run time still does: it
 * tests assumptions, and the processor catches null. Only the proofs that need neither count here. */
#include "static/verify/compiler_proofs.h"

#include "static/formats.h"
#include "static/linear.h"
#include "static/peano/peano.h"
#include "static/smt/smt.h"
#include "static/symbolic/symbolic.h"

#include <string.h>

static const Procedure *procedure_at(const Inquiry *inquiry, Value instruction) {
    return procedure_of(inquiry->program, LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction)));
}

static bool may_start_threads(const Program *program) {
    static const char *const starters[] = {"pthread_create", "thrd_create", "clone", "timer_create",
                                           "__kmpc_fork_call"};
    for (size_t i = 0; i < sizeof starters / sizeof *starters; i++)
        if (LLVMGetNamedFunction(program->module, starters[i])) return true;
    return false;
}

static bool is_in_variable(const Inquiry *inquiry, const Access *access) {
    Value root = root_of(&procedure_at(inquiry, access->at)->roots, access->pointer);
    ObjectKind kind = known_object(inquiry->program->layout, root).kind;
    return kind != OBJECT_UNKNOWN && kind != OBJECT_HEAP;
}

/* A block is null only if its allocation failed. */
static bool assumes_only_allocation(const Access *access) {
    Value count = NULL;
    Value unit = NULL;
    FOR_EACH (assumption, access->assumptions)
        if (assumption->kind != ASSUME_NOT_NULL || !call_allocates(assumption->subject, &count, &unit) ||
            is_pointer(operand(assumption->subject, 0)))
            return false;
    return true;
}

static void adopt_verdicts(Inquiry *inquiry, const char *method) {
    bool trusts_blocks = !inquiry->request->allocation_failure && !may_start_threads(inquiry->program);
    FOR_EACH (claim, inquiry->claims->all)
        if (claim->kind == CLAIM_ACCESS && claim->access->verdict != VERDICT_CHECKED &&
            assumes_only_allocation(claim->access) &&
            (trusts_blocks || is_in_variable(inquiry, claim->access)))
            claim_settle(claim, STANDING_PROVED, method);
}

static bool member_fits(Peano *peano, const Inquiry *inquiry, const Claim *claim) {
    const MemberBounds *member = &claim->member;
    const Block *block = flow_place(&procedure_at(inquiry, claim->at)->flow, claim->at)->block;
    Linear offset = linear_of(inquiry->program->layout, member->pointer);
    Linear base = linear_of(inquiry->program->layout, member->base);
    Range size = peano_range(peano, member->size, block);
    if (member->operand != NO_OPERAND || size.empty || !linear_add(&offset, &base, -1)) return false;
    Wide lowest = offset.constant;
    Wide highest = offset.constant;
    for (const Term *term = offset.terms; term < offset.terms + offset.count; term++) {
        if (is_pointer(term->value) || width_of(term->value) != 64 || term->factor != (int32_t)term->factor)
            return false;
        Range range = peano_range(peano, term->value, block);
        if (range.empty) return false;
        lowest += term->factor * (term->factor < 0 ? range_max : range_min)(range, VIEW_SIGNED);
        highest += term->factor * (term->factor < 0 ? range_min : range_max)(range, VIEW_SIGNED);
    }
    return lowest >= 0 && highest <= INT64_MAX && highest + range_max(size, VIEW_UNSIGNED) <= member->limit;
}

/* Whether a call has nothing to claim but that its first two operands, or a format's, are right. */
static bool call_is_plainly_right(const Inquiry *inquiry, Value call) {
    const Procedure *procedure = procedure_at(inquiry, call);
    const Contract *contract = contract_of_call(call);
    ClaimSpan claims = claims_at(inquiry->claims, call);
    if (!contract && !LLVMIsAMemCpyInst(call)) return false;
    if (contract && (contract->flags & CONTRACT_FOLLOWS_POINTERS || strchr(contract->signature, '.'))) {
        bool safe = false;
        FOR_EACH (claim, claims) safe |= claim->access && format_is_safe(procedure, claim->access);
        return safe && !(contract->flags & CONTRACT_NO_OVERLAP);
    }
    return claims.count > 2 && claims.items[1].access &&
           are_distinct_objects(procedure, claims.items[0].access->pointer, claims.items[1].access->pointer);
}

static Peano *prove_by_peano(Inquiry *inquiry) {
    Peano *peano = peano_analyze(inquiry->program);
    FOR_EACH (procedure, inquiry->program->procedures)
        FOR_EACH (access, (*procedure)->accesses)
            if (format_is_safe(*procedure, access) || peano_proves(peano, *procedure, access))
                set_verdict(access, VERDICT_PROVED, "peano", NULL);
    return peano;
}

void adopt_quick_proofs(Inquiry *inquiry) {
    Peano *peano = prove_by_peano(inquiry);
    adopt_verdicts(inquiry, "peano");
    FOR_EACH (claim, inquiry->claims->all)
        if ((claim->kind == CLAIM_MEMBER && member_fits(peano, inquiry, claim)) ||
            (claim->kind == CLAIM_CALL && call_is_plainly_right(inquiry, claim->at)))
            claim_settle(claim, STANDING_PROVED, "peano");
    symbolic_prove(inquiry->program, peano);
    adopt_verdicts(inquiry, "symbolic");
}

void adopt_smt_proofs(Inquiry *inquiry) {
    Peano *peano = prove_by_peano(inquiry);
    FOR_EACH (claim, inquiry->claims->all)
        if (claim->access && claim->standing != STANDING_UNPROVED)
            set_verdict((Access *)claim->access, VERDICT_PROVED, claim->method, NULL);
    smt_prove(inquiry->program, peano);
    adopt_verdicts(inquiry, "smt");
}
