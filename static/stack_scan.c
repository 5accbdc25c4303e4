/* static/stack_scan.c: the idioms by which C code finds its own stack. A wrong yes costs the detection of
 * use after return; a wrong no makes a collector miss pointers. */
#include "static/stack_scan.h"

#include <string.h>

static bool finds_stack(Value global) {
    static const char *const names[] = {
        "llvm.eh.unwind.init", "llvm.frameaddress.p0",         "pthread_getattr_np",
        "__libc_stack_end",    "__asan_addr_is_in_fake_stack", "GC_init",
        "GC_malloc", /* Boehm's collector, a plain library */
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name_of(global), names[i]) == 0) return LLVMGetFirstUse(global) != NULL;
    return false;
}

/* setjmp into a local, with no interest in how it returns, only spills the registers. */
static bool spills_registers(const Procedure *procedure, Value instruction) {
    return call_returns_twice(instruction) && !LLVMGetFirstUse(instruction) &&
           LLVMGetNumArgOperands(instruction) && callee_of(instruction) &&
           strstr(name_of(callee_of(instruction)), "setjmp") &&
           local_of(&procedure->locals, root_of(&procedure->roots, operand(instruction, 0)));
}

static bool is_address_of_scalar(const Procedure *procedure, Value value) {
    if (opcode_of(value) == LLVMPtrToInt) value = operand(value, 0);
    const Local *local = local_of(&procedure->locals, value);
    if (!local || local->dynamic || !LLVMIsAAllocaInst(value)) return false;
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMGetAllocatedType(value));
    return kind == LLVMIntegerTypeKind || kind == LLVMPointerTypeKind;
}

static bool is_from_elsewhere(Value value) {
    if (opcode_of(value) == LLVMPtrToInt) value = operand(value, 0);
    return opcode_of(value) == LLVMLoad || LLVMIsAArgument(value);
}

/* The order of a scalar local and an address from elsewhere, or their distance, means nothing else. */
static bool measures_stack(const Procedure *procedure, Value instruction) {
    bool orders = opcode_of(instruction) == LLVMICmp && LLVMGetICmpPredicate(instruction) != LLVMIntEQ &&
                  LLVMGetICmpPredicate(instruction) != LLVMIntNE;
    for (unsigned side = 0; side < 2 && (orders || opcode_of(instruction) == LLVMSub); side++)
        if (is_address_of_scalar(procedure, operand(instruction, side)) &&
            is_from_elsewhere(operand(instruction, !side)))
            return true;
    return false;
}

bool program_scans_stack(const Program *program) {
    FOR_FUNCTIONS (function, program->module)
        if (finds_stack(function)) return true;
    FOR_GLOBALS (global, program->module)
        if (finds_stack(global)) return true;
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (block, (*procedure)->flow.blocks)
            FOR_INSTRUCTIONS (instruction, block->ref)
                if (spills_registers(*procedure, instruction) || measures_stack(*procedure, instruction))
                    return true;
    return false;
}
