/* instrument/emit/emit.c: the IR builder of emit.h. */
#include "instrument/emit/emit.h"

#include "instrument/bridge/bridge.h"
#include "runtime/abi.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

/* A library may be loaded after its host has started threads, whose %gs nothing has set. */
static bool is_for_executable(LLVMModuleRef module) {
    static const char pic[] = "PIC Level", pie[] = "PIE Level";
    return !LLVMGetModuleFlag(module, pic, strlen(pic)) || LLVMGetModuleFlag(module, pie, strlen(pie));
}

Emitter emitter_open(LLVMModuleRef module) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    return (Emitter){.module = module,
                     .context = context,
                     .layout = LLVMGetModuleDataLayout(module),
                     .builder = LLVMCreateBuilderInContext(context),
                     .none = LLVMVoidTypeInContext(context),
                     .i1 = LLVMInt1TypeInContext(context),
                     .i8 = LLVMInt8TypeInContext(context),
                     .i32 = LLVMInt32TypeInContext(context),
                     .i64 = LLVMInt64TypeInContext(context),
                     .ptr = LLVMPointerTypeInContext(context, 0),
                     .uses_segment = is_for_executable(module)};
}

void emitter_close(Emitter *emitter) {
    LLVMDisposeBuilder(emitter->builder);
    arena_release(&emitter->arena);
}

static bool has_line(Value value) {
    return LLVMIsAInstruction(value) && LLVMGetDebugLocLine(value);
}

Value nearest_with_line(Value instruction) {
    enum { FURTHEST = 8 };
    if (has_line(instruction) || !LLVMInstructionGetDebugLoc(instruction)) return instruction;
    for (unsigned i = operand_count(instruction); i-- > 0;)
        if (opcode_of(operand(instruction, i)) == LLVMGetElementPtr && has_line(operand(instruction, i)))
            return operand(instruction, i);
    Value next = instruction;
    for (int distance = 0; next && distance < FURTHEST; distance++, next = LLVMGetNextInstruction(next))
        if (has_line(next)) return next;
    return instruction;
}

void emit_before(Emitter *emitter, Value instruction) {
    LLVMPositionBuilderBefore(emitter->builder, instruction);
    emit_as(emitter, instruction);
}

void emit_as(Emitter *emitter, Value instruction) {
    LLVMSetCurrentDebugLocation2(emitter->builder,
                                 LLVMInstructionGetDebugLoc(nearest_with_line(instruction)));
}

LLVMBasicBlockRef emit_in_new_block(Emitter *emitter) {
    Value function = LLVMGetBasicBlockParent(LLVMGetInsertBlock(emitter->builder));
    LLVMBasicBlockRef block = LLVMAppendBasicBlockInContext(emitter->context, function, "");
    LLVMPositionBuilderAtEnd(emitter->builder, block);
    return block;
}

Value word(const Emitter *emitter, uint64_t value) {
    return LLVMConstInt(emitter->i64, value, false);
}

/* The mark says that the address goes nowhere but into our own arithmetic. */
Value emit_word(Emitter *emitter, Value value) {
    if (!is_pointer(value)) return LLVMBuildIntCast2(emitter->builder, value, emitter->i64, false, "");
    Value address = LLVMBuildPtrToInt(emitter->builder, value, emitter->i64, "");
    if (LLVMIsAInstruction(address)) add_metadata(address, "nosanitize");
    return address;
}

static bool is_identity(LLVMOpcode opcode, Value value) {
    int64_t constant = 0;
    if (!constant_integer(value, &constant)) return false;
    if (opcode == LLVMMul || opcode == LLVMUDiv) return constant == 1;
    return opcode == LLVMAnd ? constant == -1 : constant == 0 && opcode != LLVMURem;
}

Value emit_operation(Emitter *emitter, LLVMOpcode opcode, Value left, Value right) {
    bool commutes = opcode == LLVMAdd || opcode == LLVMMul || opcode == LLVMAnd || opcode == LLVMOr;
    if (is_identity(opcode, right)) return left;
    if (commutes && is_identity(opcode, left)) return right;
    return LLVMBuildBinOp(emitter->builder, opcode, left, right, "");
}

Value emit_with_constant(Emitter *emitter, LLVMOpcode opcode, Value left, uint64_t right) {
    unsigned width = width_of(left);
    uint64_t bits = width < 64 ? right & ((1ULL << width) - 1) : right;
    return emit_operation(emitter, opcode, left, LLVMConstInt(LLVMTypeOf(left), bits, false));
}

