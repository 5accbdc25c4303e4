/* static/symbolic/coverage.c: one walk over a function's forward edges keeps a ledger. It is made three
 * times: callees first for what holds on return, callers first for what holds on entry, then for verdicts.
 * Invariant: a cover rests only on instructions that ran before the one that uses it, so no two accesses
 * vouch for each other. */
#include "static/symbolic/coverage.h"

#include "static/linear.h"
#include "static/symbolic/ledger.h"

enum { MAX_WALKS = 4 }; /* of one function on a guess about its entry; the next assumes nothing */

typedef enum { FINDING_RETURNS, FINDING_ENTRIES, JUDGING } Purpose;

typedef struct {
    Routine *routine;
    Procedure *procedure;
    Purpose purpose;
    Arena arena;
    Ledger ledger;
    Ledger *exits;  /* by the index of a block */
    Access *access; /* the next one */
    Cover *returned;
    Map *stale; /* the routines whose entry has changed since their last walk */
} Walk;

static const Cover certainly_alive = {.life = LIFE_CERTAIN};

/* ---- What is known of a pointer ---- */

static Value base_of(const Walk *walk, Value pointer, int64_t *offset) {
    *offset = 0;
    return strip_constant_offsets(walk->procedure->program->layout, pointer, offset);
}

static Cover life_in(const Walk *walk, const Ledger *ledger, Value pointer) {
    Value root = root_of(&walk->procedure->roots, pointer);
    if (LLVMIsAGlobalVariable(root) || LLVMIsAConstantPointerNull(root)) return certainly_alive;
    int64_t offset = 0;
    Cover cover = ledger_find(ledger, base_of(walk, pointer, &offset));
    if (cover.life != LIFE_CERTAIN) cover = ledger_find(ledger, root);
    return (Cover){.life = cover.life, .sources = cover.sources};
}

static Cover null_page(const Walk *walk) {
    return walk->procedure->program->stands_alone ? (Cover){0} : cover_of_bytes(0, NULL_PAGE_BYTES);
}

static Cover bytes_in(const Walk *walk, const Ledger *ledger, Value pointer) {
    int64_t offset = 0;
    Value base = base_of(walk, pointer, &offset);
    Cover cover = LLVMIsAConstantPointerNull(base) ? null_page(walk) : ledger_find(ledger, base);
    cover.life = LIFE_DOUBTFUL;
    return cover_seen_from(cover, offset);
}

static Cover bytes_by_peano(const Walk *walk, Value pointer, const Block *block) {
    if (opcode_of(root_of(&walk->procedure->roots, pointer)) == LLVMLoad) return (Cover){0};
    Abstract value = peano_value(walk->routine->unit->peano, pointer, block);
    if (abstract_is_bottom(value) || !value.region.known) return (Cover){0};
    Region region = abstract_surroundings(value);
    Cover cover = cover_of_bytes(-region.before, region.after);
    if (region.nullness != NOT_NULL && walk->procedure->program->stands_alone) return (Cover){0};
    if (region.nullness == MAY_BE_NULL) cover = cover_either(cover, null_page(walk));
    return region.known ? cover : (Cover){0};
}

static Cover life_of_operand(const Walk *walk, Value pointer, Value user) {
    Value root = root_of(&walk->procedure->roots, pointer);
    if (opcode_of(root) != LLVMLoad &&
        peano_is_alive(walk->routine->unit->peano, walk->procedure, pointer, user))
        return certainly_alive;
    Cover life = life_in(walk, &walk->ledger, pointer);
    return life.life == LIFE_CERTAIN ? life : (Cover){0};
}

static Cover cover_of_operand(const Walk *walk, Value pointer, Value user) {
    const Block *block = flow_place(&walk->procedure->flow, user)->block;
    Cover bytes = cover_both(bytes_by_peano(walk, pointer, block), bytes_in(walk, &walk->ledger, pointer));
    return cover_both(bytes, life_of_operand(walk, pointer, user));
}

/* A local can leave its scope without ending an epoch, so its life is never filed. Nor does a variable offset
 * speak for its root, since it may have carried the pointer out of a freed block into a live one. */
