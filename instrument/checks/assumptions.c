/* instrument/checks/assumptions.c: guards the operations of an index slice. A guard that fails is no report:
 * programs may wrap as they like, and then get the exact check. */
#include "instrument/checks/assumptions.h"

enum { ASSUMPTION_KINDS = ASSUME_NOT_NULL + 1 };

/* An operation has wrapped if doing it in twice the width gives another result. */
static Value emit_wraps(Emitter *emitter, Value operation, bool is_signed) {
    Value left = operand(operation, 0);
    LLVMTypeRef wide = LLVMIntTypeInContext(emitter->context, 2 * width_of(left));
    Value exact = LLVMBuildIntCast2(emitter->builder, left, wide, is_signed, "");
    if (opcode_of(operation) != LLVMTrunc) {
        Value right = LLVMBuildIntCast2(emitter->builder, operand(operation, 1), wide, is_signed, "");
        exact = emit_operation(emitter, opcode_of(operation), exact, right);
    }
    return emit_compare(emitter, LLVMIntNE, exact,
                        LLVMBuildIntCast2(emitter->builder, operation, wide, is_signed, ""));
}

static Value emit_fails(Emitter *emitter, const Assumption *assumption) {
    Value zero = LLVMConstNull(LLVMTypeOf(assumption->subject));
    switch (assumption->kind) {
    case ASSUME_NOT_NULL: return emit_compare(emitter, LLVMIntEQ, assumption->subject, zero);
    case ASSUME_NOT_NEGATIVE: return emit_compare(emitter, LLVMIntSLT, assumption->subject, zero);
    default: return emit_wraps(emitter, assumption->subject, assumption->kind == ASSUME_NO_SIGNED_WRAP);
    }
}

/* The preheader of the outermost loop around the access that the subject is not in; or else the access. */
static Value position_for(const Flow *flow, Value subject, Value user) {
    Value position = user;
    for (const Loop *loop = flow_place(flow, user)->block->loop; loop && loop_invariant(flow, loop, subject);
         loop = loop->parent)
        if (loop->preheader) position = LLVMGetBasicBlockTerminator(loop->preheader->ref);
    return position;
}

typedef struct {
    const Place *place;
    Value fails;
} Test;

static Value test_of(Lookups *lookups, const Assumption *assumption, Value user) {
    Procedure *procedure = lookups->procedure;
    Test *tests = map_get(&lookups->assumptions, assumption->subject);
    if (!tests) {
        tests = NEW_ARRAY(&procedure->arena, Test, ASSUMPTION_KINDS);
        map_put(&procedure->arena, &lookups->assumptions, assumption->subject, tests);
    }
    Test *test = &tests[assumption->kind];
    if (!test->fails || !place_dominates(test->place, flow_place(&procedure->flow, user))) {
        Value position = position_for(&procedure->flow, assumption->subject, user);
        emit_before(lookups->emitter, position);
        *test = (Test){flow_place(&procedure->flow, position), emit_fails(lookups->emitter, assumption)};
    }
    return test->fails;
}

Value emit_assumptions_fail(Lookups *lookups, const Access *access) {
    Value any = LLVMConstNull(lookups->emitter->i1);
    FOR_EACH (assumption, access->assumptions) {
        Value fails = test_of(lookups, assumption, access->at);
        emit_before(lookups->emitter, access->at);
        any = emit_operation(lookups->emitter, LLVMOr, any, fails);
    }
    return any;
}

bool assumptions_reach(const Flow *flow, const Access *access) {
    FOR_EACH (assumption, access->assumptions) {
        const Place *place = flow_place(flow, assumption->subject);
        if (place && !place_dominates(place, flow_place(flow, access->at))) return false;
    }
    return true;
}
