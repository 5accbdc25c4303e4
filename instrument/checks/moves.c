/* instrument/checks/moves.c: finds the stores, copies, calls and returns that move a pointer.
 * Invariant: wherever one execution may report a stray going to a place, each that puts an honest pointer
 * there reports that too. So every store and return of a pointer is a move, whatever is known of it. */
#include "instrument/checks/moves.h"

#include "instrument/checks/asks.h"
#include "instrument/checks/overwrites.h"

#include <string.h>

enum { MAX_GROUP = 8, MAX_GROUP_SPREAD = 16 };

/* With a size, a copy of memory. */
typedef struct {
    Value at;
    Value destination, source; /* places */
    Value pointer;             /* or an integer that may hold one */
    bool may_leave_object;
    Value size;
    Value callee; /* of an argument; null for libc */
} Move;

typedef struct {
    Emitter *emitter;
    Lookups *lookups;
    Procedure *procedure;
    Map tested_escapes; /* the pointers that may be outside their object as they escape */
    bool has_frame;     /* so none of its calls is a jump */
    LIST(Move) group;   /* these share a test of the switch, before the last of them */
} Mover;

Value follow_switch(Emitter *emitter) {
    Value global = LLVMGetNamedGlobal(emitter->module, MSAFE_FOLLOW_SWITCH);
    if (global) return global;
    _Static_assert(sizeof(MsafeSwitch) == sizeof(uint64_t), "it is emitted as one word");
    global = LLVMAddGlobal(emitter->module, emitter->i64, MSAFE_FOLLOW_SWITCH);
    LLVMSetInitializer(global, word(emitter, 0));
    LLVMSetLinkage(global, LLVMWeakAnyLinkage);
    LLVMSetVisibility(global, LLVMHiddenVisibility);
    return global;
}

static void emit_move(const Mover *mover, const Move *move, Value root) {
    Emitter *emitter = mover->emitter;
    if (move->size) {
        emit_tell_copy(emitter, move->destination, move->source, emit_word(emitter, move->size));
        return;
    }
    emit_tell_move(emitter, move->destination, move->callee, move->source, (Target){root, move->pointer, 0});
}

static void close_group(Mover *mover) {
    Emitter *emitter = mover->emitter;
    size_t count = mover->group.count;
    const Move *moves = mover->group.items;
    if (!count) return;
    Value *roots = NEW_ARRAY(&mover->procedure->arena, Value, count);
    for (size_t i = 0; i < count; i++)
        roots[i] =
            moves[i].may_leave_object ? address_of_root(mover->lookups, moves[i].pointer) : moves[i].pointer;
    emit_doubt_of_switch(emitter, follow_switch(emitter), moves[count - 1].at);
    for (size_t i = 0; i < count; i++) emit_move(mover, &moves[i], roots[i]);
    mover->group.count = 0;
}

static void add(Mover *mover, Move move) {
    APPEND(&mover->procedure->arena, mover->group, move);
}

static Move move_of(Mover *mover, Value at, Value pointer, Value destination) {
    Value source = source_of(&mover->lookups->sources, pointer, at);
    return (Move){at,   destination, source, pointer, source || map_get(&mover->tested_escapes, pointer),
                  NULL, NULL};
}

/* No object that the shadow knows is at a null pointer or a function. */
static bool may_equal_stray(Value value) {
    return is_pointer(value) && !LLVMIsNull(value) && !LLVMIsUndef(value) && !LLVMIsAFunction(value);
}

static Value metadata_operand(Value node, unsigned index) {
    enum { MAX_OPERANDS = 8 };
    Value operands[MAX_OPERANDS] = {0};
    if (!node || !LLVMIsAMDNode(node) || LLVMGetMDNodeNumOperands(node) > MAX_OPERANDS) return NULL;
    LLVMGetMDNodeOperands(node, operands);
    return operands[index];
}

/* A type tag's second operand is the type that is accessed, whose first is its name. */
static bool accesses_number(Value access) {
    Value name =
        metadata_operand(metadata_operand(LLVMGetMetadata(access, metadata_kind(access, "tbaa")), 1), 0);
    unsigned length = 0;
    const char *text = name ? LLVMGetMDString(name, &length) : NULL;
    return text && (starts_with(text, "long") || starts_with(text, "double"));
}

