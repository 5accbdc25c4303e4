/* instrument/bridge/evolution.h: what LLVM's analyses know of a function's values while the optimizer runs.
 */
#ifndef MSAFE_EVOLUTION_H
#define MSAFE_EVOLUTION_H

#include <llvm-c/Core.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
#include <llvm/IR/PassManager.h>

struct Evolution {
    llvm::Function &function;
    llvm::FunctionAnalysisManager &analyses;
    llvm::DenseMap<const void *, bool> plain_loops = llvm::DenseMap<const void *, bool>();
};

extern "C" {
#else
typedef struct Evolution Evolution;
#endif

typedef struct {
    int64_t least, most;
} Span;

/* The signed values that an integer of at most 64 bits may have at an instruction. */
Span evolution_span(Evolution *evolution, LLVMValueRef integer, LLVMValueRef at);

/* An unsigned upper bound of pointer - base. */
uint64_t evolution_greatest_distance(Evolution *evolution, LLVMValueRef base, LLVMValueRef pointer,
                                     LLVMValueRef at);

bool evolution_dominates(Evolution *evolution, LLVMValueRef first, LLVMValueRef second);

/* Whether the innermost loop around `at` holds `other` too, and is plain: it has no call but of intrinsics,
 * no end of a scope and nothing volatile or atomic. */
bool evolution_share_plain_loop(Evolution *evolution, LLVMValueRef other, LLVMValueRef at);

/* Keeps the unroller from loops whose count is not a constant, unless a pragma speaks of them. */
void evolution_keep_loops_rolled(Evolution *evolution);

typedef struct {
    LLVMValueRef entry; /* the branch into the loop; the next two are computed before it */
    LLVMValueRef first; /* the pointer in the first iteration */
    LLVMValueRef steps; /* an i64: one less than the iterations */
    int64_t bytes;      /* in a step */
} Stride;

/* Succeeds if `at` runs in every iteration of a counted loop, in which `base` stands still and `pointer`
 * moves by a constant. */
bool evolution_stride(Evolution *evolution, LLVMValueRef base, LLVMValueRef pointer, LLVMValueRef at,
                      Stride *stride);

#ifdef __cplusplus
}
#endif

#endif
