/* instrument/checks/footing.c: a forward flow of drifts through phis and selects, from none upwards.
 * Short steps never count as far, however many they are. A pointer that takes 4 GB of them with no access on
 * the way, and ends where its low half is in bounds again, is left to the processor. */
#include "instrument/checks/footing.h"

#define SHORT_STEP (1LL << 27)

static unsigned drift_by(OffsetRange range) {
    bool is_far = range.least < -SHORT_STEP || range.most > SHORT_STEP;
    return (range.most > 0 ? DRIFT_UP : 0) | (range.least < 0 ? DRIFT_DOWN : 0) | (is_far ? DRIFT_FAR : 0);
}

static unsigned drift_of_base(const Covers *covers, const Map *drifts, Value base) {
    if (is_merge(base)) return (uintptr_t)map_get(drifts, base);
    return is_own_root(&covers->procedure->roots, base) ? 0
                                                        : DRIFT_UP | DRIFT_DOWN | DRIFT_FAR | DRIFT_FROM_AFAR;
}

/* Where the offsets of a pointer lead back to, and the nearest pointer on the way that was seen in its
 * object. */
typedef struct {
    Footing whole, seen;
} Descent;

static bool find_seen(Covers *covers, Value pointer, const Place *place, OffsetRange range, Footing *seen) {
    int64_t offset = 0;
    int64_t low = 0;
    int64_t high = 0;
    if (!place || !covered_bytes(family_of(covers, pointer, &offset), place, NULL, &low, &high)) return false;
    int64_t shift = offset < low ? low - offset : offset > high ? high - offset : 0;
    *seen = (Footing){0, pointer, shift, offset_sum(range, (OffsetRange){-shift, -shift}), 0};
    seen->above_seen = seen->range.least + (offset + shift - low);
    return true;
}

static Descent descend(Covers *covers, Value pointer, const Place *place) {
    LLVMTargetDataRef layout = covers->procedure->program->layout;
    Descent descent = {.whole.base = pointer};
    Footing *whole = &descent.whole;
    bool is_new_family = true;
    for (int steps = 0;; steps++) {
        if (is_new_family && !descent.seen.base)
            find_seen(covers, whole->base, place, whole->range, &descent.seen);
        Linear step;
        if (steps == MAX_OFFSET_STEPS || opcode_of(whole->base) != LLVMGetElementPtr ||
            !derived_from(whole->base) || !linear_of_step(layout, whole->base, &step))
            return descent;
        is_new_family = step.count;
        whole->range = offset_sum(whole->range, offset_range(&step));
        whole->base = operand(whole->base, 0);
    }
}

/* Prefers the start of the derivation where that is as good, since it needs no register of its own. */
static Footing choose(const Covers *covers, const Map *drifts, const Descent *descent) {
    Footing whole = descent->whole;
    Footing seen = descent->seen;
    whole.drift = drift_of_base(covers, drifts, whole.base);
    whole.above_seen = seen.base ? seen.above_seen : -OFFSET_LIMIT;
    if (!seen.base) return whole;
    unsigned drift = whole.drift | drift_by(whole.range);
    seen.drift = drift & (DRIFT_FAR | DRIFT_FROM_AFAR) ? DRIFT_FROM_AFAR : 0;
    return is_witness(&whole) && !(drift & (DRIFT_DOWN | DRIFT_FAR) & ~drift_by(seen.range)) ? whole : seen;
}

static unsigned drift_of_input(const Covers *covers, const Map *drifts, const Descent *descent) {
    unsigned whole = drift_of_base(covers, drifts, descent->whole.base) | drift_by(descent->whole.range);
    unsigned drift = descent->seen.base ? whole & drift_by(descent->seen.range) : whole;
    if (descent->seen.base && drift & DRIFT_FAR) drift = whole;
    return drift | (whole & (DRIFT_FAR | DRIFT_FROM_AFAR) ? DRIFT_FROM_AFAR : 0);
}

typedef struct {
    Value merge;
    Descent descent;
} Input;

Map find_drifts(Covers *covers) {
    Procedure *procedure = covers->procedure;
    LIST(Input) inputs = {0};
    FOR_EACH (block, procedure->flow.blocks)
        FOR_INSTRUCTIONS (merge, block->ref) {
            if (!is_merge(merge) || !is_pointer(merge) || is_own_root(&procedure->roots, merge)) continue;
            for (unsigned i = first_merge_input(merge); i < operand_count(merge); i++) {
                Value user = LLVMIsAPHINode(merge)
                                 ? LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(merge, i))
                                 : merge;
                APPEND(
                    &procedure->arena, inputs,
                    (Input){merge, descend(covers, operand(merge, i), flow_place(&procedure->flow, user))});
            }
        }
    Map drifts = {0};
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (input, inputs) {
            uintptr_t old = (uintptr_t)map_get(&drifts, input->merge);
            uintptr_t drift = old | drift_of_input(covers, &drifts, &input->descent);
            if (drift != old) map_put(&procedure->arena, &drifts, input->merge, (void *)drift);
            changed |= drift != old;
        }
    }
    return drifts;
}

Footing footing_of(Covers *covers, const Map *drifts, Value pointer, Value user) {
    Place before = *flow_place(&covers->procedure->flow, user);
    bool is_first = !before.order--;
    Descent descent = descend(covers, pointer, is_first ? NULL : &before);
    return choose(covers, drifts, &descent);
}