Value emit_compare(Emitter *emitter, LLVMIntPredicate predicate, Value left, Value right) {
    return LLVMBuildICmp(emitter->builder, predicate, left, right, "");
}

Value emit_select(Emitter *emitter, Value condition, Value if_true, Value if_false) {
    if (LLVMIsAConstantInt(condition)) return LLVMIsNull(condition) ? if_false : if_true;
    return LLVMBuildSelect(emitter->builder, condition, if_true, if_false, "");
}

Value emit_offset(Emitter *emitter, Value pointer, Value bytes) {
    if (LLVMIsNull(bytes)) return pointer;
    return LLVMBuildGEP2(emitter->builder, emitter->i8, pointer, &bytes, 1, "");
}

Value emit_linear(Emitter *emitter, const Linear *sum) {
    Value total = word(emitter, 0);
    FOR_TERMS (term, *sum)
        total = emit_operation(
            emitter, LLVMAdd, total,
            emit_with_constant(emitter, LLVMMul, emit_word(emitter, term->value), term->factor));
    return emit_with_constant(emitter, LLVMAdd, total, sum->constant);
}

Value emit_alloca(Emitter *emitter, Value function, LLVMTypeRef type, unsigned alignment) {
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(emitter->context);
    LLVMPositionBuilderBefore(builder, LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(function)));
    Value alloca = LLVMBuildAlloca(builder, type, "");
    LLVMSetAlignment(alloca, alignment);
    LLVMDisposeBuilder(builder);
    return alloca;
}

Value emit_shadow_load(Emitter *emitter, LLVMTypeRef type, Value pointer) {
    Value load = LLVMBuildLoad2(emitter->builder, type, pointer, "");
    LLVMSetVolatile(load, true);
    return load;
}

void emit_shadow_store(Emitter *emitter, Value value, Value pointer) {
    Value store = LLVMBuildStore(emitter->builder, value, pointer);
    LLVMSetVolatile(store, true);
    LLVMSetAlignment(store, sizeof(uint32_t));
}

static Value emit_entry_of_granule(Emitter *emitter, Value granule) {
    enum { GS_ADDRESS_SPACE = 256 };
    return LLVMBuildIntToPtr(
        emitter->builder, emit_with_constant(emitter, LLVMMul, granule, sizeof(MsafeEntry)),
        LLVMPointerTypeInContext(emitter->context, emitter->uses_segment ? GS_ADDRESS_SPACE : 0), "");
}

/* Adding the table's address before the shift needs one register, where adding it after would need two. */
Value emit_entry_address(Emitter *emitter, Value address) {
    if (!emitter->uses_segment)
        address = emit_with_constant(emitter, LLVMAdd, address,
                                     MSAFE_SHADOW_BASE / sizeof(MsafeEntry) << MSAFE_GRANULE_SHIFT);
    return emit_entry_of_granule(emitter,
                                 emit_with_constant(emitter, LLVMLShr, address, MSAFE_GRANULE_SHIFT));
}

static LLVMTypeRef type_of_call(Emitter *emitter, LLVMTypeRef result, Value *arguments, size_t count) {
    LLVMTypeRef *parameters = NEW_ARRAY(&emitter->arena, LLVMTypeRef, count);
    for (size_t i = 0; i < count; i++) parameters[i] = LLVMTypeOf(arguments[i]);
    return LLVMFunctionType(result, parameters, count, false);
}

Value emit_call(Emitter *emitter, LLVMTypeRef result, const char *name, Value *arguments, size_t count) {
    LLVMTypeRef type = type_of_call(emitter, result, arguments, count);
    Value function = LLVMGetNamedFunction(emitter->module, name);
    if (!function) {
        function = LLVMAddFunction(emitter->module, name, type);
        add_attribute(function, "nounwind");
    }
    return LLVMBuildCall2(emitter->builder, type, function, arguments, count, "");
}

Value emit_assembly(Emitter *emitter, LLVMTypeRef result, const char *code, const char *constraints,
                    Value *arguments, size_t count) {
    LLVMTypeRef type = type_of_call(emitter, result, arguments, count);
    Value assembly = LLVMGetInlineAsm(type, code, strlen(code), constraints, strlen(constraints), true, false,
                                      LLVMInlineAsmDialectATT, false);
    Value call = LLVMBuildCall2(emitter->builder, type, assembly, arguments, count, "");
    add_attribute(call, "nounwind");
    add_attribute(call, "nomerge");
    return call;
}

