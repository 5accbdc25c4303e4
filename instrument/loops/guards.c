/* instrument/loops/guards.c: finds what guards have in common. It decides only where a lookup is first
 * wanted; whether that lookup may serve a guard is for lookup.c to say. */
#include "instrument/loops/guards.h"

enum { MAX_CANDIDATES = 8 }; /* that one search looks at, so that the time stays linear */

Value emit_inside(Emitter *emitter, Value root, Value lowest, Value size) {
    return emit_call(emitter, emitter->i1, GUARD_NAME, VALUES(root, lowest, size));
}

static bool computes_the_same(Value first, Value second) {
    if (opcode_of(first) != opcode_of(second) || LLVMTypeOf(first) != LLVMTypeOf(second) ||
        (LLVMIsAICmpInst(first) && LLVMGetICmpPredicate(first) != LLVMGetICmpPredicate(second)) ||
        (opcode_of(first) == LLVMUDiv && LLVMGetExact(first) != LLVMGetExact(second)))
        return false;
    for (unsigned i = 0; i < operand_count(first); i++)
        if (operand(first, i) != operand(second, i)) return false;
    return true;
}

static bool has_conjunct(Value conjunction, Value condition) {
    for (; opcode_of(conjunction) == LLVMAnd; conjunction = operand(conjunction, 0))
        if (operand(conjunction, 1) == condition) return true;
    return conjunction == condition;
}

void share_repeated(Value first, Value guard) {
    for (Value at = first; at != guard; at = LLVMGetNextInstruction(at)) {
        Value same = first;
        while (!computes_the_same(same, at)) same = LLVMGetNextInstruction(same);
        if (opcode_of(at) == LLVMAnd && has_conjunct(operand(at, 0), operand(at, 1))) same = operand(at, 0);
        if (same != at) LLVMReplaceAllUsesWith(at, same);
    }
}

/* The end of a block that dominates some guards of one root. */
typedef struct Meeting {
    struct Meeting *older;
    Value root;
    const Block *block;
    double frequency; /* of those guards together */
} Meeting;

static Epoch epoch_at_end(const Procedure *procedure, const Block *block) {
    return epoch_before(procedure, LLVMGetBasicBlockTerminator(block->ref));
}

/* Moves a meeting up until it dominates `guarded` too, if a lookup there would last, and not run much more
 * often.
 */
static bool widen_meeting(const Procedure *procedure, Meeting *meeting, const Block *guarded) {
    const Block *common = meeting->block;
    while (!block_dominates(common, guarded)) common = common->dominator;
    const Place *definition = flow_place(&procedure->flow, meeting->root);
    Epoch epoch = epoch_at_end(procedure, common);
    double frequency = meeting->frequency + guarded->frequency;
    if (common->frequency > 2 * frequency || epoch != epoch_at_end(procedure, guarded) ||
        epoch != epoch_at_end(procedure, meeting->block) ||
        meeting->root == LLVMGetBasicBlockTerminator(common->ref) ||
        (definition && !block_dominates(definition->block, common)))
        return false;
    meeting->block = common;
    meeting->frequency = frequency;
    return true;
}

/* A guard whose answer nothing uses leaves only its lookup behind. */
static void want_lookup(Emitter *emitter, Value root, Value position) {
    emit_before(emitter, position);
    emit_inside(emitter, root, word(emitter, 0), word(emitter, 0));
}

void share_lookups(Emitter *emitter, Procedure *procedure, const DemandList *demands) {
    Map latest = {0};
    LIST(Meeting *) meetings = {0};
    FOR_EACH (demand, *demands) {
        want_lookup(emitter, demand->root, demand->first);
        Meeting *meeting = map_get(&latest, demand->root);
        for (int tried = 1; meeting && !widen_meeting(procedure, meeting, demand->block); tried++)
            meeting = tried < MAX_CANDIDATES ? meeting->older : NULL;
        if (meeting) continue;
        meeting = NEW(&procedure->arena, Meeting);
        *meeting =
            (Meeting){map_get(&latest, demand->root), demand->root, demand->block, demand->block->frequency};
        map_put(&procedure->arena, &latest, demand->root, meeting);
        APPEND(&procedure->arena, meetings, meeting);
    }
    FOR_EACH (meeting, meetings)
        want_lookup(emitter, (*meeting)->root, LLVMGetBasicBlockTerminator((*meeting)->block->ref));
}
