/* static/symbolic/regions.c: finds an object's regions in its definition, in signatures and in the accesses
 * that dominate a place, and compares an address with their ends.
 * Addresses are only congruent to their sums. That is enough: if the difference of two sums is shown to be
 * small and not negative, it is the distance between the addresses. */
#include "static/symbolic/regions.h"

#include "static/linear.h"
#include "static/symbolic/signatures.h"

enum { MAX_CANDIDATES = 24 }; /* witnesses that one search looks at */

typedef LIST(const Access *) Witnesses;

/* ---- Finding ---- */

static bool measures_string(const Access *access) {
    const Contract *contract = access->wrapped ? contract_of_call(access->at) : NULL;
    return contract && contract->flags & CONTRACT_RETURNS_LENGTH && access->wrapped == contract->accesses &&
           opcode_of(access->at) == LLVMCall;
}

static const Witnesses *witnesses_of(Routine *routine, Value root) {
    Arena *arena = &routine->unit->arena;
    if (!routine->witnesses.count)
        FOR_EACH (access, routine->procedure->accesses) {
            Value key = root_of(&routine->procedure->roots, access->pointer);
            Witnesses *witnesses = map_get(&routine->witnesses, key);
            if (!witnesses) map_put(arena, &routine->witnesses, key, witnesses = NEW(arena, Witnesses));
            if ((access_is_exact(access) || measures_string(access)) && access->unit <= INT32_MAX)
                APPEND(arena, *witnesses, access);
        }
    return map_get(&routine->witnesses, root);
}

static void add_region(RegionList *regions, SymbolicRegion region) {
    if (regions->count < MAX_REGIONS) regions->items[regions->count++] = region;
}

static SymbolicRegion region_of_witness(const Access *access) {
    SymbolicRegion region = {REGION_WITNESSED,
                             access->pointer,
                             {access->count},
                             .unit = (int64_t)access->unit,
                             .rests_on_check = true};
    if (!measures_string(access)) return region;
    region.counts[0] = access->at;
    region.extra = access->wrapped->length == LENGTH_STRING ? region.unit : 0;
    return region;
}

typedef struct {
    Routine *routine;
    const Demand *demand;
    Value root;
    bool alive; /* whatever the epoch */
    RegionList regions;
} Finder;

/* Whether what was valid when `instruction` started still is. A local can die within an epoch. */
static bool lasts_from(const Finder *finder, Value instruction) {
    const Procedure *procedure = finder->routine->procedure;
    return finder->alive ||
           (instruction && !LLVMIsAAllocaInst(finder->root) &&
            epoch_before(procedure, instruction) == epoch_before(procedure, finder->demand->user));
}

static size_t count_earlier(const Flow *flow, const Witnesses *witnesses, const Place *place) {
    size_t earlier = 0;
    for (size_t later = witnesses ? witnesses->count : 0; earlier < later;) {
        size_t middle = (earlier + later) / 2;
        if (flow_place(flow, witnesses->items[middle]->at)->order < place->order)
            earlier = middle + 1;
        else
            later = middle;
    }
    return earlier;
}

/* Those with a symbolic size are taken first. */
static void add_witnessed(Finder *finder) {
    const Flow *flow = &finder->routine->procedure->flow;
    const Place *place = flow_place(flow, finder->demand->user);
    const Witnesses *witnesses = witnesses_of(finder->routine, finder->root);
    size_t earlier = count_earlier(flow, witnesses, place);
    for (int counted = 1; counted >= 0; counted--)
        for (size_t i = earlier > MAX_CANDIDATES ? earlier - MAX_CANDIDATES : 0; i < earlier; i++) {
            const Access *witness = witnesses->items[i];
            SymbolicRegion region = region_of_witness(witness);
            if ((region.counts[0] != NULL) == counted &&
                place_dominates(flow_place(flow, witness->at), place) && lasts_from(finder, witness->at))
                add_region(&finder->regions, region);
        }
}

