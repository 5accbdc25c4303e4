/* static/verify/compiler_proofs.c: a proof that removes a check may lean on what happens at run time: its
 * assumptions are tested, and the processor catches null and writes to constants. It also takes the program
 * to be free of races. Only the proofs that need none of this count here. */
#include "static/verify/compiler_proofs.h"

#include "static/callers.h"
#include "static/formats.h"
#include "static/linear.h"
#include "static/peano/peano.h"
#include "static/smt/smt.h"
#include "static/symbolic/symbolic.h"
#include "static/verify/concurrency.h"
#include "static/verify/read_only.h"

#include <string.h>

typedef struct {
    Inquiry *inquiry;
    Program *program;
    Peano *peano;
    Arena arena;
    Map read_only;
    bool concurrent;
} Judge;

static Procedure *procedure_at(const Judge *judge, Value instruction) {
    return procedure_of(judge->program, function_of(instruction));
}

static const Place *place_of(const Judge *judge, Value instruction) {
    return flow_place(&procedure_at(judge, instruction)->flow, instruction);
}

/* ---- What the provers take for granted ---- */

static bool lends_a_function(const Program *program) {
    FOR_EACH (procedure, program->procedures)
        FOR_USES (use, (*procedure)->flow.function)
            if (!is_plain_call(use, (*procedure)->flow.function)) return true;
    return false;
}

/* Whether memory may change between two of the program's instructions. */
static bool is_concurrent(const Program *program) {
    Concurrency concurrency = concurrency_of(program);
    return concurrency == CONCURRENCY_OF_LIBC ||
           (concurrency == CONCURRENCY_OF_CALLBACKS && lends_a_function(program));
}

static bool is_in_variable(const Judge *judge, const Access *access) {
    Value root = root_of(&procedure_at(judge, access->at)->roots, access->pointer);
    ObjectKind kind = known_object(judge->program->layout, root).kind;
    if (kind != OBJECT_UNKNOWN) return kind != OBJECT_HEAP;
    Region region = peano_value(judge->peano, access->pointer, place_of(judge, access->at)->block).region;
    return region.known && !region.life.epoch && !region.life.doubtful;
}

/* A recent store to the same object would have failed first. */
static bool follows_a_store(const Judge *judge, const Access *access) {
    enum { FURTHEST = 64 };
    const Procedure *procedure = procedure_at(judge, access->at);
    Value root = root_of(&procedure->roots, access->pointer);
    for (const Access *earlier = access;
         earlier != procedure->accesses.items && access - earlier < FURTHEST;) {
        earlier--;
        if (earlier->use == MSAFE_WRITE && LLVMIsAStoreInst(earlier->at) && earlier->unit &&
            root_of(&procedure->roots, earlier->pointer) == root &&
            place_dominates(place_of(judge, earlier->at), place_of(judge, access->at)))
            return true;
    }
    return false;
}

static bool may_write_constant(const Judge *judge, const Access *access) {
    if (access->use == MSAFE_WRITE)
        return map_get(&judge->read_only, access->pointer) && !follows_a_store(judge, access);
    if (!access->wrapped || !strstr(contract_of_call(access->at)->name, "scanf")) return false;
    for (unsigned i = LLVMCountParamTypes(LLVMGetCalledFunctionType(access->at));
         i < LLVMGetNumArgOperands(access->at); i++)
        if (map_get(&judge->read_only, operand(access->at, i))) return true;
    return false;
}

static void adopt_verdicts(const Judge *judge, const char *method) {
    FOR_EACH (claim, judge->inquiry->claims->all) {
        const Access *access = claim->access;
        if (claim->kind == CLAIM_ACCESS && !access_has_test(access) && !may_write_constant(judge, access) &&
            (!judge->concurrent || is_in_variable(judge, access)))
            claim_settle(claim, STANDING_PROVED, method);
    }
}

/* ---- Members and calls ---- */

/* Null unless one bounded access is all that the call makes through the argument. */
static const Access *access_through(const Judge *judge, Value call, int position) {
    const Access *found = NULL;
    ClaimSpan claims = claims_at(judge->inquiry->claims, call);
    FOR_EACH (claim, claims) {
        if (!claim->access || claim->access->position != (unsigned)position) continue;
        if (found || !access_has_size(claim->access)) return NULL;
        found = claim->access;
    }
    return found;
}

static bool find_greatest_size(const Judge *judge, const Claim *claim, uint64_t *size) {
    Value count = claim->member.size;
    *size = 1;
    if (claim->member.operand != NO_OPERAND) {
        const Access *access = access_through(judge, claim->at, claim->member.operand);
        if (!access) return false;
        count = access->count;
        *size = access->unit;
    }
    if (!count) return true;
    Range range = peano_range(judge->peano, count, place_of(judge, claim->at)->block);
    return !range.empty && !__builtin_mul_overflow(range_max(range, VIEW_UNSIGNED), *size, size);
}

