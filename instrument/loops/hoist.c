/* instrument/loops/hoist.c: guards a loop with one test of everything that its accesses can touch.
 * Invariant: a guard that fails reports nothing. It sends the program to a copy of the loop that has kept its
 * checks, or through a rehearsal, so early exits and loose bounds cost time and never a false report. */
#include "instrument/loops/hoist.h"

#include "instrument/bridge/bridge.h"
#include "instrument/checks/assumptions.h"
#include "instrument/emit/access.h"
#include "instrument/loops/guards.h"
#include "instrument/loops/rehearsal.h"
#include "instrument/loops/sweep.h"

#define PROVER "the loop guard"

/* A copy doubles a loop's code, which a few checks do not pay for. */
enum { BASE_LOOP_SIZE = 60, SIZE_PER_ACCESS = 20, MAX_LOOP_SIZE = 1000, MAX_GROUPS = 16, MAX_NEST_DEPTH = 3 };

/* Accesses of one block and root at constant distances. */
typedef struct {
    LIST(Access *) accesses;
    const Block *block;
    Value root;
    Linear address; /* of the first */
    int64_t low, high;
    bool guarded;
} Group;

typedef struct {
    Emitter *emitter;
    Procedure *procedure;
    size_t *first_access; /* by the index of a block, with one more for the end */
    bool *guarded;        /* by the index of a loop: it, or one around it, has a guard */
    DemandList demands;
    LIST(LoopToCopy) chosen;
    LIST(Rehearsal) rehearsals;
    Map rehearsed; /* the set of their probes */
    Map originals; /* from the instructions that are copies; a probe is its own */
} Hoister;

typedef struct {
    const Loop *loop;
    LIST(Group) groups;
    Value guard;
    size_t guarded; /* accesses */
    bool moves;     /* whether any of them has an address that changes */
    bool loose;     /* whether the guard may ask for more than they can touch */
} Plan;

/* Zero if the loop cannot be copied. */
static size_t size_to_copy(const Loop *loop) {
    size_t size = 0;
    FOR_EACH (block, loop->blocks)
        FOR_INSTRUCTIONS (instruction, (*block)->ref) {
            LLVMOpcode opcode = opcode_of(instruction);
            if (++size > MAX_LOOP_SIZE || opcode == LLVMIndirectBr || opcode == LLVMAlloca ||
                opcode == LLVMInvoke)
                return 0;
            if (is_call(instruction) && (LLVMIsAInlineAsm(LLVMGetCalledValue(instruction)) ||
                                         call_attribute(instruction, FUNCTION_INDEX, "noduplicate")))
                return 0;
        }
    return size;
}

/* An access that some rounds skip may be skipped just where it would be out of bounds, and fail the guard. */
static bool runs_every_round(const Loop *nest, const Block *block) {
    int depth = 0;
    for (const Loop *loop = block->loop; loop != nest->parent; block = loop->header, loop = loop->parent)
        if (++depth > MAX_NEST_DEPTH || !loop->latch || !block_dominates(block, loop->latch)) return false;
    return true;
}

static bool lives_throughout(const Procedure *procedure, const Loop *loop, const Access *access, Value root) {
    if (!loop_invariant(&procedure->flow, loop, root)) return false;
    if (!local_of(&procedure->locals, root)) return true;
    FOR_USES (use, root)
        if (calls(LLVMGetUser(use), "llvm.lifetime.") &&
            !loop_invariant(&procedure->flow, loop, LLVMGetUser(use)))
            return false;
    return locals_in_scope(&procedure->locals, access->at);
}

