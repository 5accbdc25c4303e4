/* static/smt/execute.c: what each instruction does to memory: allocations, loads, stores and calls. */
#include "static/bridge.h"
#include "static/domain/region.h"
#include "static/smt/machine.h"
#include "static/smt/trace.h"

#include <string.h>

#define ADDRESS_SPACE ((Wide)1 << 47)

/* ---- Objects ---- */

static Affine size_of(Frame *frame, const KnownObject *known) {
    Terms *terms = frame->terms;
    Affine size = affine_constant(terms, known->bytes);
    if (known->count) size = affine_product(terms, size, number_of(frame, known->count, VIEW_UNSIGNED));
    if (known->unit) size = affine_product(terms, size, number_of(frame, known->unit, VIEW_UNSIGNED));
    return known->kind == OBJECT_HEAP ? size : machine_view(terms, size, 64, VIEW_UNSIGNED);
}

Symbol new_object(Frame *frame, Value definition) {
    Terms *terms = frame->terms;
    KnownObject known = known_object(layout_of(frame), definition);
    if (!is_pointer(definition) || (known.count && !is_scalar(known.count)))
        return unknown_symbol(frame, definition);
    Object *object = NEW(&terms->arena, Object);
    bool on_heap = known.kind == OBJECT_HEAP;
    Atom *address = atom_unknown(terms, ATOM_PLAIN, (Bounds){on_heap ? 0 : NULL_PAGE_BYTES, ADDRESS_SPACE});
    Affine base = affine_of(terms, address);
    *object = (Object){known, size_of(frame, &known), terms->clock, at_least(terms, base, 1), NULL};
    object->ordinary = both(terms, object->exists, has_ordinary_size(frame, &known));
    Formula placed = at_least(terms, base, NULL_PAGE_BYTES);
    if (on_heap)
        address->definition = implies(terms, object->exists,
                                      both(terms, placed, at_most(terms, object->size, ADDRESS_SPACE - 1)));
    if (on_heap && allocation_is_granted(frame->trace->unit->program, definition))
        address->definition =
            both(terms, address->definition,
                 implies(terms, at_most(terms, object->size, GRANTED_BYTES), object->exists));
    if (known.kind != OBJECT_GLOBAL) memory_begin(&frame->path.memory, object);
    return (Symbol){base, object, base, NULL};
}

static Symbol allocate(Frame *frame, Value call) {
    Memory *memory = &frame->path.memory;
    if (is_pointer(operand(call, 0))) { /* a reallocation, which may fail and keep the old block */
        Symbol old = symbol_of(frame, operand(call, 0));
        memory_expose_contents(memory, old, NULL);
        memory_free(memory, old, false);
    }
    Symbol block = new_object(frame, call);
    Affine size = block.object->size;
    if (strcmp(name_of(callee_of(call)), "calloc") == 0 && is_cell_offset(size))
        memory_set(memory, block.object, 0, (int64_t)size->constant,
                   (Symbol){.number = affine_constant(frame->terms, 0)});
    return block;
}

static void mark_lifetime(Frame *frame, Value marker) {
    bool begins = false;
    const Local *local = local_marked_by(&frame->routine->procedure->locals, marker, &begins);
    Symbol pointer = symbol_of(frame, bridge_marked_pointer(marker));
    if (!local || !local->scoped || !pointer.object)
        memory_write(&frame->path.memory, pointer, NULL, (Symbol){0});
    else
        (begins ? memory_begin : memory_end)(&frame->path.memory, pointer.object);
}

static Symbol declare_local(Frame *frame, Value alloca) {
    Symbol pointer = new_object(frame, alloca);
    const Local *local = local_of(&frame->routine->procedure->locals, alloca);
    if (pointer.object && local && local->scoped) memory_end(&frame->path.memory, pointer.object);
    return pointer;
}

/* Which of the function's dynamic locals survive is left to object_is_alive. */
static void restore_stack(Frame *frame) {
    FOR_EACH (contents, frame->path.memory.objects) {
        const Local *local = local_of(&frame->routine->procedure->locals, contents->object->known.definition);
        if (local && local->dynamic) contents->alive = frame->terms->no;
    }
}

/* ---- Loads and stores ---- */

static Affine stored_size(Frame *frame, LLVMTypeRef type) {
    return affine_constant(frame->terms, LLVMStoreSizeOfType(layout_of(frame), type));
}

