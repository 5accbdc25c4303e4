/* static/ir.h: short ways to read LLVM IR through its C interface. */
#ifndef MSAFE_IR_H
#define MSAFE_IR_H

#include "static/arena.h"

#include <llvm-c/Core.h>
#include <llvm-c/Target.h>
#include <stdint.h>

typedef LLVMValueRef Value;
typedef LIST(Value) ValueList;

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define FOR_FUNCTIONS(function, module) \
    for (Value function = LLVMGetFirstFunction(module); function; function = LLVMGetNextFunction(function))
#define FOR_GLOBALS(global, module) \
    for (Value global = LLVMGetFirstGlobal(module); global; global = LLVMGetNextGlobal(global))
#define FOR_BLOCKS(block, function)                                         \
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block; \
         block = LLVMGetNextBasicBlock(block))
#define FOR_INSTRUCTIONS(instruction, block)                              \
    for (Value instruction = LLVMGetFirstInstruction(block); instruction; \
         instruction = LLVMGetNextInstruction(instruction))
#define FOR_PHIS(phi, block) \
    for (Value phi = LLVMGetFirstInstruction(block); LLVMIsAPHINode(phi); phi = LLVMGetNextInstruction(phi))
#define FOR_USES(use, value) for (LLVMUseRef use = LLVMGetFirstUse(value); use; use = LLVMGetNextUse(use))
/* NOLINTEND(bugprone-macro-parentheses) */

#define NO_OPCODE ((LLVMOpcode)0)

/* Of an instruction or a constant expression; NO_OPCODE for any other value. */
LLVMOpcode opcode_of(Value value);

static inline Value operand(Value user, unsigned index) {
    return LLVMGetOperand(user, index);
}

static inline unsigned operand_count(Value user) {
    return (unsigned)LLVMGetNumOperands(user);
}

/* A scalar pointer into ordinary memory. */
bool is_pointer(Value value);

/* Bits in an integer, 64 for a pointer, and 0 for anything else. */
unsigned width_of(Value value);

/* A pointer, or an integer of at most 64 bits. */
static inline bool is_scalar(Value value) {
    return width_of(value) - 1 < 64;
}

/* Reads an integer constant of at most 64 bits, sign-extended. */
bool constant_integer(Value value, int64_t *result);

LLVMIntPredicate predicate_negated(LLVMIntPredicate predicate);
LLVMIntPredicate predicate_swapped(LLVMIntPredicate predicate); /* for the operands in the other order */
bool predicate_is_signed(LLVMIntPredicate predicate);

/* Whether `condition` having this outcome means that two others have it too, as a true "and" does. */
bool condition_splits(Value condition, bool outcome, Value parts[2]);

const char *name_of(Value value);
bool starts_with(const char *text, const char *prefix);

/* A snapshot, for walks that add or remove instructions. */
ValueList instructions_of(Arena *arena, Value function);

Value function_of(Value instruction);
Value first_after_static_allocas(Value function);

bool is_one_way_branch(Value value);
bool is_two_way_branch(Value value);

bool has_local_linkage(Value global);
bool has_named_section(Value global);

/* A call, invoke or asm goto. */
bool is_call(Value value);

/* The function that a call names; null for any other value, and for an indirect call. */
Value callee_of(Value value);

/* Whether `value` calls a function whose name starts with `prefix`, such as "llvm.memcpy". */
bool calls(Value value, const char *prefix);

/* A call of llvm.assume, llvm.is.constant or llvm.objectsize. */
bool is_hint(Value value);

/* A call that takes the place of its caller's frame. */
bool is_must_tail_call(Value value);

/* Of a row of llvm.global.annotations, or a call of llvm.ptr.annotation. */
const char *annotation_text(Value annotation);

#define FUNCTION_INDEX ((LLVMAttributeIndex)LLVMAttributeFunctionIndex)

/* Attribute lookups by name. `index` is FUNCTION_INDEX, or an argument's position plus one. */
unsigned attribute_kind(const char *name);
LLVMAttributeRef function_attribute(Value function, LLVMAttributeIndex index, const char *name);
LLVMAttributeRef call_attribute(Value call, LLVMAttributeIndex index, const char *name); /* or its callee's */

bool is_optimized(Value function);

unsigned argument_position(Value argument);

unsigned metadata_kind(Value in_context, const char *name);
bool has_metadata(Value instruction, const char *name);

#endif