static void learn(Walk *walk, Value pointer, Cover cover) {
    int64_t offset = 0;
    Value base = base_of(walk, pointer, &offset);
    if (LLVMIsAAllocaInst(root_of(&walk->procedure->roots, pointer))) cover.life = LIFE_DOUBTFUL;
    ledger_add(&walk->ledger, base, cover_seen_from(cover, (int64_t)-(uint64_t)offset));
}

/* ---- Accesses ---- */

static const char *reason_for(unsigned sources) {
    if (sources & FROM_CALLERS) return "its callers have shown these bytes to be valid";
    return sources & FROM_CALLEE ? "a function called earlier has shown these bytes to be valid"
                                 : "earlier accesses on every path cover it";
}

static void judge(const Walk *walk, Access *access) {
    if (!access_faults_near_null(access)) return; /* a cover may stand for the null page */
    Cover life =
        access->use == MSAFE_ESCAPE ? certainly_alive : life_of_operand(walk, access->pointer, access->at);
    Cover cover = cover_both(bytes_in(walk, &walk->ledger, access->pointer), life);
    if (access->count || !access_has_size(access) || !cover_holds(cover, access->unit)) return;
    bool left_to_pass =
        cover.sources == FROM_CHECK && !access->wrapped && !walk->procedure->program->stands_alone;
    if (cover.life == LIFE_CERTAIN && !left_to_pass)
        access_discharge(access, cover.sources & FROM_CHECK ? VERDICT_MERGED : VERDICT_PROVED,
                         reason_for(cover.sources));
}

static void learn_from_access(Walk *walk, const Access *access) {
    const ContractAccess *row = access->wrapped;
    bool reads_string = row && row->length == LENGTH_STRING && !row->writes && !row->nullable &&
                        contract_of_call(access->at)->flags & CONTRACT_RETURNS_LENGTH;
    if (access->count || !(access_is_exact(access) || reads_string)) return;
    Cover cover = cover_of_bytes(0, (int64_t)access->unit);
    cover.life = LIFE_CERTAIN;
    cover.sources = FROM_CHECK | (row ? FROM_AFAR : 0);
    learn(walk, access->pointer, cover);
}

static void visit_accesses(Walk *walk, Value instruction) {
    Access *first = walk->access;
    walk->access = accesses_skip(&walk->procedure->accesses, first, instruction);
    for (Access *access = first; access != walk->access; access++)
        if (walk->purpose == JUDGING && access->verdict == VERDICT_CHECKED) judge(walk, access);
    for (const Access *access = first; access != walk->access; access++) learn_from_access(walk, access);
}

/* ---- Calls ---- */

static void pass_arguments(Walk *walk, Routine *callee, Value call) {
    bool first = !callee->on_entry;
    if (first) callee->on_entry = NEW_ARRAY(&callee->unit->arena, Cover, callee->parameters.count + 1);
    bool changed = first;
    for (size_t i = 0; i < callee->parameters.count; i++) {
        Cover *entry = &callee->on_entry[i];
        if ((!first && cover_is_empty(*entry)) || !is_passed_pointer(callee, i)) continue;
        Cover cover = cover_of_operand(walk, operand(call, i), call);
        if (is_must_tail_call(call)) cover.life = LIFE_DOUBTFUL; /* the caller's frame is gone */
        cover.sources = (cover.sources & FROM_CHECK) | FROM_CALLERS;
        if (!first) cover = cover_either(*entry, cover);
        changed |= !cover_says_the_same(cover, *entry) || cover.sources != entry->sources;
        *entry = cover;
    }
    if (changed) map_put(&callee->unit->arena, walk->stale, callee, callee);
}

/* A callee finds an argument's object by its address. That is the caller's object too only for a root, or
 * for a pointer that is known to lie inside; and the caller may know bounds that the shadow does not. */
static bool names_its_object(const Walk *walk, Value pointer) {
    Value root = root_of(&walk->procedure->roots, pointer);
    ObjectKind kind = known_object(walk->procedure->program->layout, root).kind;
    return (kind == OBJECT_UNKNOWN || kind == OBJECT_HEAP) &&
           (is_own_root(&walk->procedure->roots, pointer) ||
            cover_holds(bytes_in(walk, &walk->ledger, pointer), 0));
}