static void add_to_group(Hoister *hoister, Plan *plan, const Block *block, Access *access, Value root) {
    Arena *arena = &hoister->procedure->arena;
    Linear address = linear_of(hoister->emitter->layout, access->pointer);
    Group *group = NULL;
    int64_t offset = 0;
    FOR_EACH (other, plan->groups) {
        int64_t distance = 0;
        if (other->block != block || other->root != root ||
            !linear_distance(&other->address, &address, &distance))
            continue;
        group = other;
        offset = distance;
    }
    if (!group) {
        if (plan->groups.count == MAX_GROUPS) return;
        APPEND(arena, plan->groups, (Group){.block = block, .root = root, .address = address});
        group = &plan->groups.items[plan->groups.count - 1];
    }
    if (offset < group->low) group->low = offset;
    if (offset + (int64_t)access->unit > group->high) group->high = offset + (int64_t)access->unit;
    APPEND(arena, group->accesses, access);
}

static void find_groups(Hoister *hoister, Plan *plan) {
    Procedure *procedure = hoister->procedure;
    FOR_EACH (each, plan->loop->blocks) {
        const Block *block = *each;
        if (!runs_every_round(plan->loop, block)) continue;
        for (size_t i = hoister->first_access[block->index]; i < hoister->first_access[block->index + 1];
             i++) {
            Access *access = &procedure->accesses.items[i];
            Value root = root_of(&procedure->roots, access->pointer);
            if (access_has_test(access) && !access->wrapped && !access->count &&
                access->unit < LINEAR_MAX_DISTANCE && lives_throughout(procedure, plan->loop, access, root))
                add_to_group(hoister, plan, block, access, root);
        }
    }
}

static void guard_group(Emitter *emitter, Sweeper *sweeper, Plan *plan, Group *group) {
    Sweep sweep;
    if (!sweep_pointer(sweeper, group->accesses.items[0]->pointer, group->block, &sweep)) return;
    Value lowest = emit_with_constant(emitter, LLVMAdd, sweep.lowest, group->low);
    Value size = emit_with_constant(emitter, LLVMAdd, sweep.extent, group->high - group->low);
    Value inside = emit_inside(emitter, group->root, lowest, size);
    FOR_EACH (condition, sweep.conditions)
        plan->guard = emit_operation(emitter, LLVMAnd, plan->guard, *condition);
    plan->guard = emit_operation(emitter, LLVMAnd, plan->guard, inside);
    plan->guarded += group->accesses.count;
    plan->moves |= sweep.moves;
    plan->loose |= sweep.loose;
    group->guarded = true;
}

/* Erases the preheader's instructions after `last`, or all if that is null, that nothing uses. */
static void erase_unused(Value terminator, Value last, Value kept) {
    for (Value at = LLVMGetPreviousInstruction(terminator), previous; at != last; at = previous) {
        previous = LLVMGetPreviousInstruction(at);
        if (at != kept && !LLVMGetFirstUse(at)) LLVMInstructionEraseFromParent(at);
    }
}

/* A rehearsal is slow, so it is for a guard that a correct program has no reason to fail. It must leave no
 * check behind in the loop, which could have been the first to fail. */
static bool plan_rehearsal(Hoister *hoister, const Plan *plan, Rehearsal *rehearsal) {
    Procedure *procedure = hoister->procedure;
    *rehearsal = (Rehearsal){plan->loop, plan->guard, {0}};
    FOR_EACH (block, plan->loop->blocks)
        for (size_t i = hoister->first_access[(*block)->index];
             i < hoister->first_access[(*block)->index + 1]; i++) {
            const Access *access = &procedure->accesses.items[i];
            if (!access_has_test(access)) continue;
            if (access->use == MSAFE_ESCAPE) return false;
            APPEND(&procedure->arena, rehearsal->accesses, access);
        }
    return !plan->loose && rehearsal->accesses.count == plan->guarded &&
           can_rehearse(hoister->emitter, &procedure->flow, rehearsal);
}

static Value first_after(const Block *block, Value last) {
    return last ? LLVMGetNextInstruction(last) : LLVMGetFirstInstruction(block->ref);
}

