/* static/bridge.h: facts that LLVM has and its C interface does not show, or shows differently from one
 * version to the next. */
#ifndef MSAFE_STATIC_BRIDGE_H
#define MSAFE_STATIC_BRIDGE_H

#include <llvm-c/Core.h>
#include <llvm/Config/llvm-config.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    LLVMBasicBlockRef block;
    LLVMBasicBlockRef dominator;    /* the immediate one; null for the entry */
    LLVMBasicBlockRef loop;         /* the header of the innermost loop around the block, or null */
    LLVMBasicBlockRef outer_loop;   /* the header of the loop around that one, or null */
    unsigned tree_enter, tree_exit; /* the order of a walk over the dominator tree */
    double frequency;               /* estimated executions for each call of the function */
} BlockFacts;

/* Fills `facts` for the reachable blocks, in reverse postorder, and returns how many there are. */
size_t bridge_block_facts(LLVMValueRef function, BlockFacts *facts);

/* Visits each block after its immediate post-dominator, `parent`, which is null where there is none. */
typedef void BlockVisitor(LLVMBasicBlockRef block, LLVMBasicBlockRef parent, void *context);
void bridge_post_dominators(LLVMValueRef function, BlockVisitor *visit, void *context);

/* The constant that leads to a switch's successor. Successor 0 is the default, and has none. */
LLVMValueRef bridge_case_value(LLVMValueRef choice, unsigned successor);

/* What llvm.lifetime.start or llvm.lifetime.end is about. */
static inline LLVMValueRef bridge_marked_pointer(LLVMValueRef marker) {
    return LLVMGetOperand(marker, LLVMGetNumArgOperands(marker) - 1);
}

/* In llvm.masked.load, store, gather and scatter, how many operands after the pointer the mask is. */
enum { BRIDGE_MASK_DISTANCE = LLVM_VERSION_MAJOR >= 22 ? 1 : 2 };

/* Whether references to a global from its own module are sure to get this very definition. */
bool bridge_is_final_definition(LLVMValueRef global);

/* No text is terminated. */
typedef struct {
    const char *at;
    size_t length;
} BridgeText;

typedef struct {
    BridgeText function, folder, file;
    unsigned line, column;
} SourcePlace;

/* Where an instruction is written, inlined or not, outside any function that is marked artificial, as glibc's
 * fortified ones are. All zero without debug information. */
SourcePlace bridge_source_place(LLVMValueRef instruction);

#ifdef __cplusplus
}
#endif

#endif
