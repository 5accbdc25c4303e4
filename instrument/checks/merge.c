/* instrument/checks/merge.c: drops the checks that others cover, and joins neighbouring ones.
 * Invariant: a check goes only if earlier accesses span all its bytes on every path, with nothing freed
 * since, or if it joins a check earlier in its block from which execution is sure to reach it. Objects are
 * contiguous, so the bytes between two legal accesses are legal too. */
#include "instrument/checks/merge.h"

#include "static/linear.h"
#include "static/taint.h"

#define PROVER "the check merger"

enum { MAX_PATH_STEPS = 48 }; /* blocks and edges that are searched for the covers of one check */

typedef struct {
    Procedure *procedure;
    Covers covers;
    size_t
        *stretches; /* by the order of a place; within a stretch, one instruction always follows the other */
    CheckList checks;
} Planner;

static size_t *find_stretches(Procedure *procedure) {
    size_t *stretches = NEW_ARRAY(&procedure->arena, size_t, procedure->flow.instruction_count);
    const Epoch *epochs = procedure->epochs.before;
    size_t order = 0;
    size_t stretch = 0;
    FOR_EACH (block, procedure->flow.blocks) {
        bool broken = true;
        FOR_INSTRUCTIONS (instruction, block->ref) {
            stretch += broken || epochs[order] != epochs[order - 1];
            stretches[order++] = stretch;
            broken = !always_continues(instruction) || calls(instruction, "llvm.lifetime.start");
        }
    }
    return stretches;
}

static void join(Planner *planner, Check *check, Access *access, int64_t offset) {
    if (!check->members.count || offset < check->low) check->low = offset;
    if (!check->members.count || offset + (int64_t)access->unit > check->high)
        check->high = offset + (int64_t)access->unit;
    APPEND(&planner->procedure->arena, check->members, (Member){access, offset});
}

static Check *start_check(Planner *planner, Access *access) {
    Check *check = NEW(&planner->procedure->arena, Check);
    join(planner, check, access, 0);
    APPEND(&planner->procedure->arena, planner->checks, check);
    return check;
}

static void plan_access(Planner *planner, Access *access) {
    Procedure *procedure = planner->procedure;
    const Place *place = flow_place(&procedure->flow, access->at);
    Epoch epoch = epoch_before(procedure, access->at);
    int64_t offset = 0;
    Family *family = family_of(&planner->covers, access->pointer, &offset);
    int64_t end = offset + (int64_t)access->unit;

    /* An escape needs no lifetime, and nor does an object that cannot have died. */
    KnownObject object =
        known_object(procedure->program->layout, root_of(&procedure->roots, access->pointer));
    bool timeless = access->use == MSAFE_ESCAPE || object_is_alive(procedure, &object, access->at);
    if (is_covered(family, place, timeless ? NULL : epoch, offset, end)) {
        if (access_has_test(access))
            set_verdict(access, VERDICT_MERGED, PROVER, "earlier accesses cover its bytes");
        return;
    }
    if (access->assumptions.count) start_check(planner, access);
    if (access->verdict == VERDICT_CHECKED) {
        if (is_covered(family, place, NULL, offset, end))
            access->reason = "its object may have been freed since it was last checked";
        int64_t step = 0;
        strip_constant_offsets(procedure->program->layout, access->pointer, &step);
        if (steps_down(access, step)) {
            start_check(planner, access);
        } else if (family->open && family->open_stretch == planner->stretches[place->order]) {
            join(planner, family->open, access, offset - family->open_offset);
            set_verdict(access, VERDICT_MERGED, PROVER,
                        "the check of an access just before is widened to cover it");
        } else {
            family->open = start_check(planner, access);
            family->open_offset = offset;
            family->open_stretch = planner->stretches[place->order];
        }
    }
    if (access->unit) add_cover(&planner->covers, family, (Cover){NULL, place, epoch, offset, end});
}

/* Bytes [low, high) from a pointer. */
typedef struct {
    Value pointer;
    int64_t low, high;
    bool timeless;
    int *budget;
} Span;

