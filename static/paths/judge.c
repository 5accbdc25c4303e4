/* static/paths/judge.c: the conditions that claims come to, and the verdicts.
 * Invariant: a claim that is neither failed nor doubted holds on every execution of the paths that met it. */
#include "static/paths/judge.h"

#include "static/paths/example.h"
#include "static/paths/facts.h"
#include "static/paths/heap.h"
#include "static/paths/process.h"

#include <signal.h>

static Claim *claim_for(Touch touch) {
    Claim *nearest = NULL;
    FOR_EACH (claim, touch.site->claims) {
        if (claim->kind == CLAIM_ACCESS && (int)claim->access->position == touch.operand) return claim;
        if (claim->kind != CLAIM_MEMBER && (!nearest || claim->kind != CLAIM_ACCESS)) nearest = claim;
    }
    return nearest;
}

static void doubt(Path *path, Claim *claim, const char *reason) {
    if (!claim) {
        path_leave_gap(path, "code that is exempt from checks may touch memory wrongly");
    } else if (!path->search->doubted[claim->index]) {
        path->search->doubted[claim->index] = true;
        claim_doubt(claim, reason);
    }
}

void judge_doubt(Path *path, Touch touch, const char *reason) {
    doubt(path, claim_for(touch), reason);
}

void judge_doubt_all(Path *path, const Site *site, const char *reason) {
    FOR_EACH (claim, site->claims) doubt(path, claim, reason);
}

/* ---- Verdicts ---- */

static void fail(Path *path, Claim *claim, const Counterexample *example) {
    Search *search = path->search;
    claim_fail(claim, example, search->inquiry->method);
    search->has_failure = true;
    search->last_news = search_pool.ticks;
}

/* If every path turns out to end in the same fault, it does not matter what they guessed on the way. */
static void suspect(Path *path, Claim *claim, const Fault *fault, Table model) {
    Search *search = path->search;
    if (!search->suspect && !path->proviso && example_spell_numbers(path, truth(true), &model)) {
        search->suspect = claim;
        search->suspicion = example_of(path, fault, model);
    }
    search->suspect_paths += search->suspect == claim;
}

static void look_for_failure(Path *path, Claim *claim, Datum broken, const Fault *fault) {
    Table model = path->model;
    Possibility possibility = path_solve(path, broken, &model);
    if (possibility == CANNOT_HOLD) return;
    if (possibility == CANNOT_TELL || !claim) {
        doubt(path, claim, "the solver could not tell whether it holds");
        return;
    }
    const char *flaw = example_confirm(path, broken, &model);
    if (!flaw) {
        Counterexample example = example_of(path, fault, model);
        fail(path, claim, &example);
        return;
    }
    doubt(path, claim, POOL_PRINT("%s is possible, but %s", kind_name(fault->kind), flaw));
    if (!broken.node) suspect(path, claim, fault, model);
}

static void require(Path *path, Claim *claim, Datum holds, Fault fault) {
    holds = path_settled(path, holds);
    if (is_exactly(holds, 1)) return;
    if (!claim || claim_is_open(path->search->inquiry, claim) ||
        (!holds.node && claim->standing != STANDING_FAILING))
        look_for_failure(path, claim, opposite(holds), &fault);
    if (!path_prefer(path, holds)) path_end(path);
}

/* ---- Accesses ---- */

static Kind kind_of_access(const Region *region) {
    if (region->kind == REGION_HEAP)
        return region->life == LIFE_ALIVE ? KIND_HEAP_BUFFER_OVERFLOW : KIND_HEAP_USE_AFTER_FREE;
    if (region->kind == REGION_SYMBOLIC) return KIND_HEAP_USE_AFTER_FREE;
    if (region->kind != REGION_LOCAL) return KIND_GLOBAL_BUFFER_OVERFLOW;
    if (region->life == LIFE_ALIVE) return KIND_STACK_BUFFER_OVERFLOW;
    return region->life == LIFE_OVER ? KIND_STACK_USE_AFTER_RETURN : KIND_STACK_USE_AFTER_SCOPE;
}

static bool may_be_freed(const Path *path, const Region *region) {
    return region->kind == REGION_HEAP && region->exposed_at && region->exposed_at < path->outside_free_at;
}

static Datum into_unknown_memory(Path *path, Claim *claim, const char *reason) {
    doubt(path, claim, reason);
    return heap_anywhere(path);
}

/* Unknown code may have mapped any page but the first. */
static Datum judge_objectless(Path *path, Claim *claim, Fault fault) {
    enum { NULL_PAGE = 4096, NEAR_NULL = 1 << 24 };
    if (table_find(path->handlers, SIGSEGV)) path_abandon(path, "a signal handler may catch a fault");
    if (path->met_unknown_code && decide(path, at_most(word(NULL_PAGE), fault.pointer)))
        return into_unknown_memory(path, claim, "the pointer is a number that may be any address");
    fault.kind = path_sample(path, between(fault.pointer, -NEAR_NULL, NEAR_NULL)) ? KIND_NULL_DEREFERENCE
                                                                                  : KIND_WILD_ACCESS;
    require(path, claim, equals_bits(fault.size, 0), fault);
    return word(0);
}

