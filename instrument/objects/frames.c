/* instrument/objects/frames.c: lays out a function's escaping locals, and marks each alive and dead.
 * Invariant: when a function returns, every object of its frame is dead in the shadow. */
#include "instrument/objects/frames.h"

#include "instrument/bridge/bridge.h"
#include "instrument/checks/checks.h"
#include "instrument/emit/label.h"
#include "instrument/objects/frame_region.h"
#include "runtime/frame_abi.h"

enum { MAX_INLINE_GRANULES = 16 };

typedef struct {
    const Local *local;
    uint64_t offset, size;
} Slot;

typedef struct {
    Emitter *emitter;
    Procedure *procedure;
    LIST(Slot) slots;
    Map slot_of; /* from locals */
    uint64_t size;
    unsigned alignment;
    FrameRegion region;
    Value reserved, entered;
    Value
        variable; /* holds `entered`, or null before that, for the debugger and for code outside the region */
    Value frame;  /* the frame's address where code is being emitted */
    struct {
        Value end, next; /* its last instruction, and what follows it */
    } guard;             /* the latest block that runs only if the frame was entered */
    bool is_landmark;
    Value chain; /* of the blocks of run-time size; null if there are none */
} Frame;

static unsigned alignment_of(Value definition) {
    unsigned alignment = 0;
    if (LLVMIsAAllocaInst(definition)) {
        alignment = LLVMGetAlignment(definition);
    } else {
        LLVMAttributeRef attribute =
            function_attribute(LLVMGetParamParent(definition), argument_position(definition) + 1, "align");
        if (attribute) alignment = LLVMGetEnumAttributeValue(attribute);
    }
    return alignment > MSAFE_GRANULE ? alignment : MSAFE_GRANULE;
}

static void add_slot(Frame *frame, const Local *local) {
    unsigned alignment = alignment_of(local->definition);
    Slot slot = {local, (frame->size + alignment - 1) & -(uint64_t)alignment,
                 known_object(frame->emitter->layout, local->definition).bytes};
    APPEND(&frame->procedure->arena, frame->slots, slot);
    frame->size = slot.offset + msafe_span(slot.size);
    if (alignment > frame->alignment) frame->alignment = alignment;
}

static Value emit_slot_address(const Frame *frame, const Slot *slot) {
    return emit_offset(frame->emitter, frame->frame, word(frame->emitter, slot->offset));
}

/* As msafe_window_entry gives it. */
static Value emit_live_entry(const Frame *frame, const Slot *slot) {
    Emitter *emitter = frame->emitter;
    if (!slot->size) return word(emitter, MSAFE_EMPTY_ENTRY);
    MsafeEntry relative = msafe_window_entry(slot->offset, slot->size);
    Value base = LLVMBuildTrunc(emitter->builder, emit_word(emitter, frame->frame), emitter->i32, "");
    Value low = emit_operation(emitter, LLVMSub, LLVMConstInt(emitter->i32, (uint32_t)relative, false), base);
    return emit_with_constant(emitter, LLVMOr, emit_word(emitter, low), relative >> 32 << 32);
}

static void emit_mark(const Frame *frame, const Slot *slot, bool alive) {
    Emitter *emitter = frame->emitter;
    size_t granules = msafe_span(slot->size) / MSAFE_GRANULE;
    if (granules > MAX_INLINE_GRANULES) {
        emit_call(emitter, emitter->none, alive ? RUNTIME(__msafe_scope_begin) : RUNTIME(__msafe_scope_end),
                  VALUES(emit_slot_address(frame, slot), word(emitter, slot->size)));
        return;
    }
    Value entries = alive ? emit_live_entry(frame, slot) : word(emitter, MSAFE_DEAD_ENTRY);
    if (granules > 1) {
        Value one = LLVMBuildBitCast(emitter->builder, entries, LLVMVectorType(emitter->i64, 1), "");
        entries = LLVMBuildShuffleVector(emitter->builder, one, one,
                                         LLVMConstNull(LLVMVectorType(emitter->i32, granules)), "");
    }
    Value first = emit_entry_address(emitter, emit_word(emitter, frame->frame));
    emit_shadow_store(
        emitter, entries,
        emit_offset(emitter, first, word(emitter, slot->offset / MSAFE_GRANULE * sizeof(MsafeEntry))));
}