static void add_extent(Finder *finder, const Extent *extent, Value count) {
    add_region(&finder->regions, (SymbolicRegion){REGION_PROMISED,
                                                  finder->root,
                                                  {count},
                                                  extent->view,
                                                  extent->unit,
                                                  .rests_on_check = extent->rests_on_check});
}

static void add_promised(Finder *finder) {
    Routine *routine = finder->routine;
    Value root = finder->root;
    if (LLVMIsAArgument(root) &&
        lasts_from(finder, LLVMGetFirstInstruction(routine->procedure->flow.blocks.items->ref))) {
        const Signature *signature = signature_of(routine);
        FOR_EACH (extent, signature->extents)
            if (extent->pointer == root) add_extent(finder, extent, routine->parameters.items[extent->count]);
    }
    Routine *callee = routine_called_by(routine->unit, root);
    if (callee && lasts_from(finder, LLVMGetNextInstruction(root))) {
        Extent extent = extent_of_result(callee);
        if (extent.unit) add_extent(finder, &extent, operand(root, extent.count));
    }
}

/* Constant distances from witnesses of constant size are for covers, and for the pass, to judge. */
static bool needs_relations(const Finder *finder) {
    LLVMTargetDataRef layout = finder->routine->unit->program->layout;
    FOR_EACH (region, finder->regions)
        if (region->kind != REGION_WITNESSED || region->counts[0]) return true;
    if (finder->regions.count < 2) return false;

    Linear address = linear_of(layout, finder->demand->pointer);
    bool above = false;
    bool below = false;
    bool varies = false;
    bool differs = false;
    FOR_EACH (region, finder->regions) {
        Linear start = linear_of(layout, region->start);
        bool alike = linear_same_terms(&start, &address);
        below |= alike && start.constant <= address.constant;
        above |= alike && start.constant >= address.constant;
        varies |= start.count != 1 || start.terms[0].value != finder->root;
        differs |= !alike;
    }
    return varies && differs && !(above && below);
}

RegionList regions_of(Routine *routine, const Demand *demand) {
    const Procedure *procedure = routine->procedure;
    Finder finder = {routine, demand, root_of(&procedure->roots, demand->pointer),
                     .alive = !demand->needs_life};
    if (!finder.alive && opcode_of(finder.root) != LLVMLoad)
        finder.alive = peano_is_alive(routine->unit->peano, procedure, demand->pointer, demand->user);
    KnownObject object = known_object(procedure->program->layout, finder.root);
    if (object.kind != OBJECT_UNKNOWN && finder.alive && object.bytes <= MAX_ADDRESS) {
        add_region(&finder.regions,
                   (SymbolicRegion){object.kind == OBJECT_HEAP ? REGION_BLOCK : REGION_OBJECT,
                                    finder.root,
                                    {object.count, object.unit},
                                    .unit = (int64_t)object.bytes});
        if (object.kind != OBJECT_HEAP) return finder.regions;
    }
    add_promised(&finder);
    add_witnessed(&finder);

    return needs_relations(&finder) ? finder.regions : (RegionList){0};
}

/* ---- Comparing ---- */

/* What is asked of each region. */
enum { GOAL_LOW, GOAL_HIGH, GOAL_EXISTS, GOALS_PER_REGION };

/* A small access at the very pointer would have faulted if it were null. */
static bool is_known_not_null(Scene *scene, const RegionList *regions, Value block) {
    Region known = peano_value(scene->routine->unit->peano, block, scene->block).region;
    bool followed = false;
    FOR_EACH (region, *regions)
        followed |= region->kind == REGION_WITNESSED && region->start == block && !region->counts[0];
    return followed || (known.known && known.nullness == NOT_NULL);
}