static void note_guarded(Hoister *hoister, const Plan *plan, Value first) {
    FOR_EACH (group, plan->groups) {
        if (!group->guarded) continue;
        APPEND(&hoister->procedure->arena, hoister->demands,
               (Demand){group->root, plan->loop->preheader, first});
        FOR_EACH (access, group->accesses)
            set_verdict(*access, VERDICT_HOISTED, PROVER, "one test before the loop covers all its rounds");
    }
}

/* Emits the guard, and keeps it only if `commit` says so. Returns how many accesses it covers; zero if it
 * does not pay. */
static size_t guard_loop(Hoister *hoister, const Loop *loop, bool commit) {
    Emitter *emitter = hoister->emitter;
    Procedure *procedure = hoister->procedure;
    if (!loop->preheader || !loop->latch || procedure->epochs.loop_frees[loop->index]) return 0;
    size_t size = size_to_copy(loop);
    if (!size) return 0;
    Plan plan = {.loop = loop, .guard = LLVMConstAllOnes(emitter->i1)};
    find_groups(hoister, &plan);

    Value terminator = LLVMGetBasicBlockTerminator(loop->preheader->ref);
    Value last = LLVMGetPreviousInstruction(terminator);
    Sweeper sweeper = {emitter, &procedure->flow, loop, {0}};
    emit_before(emitter, terminator);
    FOR_EACH (group, plan.groups) guard_group(emitter, &sweeper, &plan, group);
    Rehearsal rehearsal;
    bool rehearses = plan_rehearsal(hoister, &plan, &rehearsal);
    if (!plan.moves || (!rehearses && size > BASE_LOOP_SIZE + SIZE_PER_ACCESS * plan.guarded))
        plan.guarded = 0;
    commit &= plan.guarded != 0;
    if (commit) share_repeated(first_after(loop->preheader, last), plan.guard);
    erase_unused(terminator, last, commit ? plan.guard : NULL);
    if (!commit) return plan.guarded;

    if (rehearses)
        APPEND(&procedure->arena, hoister->rehearsals, rehearsal);
    else
        APPEND(&procedure->arena, hoister->chosen, (LoopToCopy){loop->header->ref, plan.guard});
    note_guarded(hoister, &plan, first_after(loop->preheader, last));
    return plan.guarded;
}

/* A loop is guarded as a whole if that covers as much as guarding the loops inside it would. */
static void choose_loops(Hoister *hoister) {
    const Flow *flow = &hoister->procedure->flow;
    size_t *inside = NEW_ARRAY(&hoister->procedure->arena, size_t, flow->loops.count);
    bool *whole = hoister->guarded = NEW_ARRAY(&hoister->procedure->arena, bool, flow->loops.count);
    for (size_t i = flow->loops.count; i-- > 0;) {
        const Loop *loop = flow->loops.items[i];
        size_t guarded = guard_loop(hoister, loop, false);
        whole[i] = guarded && guarded >= inside[i];
        if (loop->parent) inside[loop->parent->index] += whole[i] ? guarded : inside[i];
    }
    FOR_EACH (each, flow->loops) {
        const Loop *loop = *each;
        if (loop->parent && whole[loop->parent->index])
            whole[loop->index] = true;
        else if (whole[loop->index])
            guard_loop(hoister, loop, true);
    }
}

/* An access to a fixed address, which the first round is sure to make, can be checked on the way in. */
static void check_on_entry(Hoister *hoister, const Loop *loop) {
    Emitter *emitter = hoister->emitter;
    Procedure *procedure = hoister->procedure;
    if (!loop->preheader || procedure->epochs.loop_frees[loop->index]) return;
    Value reached = LLVMGetFirstInstruction(loop->header->ref);
    for (size_t i = hoister->first_access[loop->header->index];
         i < hoister->first_access[loop->header->index + 1]; i++) {
        Access *access = &procedure->accesses.items[i];
        for (; reached != access->at; reached = LLVMGetNextInstruction(reached))
            if (!always_continues(reached)) return;
        if (access->verdict != VERDICT_CHECKED || access->wrapped || access->count ||
            !loop_invariant(&procedure->flow, loop, access->pointer) ||
            !lives_throughout(procedure, loop, access, root_of(&procedure->roots, access->pointer)))
            continue;
        emit_before(emitter, LLVMGetBasicBlockTerminator(loop->preheader->ref));
        emit_as(emitter, access->at);
        Value probe = emit_probe(emitter, access->pointer, word(emitter, access->unit), access->use);
        map_put(&procedure->arena, &hoister->originals, probe, probe);
        set_verdict(access, VERDICT_HOISTED, PROVER, "its address is the same in every round");
    }
}