static bool member_fits(const Judge *judge, const Claim *claim) {
    const MemberBounds *member = &claim->member;
    Linear offset = linear_of(judge->program->layout, member->pointer);
    Linear base = linear_of(judge->program->layout, member->base);
    uint64_t size = 0;
    if (!find_greatest_size(judge, claim, &size) || !linear_add(&offset, &base, -1)) return false;
    Wide lowest = offset.constant;
    Wide highest = offset.constant;
    FOR_TERMS (term, offset) {
        if (is_pointer(term->value) || width_of(term->value) != 64 || term->factor != (int32_t)term->factor)
            return false;
        Range range = peano_range(judge->peano, term->value, place_of(judge, claim->at)->block);
        if (range.empty) return false;
        lowest += term->factor * (term->factor < 0 ? range_max : range_min)(range, VIEW_SIGNED);
        highest += term->factor * (term->factor < 0 ? range_min : range_max)(range, VIEW_SIGNED);
    }
    return lowest >= 0 && highest <= INT64_MAX && highest + size <= member->limit;
}

/* Whether a call has nothing to claim but that its first two operands, or a format's, are right. */
static bool call_is_plainly_right(const Judge *judge, Value call) {
    const Procedure *procedure = procedure_at(judge, call);
    const Contract *contract = contract_of_call(call);
    ClaimSpan claims = claims_at(judge->inquiry->claims, call);
    if (!contract && !LLVMIsAMemCpyInst(call)) return false;
    if (contract && (contract->flags & CONTRACT_FOLLOWS_POINTERS || strchr(contract->signature, '.'))) {
        bool safe = false;
        FOR_EACH (claim, claims) safe |= claim->access && format_is_safe(procedure, claim->access);
        return safe && !(contract->flags & CONTRACT_NO_OVERLAP);
    }
    return claims.count > 2 && claims.items[1].access &&
           are_distinct_objects(procedure, claims.items[0].access->pointer, claims.items[1].access->pointer);
}

/* ---- The provers ---- */

static Judge judge_by_peano(Inquiry *inquiry) {
    /* The process is this method's own, so no other sees what it writes there. */
    Program *program = (Program *)inquiry->program;
    program->stands_alone = true;
    program->allocations_succeed = !inquiry->request->allocation_failure;
    Judge judge = {inquiry, program, peano_analyze(program), .concurrent = is_concurrent(program)};
    judge.read_only = read_only_pointers(&judge.arena, program);
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (access, (*procedure)->accesses)
            if (peano_proves_at_sight(*procedure, access) || format_is_safe(*procedure, access) ||
                peano_proves(judge.peano, *procedure, access))
                set_verdict(access, VERDICT_PROVED, PEANO_PROVER, NULL);
    return judge;
}

void adopt_quick_proofs(Inquiry *inquiry) {
    Judge judge = judge_by_peano(inquiry);
    adopt_verdicts(&judge, "peano");
    FOR_EACH (claim, inquiry->claims->all)
        if ((claim->kind == CLAIM_MEMBER && member_fits(&judge, claim)) ||
            (claim->kind == CLAIM_CALL && call_is_plainly_right(&judge, claim->at)))
            claim_settle(claim, STANDING_PROVED, "peano");
    symbolic_prove(judge.program, judge.peano);
    adopt_verdicts(&judge, "symbolic");
}

/* Replaces a procedure's accesses by those of its claims, with one more for each block that it may not be
 * right to release. `asked` gets them by the index of a claim. */
static void ask_about_claims(const Judge *judge, Procedure *procedure, Claim **next, Access **asked) {
    const ClaimSpan *all = &judge->inquiry->claims->all;
    Claim *end = *next;
    while (end != all->items + all->count && procedure_at(judge, end->at) == procedure) end++;
    AccessList accesses = {NEW_ARRAY(&procedure->arena, Access, end - *next), 0, (size_t)(end - *next)};
    for (Claim *claim = *next; claim != end; claim++) {
        if (claim->kind != CLAIM_ACCESS && claim->kind != CLAIM_FREE) continue;
        Access *access = asked[claim->index] = &accesses.items[accesses.count++];
        *access = claim->access
                      ? *claim->access
                      : (Access){.at = claim->at, .pointer = operand(claim->at, 0), .releases = true};
        set_verdict(access, claim->standing == STANDING_UNPROVED ? VERDICT_CHECKED : VERDICT_PROVED, NULL,
                    NULL);
    }
    procedure->accesses = accesses;
    *next = end;
}

/* It follows values through memory, which concurrent code could change at any time. */
void adopt_smt_proofs(Inquiry *inquiry) {
    if (is_concurrent(inquiry->program)) return;
    Judge judge = judge_by_peano(inquiry);
    Access **asked = NEW_ARRAY(&judge.arena, Access *, inquiry->claims->all.count);
    Claim *next = inquiry->claims->all.items;
    FOR_EACH (procedure, judge.program->procedures) ask_about_claims(&judge, *procedure, &next, asked);
    smt_prove(judge.program, judge.peano);
    FOR_EACH (claim, inquiry->claims->all) {
        const Access *access = asked[claim->index];
        if (access && !access_has_test(access) && !may_write_constant(&judge, access))
            claim_settle(claim, STANDING_PROVED, "smt");
    }
}
