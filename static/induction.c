/* static/induction.c: recognizes inductions from linear forms. Scalar evolution would do it from no-wrap
 * flags and the promise that loops end, both of which assume the bug away. */
#include "static/induction.h"

Value incoming_from(Value phi, const Block *block) {
    unsigned i = 0;
    while (LLVMGetIncomingBlock(phi, i) != block->ref) i++;
    return LLVMGetIncomingValue(phi, i);
}

bool induction_of(LLVMTargetDataRef layout, const Flow *flow, Value phi, Induction *induction) {
    const Place *place = opcode_of(phi) == LLVMPHI && is_scalar(phi) ? flow_place(flow, phi) : NULL;
    const Loop *loop = place ? place->block->loop : NULL;
    if (!loop || loop->header != place->block || !loop->preheader || !loop->latch) return false;
    *induction = (Induction){loop, incoming_from(phi, loop->preheader),
                             linear_of(layout, incoming_from(phi, loop->latch))};
    if (!linear_add_term(&induction->step, phi, -1)) return false;
    for (unsigned i = 0; i < induction->step.count; i++)
        if (!loop_invariant(flow, loop, induction->step.terms[i].value)) return false;
    return true;
}

/* A counter that the optimizer has widened is often truncated again for its test. */
static bool linear_in_loop(LLVMTargetDataRef layout, const Flow *flow, const Loop *loop, Value value,
                           Linear *sum) {
    *sum = (Linear){.width = width_of(value)};
    if (!is_scalar(value)) return false;
    if (loop_invariant(flow, loop, value)) return linear_add_term(sum, value, 1);
    Linear outer = linear_of(layout, value);
    sum->constant = outer.constant;
    FOR_TERMS (term, outer) {
        Linear inner = {.count = 1, .terms = {{term->value, 1}}};
        if (opcode_of(term->value) == LLVMTrunc && !loop_invariant(flow, loop, term->value) &&
            is_scalar(operand(term->value, 0)))
            inner = linear_of(layout, operand(term->value, 0));
        if (!linear_add(sum, &inner, term->factor)) return false;
    }
    return true;
}

static bool progression_of(LLVMTargetDataRef layout, const Flow *flow, const Loop *loop, Value value,
                           Progression *progression) {
    Linear sum;
    if (!linear_in_loop(layout, flow, loop, value, &sum)) return false;
    *progression = (Progression){.first = {.width = sum.width, .constant = sum.constant}};
    FOR_TERMS (term, sum) {
        Value first = term->value;
        Induction induction;
        if (!loop_invariant(flow, loop, first)) {
            if (!induction_of(layout, flow, first, &induction) || induction.loop != loop ||
                induction.step.count)
                return false;
            first = induction.start;
            uint64_t step = (uint64_t)induction.step.constant * (uint64_t)term->factor;
            progression->step = sign_extend((uint64_t)progression->step + step, sum.width);
        }
        if (!linear_add_term(&progression->first, first, term->factor)) return false;
    }
    return true;
}

static bool approaches(const CountedExit *exit) {
    const int64_t largest_step = 1 << 20;
    int64_t step = exit->moving.step;
    if (step > largest_step || step < -largest_step || exit->limit.step > largest_step ||
        exit->limit.step < -largest_step)
        return false;
    switch (exit->stays) {
    case LLVMIntNE: return step != exit->limit.step;
    case LLVMIntEQ: return false;
    case LLVMIntULT:
    case LLVMIntULE:
    case LLVMIntSLT:
    case LLVMIntSLE: return step > 0 && !exit->limit.step;
    default: return step < 0 && !exit->limit.step;
    }
}

enum { MAX_CONDITION_DEPTH = 2 }; /* of "and"s and "or"s around the comparison */

/* The loop goes on only if `condition` equals `outcome`. */
static bool counts(LLVMTargetDataRef layout, const Flow *flow, const Loop *loop, Value condition,
                   bool outcome, int depth, CountedExit *exit) {
    Value parts[2];
    if (depth && condition_splits(condition, outcome, parts))
        return counts(layout, flow, loop, parts[0], outcome, depth - 1, exit) ||
               counts(layout, flow, loop, parts[1], outcome, depth - 1, exit);
    if (!LLVMIsAICmpInst(condition) ||
        !progression_of(layout, flow, loop, operand(condition, 0), &exit->moving) ||
        !progression_of(layout, flow, loop, operand(condition, 1), &exit->limit))
        return false;
    exit->stays = LLVMGetICmpPredicate(condition);
    if (!outcome) exit->stays = predicate_negated(exit->stays);
    if (!exit->moving.step)
        *exit = (CountedExit){exit->block, predicate_swapped(exit->stays), exit->limit, exit->moving};
    return approaches(exit);
}

bool counted_exit_of(LLVMTargetDataRef layout, const Flow *flow, const Loop *loop, CountedExit *exit) {
    for (const Block *block = loop->latch; block && loop_contains(loop, block); block = block->dominator) {
        Value branch = LLVMGetBasicBlockTerminator(block->ref);
        if (block->loop != loop || !is_two_way_branch(branch)) continue;
        bool stays_if_true = loop_contains(loop, block->successors.items[0]);
        if (stays_if_true == loop_contains(loop, block->successors.items[1])) continue;
        exit->block = block;
        if (counts(layout, flow, loop, LLVMGetCondition(branch), stays_if_true, MAX_CONDITION_DEPTH, exit))
            return true;
    }
    return false;
}