static Value add_layout(const Frame *frame) {
    Emitter *emitter = frame->emitter;
    size_t count = frame->slots.count;
    Value *objects = NEW_ARRAY(&frame->procedure->arena, Value, count);
    for (size_t i = 0; i < count; i++) {
        const Slot *slot = &frame->slots.items[i];
        objects[i] = object_record(emitter, word(emitter, slot->offset), slot->size, slot->local->definition);
    }
    Value array = LLVMConstArray2(LLVMTypeOf(objects[0]), objects, count);
    return add_constant(
        emitter, "msafe.frame",
        LLVMConstStructInContext(emitter->context, VALUES(word(emitter, count), array), false));
}

/* Binding a PLT entry would clobber registers that the convention preserves. */
static Value emit_enter_call(const Frame *frame) {
    Emitter *emitter = frame->emitter;
    Value frame_class = LLVMConstInt(
        emitter->i32, frame_class_of(frame->size) + (frame->is_landmark ? MSAFE_FRAME_LANDMARK : 0), false);
    Value call = emit_call(emitter, emitter->ptr, RUNTIME(__msafe_frame_enter),
                           VALUES(frame->reserved, add_layout(frame), frame_class));
    LLVMSetInstructionCallConv(call, LLVMPreserveMostCallConv);
    LLVMSetFunctionCallConv(callee_of(call), LLVMPreserveMostCallConv);
    add_attribute(callee_of(call), "nonlazybind");
    return call;
}

/* Returns whether the debugger knows of the local. */
static bool move_to_slot(const Frame *frame, const Slot *slot) {
    Emitter *emitter = frame->emitter;
    Value definition = slot->local->definition;
    bool debugged = bridge_move_variable(definition, frame->variable, (int)slot->offset);
    Value address = emit_slot_address(frame, slot);
    LLVMReplaceAllUsesWith(definition, address);
    if (LLVMIsAArgument(definition))
        LLVMBuildMemCpy(emitter->builder, address, MSAFE_GRANULE, definition, 1, word(emitter, slot->size));
    else
        LLVMInstructionEraseFromParent(definition);
    if (local_scope_at_start(&frame->procedure->locals, slot->local, frame->region.start) == SCOPE_OPEN)
        emit_mark(frame, slot, true);
    return debugged;
}

static void emit_enter(Frame *frame) {
    Emitter *emitter = frame->emitter;
    Value function = frame->procedure->flow.function;
    bool late = frame->region.follows;
    /* A granule's alignment would cost the function a register and a realigned stack. */
    unsigned alignment = frame->alignment > MSAFE_GRANULE ? frame->alignment : MSAFE_STACK_ALIGNMENT;
    frame->reserved = emit_alloca(
        emitter, function, LLVMArrayType2(emitter->i8, frame->size + MSAFE_GRANULE - MSAFE_STACK_ALIGNMENT),
        alignment);
    frame->variable = emit_alloca(emitter, function, emitter->ptr, sizeof(void *));
    emit_before(emitter, first_after_static_allocas(function));
    if (late) {
        LLVMBuildStore(emitter->builder, LLVMConstNull(emitter->ptr), frame->variable);
        Value first = LLVMGetFirstInstruction(frame->region.start->ref);
        while (LLVMIsAPHINode(first)) first = LLVMGetNextInstruction(first);
        emit_before(emitter, first);
    }
    frame->frame = frame->entered = emit_enter_call(frame);
    bool debugged = false;
    FOR_EACH (slot, frame->slots) debugged |= move_to_slot(frame, slot);
    if (debugged || late)
        LLVMSetVolatile(LLVMBuildStore(emitter->builder, frame->frame, frame->variable), debugged);
    else
        LLVMInstructionEraseFromParent(frame->variable);
}

static void open_guard(Frame *frame, Value at) {
    Emitter *emitter = frame->emitter;
    LLVMBasicBlockRef head = LLVMGetInstructionParent(at);
    LLVMBasicBlockRef tail = bridge_split_before(at);
    LLVMBasicBlockRef guarded = LLVMInsertBasicBlockInContext(emitter->context, tail, "");
    emit_as(emitter, at);
    LLVMPositionBuilderAtEnd(emitter->builder, head);
    frame->frame = LLVMBuildLoad2(emitter->builder, emitter->ptr, frame->variable, "");
    LLVMBuildCondBr(emitter->builder, LLVMBuildIsNull(emitter->builder, frame->frame, ""), tail, guarded);
    LLVMPositionBuilderAtEnd(emitter->builder, guarded);
    frame->guard.end = LLVMBuildBr(emitter->builder, tail);
}