static bool is_ordinary_access(Value access) {
    return !LLVMGetVolatile(access) && LLVMGetOrdering(access) == LLVMAtomicOrderingNotAtomic;
}

static bool fills_its_bytes(Value value) {
    return is_scalar(value) && width_of(value) % 8 == 0;
}

/* A byte that is not zero is not the string's terminator. */
static void note_character(Frame *frame, Affine offset, Affine terminator, Affine byte) {
    Terms *terms = frame->terms;
    Formula is_end = equal(terms, offset, terminator);
    Formula is_zero = machine_equal(terms, byte, affine_constant(terms, 0), 8);
    frame->path.facts = facts_with(terms, frame->path.facts, implies(terms, is_end, is_zero));
    APPEND(&terms->arena, frame->trace->hints, (Hint){offset, terminator, NULL});
}

/* What a load finds is recorded, so that the next agrees with it. */
static Symbol load(Frame *frame, Value at) {
    Memory *memory = &frame->path.memory;
    Symbol pointer = symbol_of(frame, operand(at, 0));
    Affine size = stored_size(frame, LLVMTypeOf(at));
    Contents contents = pointer.object ? memory_look(memory, pointer.object) : (Contents){0};
    if (!pointer.object || !is_ordinary_access(at) || !fills_its_bytes(at) || contents.gone) {
        memory_expose_contents(memory, pointer, size);
        if (may_free(&frame->trace->unit->program->effects, at)) memory_doubt_exposed(memory);
        return unknown_symbol(frame, at);
    }
    Affine offset = symbol_offset(frame->terms, pointer);
    bool is_cell = is_cell_offset(offset);
    Symbol value =
        is_cell ? contents_read(&contents, (int64_t)offset->constant, (int64_t)size->constant) : (Symbol){0};
    if (value.number && (is_pointer(at) || !value.object)) return value;

    memory_expose_contents(memory, pointer, size);
    value = unknown_symbol(frame, at);
    if (is_cell)
        memory_set(memory, pointer.object, (int64_t)offset->constant, (int64_t)size->constant, value);
    if (contents.terminator && size->constant == 1)
        note_character(frame, offset, contents.terminator, value.number);
    return value;
}

static void store(Frame *frame, Value at) {
    Memory *memory = &frame->path.memory;
    Value stored = operand(at, 0);
    LLVMTypeRef type = LLVMTypeOf(stored);
    Symbol pointer = symbol_of(frame, operand(at, 1));
    Symbol value = symbol_of(frame, stored);
    bool has_lanes = value.parts && pointer.object && LLVMGetTypeKind(type) == LLVMVectorTypeKind &&
                     LLVMSizeOfTypeInBits(layout_of(frame), LLVMGetElementType(type)) % 32 == 0;
    if (!is_ordinary_access(at) || !(has_lanes || fills_its_bytes(stored))) {
        expose_symbol(frame, value, type);
        memory_write(memory, pointer, stored_size(frame, type), (Symbol){0});
    } else if (!has_lanes) {
        memory_write(memory, pointer, stored_size(frame, type), value);
    } else {
        Affine size = stored_size(frame, LLVMGetElementType(type));
        for (unsigned i = 0; i < part_count(type); i++) {
            memory_write(memory, pointer, size, value.parts[i]);
            pointer.number = affine_add(frame->terms, pointer.number, size);
        }
    }
}

static void fill_or_move(Frame *frame, Value call) {
    Symbol to = symbol_of(frame, operand(call, 0));
    Symbol from = symbol_of(frame, operand(call, 1));
    Affine size = number_of(frame, operand(call, 2), VIEW_UNSIGNED);
    if (!LLVMIsAMemSetInst(call))
        memory_move(&frame->path.memory, to, from, size);
    else
        memory_write(&frame->path.memory, to, size, LLVMIsNull(operand(call, 1)) ? from : (Symbol){0});
}

/* ---- Calls ---- */

static bool is_constant_global(const Object *object) {
    return object && object->known.kind == OBJECT_GLOBAL && LLVMIsGlobalConstant(object->known.definition);
}

