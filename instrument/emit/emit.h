/* instrument/emit/emit.h: builds IR. Branches are only noted at first, as detours, and made when a function
 * is done, so that the analyses' blocks and places stay true while the checks go in. */
#ifndef MSAFE_EMIT_H
#define MSAFE_EMIT_H

#include "static/ir.h"
#include "static/linear.h"

typedef struct {
    Value marker;                        /* stands where the branch will be, and holds its condition */
    LLVMBasicBlockRef if_true, if_false; /* a null if_false goes straight on */
    LLVMBasicBlockRef exit;              /* still open; it will lead to what follows the marker */
} Detour;

typedef struct {
    LLVMModuleRef module;
    LLVMContextRef context;
    LLVMTargetDataRef layout;
    LLVMBuilderRef builder;
    LLVMTypeRef none, i1, i8, i32, i64, ptr;
    Arena arena;
    LIST(Detour) detours;
    /* Parts of LLVM's code generator take time quadratic in the number of blocks. In a flat function the
     * checks add none: their branches are hidden in assembly, at some cost in speed. */
    bool flat;
    Value doubt;       /* in a flat function, the condition of the next asks */
    bool uses_segment; /* the shadow is reached through %gs */
    Map strings;
} Emitter;

Emitter emitter_open(LLVMModuleRef module);
void emitter_close(Emitter *emitter);

/* An instruction that the optimizer merged from several lines has none, but its neighbours often do. */
Value nearest_with_line(Value instruction);

/* Code goes in before the instruction, with its source location. */
void emit_before(Emitter *emitter, Value instruction);

/* Code stays where it is going, and gets the source location of the instruction. */
void emit_as(Emitter *emitter, Value instruction);

/* Code goes in at the end of a new block, with the same source location as before. */
LLVMBasicBlockRef emit_in_new_block(Emitter *emitter);

Value word(const Emitter *emitter, uint64_t value); /* an i64 constant */
Value emit_word(Emitter *emitter, Value value);     /* a pointer's address, or an integer zero-extended */
Value emit_operation(Emitter *emitter, LLVMOpcode opcode, Value left, Value right);
Value emit_with_constant(Emitter *emitter, LLVMOpcode opcode, Value left, uint64_t right);
Value emit_compare(Emitter *emitter, LLVMIntPredicate predicate, Value left, Value right);
Value emit_select(Emitter *emitter, Value condition, Value if_true, Value if_false);
Value emit_offset(Emitter *emitter, Value pointer, Value bytes);
Value emit_linear(Emitter *emitter, const Linear *sum); /* an i64, right in the sum's width */
Value emit_alloca(Emitter *emitter, Value function, LLVMTypeRef type, unsigned alignment);

/* Access the shadow. They are volatile because link-time optimization believes that free cannot touch it. */
Value emit_shadow_load(Emitter *emitter, LLVMTypeRef type, Value pointer);
void emit_shadow_store(Emitter *emitter, Value value, Value pointer);
Value emit_entry_address(Emitter *emitter, Value address);
Value emit_masked_entry_address(Emitter *emitter, Value address); /* for any 64 bits */

/* An array of values and its length, as two arguments. */
#define VALUES(...) (Value[]){__VA_ARGS__}, sizeof((Value[]){__VA_ARGS__}) / sizeof(Value)

/* Declares the function from the arguments' types. */
Value emit_call(Emitter *emitter, LLVMTypeRef result, const char *name, Value *arguments, size_t count);

/* Checks the name against the runtime's declaration. */
#define RUNTIME(symbol) ((void)(__typeof__(symbol) *)0, #symbol)

/* Inline assembly that the optimizer leaves where it is. */
Value emit_assembly(Emitter *emitter, LLVMTypeRef result, const char *code, const char *constraints,
                    Value *arguments, size_t count);

/* The asks that follow run only if `condition` holds. Returns false if it is constant false. */
bool emit_doubt(Emitter *emitter, Value condition);

/* Like emit_doubt on a byte's being set, before `position`. */
void emit_doubt_of_switch(Emitter *emitter, Value byte, Value position);

/* These call the slow path in runtime/abi.h, and skip the words that are null. The second gives a struct of
 * the first two words, as the runtime left them. */
void emit_ask(Emitter *emitter, const char *name, Value *words, size_t count);
Value emit_ask_for_pair(Emitter *emitter, const char *name, Value *words, size_t count);

/* Opens a block that runs only if `condition` holds, which is rare, and moves there. Returns false, and does
 * neither, if the condition is constant false. */
bool emit_rarely(Emitter *emitter, Value condition);

Value emit_marker(Emitter *emitter, Value condition);
void emit_weights(const Emitter *emitter, Value branch, unsigned if_true, unsigned if_false);

/* Turns the detours into branches. */
void emit_detours(Emitter *emitter);

Value add_string(Emitter *emitter, const char *text, size_t length); /* one for equal texts */
Value add_constant(Emitter *emitter, const char *name, Value initializer);
void add_attribute(Value function_or_call, const char *name);
void add_metadata(Value instruction_or_global, const char *name);

#endif