/* The optimizer copies small structs as integers. Type information, where there is any, rules that out. */
static bool may_copy_pointers(const Mover *mover, Value store) {
    Value value = operand(store, 0);
    LLVMTypeRef type = LLVMTypeOf(value);
    if (LLVMGetTypeKind(type) == LLVMVectorTypeKind) type = LLVMGetElementType(type);
    if (type != mover->emitter->i64 || opcode_of(value) != LLVMLoad || !is_pointer(operand(value, 0)))
        return type == mover->emitter->ptr && !is_pointer(value);
    if (LLVMGetOrdering(store) != LLVMAtomicOrderingNotAtomic) return true;
    if (!is_optimized(mover->procedure->flow.function)) return false;
    return !accesses_number(store);
}

/* The slot that a value was loaded from, if it still speaks for the value at `user`; or null. */
static Value slot_behind(const Mover *mover, Value value, Value user) {
    if (opcode_of(value) != LLVMLoad || !is_pointer(operand(value, 0))) return NULL;
    return source_may_be_overwritten(mover->procedure, value, user) ? NULL : operand(value, 0);
}

/* It is told as the move of an honest pointer, which is safe whether or not it succeeds. */
static void add_exchange(Mover *mover, Value exchange) {
    Value value = operand(exchange, operand_count(exchange) - 1);
    bool replaces =
        opcode_of(exchange) == LLVMAtomicCmpXchg || LLVMGetAtomicRMWBinOp(exchange) == LLVMAtomicRMWBinOpXchg;
    if (replaces && is_pointer(operand(exchange, 0)) && !LLVMIsNull(value) &&
        (is_pointer(value) || width_of(value) == 64))
        add(mover, (Move){.at = exchange, .destination = operand(exchange, 0), .pointer = value});
}

/* An integer that was made from a pointer. In unoptimized code any that is computed may be. */
static bool may_be_address(const Mover *mover, Value value) {
    return width_of(value) == 64 &&
           (opcode_of(value) == LLVMPtrToInt || (!is_optimized(mover->procedure->flow.function) &&
                                                 LLVMIsAInstruction(value) && opcode_of(value) != LLVMLoad));
}

static void add_store(Mover *mover, Value store) {
    Emitter *emitter = mover->emitter;
    Value value = operand(store, 0);
    Value slot = operand(store, 1);
    if (!is_pointer(slot) || LLVMIsNull(value) || has_metadata(store, UNREAD_STORE_METADATA)) return;
    if (may_equal_stray(value)) {
        add(mover, move_of(mover, store, value, slot));
    } else if (may_be_address(mover, value)) {
        add(mover, (Move){.at = store, .destination = slot, .pointer = value});
    } else if (may_copy_pointers(mover, store)) {
        Move move = {store, slot, slot_behind(mover, value, store), .pointer = value};
        if (!width_of(value))
            move.size = word(emitter, LLVMStoreSizeOfType(emitter->layout, LLVMTypeOf(value)));
        add(mover, move);
    }
}

static bool is_plain_data(const Mover *mover, Value pointer) {
    Value global = LLVMIsAGlobalVariable(root_of(&mover->procedure->roots, pointer));
    return global && LLVMIsGlobalConstant(global) && LLVMGetInitializer(global) &&
           LLVMIsAConstantDataSequential(LLVMGetInitializer(global));
}

/* [first, end) are the accesses of one call. It may copy memory, or have libc store a pointer. */
static void add_copy(Mover *mover, const Access *first, const Access *end) {
    for (const Access *write = first; write < end; write++) {
        if (write->use != MSAFE_WRITE || !access_has_size(write) || (write->count && write->unit != 1) ||
            (!write->count && write->unit < SLOT_BYTES))
            continue;
        const Access *read = first;
        while (read < end &&
               (read->use != MSAFE_READ || read->count != write->count || read->unit != write->unit))
            read++;
        if (read < end ? is_plain_data(mover, read->pointer) : !write->wrapped || write->unit != SLOT_BYTES)
            continue;
        add(mover, (Move){.at = write->at,
                          .destination = write->pointer,
                          .source = read < end ? read->pointer : NULL,
                          .size = write->count ? write->count : word(mover->emitter, write->unit)});
    }
}

static Value next_with_effect(Value instruction) {
    do instruction = LLVMGetNextInstruction(instruction);
    while (calls(instruction, "llvm.lifetime.end") || calls(instruction, "llvm.dbg."));
    return instruction;
}

/* The return that a block consists of, apart from its phis; or null. */
static Value bare_return(LLVMBasicBlockRef block) {
    Value at = LLVMGetFirstInstruction(block);
    while (LLVMIsAPHINode(at) || calls(at, "llvm.lifetime.end")) at = LLVMGetNextInstruction(at);
    return opcode_of(at) == LLVMRet ? at : NULL;
}