/* The wrapper has found a terminator in the string's object. */
static Symbol measure_string(Frame *frame, Symbol text) {
    Terms *terms = frame->terms;
    Affine length = affine_of(terms, atom_unknown(terms, ATOM_PLAIN, (Bounds){0, ADDRESS_SPACE}));
    if (!text.object || memory_look(&frame->path.memory, text.object).released)
        return (Symbol){.number = length};
    Affine start = machine_view(terms, symbol_offset(terms, text), 64, VIEW_SIGNED);
    Affine end = affine_add(terms, start, length);
    Formula known = both(terms, at_least(terms, start, 0), ordered(terms, end, 1, text.object->size));
    frame->path.facts =
        facts_with(terms, frame->path.facts, both(terms, known, at_least(terms, text.base, 1)));
    memory_edit(&frame->path.memory, text.object)->terminator = end;
    return (Symbol){.number = length};
}

static Symbol call_libc(Frame *frame, Value call, const Contract *contract) {
    Memory *memory = &frame->path.memory;
    if (strcmp(contract->name, "strlen") == 0 && call_is_wrapped(call))
        return measure_string(frame, symbol_of(frame, operand(call, 0)));
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        Symbol argument = symbol_of(frame, operand(call, i));
        if (!is_pointer(operand(call, i)) || is_constant_global(argument.object)) continue;
        memory_expose_contents(memory, argument, NULL);
        if (pointer_escapes(call, i)) memory_expose(memory, argument.object);
        if (!contract_only_reads(contract, i)) memory_write(memory, argument, NULL, (Symbol){0});
    }
    if (!(contract->flags & CONTRACT_CHECKED_INLINE)) memory_forget_exposed(memory);
    if (contract->flags & CONTRACT_MAY_FREE) memory_doubt_exposed(memory);
    return unknown_symbol(frame, call);
}

static bool takes_pointers(Value call) {
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        LLVMTypeRef type = LLVMTypeOf(operand(call, i));
        if (LLVMGetTypeKind(type) == LLVMVectorTypeKind) type = LLVMGetElementType(type);
        if (LLVMGetTypeKind(type) == LLVMPointerTypeKind) return true;
    }
    return false;
}

static Symbol do_anything(Frame *frame, Value instruction) {
    expose_operands(frame, instruction);
    memory_forget_exposed(&frame->path.memory);
    if (may_free(&frame->trace->unit->program->effects, instruction))
        memory_doubt_exposed(&frame->path.memory);
    return unknown_symbol(frame, instruction);
}

static Symbol call_intrinsic(Frame *frame, Value call) {
    if (LLVMIsAMemIntrinsic(call))
        fill_or_move(frame, call);
    else if (calls(call, "llvm.lifetime."))
        mark_lifetime(frame, call);
    else if (calls(call, "llvm.stackrestore"))
        restore_stack(frame);
    else if ((takes_pointers(call) && !calls(call, "llvm.threadlocal.address")) ||
             may_free(&frame->trace->unit->program->effects, call))
        return do_anything(frame, call);
    else
        return compute(frame, call);
    return (Symbol){0};
}

static Symbol call_function(Frame *frame, Value call) {
    Value callee = callee_of(call);
    Symbol result = {0};
    if (callee && LLVMGetIntrinsicID(callee)) return call_intrinsic(frame, call);
    if (known_object(layout_of(frame), call).kind == OBJECT_HEAP) return allocate(frame, call);
    if (call_frees(call)) {
        Symbol block = symbol_of(frame, operand(call, 0));
        bool surely = block.object && at_least(frame->terms, block.base, 1) == block.object->exists;
        memory_free(&frame->path.memory, block, surely);
        return result;
    }
    if (call_is_inert(call) || calls(call, PSEUDO_PREFIX)) return unknown_symbol(frame, call);
    if (contract_of_call(call)) return call_libc(frame, call, contract_of_call(call));
    return follow_call(frame, call, &result) ? result : do_anything(frame, call);
}

Symbol execute(Frame *frame, Value instruction) {
    switch (opcode_of(instruction)) {
    case LLVMAlloca: return declare_local(frame, instruction);
    case LLVMLoad: return load(frame, instruction);
    case LLVMStore: store(frame, instruction); return (Symbol){0};
    case LLVMCall: return call_function(frame, instruction);
    case LLVMFence:
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg:
    case LLVMVAArg: return do_anything(frame, instruction);
    default: return compute(frame, instruction);
    }
}
