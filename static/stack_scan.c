/* static/stack_scan.c: the idioms by which C code finds its own stack. A wrong yes costs the detection of
 * use after return; a wrong no makes a collector miss pointers. */
#include "static/stack_scan.h"

#include <string.h>

enum { MAX_STEPS = 4 }; /* of arithmetic that an address is followed through */

static bool names_collector(Value global) {
    static const char *const names[] = {
        "__asan_addr_is_in_fake_stack", "GC_init", "GC_malloc", /* Boehm's collector, a plain library */
    };
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcmp(name_of(global), names[i]) == 0) return LLVMGetFirstUse(global) != NULL;
    return false;
}

static bool locates_stack(Value instruction) {
    if (opcode_of(instruction) == LLVMLoad)
        return LLVMIsAGlobalVariable(operand(instruction, 0)) &&
               strcmp(name_of(operand(instruction, 0)), "__libc_stack_end") == 0;
    return calls(instruction, "llvm.frameaddress") || calls(instruction, "pthread_getattr_np");
}

/* Whether an address, with whatever is computed from it, ends in comparisons: a guard against deep recursion
 * reads nothing. */
static bool is_only_compared(Value address, int steps) {
    FOR_USES (use, address) {
        Value user = LLVMGetUser(use);
        if (opcode_of(user) != LLVMICmp &&
            (!steps || !only_computes(user) || !is_only_compared(user, steps - 1)))
            return false;
    }
    return true;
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

/* Whether the function itself reads through the address, or hands it to another. */
static bool is_followed(Value address, int steps) {
    FOR_USES (use, address) {
        Value user = LLVMGetUser(use);
        if (opcode_of(user) == LLVMLoad || is_call(user)) return true;
        if (steps && only_computes(user) && !LLVMIsACmpInst(user) && is_followed(user, steps - 1))
            return true;
    }
    return false;
}

static bool scans_stack(const Procedure *procedure, Value instruction) {
    return spills_registers(procedure, instruction) || measures_stack(procedure, instruction) ||
           calls(instruction, "llvm.eh.unwind.init") ||
           (locates_stack(instruction) && is_pointer(instruction) && is_followed(instruction, MAX_STEPS));
}

/* As the test of a loop from a local to the end of the stack. */
static bool orders_local(const Procedure *procedure, Value instruction) {
    if (opcode_of(instruction) != LLVMICmp || !is_pointer(operand(instruction, 0))) return false;
    Value first = root_of(&procedure->roots, operand(instruction, 0));
    Value second = root_of(&procedure->roots, operand(instruction, 1));
    return (local_of(&procedure->locals, first) && is_from_elsewhere(second)) ||
           (local_of(&procedure->locals, second) && is_from_elsewhere(first));
}

/* A function that just returns the address shows nothing until it is called, and then it exposes the stack.
 */
static bool is_only_offered(Value address) {
    LLVMUseRef use = LLVMGetFirstUse(address);
    return use && !LLVMGetNextUse(use) && opcode_of(LLVMGetUser(use)) == LLVMRet &&
           !LLVMGetFirstUse(function_of(address));
}

unsigned stack_flags_of(const Program *program) {
    unsigned flags = 0;
    FOR_FUNCTIONS (function, program->module)
        if (names_collector(function)) flags |= MSAFE_UNIT_SCANS_STACK;
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (block, (*procedure)->flow.blocks)
            FOR_INSTRUCTIONS (instruction, block->ref) {
                if (scans_stack(*procedure, instruction)) flags |= MSAFE_UNIT_SCANS_STACK;
                if (locates_stack(instruction) && !is_only_offered(instruction))
                    flags |= MSAFE_UNIT_LOCATES_STACK;
            }
    return flags;
}

/* A scalar whose address is kept or made a number, though the function gives it no value. */
static bool is_marker_of_place(const Procedure *procedure, Value local) {
    bool is_taken = false;
    if (!is_address_of_scalar(procedure, local)) return false;
    FOR_USES (use, local) {
        Value user = LLVMGetUser(use);
        if (opcode_of(user) == LLVMLoad || (opcode_of(user) == LLVMStore && operand(user, 1) == local))
            return false;
        is_taken |= !calls(user, "llvm.");
    }
    return is_taken;
}

/* A buffer for the registers is a place to start from, and so is an array of pointers that is handed over
 * together with a global's. */
static bool may_start_scan(Value call) {
    if (!is_call(call) || !LLVMGetNumArgOperands(call)) return false;
    const char *name = callee_of(call) ? name_of(callee_of(call)) : "";
    bool has_array = false;
    bool has_global = false;
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++) {
        Value argument = operand(call, i);
        if (!is_pointer(argument)) continue;
        while (opcode_of(argument) == LLVMGetElementPtr) argument = operand(argument, 0);
        if (LLVMIsAAllocaInst(argument)) {
            if (strstr(name, "setjmp") || strcmp(name, "getcontext") == 0) return true;
            LLVMTypeRef type = LLVMGetAllocatedType(argument);
            has_array |= LLVMGetTypeKind(type) == LLVMArrayTypeKind &&
                         LLVMGetElementType(type) == LLVMTypeOf(argument);
        }
        has_global |= opcode_of(argument) == LLVMLoad && LLVMIsAGlobalVariable(operand(argument, 0));
    }
    return has_array && has_global;
}

StackUse stack_use_of(Procedure *procedure) {
    StackUse use = {.is_landmark = strcmp(name_of(procedure->flow.function), "main") == 0};
    FOR_EACH (local, procedure->locals.all)
        use.is_landmark |= is_marker_of_place(procedure, (*local)->definition);
    FOR_EACH (block, procedure->flow.blocks)
        FOR_INSTRUCTIONS (instruction, block->ref) {
            use.may_scan |= locates_stack(instruction) || scans_stack(procedure, instruction) ||
                            orders_local(procedure, instruction);
            use.is_landmark |= may_start_scan(instruction);
            if (locates_stack(instruction) &&
                !(is_pointer(instruction) && is_only_compared(instruction, MAX_STEPS)))
                APPEND(&procedure->arena, use.exposures, instruction);
        }
    use.is_landmark |= use.may_scan;
    return use;
}
