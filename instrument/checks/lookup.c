/* instrument/checks/lookup.c: places lookups, and emits the inline half of the shadow encoding in
 * runtime/abi.h. */
#include "instrument/checks/lookup.h"

enum { MAX_CANDIDATES = 32 }; /* that one search looks at, so that the time stays linear */

typedef struct Lookup {
    struct Lookup *older;
    const Place *place;
    Epoch epoch;
    Value room;
    SmallBounds small;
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

bool root_is_realigned(const Lookups *lookups, Value root) {
    const Procedure *procedure = lookups->procedure;
    if (lookups->on_the_spot || !LLVMIsAPHINode(root) || !root_is_displaced(&procedure->roots, root))
        return false;
    const Block *header = flow_place(&procedure->flow, root)->block;
    if (!header->loop || header->loop->header != header || !header->loop->preheader) return false;
    for (unsigned i = 0; i < LLVMCountIncoming(root); i++)
        if (LLVMGetIncomingBlock(root, i) != header->loop->preheader->ref &&
            !is_own_root(&procedure->roots, LLVMGetIncomingValue(root, i)))
            return false;
    return true;
}

/* A pointer that lies in its root's live object names that object as well as the root does. */
static Value emit_realigned(Lookups *lookups, Value pointer, Value root, LLVMBasicBlockRef block) {
    Emitter *emitter = lookups->emitter;
    Bounds bounds = lookup_bounds(lookups, root, LLVMGetBasicBlockTerminator(block));
    Value start = emit_operation(emitter, LLVMSub, emit_word(emitter, pointer), bounds.base);
    Value known = emit_compare(emitter, LLVMIntULT, start, bounds.size);
    return emit_select(emitter, known, pointer, root);
}

Value address_of_root(Lookups *lookups, Value pointer) {
    const Roots *roots = &lookups->procedure->roots;
    ValueList unfinished = {0};
    Value address = companion_of(lookups, root_of(roots, pointer), &unfinished);
    while (unfinished.count) {
        Value merge = unfinished.items[--unfinished.count];
        Value companion = map_get(&lookups->companions, merge);
        bool realigned = root_is_realigned(lookups, merge);
        for (unsigned i = first_merge_input(merge); i < operand_count(merge); i++) {
            Value input = operand(merge, i);
            Value root = companion_of(lookups, root_of(roots, input), &unfinished);
            if (realigned && root != input)
                root = emit_realigned(lookups, input, root, LLVMGetIncomingBlock(merge, i));
            LLVMSetOperand(companion, i, root);
        }
    }
    return address;
}

static const Lookup *find(const Lookups *lookups, const Map *made, Value pointer, Value user) {
    const Place *place = flow_place(&lookups->procedure->flow, user);
    Epoch epoch = epoch_before(lookups->procedure, user);
    const Lookup *lookup = lookups->on_the_spot ? NULL : map_get(made, pointer);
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

static Lookup *start_lookup(Lookups *lookups, Map *made, Value pointer, Value position) {
    Procedure *procedure = lookups->procedure;
    Lookup *lookup = NEW(&procedure->arena, Lookup);
    *lookup = (Lookup){.older = map_get(made, pointer),
                       .place = flow_place(&procedure->flow, position),
                       .epoch = epoch_before(procedure, position)};
    map_put(&procedure->arena, made, pointer, lookup);
    emit_before(lookups->emitter, position);
    return lookup;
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

static Value emit_field(Emitter *emitter, LLVMTypeRef type, Value record, size_t offset) {
    return emit_shadow_load(emitter, type, emit_offset(emitter, record, word(emitter, offset)));
}

static Value emit_room(Emitter *emitter, Value address, Value entry) {
    Value end = emit_field(emitter, emitter->i16, entry, offsetof(MsafeEntry, end));
    return emit_operation(emitter, LLVMSub, end, LLVMBuildTrunc(emitter->builder, address, emitter->i16, ""));
}

static Value emit_link(Emitter *emitter, Value entry) {
    Value link = emit_field(emitter, emitter->i16, entry, offsetof(MsafeEntry, link));
    return LLVMBuildSExt(emitter->builder, link, emitter->i64, "");
}

Value lookup_near(Lookups *lookups, Value pointer, Value user, bool followed) {
    Emitter *emitter = lookups->emitter;
    const Lookup *found = find(lookups, &lookups->near, pointer, user);
    if (!found) {
        Value position = best_position(lookups, pointer, user);
        Lookup *lookup = start_lookup(lookups, &lookups->near, pointer, position);
        Value address = emit_address(emitter, pointer);
        followed = (followed && position == user) || is_known_address(lookups, pointer, position);
        Value entry = emit_entry_address(emitter, followed ? address : emit_masked(emitter, address));
        lookup->room = emit_room(emitter, address, entry);
        found = lookup;
    }
    emit_before(emitter, user);
    return found->room;
}

/* It serves as a near lookup too. */
SmallBounds lookup_small(Lookups *lookups, Value pointer, Value user, bool followed) {
    Emitter *emitter = lookups->emitter;
    const Lookup *found = find(lookups, &lookups->small, pointer, user);
    if (!found) {
        Lookup *near = start_lookup(lookups, &lookups->near, pointer, user);
        Lookup *lookup = start_lookup(lookups, &lookups->small, pointer, user);
        Value address = emit_address(emitter, pointer);
        if (!followed && !is_known_address(lookups, pointer, user)) address = emit_masked(emitter, address);
        Value entry = emit_entry_address(emitter, address);
        near->room = emit_room(emitter, address, entry);
        lookup->small = (SmallBounds){address, emit_word(emitter, near->room), emit_link(emitter, entry)};
        found = lookup;
    }
    emit_before(emitter, user);
    return found->small;
}

/* If a stray contests the granule between the two loads, the bounds come out wrong, and the runtime is asked
 * or a detection is lost. */
static Bounds emit_small_bounds(Emitter *emitter, Value address, Value entry, Value link) {
    Value room = emit_word(emitter, emit_room(emitter, address, entry));
    return (Bounds){.back = emit_operation(emitter, LLVMSub, link, room),
                    .size = emit_with_constant(emitter, LLVMSub, link, MSAFE_END_BIAS)};
}

static Bounds chunk_bounds(Emitter *emitter, Value address, Value masked, Value link) {
    Value inside =
        emit_operation(emitter, LLVMAdd, masked, emit_with_constant(emitter, LLVMMul, link, MSAFE_CHUNK));
    Value chunk =
        emit_table_address(emitter, MSAFE_CHUNKS_BASE, inside, MSAFE_CHUNK_SHIFT, sizeof(MsafeChunk));
    Value base = emit_field(emitter, emitter->i64, chunk, offsetof(MsafeChunk, base));
    Value inverted = emit_field(emitter, emitter->i64, chunk, offsetof(MsafeChunk, inverted_size));
    return (Bounds){.base = base,
                    .back = emit_operation(emitter, LLVMSub, address, base),
                    .size = LLVMBuildNot(emitter->builder, inverted, "")};
}

Bounds emit_chunk_bounds(Emitter *emitter, Value address, Value link) {
    return chunk_bounds(emitter, address, address, link);
}

static Bounds emit_asked_bounds(Emitter *emitter, Value address) {
    Value answer = emit_ask_bounds(emitter, address);
    return (Bounds){.back = LLVMBuildExtractValue(emitter->builder, answer, 0, ""),
                    .size = LLVMBuildExtractValue(emitter->builder, answer, 1, "")};
}

static Bounds with_base(Emitter *emitter, Value address, Bounds bounds) {
    bounds.base = emit_operation(emitter, LLVMSub, address, bounds.back);
    return bounds;
}

/* Reading a large object's chunk inline saves a call, at twice the code. */
static Bounds emit_bounds(Emitter *emitter, Value pointer, bool needs_mask, bool inline_chunk) {
    enum { SMALL, ASKED, CHUNK, WAYS };
    LLVMBasicBlockRef blocks[WAYS];
    Bounds ways[WAYS];
    Value address = emit_address(emitter, pointer);
    if (emitter->flat) return with_base(emitter, address, emit_asked_bounds(emitter, address));
    Value masked = needs_mask ? emit_masked(emitter, address) : address;
    Value entry = emit_entry_address(emitter, masked);
    Value link = emit_link(emitter, entry);
    Value marker =
        emit_marker(emitter, emit_compare(emitter, LLVMIntSGE, link, word(emitter, MSAFE_END_BIAS)));

    blocks[SMALL] = emit_in_new_block(emitter);
    ways[SMALL] = emit_small_bounds(emitter, address, entry, link);
    LLVMBasicBlockRef not_small = blocks[ASKED] = emit_in_new_block(emitter);
    ways[ASKED] = emit_asked_bounds(emitter, address);
    if (inline_chunk) {
        blocks[CHUNK] = emit_in_new_block(emitter);
        ways[CHUNK] = chunk_bounds(emitter, address, masked, link);
        not_small = emit_in_new_block(emitter);
        Value asks = emit_compare(emitter, LLVMIntSGT, link, word(emitter, MSAFE_LONGEST_STEP));
        emit_weights(emitter, LLVMBuildCondBr(emitter->builder, asks, blocks[ASKED], blocks[CHUNK]), 1,
                     UINT16_MAX);
    }

    LLVMBasicBlockRef join = emit_in_new_block(emitter);
    Bounds bounds = {.back = LLVMBuildPhi(emitter->builder, emitter->i64, "")};
    bounds.size = LLVMBuildPhi(emitter->builder, emitter->i64, "");
    bounds = with_base(emitter, address, bounds);
    for (int way = 0; way < (inline_chunk ? WAYS : CHUNK); way++) {
        LLVMAddIncoming(bounds.back, &ways[way].back, &blocks[way], 1);
        LLVMAddIncoming(bounds.size, &ways[way].size, &blocks[way], 1);
        LLVMPositionBuilderAtEnd(emitter->builder, blocks[way]);
        LLVMBuildBr(emitter->builder, join);
    }
    APPEND(&emitter->arena, emitter->detours, (Detour){marker, blocks[SMALL], not_small, join, NULL, NULL});
    return bounds;
}

bool is_called_often(const Procedure *procedure) {
    enum { SMALL_FUNCTION = 100, MEDIUM_FUNCTION = 600 };
    size_t size = procedure->flow.instruction_count;
    if (size < SMALL_FUNCTION || size >= MEDIUM_FUNCTION) return size < SMALL_FUNCTION;
    FOR_USES (use, procedure->flow.function) {
        Value call = LLVMGetUser(use);
        if (!is_call(call)) continue;
        const Procedure *caller = procedure_of(procedure->program, function_of(call));
        const Place *place = caller ? flow_place(&caller->flow, call) : NULL;
        if (place && place->block->loop) return true;
    }
    return false;
}

bool may_be_hot(const Lookups *lookups, Value instruction) {
    const Block *block = flow_place(&lookups->procedure->flow, instruction)->block;
    return block->frequency >= (lookups->called_often ? 0.5 : 3);
}

Bounds lookup_bounds(Lookups *lookups, Value pointer, Value user) {
    const Lookup *found = find(lookups, &lookups->full, pointer, user);
    if (!found) {
        Value position = best_position(lookups, pointer, user);
        Lookup *lookup = start_lookup(lookups, &lookups->full, pointer, position);
        lookup->bounds = emit_bounds(lookups->emitter, pointer, !is_known_address(lookups, pointer, position),
                                     may_be_hot(lookups, position));
        lookup->bounds.position = position == user ? NULL : position;
        found = lookup;
    }
    emit_before(lookups->emitter, user);
    return found->bounds;
}

bool bounds_are_at_hand(const Lookups *lookups, Value pointer, Value user) {
    return find(lookups, &lookups->full, pointer, user) || best_position(lookups, pointer, user) != user;
}