static void note_copy(Value original, Value copy, void *context) {
    Hoister *hoister = context;
    map_put(&hoister->procedure->arena, &hoister->originals, copy, original);
}

static void rehearse(Hoister *hoister, const Rehearsal *rehearsal) {
    Procedure *procedure = hoister->procedure;
    ValueList probes = emit_rehearsal(hoister->emitter, &procedure->flow, rehearsal);
    FOR_EACH (probe, probes) {
        map_put(&procedure->arena, &hoister->originals, *probe, *probe);
        map_put(&procedure->arena, &hoister->rehearsed, *probe, *probe);
    }
}

/* With an assumption that never holds, the access goes straight to the runtime, with no compare. */
static void ask_always(Hoister *hoister, Access *access) {
    set_verdict(access, VERDICT_HOISTED, PROVER, NULL);
    APPEND(&hoister->procedure->arena, access->assumptions,
           (Assumption){ASSUME_NOT_NULL, LLVMConstNull(hoister->emitter->ptr)});
}

/* Copying rewrote operands, so the accesses were found again, and get their verdicts back. */
static void restore_verdicts(Hoister *hoister, const AccessList *before) {
    Procedure *procedure = hoister->procedure;
    Map first_of = {0};
    for (size_t i = before->count; i-- > 0;)
        map_put(&procedure->arena, &first_of, before->items[i].at, &before->items[i]);
    FOR_EACH (access, procedure->accesses) {
        if (map_get(&hoister->rehearsed, access->at)) ask_always(hoister, access);
        Value original = map_get(&hoister->originals, access->at);
        Value at = original ? original : access->at;
        for (const Access *old = map_get(&first_of, at);
             old && old < before->items + before->count && old->at == at; old++) {
            if (old->position != access->position || old->use != access->use ||
                old->wrapped != access->wrapped || (original && old->verdict == VERDICT_HOISTED))
                continue;
            access->verdict = old->verdict;
            access->prover = old->prover;
            access->reason = old->reason;
            access->assumptions = old->assumptions;
            if (!assumptions_reach(&procedure->flow, access))
                set_verdict(access, VERDICT_CHECKED, NULL, NULL);
        }
    }
}

Map hoist_checks(Emitter *emitter, Procedure *procedure) {
    const Flow *flow = &procedure->flow;
    Hoister hoister = {emitter, procedure,
                       .first_access = NEW_ARRAY(&procedure->arena, size_t, flow->blocks.count + 1)};
    FOR_EACH (access, procedure->accesses)
        hoister.first_access[flow_place(flow, access->at)->block->index + 1]++;
    for (size_t i = 0; i < flow->blocks.count; i++) hoister.first_access[i + 1] += hoister.first_access[i];

    choose_loops(&hoister);
    FOR_EACH (loop, flow->loops)
        if (!hoister.guarded[(*loop)->index]) check_on_entry(&hoister, *loop);
    share_lookups(emitter, procedure, &hoister.demands);
    FOR_EACH (rehearsal, hoister.rehearsals) rehearse(&hoister, rehearsal);
    if (!hoister.chosen.count && !hoister.originals.count) return hoister.originals;
    if (hoister.chosen.count)
        bridge_copy_loops(hoister.chosen.items, hoister.chosen.count, note_copy, &hoister);
    AccessList before = procedure->accesses;
    procedure_refresh(procedure);
    restore_verdicts(&hoister, &before);
    return hoister.originals;
}