/* LLVM would make a mask of the shifts, which takes a register and more bytes. */
Value emit_masked_entry_address(Emitter *emitter, Value address) {
    if (LLVMIsAConstantInt(address))
        return emit_entry_address(
            emitter, emit_with_constant(emitter, LLVMAnd, address, (1ULL << MSAFE_ADDRESS_BITS) - 1));
    const int spare_bits = 64 - MSAFE_ADDRESS_BITS;
    const char *code = arena_print(&emitter->arena, "shlq $$%d, $0\n\tshrq $$%d, $0", spare_bits,
                                   spare_bits + (emitter->uses_segment ? MSAFE_GRANULE_SHIFT : 0));
    static const char constraints[] = "=r,0,~{flags}";
    LLVMTypeRef type = type_of_call(emitter, emitter->i64, &address, 1);
    Value assembly = LLVMGetInlineAsm(type, code, strlen(code), constraints, strlen(constraints), false,
                                      false, LLVMInlineAsmDialectATT, false);
    Value shifted = LLVMBuildCall2(emitter->builder, type, assembly, &address, 1, "");
    return (emitter->uses_segment ? emit_entry_of_granule : emit_entry_address)(emitter, shifted);
}

/* Inline assembly in the making. */
typedef struct {
    const char *code, *constraints;
    Value operands[MSAFE_ASK_WORDS + 1];
    size_t count;
} Assembly;

/* From the caller's stack pointer. */
static int offset_of_word(size_t index) {
    return ((int)index - MSAFE_ASK_WORDS - 1) * (int)sizeof(uint64_t);
}

/* The call goes through the GOT, since binding a PLT entry would clobber registers. */
static Assembly assemble_ask(Emitter *emitter, const char *name, Value *words, size_t count, size_t results) {
    Arena *arena = &emitter->arena;
    Assembly ask = {.code = "", .constraints = ""};
    for (size_t i = 0; i < count; i++) {
        if (!words[i]) continue;
        int64_t constant = 0;
        bool immediate = constant_integer(words[i], &constant) && constant == (int32_t)constant;
        ask.code = arena_print(arena, "%smovq $%zu, %d(%%rsp)\n\t", ask.code, results + ask.count,
                               offset_of_word(i));
        ask.constraints = arena_print(arena, "%s%s", ask.constraints, immediate ? "i," : "r,");
        ask.operands[ask.count++] = words[i];
    }
    ask.code = arena_print(arena, "%scallq *%s@GOTPCREL(%%rip)", ask.code, name);
    return ask;
}

void emit_ask(Emitter *emitter, const char *name, Value *words, size_t count) {
    Arena *arena = &emitter->arena;
    Assembly ask = assemble_ask(emitter, name, words, count, 0);
    if (emitter->flat) {
        ask.code =
            arena_print(arena, "testb $%zu, $%zu\n\tjz .Lmsafe${:uid}\n\t%s\n.Lmsafe${:uid}:", ask.count,
                        ask.count, ask.code);
        ask.constraints = arena_print(arena, "%sq,", ask.constraints);
        ask.operands[ask.count++] = emitter->doubt;
    }
    emit_assembly(emitter, emitter->none, ask.code, arena_print(arena, "%s~{flags}", ask.constraints),
                  ask.operands, ask.count);
}

Value emit_ask_for_pair(Emitter *emitter, const char *name, Value *words, size_t count) {
    Arena *arena = &emitter->arena;
    LLVMTypeRef pair[] = {emitter->i64, emitter->i64};
    Assembly ask = assemble_ask(emitter, name, words, count, 2);
    return emit_assembly(emitter, LLVMStructTypeInContext(emitter->context, pair, 2, false),
                         arena_print(arena, "%s\n\tmovq %d(%%rsp), $0\n\tmovq %d(%%rsp), $1", ask.code,
                                     offset_of_word(0), offset_of_word(1)),
                         arena_print(arena, "=r,=r,%s~{flags}", ask.constraints), ask.operands, ask.count);
}

bool emit_doubt(Emitter *emitter, Value condition) {
    if (!emitter->flat) return emit_rarely(emitter, condition);
    emitter->doubt = LLVMBuildZExt(emitter->builder, condition, emitter->i8, "");
    return !LLVMIsNull(condition);
}

