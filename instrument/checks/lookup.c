/* instrument/checks/lookup.c: places lookups, and emits the inline half of the shadow encoding in
 * runtime/abi.h. */
#include "instrument/checks/lookup.h"

#include "instrument/checks/asks.h"

enum { MAX_CANDIDATES = 32 }; /* that one search looks at, so that the time stays linear */

typedef struct Lookup {
    struct Lookup *older;
    const Place *place;
    Epoch epoch;
    Bounds bounds;
} Lookup;

static Value companion_of(Lookups *lookups, Value root, ValueList *unfinished) {
    if (!root_is_displaced(&lookups->procedure->roots, root)) return root;
    Value companion = map_get(&lookups->companions, root);
    if (companion) return companion;
    Procedure *procedure = lookups->procedure;
    companion = LLVMInstructionClone(root);
    emit_before(lookups->emitter, root);
    LLVMInsertIntoBuilder(lookups->emitter->builder, companion);
    map_put(&procedure->arena, &lookups->companions, root, companion);
    map_put(&procedure->arena, &procedure->flow.places, companion,
            (void *)flow_place(&procedure->flow, root));
    APPEND(&procedure->arena, *unfinished, root);
    return companion;
}

Value address_of_root(Lookups *lookups, Value pointer) {
    const Roots *roots = &lookups->procedure->roots;
    ValueList unfinished = {0};
    Value address = companion_of(lookups, root_of(roots, pointer), &unfinished);
    while (unfinished.count) {
        Value merge = unfinished.items[--unfinished.count];
        Value companion = map_get(&lookups->companions, merge);
        for (unsigned i = first_merge_input(merge); i < operand_count(merge); i++)
            LLVMSetOperand(companion, i,
                           companion_of(lookups, root_of(roots, operand(merge, i)), &unfinished));
    }
    return address;
}

static const Lookup *find(const Lookups *lookups, Value pointer, Value user) {
    const Place *place = flow_place(&lookups->procedure->flow, user);
    Epoch epoch = epoch_before(lookups->procedure, user);
    const Lookup *lookup = lookups->on_the_spot ? NULL : map_get(&lookups->latest, pointer);
    for (int tried = 0; lookup && tried < MAX_CANDIDATES; tried++, lookup = lookup->older)
        if (lookup->epoch == epoch && place_dominates(lookup->place, place)) return lookup;
    return NULL;
}

/* The least often run of the places where a lookup would be good for `user`. */
static Value best_position(const Lookups *lookups, Value pointer, Value user) {
    const Procedure *procedure = lookups->procedure;
    const Block *best = flow_place(&procedure->flow, user)->block;
    Value position = user;
    for (const Loop *loop = best->loop; loop && !lookups->on_the_spot; loop = loop->parent) {
        if (procedure->epochs.loop_frees[loop->index] || !loop_invariant(&procedure->flow, loop, pointer))
            break;
        if (!loop->preheader || loop->preheader->frequency > best->frequency) continue;
        best = loop->preheader;
        position = LLVMGetBasicBlockTerminator(best->ref);
    }
    return position;
}

/* The pointer needs no mask if it is a global's, or an earlier access has gone through it. */
static bool is_known_address(const Lookups *lookups, Value pointer, Value position) {
    return LLVMIsAGlobalValue(pointer) ||
           (!lookups->on_the_spot && root_was_followed(&lookups->sources, pointer, position));
}

/* Whatever a pointer that is never followed holds, the optimizer must not see it as poison. */
static Value emit_address(Emitter *emitter, Value pointer) {
    return emit_word(emitter, LLVMIsUndef(pointer) ? LLVMConstNull(emitter->ptr) : pointer);
}

static Window emit_window(Emitter *emitter, Value address, bool needs_mask) {
    Value entry = (needs_mask ? emit_masked_entry_address : emit_entry_address)(emitter, address);
    Value minus_end = emit_shadow_load(emitter, emitter->i32, entry);
    Value high_half = emit_offset(emitter, entry, word(emitter, sizeof(uint32_t)));
    return (Window){minus_end, emit_shadow_load(emitter, emitter->i32, high_half)};
}

Window lookup_window(Lookups *lookups, Value pointer, Value user, bool followed) {
    Emitter *emitter = lookups->emitter;
    emit_before(emitter, user);
    return emit_window(emitter, emit_address(emitter, pointer),
                       !followed && !is_known_address(lookups, pointer, user));
}

Value emit_low_from_end(Emitter *emitter, Window window, Value address) {
    return emit_operation(emitter, LLVMAdd, LLVMBuildTrunc(emitter->builder, address, emitter->i32, ""),
                          window.minus_end);
}