static void return_from(Walk *walk, const Routine *callee, Value call, const Ledger *before) {
    for (size_t i = 0; i < callee->parameters.count; i++) {
        Cover cover = callee->on_return[i];
        if (cover_is_empty(cover) || !names_its_object(walk, operand(call, i))) continue;
        if (cover.life == LIFE_AS_ON_ENTRY) {
            Cover life = life_in(walk, before, operand(call, i));
            cover.life = life.life;
            cover.sources |= life.sources;
        }
        learn(walk, operand(call, i), cover);
    }
    ledger_add(&walk->ledger, call, callee->on_return[callee->parameters.count]);
}

static void note_return(Walk *walk, Value ret) {
    const Routine *routine = walk->routine;
    size_t result = routine->parameters.count;
    bool first = !walk->returned;
    if (first) walk->returned = NEW_ARRAY(&routine->unit->arena, Cover, result + 1);
    for (size_t i = 0; i <= result; i++) {
        Cover cover = {0};
        if (i < result && is_passed_pointer(routine, i))
            cover = ledger_find(&walk->ledger, routine->parameters.items[i]);
        if (i == result && operand_count(ret) && is_pointer(operand(ret, 0)) &&
            !may_be_own_local(routine, operand(ret, 0)))
            cover = cover_of_operand(walk, operand(ret, 0), ret);
        cover.sources = (cover.sources & FROM_CHECK) | FROM_CALLEE;
        walk->returned[i] = first ? cover : cover_either(walk->returned[i], cover);
    }
}

/* ---- The walk ---- */

static void doubt_lives_after(Walk *walk, Value instruction, size_t order) {
    const Epoch *epochs = walk->procedure->epochs.before;
    bool last = !LLVMGetNextInstruction(instruction);
    if (!last && epochs[order + 1] != instruction) return;
    bool frees = may_free(&walk->procedure->program->effects, instruction);
    if (frees || !last) ledger_doubt_lives(&walk->ledger, !frees);
}

static void visit_call(Walk *walk, Value call, size_t order) {
    Routine *callee = routine_called_by(walk->routine->unit, call);
    if (callee && callee->callers.count && walk->purpose == FINDING_ENTRIES)
        pass_arguments(walk, callee, call);
    LedgerEntry entries[LEDGER_CAPACITY];
    Ledger before = {entries, 0};
    if (callee) ledger_assign(&before, &walk->ledger);
    doubt_lives_after(walk, call, order);
    if (opcode_of(call) != LLVMCall) return;
    if (callee && callee->on_return) return_from(walk, callee, call, &before);
    if (!callee && is_pointer(call) &&
        known_object(walk->procedure->program->layout, call).kind == OBJECT_HEAP)
        ledger_add(&walk->ledger, call, certainly_alive);
}

static void enter_function(Walk *walk) {
    const Routine *routine = walk->routine;
    for (size_t i = 0; i < routine->parameters.count; i++) {
        if (!is_passed_pointer(routine, i)) continue;
        ledger_add(&walk->ledger, routine->parameters.items[i], (Cover){.life = LIFE_AS_ON_ENTRY});
        if (routine->on_entry) ledger_add(&walk->ledger, routine->parameters.items[i], routine->on_entry[i]);
    }
}

static void enter_phi(Walk *walk, Value phi) {
    Cover merged = {0};
    bool first = true;
    for (unsigned i = 0; i < LLVMCountIncoming(phi) && (first || !cover_is_empty(merged)); i++) {
        const Block *from = flow_block(&walk->procedure->flow, LLVMGetIncomingBlock(phi, i));
        if (!from) continue;
        const Ledger *exit = &walk->exits[from->index];
        Value input = LLVMGetIncomingValue(phi, i);
        Cover cover = cover_both(bytes_in(walk, exit, input), life_in(walk, exit, input));
        merged = first ? cover : cover_either(merged, cover);
        first = false;
    }
    merged.sources |= FROM_AFAR;
    learn(walk, phi, merged);
}

static void visit_select(Walk *walk, Value select) {
    Cover arms[2];
    for (unsigned i = 0; i < 2; i++) {
        Value arm = operand(select, 1 + i);
        arms[i] = cover_both(bytes_in(walk, &walk->ledger, arm), life_in(walk, &walk->ledger, arm));
    }
    Cover cover = cover_either(arms[0], arms[1]);
    cover.sources |= FROM_AFAR;
    learn(walk, select, cover);
}

