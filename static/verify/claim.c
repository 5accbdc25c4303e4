/* static/verify/claim.c: lists the claims, and keeps their standings where every process sees them. */
#include "static/verify/claim.h"

#include "static/verify/shared.h"
#include "static/verify/spec.h"

#include <string.h>

typedef struct {
    Arena *arena;
    LIST(Claim) claims;
    LIST(MemberBounds) operands; /* that wait for their call */
} Finder;

static void add(Finder *finder, Claim claim) {
    claim.index = finder->claims.count;
    APPEND(finder->arena, finder->claims, claim);
}

static void add_member(Finder *finder, Value marker) {
    size_t length = 0;
    const char *label = LLVMGetAsString(LLVMGetInitializer(operand(marker, 5)), &length);
    MemberBounds member = {.pointer = operand(marker, 0),
                           .size = operand(marker, 1),
                           .base = operand(marker, 2),
                           .limit = LLVMConstIntGetZExtValue(operand(marker, 3)),
                           .operand = (int)LLVMConstIntGetSExtValue(operand(marker, 4)),
                           .name = label + 1};
    if (member.operand == NO_OPERAND)
        add(finder, (Claim){.kind = CLAIM_MEMBER, .at = marker, .member = member});
    else
        APPEND(finder->arena, finder->operands, member);
}

static bool releases_block(Value call) {
    return call_frees(call) || (call_is_allocation(call) && is_pointer(operand(call, 0)));
}

static bool has_pointer_argument(Value call) {
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        if (is_pointer(operand(call, i))) return true;
    return false;
}

/* Clang does not let a program take an intrinsic's address, so the list of those with pointers is closed. */
static bool intrinsic_has_more_to_claim(Value call) {
    static const char *const understood[] = {
        "llvm.memmove",  "llvm.memset",       "llvm.lifetime.",     "llvm.va_",     "llvm.stackrestore",
        "llvm.prefetch", "llvm.threadlocal.", "llvm.ptrmask",       "llvm.masked.", "llvm.var.annotation",
        "llvm.launder.", "llvm.invariant.",   "llvm.ptr.annotation"};
    for (size_t i = 0; i < sizeof understood / sizeof *understood; i++)
        if (calls(call, understood[i])) return false;
    return has_pointer_argument(call) && !has_metadata(call, "tbaa.struct");
}

static bool has_more_to_claim(Value call) {
    Value callee = callee_of(call);
    const Contract *contract = contract_of_call(call);
    if (!callee) return !LLVMIsAInlineAsm(LLVMGetCalledValue(call)) || has_pointer_argument(call);
    if (LLVMGetIntrinsicID(callee)) return intrinsic_has_more_to_claim(call);
    if (contract)
        return contract->flags & (CONTRACT_NO_OVERLAP | CONTRACT_FOLLOWS_POINTERS) ||
               strchr(contract->signature, '.');
    if (!LLVMIsDeclaration(callee)) return LLVMGetCalledFunctionType(call) != LLVMGlobalGetValueType(callee);
    return has_pointer_argument(call) && !calls(call, SPEC_PREFIX) && !calls(call, PSEUDO_PREFIX);
}

static void add_call(Finder *finder, Value call) {
    if (calls(call, MEMBER_NAME)) {
        add_member(finder, call);
        return;
    }
    FOR_EACH (member, finder->operands)
        add(finder, (Claim){.kind = CLAIM_MEMBER, .at = call, .member = *member});
    finder->operands.count = 0;
    if (has_metadata(call, "nosanitize")) return;
    if (calls(call, SPEC_VIOLATED))
        add(finder, (Claim){.kind = CLAIM_REQUIREMENT, .at = call});
    else if (releases_block(call))
        add(finder, (Claim){.kind = CLAIM_FREE, .at = call});
    else if (has_more_to_claim(call))
        add(finder, (Claim){.kind = CLAIM_CALL, .at = call});
}

static void add_procedure(Finder *finder, const Procedure *procedure) {
    const Access *access = procedure->accesses.items;
    const Access *end = access + procedure->accesses.count;
    FOR_EACH (block, procedure->flow.blocks)
        FOR_INSTRUCTIONS (instruction, block->ref) {
            for (; access != end && access->at == instruction; access++)
                if (access->use != MSAFE_ESCAPE)
                    add(finder, (Claim){.kind = CLAIM_ACCESS, .at = instruction, .access = access});
            if (is_call(instruction)) add_call(finder, instruction);
        }
}

Claims claims_find(Arena *arena, const Program *program) {
    Finder finder = {.arena = arena};
    FOR_EACH (procedure, program->procedures) add_procedure(&finder, *procedure);
    size_t count = finder.claims.count;
    Claims claims = {.all = {shared_copy(finder.claims.items, count * sizeof(Claim)), count}};
    for (size_t i = count; i-- > 0;)
        map_put(arena, &claims.first_at, claims.all.items[i].at, &claims.all.items[i]);
    return claims;
}

ClaimSpan claims_at(const Claims *claims, Value instruction) {
    ClaimSpan span = {map_get(&claims->first_at, instruction), 0};
    const Claim *end = claims->all.items + claims->all.count;
    while (span.items && span.items + span.count != end && span.items[span.count].at == instruction)
        span.count++;
    return span;
}

void claim_settle(Claim *claim, Standing standing, const char *method) {
    if (standing <= claim->standing) return;
    claim->method = method;
    claim->standing = standing;
}

void claim_doubt(Claim *claim, const char *reason) {
    if (claim->standing == STANDING_UNPROVED && (!claim->reason || strcmp(claim->reason, reason) != 0))
        claim->reason = shared_text(reason);
}

void claim_fail(Claim *claim, const Counterexample *example, const char *method) {
    if (claim->standing == STANDING_FAILING) return;
    Input *inputs = shared_copy(example->inputs, example->input_count * sizeof *inputs);
    for (size_t i = 0; i < example->input_count; i++)
        inputs[i] = (Input){shared_text(inputs[i].name), shared_text(inputs[i].value)};
    Step *steps = shared_copy(example->steps, example->step_count * sizeof *steps);
    for (size_t i = 0; i < example->step_count; i++) steps[i].text = shared_text(steps[i].text);
    const char **arguments = shared_copy(example->arguments, example->argument_count * sizeof *arguments);
    for (size_t i = 0; i < example->argument_count; i++) arguments[i] = shared_text(arguments[i]);

    Counterexample *kept = shared_copy(example, sizeof *example);
    kept->text = shared_text(example->text);
    kept->inputs = inputs;
    kept->steps = steps;
    kept->arguments = arguments;
    kept->standard_input = shared_copy(example->standard_input, example->standard_input_size);
    claim->example = kept;
    claim->refuted = claim->standing == STANDING_UNPROVED ? NULL : claim->method;
    claim_settle(claim, STANDING_FAILING, method);
}