Bounds emit_widened(Emitter *emitter, Window window, Value root) {
    Value from_end = emit_low_from_end(emitter, window, emit_address(emitter, root));
    return (Bounds){LLVMBuildSExt(emitter->builder, from_end, emitter->i64, ""),
                    LLVMBuildSExt(emitter->builder, window.minus_size, emitter->i64, "")};
}

static Bounds emit_asked_bounds(Emitter *emitter, Value source, Value address) {
    Value answer = emit_ask_bounds(emitter, source, address);
    return (Bounds){LLVMBuildExtractValue(emitter->builder, answer, 0, ""),
                    LLVMBuildExtractValue(emitter->builder, answer, 1, "")};
}

/* Whether the high half is a tag's or a partial window's. Doubled, and plus two, those are 0 and 4. */
static Value emit_needs_runtime(Emitter *emitter, Window window) {
    _Static_assert(MSAFE_LARGEST_WINDOW == INT32_MAX, "doubling its negation gives 2");
    Value doubled = emit_with_constant(emitter, LLVMShl, window.minus_size, 1);
    Value rest = emit_with_constant(emitter, LLVMAnd, emit_with_constant(emitter, LLVMAdd, doubled, 2), ~4);
    return LLVMBuildIsNull(emitter->builder, rest, "");
}

/* Bounds outlast their lookup, so an entry that is yet to be filled must not stand for them. */
static Bounds emit_bounds(Emitter *emitter, Value source, Value address, bool needs_mask) {
    if (emitter->flat) return emit_asked_bounds(emitter, source, address);
    Window window = emit_window(emitter, address, needs_mask);
    Value marker = emit_marker(emitter, emit_needs_runtime(emitter, window));
    enum { ASKED, READ, WAYS };
    LLVMBasicBlockRef blocks[WAYS];
    Bounds ways[WAYS];
    blocks[ASKED] = emit_in_new_block(emitter);
    ways[ASKED] = emit_asked_bounds(emitter, source, address);
    blocks[READ] = emit_in_new_block(emitter);
    ways[READ] = emit_widened(emitter, window, address);
    LLVMBasicBlockRef join = emit_in_new_block(emitter);
    Bounds bounds = {.from_end = LLVMBuildPhi(emitter->builder, emitter->i64, "")};
    bounds.minus_size = LLVMBuildPhi(emitter->builder, emitter->i64, "");
    for (int way = 0; way < WAYS; way++) {
        LLVMAddIncoming(bounds.from_end, &ways[way].from_end, &blocks[way], 1);
        LLVMAddIncoming(bounds.minus_size, &ways[way].minus_size, &blocks[way], 1);
        LLVMPositionBuilderAtEnd(emitter->builder, blocks[way]);
        LLVMBuildBr(emitter->builder, join);
    }
    LLVMPositionBuilderAtEnd(emitter->builder, join);
    APPEND(&emitter->arena, emitter->detours, (Detour){marker, blocks[ASKED], blocks[READ], join});
    return bounds;
}

static const Lookup *add_lookup(Lookups *lookups, Value root, Value pointer, Value user) {
    Emitter *emitter = lookups->emitter;
    Procedure *procedure = lookups->procedure;
    Value position = best_position(lookups, pointer, user);
    Lookup *lookup = NEW(&procedure->arena, Lookup);
    *lookup = (Lookup){.older = map_get(&lookups->latest, pointer),
                       .place = flow_place(&procedure->flow, position),
                       .epoch = epoch_before(procedure, position)};
    map_put(&procedure->arena, &lookups->latest, pointer, lookup);
    Value source = lookups->on_the_spot ? NULL : source_of(&lookups->sources, root, position);
    emit_before(emitter, position);
    Value address = emit_address(emitter, pointer);
    lookup->bounds = emit_bounds(emitter, source, address, !is_known_address(lookups, pointer, position));
    return lookup;
}

Bounds lookup_bounds(Lookups *lookups, Value root, Value pointer, Value user) {
    const Lookup *lookup = find(lookups, pointer, user);
    if (!lookup) lookup = add_lookup(lookups, root, pointer, user);
    emit_before(lookups->emitter, user);
    return lookup->bounds;
}

bool bounds_were_found(const Lookups *lookups, Value pointer, Value user) {
    return find(lookups, pointer, user);
}

bool bounds_are_at_hand(const Lookups *lookups, Value pointer, Value user) {
    return find(lookups, pointer, user) || best_position(lookups, pointer, user) != user;
}