/* Whether the code generator may make a jump of it. Programs rely on that, so nothing may follow the call. */
static bool may_become_jump(const Mover *mover, Value call) {
    if (opcode_of(call) != LLVMCall) return false;
    if (is_must_tail_call(call)) return true;
    if (mover->has_frame || LLVMGetTailCallKind(call) != LLVMTailCallKindTail || call_may_report(call))
        return false;
    Value exit = next_with_effect(call);
    if (is_one_way_branch(exit)) exit = bare_return(LLVMGetSuccessor(exit, 0));
    return exit && opcode_of(exit) == LLVMRet &&
           (!operand_count(exit) || operand(exit, 0) == call || LLVMIsAPHINode(operand(exit, 0)));
}

/* A callee takes its notes as it starts, so an honest pointer needs none to cancel an earlier one. A wrapper
 * is told the root of a derived pointer, and needs only the root's history. */
static void add_argument(Mover *mover, Value call, unsigned index, bool wrapped) {
    Value pointer = operand(call, index);
    Move move = move_of(mover, call, pointer, place_constant(mover->emitter, MSAFE_ARGUMENT + index));
    if (wrapped ? !move.source : !move.may_leave_object) return;
    if (wrapped)
        move.pointer = root_of(&mover->procedure->roots, pointer);
    else
        move.callee = LLVMGetCalledValue(call);
    add(mover, move);
}

static void add_arguments(Mover *mover, Value call, bool wrapped) {
    if (opcode_of(call) != LLVMCall || LLVMIsAInlineAsm(LLVMGetCalledValue(call)) || calls(call, "llvm.") ||
        calls(call, PSEUDO_PREFIX) || (call_may_report(call) && !wrapped) || call_is_inert(call))
        return;
    unsigned count =
        wrapped ? LLVMGetNumArgOperands(call) : LLVMCountParamTypes(LLVMGetCalledFunctionType(call));
    for (unsigned i = 0; i < count && i < MSAFE_FOLLOWED_ARGUMENTS; i++)
        if (may_equal_stray(operand(call, i)) && !call_attribute(call, i + 1, "byval"))
            add_argument(mover, call, i, wrapped);
}

/* A small struct is returned in two registers. */
static void add_result(Mover *mover, Value at, Value result) {
    if (may_equal_stray(result) && !may_become_jump(mover, result))
        add(mover, move_of(mover, at, result, place_constant(mover->emitter, MSAFE_RESULT)));
    if (LLVMGetTypeKind(LLVMTypeOf(result)) != LLVMStructTypeKind || may_become_jump(mover, result)) return;
    for (unsigned field = 0;
         field < MSAFE_RESULT_FIELDS && field < LLVMCountStructElementTypes(LLVMTypeOf(result)); field++) {
        if (LLVMStructGetTypeAtIndex(LLVMTypeOf(result), field) != mover->emitter->ptr) continue;
        Value destination = place_constant(mover->emitter, MSAFE_RESULT + field);
        Value part = result;
        while (opcode_of(part) == LLVMInsertValue && *LLVMGetIndices(part) != field) part = operand(part, 0);
        if (opcode_of(part) == LLVMInsertValue) {
            add(mover, move_of(mover, at, operand(part, 1), destination));
            continue;
        }
        emit_before(mover->emitter, at);
        Move move = {.at = at,
                     .destination = destination,
                     .pointer = LLVMBuildExtractValue(mover->emitter->builder, result, field, "")};
        Value slot = slot_behind(mover, part, at);
        if (slot) move.source = emit_offset(mover->emitter, slot, word(mover->emitter, field * SLOT_BYTES));
        add(mover, move);
    }
}

/* The phi that a block merely returns, if one of its inputs may be a jump; else null. */
static Value phi_of_jumps(const Mover *mover, LLVMBasicBlockRef block) {
    Value exit = bare_return(block);
    Value phi = exit && operand_count(exit) ? LLVMIsAPHINode(operand(exit, 0)) : NULL;
    for (unsigned i = 0; phi && LLVMGetInstructionParent(phi) == block && i < LLVMCountIncoming(phi); i++)
        if (may_become_jump(mover, LLVMGetIncomingValue(phi, i))) return phi;
    return NULL;
}

static void add_return(Mover *mover, Value exit) {
    Value phi = phi_of_jumps(mover, LLVMGetInstructionParent(exit));
    if (!phi && operand_count(exit)) add_result(mover, exit, operand(exit, 0));
    for (unsigned i = 0; phi && i < LLVMCountIncoming(phi); i++) {
        Value jump = LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi, i));
        if (is_call(jump)) continue;
        add_result(mover, jump, LLVMGetIncomingValue(phi, i));
        close_group(mover);
    }
}