/* An unknown pointer is an error only where the path shows it to be null. */
static void judge_unknown_pointer(Path *path, Claim *claim, Datum pointer, Fault fault) {
    Datum is_null = heap_base_is_null(pointer);
    if (path_sample(path, is_null) && path_implies(path, is_null)) {
        fault.kind = KIND_NULL_DEREFERENCE;
        fault.pointer.region = 0;
        require(path, claim, equals_bits(fault.size, 0), fault);
    } else if (plainly(path, opposite(equals_bits(fault.size, 0)))) {
        path_assume(path, opposite(is_null));
    }
    doubt(path, claim,
          rests_on(pointer) & RESTS_ON_CALLER
              ? "the pointer comes from the caller, and the size of its object is not known"
              : "the pointer comes from unknown code or uninitialized memory");
}

Datum judge_access(Path *path, Touch touch, Datum pointer, Datum size) {
    charge(4);
    if (is_exactly(size, 0)) return word(0);
    Datum located = heap_locate(path, pointer);
    Claim *claim = claim_for(touch);
    Fault fault = {.pointer = located, .size = size, .writes = touch.writes};
    if (!located.region) return judge_objectless(path, claim, fault);
    if (located.region == path->search->argv_region)
        process_bind_arguments(path, plus(offset_of(located), size));
    Region region = *region_at(path, located.region);
    fault.kind = kind_of_access(&region);
    if (region.kind == REGION_SYMBOLIC && region.life == LIFE_ALIVE) {
        judge_unknown_pointer(path, claim, pointer, fault);
    } else if (region.kind == REGION_FOREIGN || region.kind == REGION_FUNCTION) {
        if (!decide(path, heap_accessible(path, located, size)))
            return into_unknown_memory(path, claim, "it may leave an object that the system provides");
    } else {
        require(path, claim, heap_accessible(path, located, size), fault);
        if (may_be_freed(path, &region)) doubt(path, claim, "unknown code may have freed the block");
    }
    if (touch.writes && region.read_only) {
        fault.kind = KIND_WILD_ACCESS, fault.text = "write to a constant";
        require(path, claim, equals_bits(size, 0), fault);
    }
    return located;
}

bool judge_possible_access(Path *path, Touch touch, Datum located, Datum size) {
    const Region *region = located.region ? region_at(path, located.region) : NULL;
    if (region && region->kind != REGION_SYMBOLIC && !may_be_freed(path, region) &&
        !(touch.writes && region->read_only) && path_implies(path, heap_accessible(path, located, size)))
        return true;
    path->unrepeatable = true; /* a run might fail here first */
    judge_doubt(path, touch, "how much the function touches is not known, and the object may be too small");
    return false;
}

void judge_member(Path *path, Claim *claim, Datum pointer, Datum size, Datum base) {
    Datum offset = minus(pointer, base);
    uint64_t limit = claim->member.limit;
    Datum holds = limit == UINT64_MAX ? either(equals_bits(size, 0), opposite(is_negative(offset)))
                                      : heap_contained(offset, size, word(limit));
    require(path, claim, holds,
            (Fault){KIND_SUB_OBJECT_OVERFLOW, .pointer = pointer, .size = size, .member = &claim->member,
                    .member_offset = offset});
}

/* ---- Calls ---- */

Datum judge_free(Path *path, const Site *site, Datum pointer) {
    if (!pointer.region && decide(path, equals_bits(pointer, 0))) return word(0);
    Datum block = heap_locate(path, pointer);
    Claim *claim = claim_for((Touch){site, NO_OPERAND, false});
    Fault fault = {.kind = KIND_BAD_FREE, .pointer = block};
    if (!block.region) {
        require(path, claim, equals_bits(block, 0), fault);
        return word(0);
    }
    Region region = *region_at(path, block.region);
    if ((region.kind == REGION_HEAP || region.kind == REGION_SYMBOLIC) && region.life != LIFE_ALIVE &&
        !path_sample(path, offset_of(block)))
        fault.kind = KIND_DOUBLE_FREE;
    if (region.kind == REGION_SYMBOLIC && region.life == LIFE_ALIVE)
        doubt(path, claim, "nothing is known of the block");
    else
        require(path, claim, heap_freeable(path, block), fault);
    if (may_be_freed(path, &region)) doubt(path, claim, "unknown code may have freed the block");
    return block;
}

void judge_call(Path *path, const Site *site, Datum holds, Fault fault) {
    require(path, claim_for((Touch){site, NO_OPERAND, false}), holds, fault);
}
