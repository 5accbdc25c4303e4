/* instrument/bridge/bridge.h: the rewrites that LLVM has and its C interface does not offer, and the passes
 * that the plugin registers. */
#ifndef MSAFE_INSTRUMENT_BRIDGE_H
#define MSAFE_INSTRUMENT_BRIDGE_H

#include "instrument/bridge/evolution.h"

#include <llvm-c/Core.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In pass.c. `options` are the values of -msafe-option, in order. */
void msafe_before_optimizer(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count);
void msafe_after_optimizer(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count);

/* In link_pass.c. Under full LTO the first takes the place of msafe_after_optimizer, and the linker runs the
 * others around its own optimizer. */
void msafe_defer_to_link(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count);
void msafe_before_link(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count);
void msafe_after_link(LLVMModuleRef module, bool optimizing, const char *const *options, size_t count);

typedef enum {
    STAGE_SIMPLIFYING, /* after inlining, and after each round of peephole rewrites */
    STAGE_SIMPLIFIED,  /* loops are unrolled, and the function is about to be inlined in its turn */
    STAGE_VECTORIZING, /* only the vectorizers and their cleanup are to come */
} Stage;

/* In early.c. Returns whether the optimizer should have another look at what a marker had kept from it. */
bool msafe_while_optimizing(LLVMValueRef function, Stage stage, Evolution *evolution);

/* The front end puts this annotation on each field that is an array or ends in one. The facts follow as
 * numbers, and then the name, each after a space. */
#define FIELD_ANNOTATION "msafe.field"
enum {
    FIELD_OFFSET,
    FIELD_SIZE,
    FIELD_LENGTH, /* zero for all but an array of constant length */
    FIELD_RECORD_SIZE,
    FIELD_IS_LAST,
    FIELD_IN_UNION,
    FIELD_FACT_COUNT,
};
typedef uint64_t FieldFacts[FIELD_FACT_COUNT];

/* The front end puts this annotation on what the user marked no_sanitize("address"). */
#define EXEMPT_ANNOTATION "msafe.exempt"

/* `hints` are all the function's calls of llvm.assume, llvm.is.constant and llvm.objectsize. Answers them as
 * the code generator would, and deletes them with what was computed only for them. */
void bridge_resolve_hints(LLVMValueRef function, LLVMValueRef *hints, size_t count);

/* Removes unreachable blocks, and gives loops a preheader, one latch and exits of their own where it can. */
void bridge_simplify_flow(LLVMValueRef function);

/* Moves `instruction` and all after it to a new block, and returns that. The old one is left open. */
LLVMBasicBlockRef bridge_split_before(LLVMValueRef instruction);

void bridge_move_before(LLVMValueRef instruction, LLVMValueRef position);

/* Of two instructions in one block. */
bool bridge_comes_before(LLVMValueRef first, LLVMValueRef second);

/* Whether the block is on every way through its function. */
bool bridge_is_unavoidable(LLVMBasicBlockRef block);

/* Removes no-wrap, exact, in-bounds and range claims, so that the instruction computes what the machine does.
 */
void bridge_drop_assumptions(LLVMValueRef instruction);

bool bridge_is_promotable(LLVMValueRef alloca);
void bridge_promote(LLVMValueRef *allocas, size_t count);

typedef struct {
    LLVMBasicBlockRef header;
    LLVMValueRef condition; /* the loop itself runs if this is true, and the copy otherwise */
} LoopToCopy;

/* Copies loops that have preheaders and share no block. Calls `copied` for each instruction. */
void bridge_copy_loops(const LoopToCopy *loops, size_t count,
                       void (*copied)(LLVMValueRef original, LLVMValueRef copy, void *context),
                       void *context);

/* Tells the debugger that a variable now lies `offset` bytes from the address in `slot`. Returns whether the
 * debugger knew of it. */
bool bridge_move_variable(LLVMValueRef variable, LLVMValueRef slot, int offset);

void bridge_add_constructor(LLVMValueRef function, int priority);
void bridge_add_destructor(LLVMValueRef function, int priority);

/* Keeps a global variable from the optimizer and from the linker's garbage collection. */
void bridge_retain(LLVMValueRef global);
void bridge_delete_retained(LLVMValueRef *globals, size_t count);

/* A note is text that an instruction or a global carries as metadata. Reading gives null if there is none. */
void bridge_set_note(LLVMValueRef subject, const char *key, const char *text);
const char *bridge_note(LLVMValueRef subject, const char *key, size_t *length);

/* Gives a global variable the other's name, linkage, attributes and metadata. */
void bridge_copy_global_attributes(LLVMValueRef to, LLVMValueRef from);

#ifdef __cplusplus
}
#endif

#endif