/* Bytes known on entering a loop stay known, since they are filed under values from outside it. */
static void merge_paths(Walk *walk, const Block *block) {
    const Ledger *dominating = &walk->exits[block->dominator->index];
    bool first = true;
    bool cyclic = false;
    bool irreducible = false;
    FOR_EACH (each, block->predecessors) {
        if ((*each)->index >= block->index) {
            cyclic = true;
            irreducible |= !block_dominates(block, *each);
            continue;
        }
        (first ? ledger_assign : ledger_merge)(&walk->ledger, &walk->exits[(*each)->index]);
        first = false;
    }
    if (irreducible) ledger_assign(&walk->ledger, dominating);
    if (irreducible || (cyclic && walk->procedure->epochs.loop_frees[block->loop->index]))
        ledger_doubt_lives(&walk->ledger, false);
    if (block->predecessors.count == 1) return;

    for (LedgerEntry *entry = walk->ledger.entries; entry < walk->ledger.entries + walk->ledger.count;
         entry++)
        if (!cover_says_the_same(entry->cover, ledger_find(dominating, entry->pointer)))
            entry->cover.sources |= FROM_AFAR;
    if (cyclic) return;
    FOR_PHIS (phi, block->ref)
        if (is_pointer(phi)) enter_phi(walk, phi);
}

static void walk_routine(Routine *routine, Purpose purpose, Map *stale) {
    Procedure *procedure = routine->procedure;
    Walk walk = {routine, procedure, purpose, .access = procedure->accesses.items, .stale = stale};
    walk.ledger.entries = NEW_ARRAY(&walk.arena, LedgerEntry, LEDGER_CAPACITY);
    walk.exits = NEW_ARRAY(&walk.arena, Ledger, procedure->flow.blocks.count);
    size_t order = 0;
    enter_function(&walk);
    FOR_EACH (block, procedure->flow.blocks) {
        if (block->dominator) merge_paths(&walk, block);
        FOR_INSTRUCTIONS (instruction, block->ref) {
            visit_accesses(&walk, instruction);
            LLVMOpcode opcode = opcode_of(instruction);
            if (opcode == LLVMSelect && is_pointer(instruction)) visit_select(&walk, instruction);
            if (purpose == FINDING_RETURNS && opcode == LLVMRet) note_return(&walk, instruction);
            (is_call(instruction) ? visit_call : doubt_lives_after)(&walk, instruction, order++);
        }
        walk.exits[block->index].entries = NEW_ARRAY(&walk.arena, LedgerEntry, walk.ledger.count);
        ledger_assign(&walk.exits[block->index], &walk.ledger);
    }
    if (purpose == FINDING_RETURNS) routine->on_return = walk.returned;
    arena_release(&walk.arena);
}

/* The greatest fixpoint: an entry starts as what the first caller offers, and only ever shrinks. */
static void find_entries(Unit *unit) {
    Map stale = {0};
    unsigned *walks = NEW_ARRAY(&unit->arena, unsigned, unit->routines.count);
    FOR_EACH (routine, unit->routines)
        if (!(*routine)->callers.count) map_put(&unit->arena, &stale, *routine, *routine);
    for (bool walked = true; walked;) {
        walked = false;
        for (size_t i = unit->routines.count; i--;) {
            Routine *routine = unit->routines.items[i];
            if (!map_get(&stale, routine)) continue;
            map_put(&unit->arena, &stale, routine, NULL);
            if (walks[i]++ == MAX_WALKS)
                routine->on_entry = NEW_ARRAY(&unit->arena, Cover, routine->parameters.count + 1);
            if (routine->calls.count) walk_routine(routine, FINDING_ENTRIES, &stale);
            walked = true;
        }
    }
}

void coverage_prove(Unit *unit) {
    FOR_EACH (routine, unit->routines) walk_routine(*routine, FINDING_RETURNS, NULL);
    find_entries(unit);
    FOR_EACH (routine, unit->routines) walk_routine(*routine, JUDGING, NULL);
}