Value emit_marker(Emitter *emitter, Value condition) {
    return LLVMBuildFreeze(emitter->builder, condition, "");
}

bool emit_rarely(Emitter *emitter, Value condition) {
    if (LLVMIsNull(condition)) return false;
    Value marker = emit_marker(emitter, condition);
    LLVMBasicBlockRef block = emit_in_new_block(emitter);
    APPEND(&emitter->arena, emitter->detours, (Detour){.marker = marker, .if_true = block, .exit = block});
    return true;
}

void emit_doubt_of_switch(Emitter *emitter, Value byte, Value position) {
    emit_before(emitter, position);
    Value set = emit_shadow_load(emitter, emitter->i8, byte);
    emit_doubt(emitter, emit_compare(emitter, LLVMIntNE, set, LLVMConstNull(emitter->i8)));
}

void emit_weights(const Emitter *emitter, Value branch, unsigned if_true, unsigned if_false) {
    static const char kind[] = "branch_weights";
    LLVMMetadataRef weights[] = {LLVMMDStringInContext2(emitter->context, kind, strlen(kind)),
                                 LLVMValueAsMetadata(LLVMConstInt(emitter->i32, if_true, false)),
                                 LLVMValueAsMetadata(LLVMConstInt(emitter->i32, if_false, false))};
    LLVMSetMetadata(
        branch, metadata_kind(branch, "prof"),
        LLVMMetadataAsValue(emitter->context, LLVMMDNodeInContext2(emitter->context, weights, 3)));
}

/* Backwards, so that a split moves only the instructions up to the one before. */
void emit_detours(Emitter *emitter) {
    enum { RARE = 100000 };
    while (emitter->detours.count) {
        const Detour *detour = &emitter->detours.items[--emitter->detours.count];
        LLVMBasicBlockRef head = LLVMGetInstructionParent(detour->marker);
        LLVMBasicBlockRef tail = bridge_split_before(detour->marker);
        LLVMSetCurrentDebugLocation2(emitter->builder, LLVMInstructionGetDebugLoc(detour->marker));
        LLVMPositionBuilderAtEnd(emitter->builder, head);
        Value branch = LLVMBuildCondBr(emitter->builder, operand(detour->marker, 0), detour->if_true,
                                       detour->if_false ? detour->if_false : tail);
        emit_weights(emitter, branch, 1, RARE);
        LLVMPositionBuilderAtEnd(emitter->builder, detour->exit);
        LLVMBuildBr(emitter->builder, tail);
        LLVMInstructionEraseFromParent(detour->marker);
    }
}

Value add_constant(Emitter *emitter, const char *name, Value initializer) {
    Value global = LLVMAddGlobal(emitter->module, LLVMTypeOf(initializer), name);
    LLVMSetInitializer(global, initializer);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetGlobalConstant(global, true);
    LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
    LLVMSetAlignment(global, LLVMABIAlignmentOfType(emitter->layout, LLVMTypeOf(initializer)));
    return global;
}

Value add_string(Emitter *emitter, const char *text, size_t length) {
    Value string = LLVMConstStringInContext2(emitter->context, text, length, false);
    if (!map_get(&emitter->strings, string))
        map_put(&emitter->arena, &emitter->strings, string, add_constant(emitter, "msafe.text", string));
    return map_get(&emitter->strings, string);
}

void add_attribute(Value function_or_call, const char *name) {
    LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(function_or_call));
    unsigned kind = attribute_kind(name);
    LLVMAttributeRef attribute = kind ? LLVMCreateEnumAttribute(context, kind, 0)
                                      : LLVMCreateStringAttribute(context, name, strlen(name), "", 0);
    if (is_call(function_or_call))
        LLVMAddCallSiteAttribute(function_or_call, FUNCTION_INDEX, attribute);
    else
        LLVMAddAttributeAtIndex(function_or_call, FUNCTION_INDEX, attribute);
}

void add_metadata(Value instruction_or_global, const char *name) {
    LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(instruction_or_global));
    LLVMMetadataRef empty = LLVMMDNodeInContext2(context, NULL, 0);
    if (LLVMIsAInstruction(instruction_or_global))
        LLVMSetMetadata(instruction_or_global, metadata_kind(instruction_or_global, name),
                        LLVMMetadataAsValue(context, empty));
    else
        LLVMGlobalSetMetadata(instruction_or_global, metadata_kind(instruction_or_global, name), empty);
}