/* A move may be told late, but not after a check of what may have been loaded from its destination. */
static bool ends_group(const Mover *mover, Value at, const Access *first, const Access *end) {
    const Flow *flow = &mover->procedure->flow;
    if (!mover->group.count) return false;
    size_t start = flow_place(flow, mover->group.items->at)->order;
    for (const Access *access = first; access < end; access++) {
        const Place *root = flow_place(flow, root_of(&mover->procedure->roots, access->pointer));
        if (root && root->order > start && access->use != MSAFE_ESCAPE) return true;
    }
    return mover->group.count >= MAX_GROUP || flow_place(flow, at)->order > start + MAX_GROUP_SPREAD;
}

static void add_moves(Mover *mover, Value at, const Access *first, const Access *end) {
    if (ends_group(mover, at, first, end)) close_group(mover);
    if (opcode_of(at) == LLVMStore) add_store(mover, at);
    if (opcode_of(at) == LLVMAtomicRMW || opcode_of(at) == LLVMAtomicCmpXchg) add_exchange(mover, at);
    if (opcode_of(at) == LLVMRet) add_return(mover, at);
    if (is_call(at)) {
        add_copy(mover, first, end);
        add_arguments(mover, at, first < end && first->wrapped && first->verdict == VERDICT_CHECKED);
    }
    if ((is_call(at) && !calls(at, "llvm.")) || LLVMIsATerminatorInst(at)) close_group(mover);
}

static void emit_keep_result(const Mover *mover, Value call) {
    Emitter *emitter = mover->emitter;
    unsigned place = place_number(map_get(&mover->lookups->sources.kept_results, call));
    if (!place || may_become_jump(mover, call)) return;
    emit_doubt_of_switch(emitter, follow_switch(emitter), LLVMGetNextInstruction(call));
    LLVMTypeRef type = LLVMTypeOf(call);
    unsigned fields = is_pointer(call) ? 1 : LLVMCountStructElementTypes(type);
    for (unsigned field = 0; field < fields && field < MSAFE_RESULT_FIELDS; field++) {
        if (!is_pointer(call) && LLVMStructGetTypeAtIndex(type, field) != emitter->ptr) continue;
        Value result = is_pointer(call) ? call : LLVMBuildExtractValue(emitter->builder, call, field, "");
        emit_tell_move(emitter, place_constant(emitter, place + field), NULL,
                       place_constant(emitter, MSAFE_RESULT + field), (Target){result, result, 0});
    }
}

/* Plain code does not cancel the note of an earlier result. */
static void emit_drop_results(const Mover *mover, Value call) {
    Value callee = callee_of(call);
    bool is_passed_on = is_pointer(call) && !calls(call, "llvm.") && may_become_jump(mover, call);
    if ((callee && !LLVMIsDeclaration(callee)) ||
        !(is_passed_on || map_get(&mover->lookups->sources.named_results, call)))
        return;
    emit_doubt_of_switch(mover->emitter, follow_switch(mover->emitter), call);
    emit_ask(mover->emitter, MSAFE_TELL_CALL, NULL, 0);
}

static void emit_take_arguments(const Mover *mover) {
    Value function = mover->procedure->flow.function;
    if (!mover->lookups->sources.names_arguments) return;
    emit_doubt_of_switch(mover->emitter, follow_switch(mover->emitter), first_after_static_allocas(function));
    emit_tell_entry(mover->emitter, function);
}

void emit_moves(Lookups *lookups, const CheckList *checks, const ValueList *instructions) {
    Procedure *procedure = lookups->procedure;
    Mover mover = {.emitter = lookups->emitter, .lookups = lookups, .procedure = procedure};
    FOR_EACH (local, procedure->locals.all) mover.has_frame |= (*local)->needs_shadow;
    FOR_EACH (check, *checks)
        FOR_EACH (member, (*check)->members)
            if (member->access->use == MSAFE_ESCAPE)
                map_put(&procedure->arena, &mover.tested_escapes, member->access->pointer, member);

    const Access *access = procedure->accesses.items;
    FOR_EACH (instruction, *instructions) {
        const Access *first = access;
        while (access != procedure->accesses.items + procedure->accesses.count && access->at == *instruction)
            access++;
        add_moves(&mover, *instruction, first, access);
    }
    FOR_EACH (instruction, *instructions)
        if (opcode_of(*instruction) == LLVMCall) {
            emit_drop_results(&mover, *instruction);
            emit_keep_result(&mover, *instruction);
        }
    emit_take_arguments(&mover);
}