/* Code goes in before `at`, to run if the frame has been entered. Returns false if it cannot have been. */
static bool emit_if_entered(Frame *frame, Value at) {
    Entered entered = frame_region_at(&frame->region, &frame->procedure->flow, at);
    if (entered == ENTERED_PERHAPS) {
        if (at != frame->guard.next) open_guard(frame, at);
        frame->guard.next = LLVMGetNextInstruction(at);
        emit_before(frame->emitter, frame->guard.end);
    } else {
        frame->frame = frame->entered;
        frame->guard.next = NULL;
        emit_before(frame->emitter, at);
    }
    return entered != ENTERED_NEVER;
}

/* Code goes in a block that runs if the runtime watches the frame. Returns the instruction that comes after
 * it. */
static Value emit_if_watched(const Frame *frame) {
    Emitter *emitter = frame->emitter;
    _Static_assert(offsetof(MsafeFrame, owner) == 0, "the owner is reached through the frame's address");
    Value owner = emit_shadow_load(emitter, emitter->ptr, frame->frame);
    Value watched = emit_compare(emitter, LLVMIntNE, owner, frame->reserved);
    Value next = LLVMGetNextInstruction(watched);
    emit_rarely(emitter, watched);
    return next;
}

static void emit_end_of_scope(const Frame *frame, const Slot *slot, Value marker) {
    while (calls(marker, "llvm.lifetime.end")) marker = LLVMGetNextInstruction(marker);
    if (opcode_of(marker) == LLVMRet || frame->emitter->flat) return;
    emit_if_watched(frame);
    emit_call(frame->emitter, frame->emitter->none, RUNTIME(__msafe_watched_scope_end),
              VALUES(emit_slot_address(frame, slot), word(frame->emitter, slot->size)));
}

static void emit_leave(Frame *frame, const Block *block, Value exit) {
    Emitter *emitter = frame->emitter;
    Value previous = LLVMGetPreviousInstruction(exit);
    if (previous && is_must_tail_call(previous)) exit = previous;
    emit_before(emitter, exit);
    if (frame->chain)
        emit_call(emitter, emitter->none, RUNTIME(__msafe_alloca_end),
                  VALUES(frame->chain, LLVMConstIntToPtr(word(emitter, UINT64_MAX), emitter->ptr)));
    if (!frame->slots.count || !emit_if_entered(frame, exit)) return;
    FOR_EACH (slot, frame->slots)
        if (local_may_live_at_end(&frame->procedure->locals, slot->local, block))
            emit_mark(frame, slot, false);
    Value next = emit_if_watched(frame);
    emit_call(emitter, emitter->none, RUNTIME(__msafe_frame_leave), VALUES(frame->frame));
    emit_before(emitter, next);
    emit_shadow_store(emitter, word(emitter, 0), frame->frame);
}

static void move_dynamic(const Frame *frame, Value alloca) {
    Emitter *emitter = frame->emitter;
    KnownObject object = known_object(emitter->layout, alloca);
    unsigned alignment = alignment_of(alloca);
    emit_before(emitter, alloca);
    Value size = emit_object_size(emitter, &object);
    Value reserved =
        LLVMBuildArrayAlloca(emitter->builder, emitter->i8,
                             emit_with_constant(emitter, LLVMAdd, size, alignment + MSAFE_ALLOCA_EXTRA), "");
    LLVMSetAlignment(reserved, MSAFE_STACK_ALIGNMENT);
    LLVMReplaceAllUsesWith(alloca, emit_call(emitter, emitter->ptr, RUNTIME(__msafe_alloca_begin),
                                             VALUES(frame->chain, reserved, size, word(emitter, alignment),
                                                    label_of(emitter, alloca))));
    LLVMInstructionEraseFromParent(alloca);
}

