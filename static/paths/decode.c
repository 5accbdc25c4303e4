/* static/paths/decode.c: gives a function's values their slots, and decodes its control flow. A fork copies a
 * frame, so the values that do not outlive their block share their slots with those of other blocks. */
#include "static/paths/decoder.h"

#include "static/bridge.h"

/* ---- Slots ---- */

static Slot reserve(Decoder *decoder, size_t count) {
    decoder->next_slot += count;
    if (decoder->slot_count < decoder->next_slot) decoder->slot_count = decoder->next_slot;
    return decoder->next_slot - count;
}

static Slot assign_slot(Decoder *decoder, Value value, Slot slot) {
    map_put(&decoder->arena, &decoder->slots, value, (void *)((uintptr_t)slot + 1));
    return slot;
}

Slot decoder_constant(Decoder *decoder, Datum datum) {
    POOL_APPEND(decoder->constants, datum);
    return CONSTANT_SLOT | (decoder->constants.count - 1);
}

Slot decoder_slot(Decoder *decoder, Value value) {
    uintptr_t known = (uintptr_t)map_get(&decoder->slots, value);
    if (known) return known - 1;
    size_t count = lanes_of(decoder, value)->count;
    if (!LLVMIsConstant(value)) return assign_slot(decoder, value, reserve(decoder, count));
    Slot first = CONSTANT_SLOT | decoder->constants.count;
    for (size_t i = 0; i < count; i++) decoder_constant(decoder, (Datum){0});
    if (!count || code_constant(decoder->code, value, &decoder->constants.items[first & ~CONSTANT_SLOT]))
        return assign_slot(decoder, value, first);
    decoder->unsupported = true;
    return first;
}

Slot decoder_emit(Decoder *decoder, Order order) {
    if (order.result == NO_SLOT && order.action < DO_JUMP) order.result = reserve(decoder, 1);
    order.site = decoder->site;
    APPEND(&decoder->arena, decoder->orders, order);
    return order.result;
}

static bool outlives_block(Value instruction) {
    FOR_USES (use, instruction) {
        Value user = LLVMGetUser(use);
        if (LLVMIsAPHINode(user) || LLVMGetInstructionParent(user) != LLVMGetInstructionParent(instruction))
            return true;
    }
    return LLVMIsAPHINode(instruction);
}

/* In `while (a && b)` a false `a` leaves through the block that joins the two. */
static bool leaves_loop(const Flow *flow, const Block *from, unsigned successor) {
    const Block *to = flow_block(flow, LLVMGetSuccessor(LLVMGetBasicBlockTerminator(from->ref), successor));
    Value next = LLVMGetBasicBlockTerminator(to->ref);
    if (!loop_contains(from->loop, to)) return true;
    Value phi = is_two_way_branch(next) ? LLVMIsAPHINode(LLVMGetCondition(next)) : NULL;
    if (!phi || LLVMGetInstructionParent(phi) != to->ref) return false;
    for (unsigned i = 0; i < LLVMCountIncoming(phi); i++)
        if (LLVMGetIncomingBlock(phi, i) == from->ref && LLVMIsAConstantInt(LLVMGetIncomingValue(phi, i)))
            return !loop_contains(
                from->loop,
                flow_block(flow, LLVMGetSuccessor(next, LLVMIsNull(LLVMGetIncomingValue(phi, i)))));
    return false;
}

static bool ends_loop(const Flow *flow, const Block *block) {
    return block->loop && is_two_way_branch(LLVMGetBasicBlockTerminator(block->ref)) &&
           leaves_loop(flow, block, 0) != leaves_loop(flow, block, 1);
}

/* A second return from setjmp enters the middle of a block. */
static void assign_lasting_slots(Decoder *decoder) {
    bool reenters = has_call_that_returns_twice(decoder->flow->function);
    FOR_EACH (block, decoder->flow->blocks) {
        FOR_INSTRUCTIONS (at, block->ref)
            if (reenters ? LLVMGetFirstUse(at) != NULL : outlives_block(at)) decoder_slot(decoder, at);
        if (ends_loop(decoder->flow, block))
            assign_slot(decoder, LLVMGetBasicBlockTerminator(block->ref), reserve(decoder, 1));
    }
}

static Passing parameters_of(Decoder *decoder, Value function) {
    Passing passing = {0};
    for (unsigned i = 0; i < LLVMCountParams(function); i++) {
        Value parameter = LLVMGetParam(function, i);
        Slot slot = decoder_slot(decoder, parameter);
        KnownObject copy = known_object(decoder->code->layout, parameter);
        FOR_EACH (lane, *lanes_of(decoder, parameter))
            POOL_APPEND(passing.arguments,
                        (Argument){.slot = slot++,
                                   .width = lane->width,
                                   .position = i,
                                   .copied = copy.kind == OBJECT_BY_VALUE ? copy.bytes : 0});
    }
    passing.named = passing.arguments.count;
    return passing;
}

/* ---- Control flow ---- */