/* Returns the goal that shows the region to exist. One that does ends within the address space. */
static Sum existence_of(Scene *scene, const RegionList *regions, const SymbolicRegion *region, Sum size) {
    Sum exists = sum_plus(size, -1);
    if (region->kind == REGION_OBJECT) exists = sum_slack(size, 0, sum_constant(MAX_ADDRESS));
    if (region->kind == REGION_WITNESSED && !region->counts[0] &&
        opcode_of(region->start) == LLVMGetElementPtr)
        return exists;
    Sum start = scene_exact(scene, region->start, VIEW_UNSIGNED);
    if (region->kind == REGION_BLOCK) {
        exists = sum_plus(start, -1);
        if (is_known_not_null(scene, regions, region->start)) system_add(&scene->system, exists);
    }
    system_add_rule(&scene->system, exists, sum_constant(0),
                    sum_slack(sum_add(start, size, 1), 0, sum_constant(MAX_ADDRESS)));
    return exists;
}

static bool is_shown(Goals shown, size_t region, unsigned goal) {
    return shown >> (region * GOALS_PER_REGION + goal) & 1;
}

static Coverage covered_by(const SymbolicRegion *low, const SymbolicRegion *high) {
    static const char *const reasons[] = {
        [REGION_OBJECT] = "the offset is always within the object's size",
        [REGION_BLOCK] = "the offset is always within the block's size",
        [REGION_PROMISED] = "the offset is within a size that is known across a call",
        [REGION_WITNESSED] = "it lies within bytes that earlier accesses have shown to be valid",
    };
    return (Coverage){true, low->rests_on_check || high->rests_on_check,
                      reasons[low->kind > high->kind ? low->kind : high->kind]};
}

static const char *what_is_missing(const SymbolicRegion *first, Goals shown) {
    if (first->kind == REGION_WITNESSED)
        return "cannot show that it lies between bytes that earlier accesses have used";
    if (!is_shown(shown, 0, GOAL_HIGH)) return "cannot show that the index is below the object's size";
    if (!is_shown(shown, 0, GOAL_LOW)) return "cannot show that the index is not negative";
    return first->kind == REGION_BLOCK ? "the block may be null"
                                       : "the object's size may be zero, or may have wrapped";
}

Coverage regions_cover(Scene *scene, const RegionList *regions, const Demand *demand, Sum size) {
    Sum goals[MAX_REGIONS * GOALS_PER_REGION];
    Sum starts[MAX_REGIONS];
    Sum address = scene_congruent(scene, demand->pointer, VIEW_UNSIGNED);
    Goals wanted = 0;
    for (size_t i = 0; i < regions->count; i++) {
        const SymbolicRegion *region = &regions->items[i];
        Sum *own = goals + i * GOALS_PER_REGION;
        Sum bytes = sum_plus(scene_size(scene, region->unit, region->counts, region->view), region->extra);
        starts[i] = scene_congruent(scene, region->start, VIEW_UNSIGNED);
        own[GOAL_LOW] = sum_slack(starts[i], 0, address);
        own[GOAL_HIGH] = sum_slack(sum_add(address, size, 1), 0, sum_add(starts[i], bytes, 1));
        own[GOAL_EXISTS] = existence_of(scene, regions, region, bytes);
        wanted |= (Goals)((1 << GOALS_PER_REGION) - 1) << i * GOALS_PER_REGION;
    }
    Goals shown = scene_shows(scene, goals, wanted);
    for (size_t high = 0; high < regions->count; high++)
        for (size_t low = 0; low < regions->count; low++)
            if (is_shown(shown, high, GOAL_HIGH) && is_shown(shown, high, GOAL_EXISTS) &&
                is_shown(shown, low, GOAL_LOW) && is_shown(shown, low, GOAL_EXISTS) &&
                (low == high ||
                 scene_shows_one(scene, sum_slack(starts[high], 0, sum_plus(starts[low], INT64_MAX)))))
                return covered_by(&regions->items[low], &regions->items[high]);
    return (Coverage){.reason = what_is_missing(regions->items, shown)};
}