static void follow_stack_pointer(const Frame *frame, Value instruction) {
    Emitter *emitter = frame->emitter;
    if (calls(instruction, "llvm.stackrestore")) {
        emit_before(emitter, instruction);
        emit_call(emitter, emitter->none, RUNTIME(__msafe_alloca_end),
                  VALUES(frame->chain, operand(instruction, 0)));
    } else if (call_returns_twice(instruction) && opcode_of(instruction) == LLVMCall) {
        /* longjmp abandons the blocks that were allocated since. */
        emit_before(emitter, instruction);
        Value blocks = LLVMBuildLoad2(emitter->builder, emitter->ptr, frame->chain, "");
        emit_before(emitter, LLVMGetNextInstruction(instruction));
        LLVMBuildStore(emitter->builder, blocks, frame->chain);
    }
}

/* A lifetime marker of a local, or the end of a block that returns. */
typedef struct {
    Value at;
    const Local *local;
    bool begins;
    const Block *returning;
} Event;

typedef LIST(Event) Events;

/* A marker on a merged pointer may be about a local that moves, and then must go as well. */
static Events find_events(Procedure *procedure, const ValueList *instructions) {
    Events events = {0};
    FOR_EACH (instruction, *instructions) {
        Event event = {.at = *instruction};
        if (opcode_of(event.at) == LLVMRet || opcode_of(event.at) == LLVMResume) {
            const Place *place = flow_place(&procedure->flow, event.at);
            if (place) APPEND(&procedure->arena, events, (Event){event.at, .returning = place->block});
        }
        if (!calls(event.at, "llvm.lifetime.")) continue;
        event.local = local_marked_by(&procedure->locals, event.at, &event.begins);
        if (!event.local || event.local->needs_shadow || !event.local->scoped)
            APPEND(&procedure->arena, events, event);
    }
    return events;
}

static void emit_event(Frame *frame, const Event *event) {
    if (event->returning) {
        emit_leave(frame, event->returning, event->at);
        return;
    }
    if (event->local && event->local->scoped && emit_if_entered(frame, event->at)) {
        const Slot *slot = map_get(&frame->slot_of, event->local);
        emit_mark(frame, slot, event->begins);
        if (!event->begins) emit_end_of_scope(frame, slot, event->at);
    }
    if (frame->guard.next == event->at) frame->guard.next = LLVMGetNextInstruction(event->at);
    LLVMInstructionEraseFromParent(event->at);
}

/* All or none, since a program may compare the addresses of its blocks to see how the stack has moved. */
static ValueList dynamic_blocks_to_move(Procedure *procedure) {
    ValueList blocks = {0};
    bool any_needs_shadow = false;
    FOR_EACH (local, procedure->locals.all) {
        if (!(*local)->dynamic) continue;
        APPEND(&procedure->arena, blocks, (*local)->definition);
        any_needs_shadow |= (*local)->needs_shadow;
    }
    return any_needs_shadow ? blocks : (ValueList){0};
}

void move_locals_to_frames(Emitter *emitter, Procedure *procedure, bool is_landmark) {
    Frame frame = {emitter, procedure, .size = sizeof(MsafeFrame), .alignment = MSAFE_GRANULE};
    Value function = procedure->flow.function;
    ValueList dynamic = dynamic_blocks_to_move(procedure);
    FOR_EACH (local, procedure->locals.all)
        if (has_frame_slot(*local)) add_slot(&frame, *local);
    if (!frame.slots.count && !dynamic.count) return;
    FOR_EACH (slot, frame.slots) map_put(&procedure->arena, &frame.slot_of, slot->local, slot);
    ValueList instructions = instructions_of(&procedure->arena, function);
    Events events = find_events(procedure, &instructions);

    emit_before(emitter, first_after_static_allocas(function));
    if (dynamic.count) {
        frame.chain = emit_alloca(emitter, function, emitter->ptr, sizeof(void *));
        LLVMBuildStore(emitter->builder, LLVMConstNull(emitter->ptr), frame.chain);
        FOR_EACH (instruction, instructions) follow_stack_pointer(&frame, *instruction);
    }
    if (frame.slots.count) {
        frame.is_landmark = is_landmark;
        frame.region = frame_region_find(emitter, procedure);
        emit_enter(&frame);
    }
    FOR_EACH (alloca, dynamic) move_dynamic(&frame, *alloca);
    FOR_EACH (event, events) emit_event(&frame, event);
}