static void decode_edge(Decoder *decoder, Edge *edge, const Block *from, LLVMBasicBlockRef target) {
    const Block *to = flow_block(decoder->flow, target);
    LIST(Move) moves = {0};
    FOR_PHIS (phi, target) {
        unsigned incoming = 0;
        while (LLVMGetIncomingBlock(phi, incoming) != from->ref) incoming++;
        Slot source = decoder_slot(decoder, LLVMGetIncomingValue(phi, incoming));
        for (size_t i = 0; i < lanes_of(decoder, phi)->count; i++)
            POOL_APPEND(moves, (Move){decoder_slot(decoder, phi) + i, source + i});
    }
    if (to->loop && to->loop->header == to && !loop_contains(to->loop, from))
        FOR_EACH (inner, to->loop->blocks)
            if ((*inner)->loop == to->loop && ends_loop(decoder->flow, *inner))
                POOL_APPEND(moves, (Move){decoder_slot(decoder, LLVMGetBasicBlockTerminator((*inner)->ref)),
                                          decoder_constant(decoder, word(0))});
    *edge = (Edge){.target = to->index, .move_count = moves.count, .moves = moves.items};
    APPEND(&decoder->arena, decoder->edges, edge);
}

/* A switch's default comes first among its successors, and last among its edges. */
static void decode_jump(Decoder *decoder, const Block *block, Value at) {
    unsigned count = LLVMGetNumSuccessors(at);
    bool is_switch = opcode_of(at) == LLVMSwitch;
    Edge *edges = pool_allocate(count * sizeof *edges);
    for (unsigned i = 0; i < count; i++) {
        LLVMBasicBlockRef target = LLVMGetSuccessor(at, (i + is_switch) % count);
        decode_edge(decoder, &edges[i], block, target);
        if (opcode_of(at) == LLVMIndirectBr) edges[i].label = code_label(decoder->code, target);
        if (is_switch && i + 1 < count && is_scalar(operand(at, 0)))
            edges[i].label = LLVMConstIntGetZExtValue(bridge_case_value(at, i + 1));
    }
    if (opcode_of(at) != LLVMBr) {
        decoder->unsupported |= !count || !is_scalar(operand(at, 0));
        EMIT(decoder, DO_SWITCH, .variant = is_switch, .a = operand_slot(decoder, at, 0),
             .number = count - is_switch, .detail = edges);
    } else if (count == 1) {
        EMIT(decoder, DO_JUMP, .detail = edges);
    } else {
        bool counts = ends_loop(decoder->flow, block);
        EMIT(decoder, DO_BRANCH, .variant = counts && leaves_loop(decoder->flow, block, 0),
             .result = counts ? decoder_slot(decoder, at) : NO_SLOT,
             .a = decoder_slot(decoder, LLVMGetCondition(at)), .detail = edges);
    }
}

static void decode_instruction(Decoder *decoder, const Block *block, Value at) {
    switch (opcode_of(at)) {
    case LLVMPHI: break;
    case LLVMBr:
    case LLVMSwitch:
    case LLVMIndirectBr: decode_jump(decoder, block, at); break;
    case LLVMRet:
        EMIT(decoder, DO_RETURN, .a = operand_count(at) ? operand_slot(decoder, at, 0) : 0,
             .number = operand_count(at) ? lanes_of(decoder, operand(at, 0))->count : 0);
        break;
    case LLVMUnreachable: {
        Value before = LLVMGetPreviousInstruction(at);
        bool expected = before && is_call(before) && call_attribute(before, FUNCTION_INDEX, "noreturn");
        EMIT(decoder, DO_STOP,
             .detail = expected ? NULL : "the program may reach code that it calls unreachable");
        break;
    }
    case LLVMCall: decode_call(decoder, at); break;
    case LLVMInvoke:
        decode_call(decoder, at);
        Edge *edge = pool_allocate(sizeof *edge);
        decode_edge(decoder, edge, block, LLVMGetNormalDest(at));
        EMIT(decoder, DO_JUMP, .detail = edge);
        break;
    default: decode_computation(decoder, at);
    }
}

static void decode_block(Decoder *decoder, const Block *block) {
    Code *code = decoder->code;
    FOR_INSTRUCTIONS (at, block->ref) {
        size_t first = decoder->orders.count;
        decoder->site = POOL_COPY(Site, .at = at, .claims = claims_at(code->inquiry->claims, at),
                                  .serial = code->sites.count);
        POOL_APPEND(code->sites, decoder->site);
        decoder->unsupported = false;
        decode_instruction(decoder, block, at);
        if (!decoder->unsupported) continue;
        decoder->orders.count = first;
        EMIT(decoder, DO_STOP, .detail = "the program has an instruction that the search cannot follow");
    }
}

Subroutine *code_decode(Code *code, Value function) {
    Decoder decoder = {.code = code};
    const Procedure *procedure = procedure_of(code->inquiry->program, function);
    Flow flow = procedure ? procedure->flow : flow_read(&decoder.arena, function);
    decoder.flow = &flow;
    Passing parameters = parameters_of(&decoder, function);
    assign_lasting_slots(&decoder);
    Slot first_shared = decoder.next_slot;
    uint32_t *starts = NEW_ARRAY(&decoder.arena, uint32_t, flow.blocks.count);
    FOR_EACH (block, flow.blocks) {
        decoder.next_slot = first_shared;
        starts[block->index] = decoder.orders.count;
        decode_block(&decoder, block);
    }
    FOR_EACH (edge, decoder.edges) (*edge)->target = starts[(*edge)->target];
    Subroutine *subroutine = POOL_COPY(
        Subroutine, function, pool_copy(decoder.orders.items, decoder.orders.count * sizeof(Order)),
        decoder.constants.items, decoder.orders.count, greater(decoder.slot_count, 1), parameters, NULL);
    arena_release(&decoder.arena);
    return subroutine;
}