static bool is_covered_on_every_path(Planner *planner, Span span, Value user);

static bool is_covered_on_every_edge(Planner *planner, Span span, const Block *block) {
    const Place *definition = flow_place(&planner->procedure->flow, span.pointer);
    Value phi = definition && definition->block == block ? span.pointer : NULL;
    for (unsigned i = 0; i < (phi ? LLVMCountIncoming(phi) : block->predecessors.count); i++) {
        if (phi) span.pointer = LLVMGetIncomingValue(phi, i);
        Value jump = LLVMGetBasicBlockTerminator(phi ? LLVMGetIncomingBlock(phi, i)
                                                     : block->predecessors.items[i]->ref);
        if (--*span.budget < 0 || is_call(jump) || !is_covered_on_every_path(planner, span, jump))
            return false;
    }
    return true;
}

/* Covers from later places count too, over back edges: each says that an access has already been made. */
static bool is_covered_on_every_path(Planner *planner, Span span, Value user) {
    const Procedure *procedure = planner->procedure;
    Place before = *flow_place(&procedure->flow, user);
    Epoch epoch = epoch_before(procedure, user);
    int64_t offset = 0;
    const Family *family = family_of(&planner->covers, span.pointer, &offset);
    if (before.order-- &&
        is_covered(family, &before, span.timeless ? NULL : epoch, offset + span.low, offset + span.high))
        return true;

    offset = 0;
    span.pointer = strip_constant_offsets(procedure->program->layout, span.pointer, &offset);
    if (offset <= -LINEAR_MAX_DISTANCE || offset >= LINEAR_MAX_DISTANCE) return false;
    span.low += offset;
    span.high += offset;
    const Place *definition = flow_place(&procedure->flow, span.pointer);
    for (const Block *block = before.block; block->dominator && --*span.budget > 0;
         block = block->dominator) {
        bool defines = definition && definition->block == block;
        if (!span.timeless && epoch_before(procedure, LLVMGetFirstInstruction(block->ref)) != epoch) break;
        if (defines)
            return opcode_of(span.pointer) == LLVMPHI && is_covered_on_every_edge(planner, span, block);
        if (block->predecessors.count > 1 && is_covered_on_every_edge(planner, span, block)) return true;
    }
    return false;
}

/* Drops a check that no one access before it covers, if on each path some access does. */
static bool drop_if_covered_on_every_path(Planner *planner, const Check *check) {
    const Access *first = check->members.items[0].access;
    int budget = MAX_PATH_STEPS;
    Span span = {first->pointer, check->low, check->high, true, &budget};
    FOR_EACH (member, check->members) span.timeless &= member->access->use == MSAFE_ESCAPE;
    if (first->count || first->unit >= LINEAR_MAX_DISTANCE ||
        !is_covered_on_every_path(planner, span, first->at))
        return false;
    FOR_EACH (member, check->members)
        set_verdict(member->access, VERDICT_MERGED, PROVER,
                    "on every path, earlier accesses cover its bytes");
    return true;
}

CheckList plan_checks(Procedure *procedure, bool merging) {
    Planner planner = {
        .procedure = procedure, .covers.procedure = procedure, .stretches = find_stretches(procedure)};
    FOR_EACH (access, procedure->accesses) {
        if (access->wrapped || access_is_waived(access) || (access->use != MSAFE_ESCAPE && !access->unit))
            continue;
        if (merging && !access->count && access->unit < LINEAR_MAX_DISTANCE)
            plan_access(&planner, access);
        else if (access_has_test(access))
            start_check(&planner, access);
    }
    if (!merging) return planner.checks;
    CheckList kept = {0};
    Map drifts = find_drifts(&planner.covers);
    FOR_EACH (check, planner.checks) {
        if (drop_if_covered_on_every_path(&planner, *check)) continue;
        const Access *first = (*check)->members.items[0].access;
        (*check)->footing = footing_of(&planner.covers, &drifts, first->pointer, first->at);
        APPEND(&procedure->arena, kept, *check);
    }
    return kept;
}
