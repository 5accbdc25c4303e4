/* static/taint.c: a forward slice from input, after Nazaré et al., "Validation of memory accesses through
 * symbolic analyses". Each fact below is a node, an edge says that one may decide another, and a node that
 * input reaches is tainted. A block's size taints the pointer to it. That input may end the program, or keep
 * it in a loop for ever, taints nothing. */
#include "static/taint.h"

#include "static/aliases.h"
#include "static/bridge.h"

#include <string.h>

static const char prover[] = "taint";

typedef enum {
    VALUE,    /* of an instruction or argument; of a function, its result; of a terminator, where it goes */
    RUNS,     /* whether and how often a block or function does */
    REENTERS, /* whether and how often code outside the module has a function run */
    CONTENTS, /* of a Memory */
    LIFE,     /* of a Memory: whether and when its objects die */
    FACT_COUNT,
} Fact;

/* A block in its function's post-dominator tree, whose root is null. */
typedef struct Junction {
    LLVMBasicBlockRef block;
    unsigned depth;
    bool decided;           /* by a tainted branch */
    struct Junction *above; /* its parent; once it is decided, an ancestor with only decided ones between */
} Junction;

typedef struct Node {
    bool tainted;
    LIST(struct Node *) dependents;
    Value branch; /* if this is the VALUE of one */
} Node;

typedef struct {
    Arena *arena;
    Aliases aliases;
    Map nodes[FACT_COUNT];
    Map junctions; /* from blocks */
    Node input;
    LIST(Node *) pending;
} Slice;

static Node *node(Slice *slice, Fact fact, const void *subject) {
    Node *found = map_get(&slice->nodes[fact], subject);
    if (!found) map_put(slice->arena, &slice->nodes[fact], subject, found = NEW(slice->arena, Node));
    return found;
}

static Node *memory_node(Slice *slice, Fact fact, Value pointer) {
    Memory *memory = memory_of(&slice->aliases, pointer);
    return memory_is_outside(&slice->aliases, memory) ? &slice->input : node(slice, fact, memory);
}

static void decides(Slice *slice, Node *cause, Node *effect) {
    APPEND(slice->arena, cause->dependents, effect);
}

/* `at` changes the contents or life of what `pointer` points into. */
static void add_change(Slice *slice, Value at, Fact fact, Value pointer) {
    Node *changed = memory_node(slice, fact, pointer);
    decides(slice, node(slice, VALUE, at), changed);
    if (memory_lasts(memory_of(&slice->aliases, pointer)))
        decides(slice, node(slice, REENTERS, function_of(at)), changed);
}

static void add_internal_call(Slice *slice, Value caller, Value call) {
    Value callee = callee_of(call);
    for (unsigned i = 0; i < LLVMCountParams(callee); i++)
        decides(slice, node(slice, VALUE, operand(call, i)), node(slice, VALUE, LLVMGetParam(callee, i)));
    decides(slice, node(slice, RUNS, LLVMGetInstructionParent(call)), node(slice, RUNS, callee));
    decides(slice, node(slice, REENTERS, caller), node(slice, REENTERS, callee));
}

static void add_call(Slice *slice, Value function, Value call) {
    Node *result = node(slice, VALUE, call);
    if (call_returns_twice(call)) decides(slice, &slice->input, node(slice, RUNS, function));
    switch (call_kind(&slice->aliases, call)) {
    case CALL_PURE: break;
    case CALL_MARKER:
        if (calls(call, "llvm.lifetime.")) add_change(slice, call, LIFE, bridge_marked_pointer(call));
        break;
    case CALL_INTERNAL: add_internal_call(slice, function, call); break;
    case CALL_ALLOCATES:
    case CALL_FREES:
        if (is_pointer(operand(call, 0))) add_change(slice, call, LIFE, operand(call, 0));
        break;
    case CALL_COPIES:
        decides(slice, memory_node(slice, CONTENTS, operand(call, 1)), result);
        add_change(slice, call, CONTENTS, operand(call, 0));
        break;
    case CALL_FILLS: add_change(slice, call, CONTENTS, operand(call, 0)); break;
    case CALL_BORROWS:
        for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
            if (is_pointer(operand(call, i)) && !contract_only_reads(contract_of_call(call), i))
                add_change(slice, call, CONTENTS, operand(call, i));
        decides(slice, &slice->input, result);
        break;
    case CALL_UNKNOWN: decides(slice, &slice->input, result); break;
    }
}

/* A call has its callee among its operands, and so depends on the callee's result. */
static void add_instruction(Slice *slice, Value function, Value at) {
    Node *result = node(slice, VALUE, at);
    decides(slice, node(slice, RUNS, LLVMGetInstructionParent(at)), result);
    for (unsigned i = 0; i < operand_count(at); i++) {
        Value used = operand(at, i);
        if (LLVMIsAInstruction(used) || LLVMIsAArgument(used) || used == callee_of(at))
            decides(slice, node(slice, VALUE, used), result);
    }
    if (LLVMIsATerminatorInst(at)) result->branch = at;
    switch (opcode_of(at)) {
    case LLVMLoad:
        decides(slice, LLVMGetVolatile(at) ? &slice->input : memory_node(slice, CONTENTS, operand(at, 0)),
                result);
        break;
    case LLVMStore: add_change(slice, at, CONTENTS, operand(at, 1)); break;
    case LLVMRet: decides(slice, result, node(slice, VALUE, function)); break;
    case LLVMPHI:
        for (unsigned i = 0; i < LLVMCountIncoming(at); i++)
            decides(slice, node(slice, VALUE, LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(at, i))),
                    result);
        break;
    case LLVMAtomicRMW:
    case LLVMAtomicCmpXchg:
    case LLVMLandingPad:
    case LLVMVAArg: decides(slice, &slice->input, result); break;
    default:
        if (is_call(at)) add_call(slice, function, at);
    }
}

static void add_junction(LLVMBasicBlockRef block, LLVMBasicBlockRef parent, void *context) {
    Slice *slice = context;
    Junction *above = parent ? map_get(&slice->junctions, parent) : NULL;
    Junction *junction = NEW(slice->arena, Junction);
    *junction = (Junction){block, above ? above->depth + 1 : 0, .above = above};
    map_put(slice->arena, &slice->junctions, block, junction);
}

static void add_procedure(Slice *slice, const Procedure *procedure) {
    Value function = procedure->flow.function;
    if (!is_internal(&slice->aliases, function)) {
        for (Value each = LLVMGetFirstParam(function); each; each = LLVMGetNextParam(each))
            decides(slice, &slice->input, node(slice, VALUE, each));
        if (strcmp(name_of(function), "main") != 0 || LLVMGetFirstUse(function))
            decides(slice, &slice->input, node(slice, REENTERS, function));
    }
    bridge_post_dominators(function, add_junction, slice);
    FOR_EACH (block, procedure->flow.blocks) {
        decides(slice, node(slice, RUNS, function), node(slice, RUNS, block->ref));
        FOR_INSTRUCTIONS (instruction, block->ref) add_instruction(slice, function, instruction);
    }
}

static void taint(Slice *slice, Node *reached) {
    if (!reached->tainted) APPEND(slice->arena, slice->pending, reached);
    reached->tainted = true;
}

static Junction *first_undecided(Junction *junction) {
    while (junction && junction->decided) {
        if (junction->above && junction->above->decided) junction->above = junction->above->above;
        junction = junction->above;
    }
    return junction;
}

/* A branch decides the blocks that post-dominate one of its successors, and do not strictly post-dominate it.
 * Each block is decided once. */
static void taint_decided_blocks(Slice *slice, Value branch) {
    const Junction *own = map_get(&slice->junctions, LLVMGetInstructionParent(branch));
    if (LLVMGetNumSuccessors(branch) < 2) return;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(branch); i++) {
        Junction *junction = map_get(&slice->junctions, LLVMGetSuccessor(branch, i));
        while ((junction = first_undecided(junction)) && junction->depth >= own->depth) {
            junction->decided = true;
            taint(slice, node(slice, RUNS, junction->block));
        }
    }
}

static void spread(Slice *slice) {
    taint(slice, &slice->input);
    while (slice->pending.count) {
        const Node *cause = slice->pending.items[--slice->pending.count];
        FOR_EACH (effect, cause->dependents) taint(slice, *effect);
        if (cause->branch) taint_decided_blocks(slice, cause->branch);
    }
}

static bool is_tainted(Slice *slice, Value value) {
    return !LLVMIsAConstant(value) && node(slice, VALUE, value)->tainted;
}

/* A call is also tested for overlap, so all of its pointers count. */
static bool is_influenced(Slice *slice, const Procedure *procedure, const Access *access) {
    KnownObject object =
        known_object(procedure->program->layout, root_of(&procedure->roots, access->pointer));
    for (unsigned i = 0; is_call(access->at) && i < LLVMGetNumArgOperands(access->at); i++)
        if (is_pointer(operand(access->at, i)) && is_tainted(slice, operand(access->at, i))) return true;
    return !access_has_size(access) || is_tainted(slice, access->pointer) ||
           (access->count && is_tainted(slice, access->count)) ||
           (access->wrapped && access->wrapped->length == LENGTH_AT_MOST) ||
           node(slice, RUNS, LLVMGetInstructionParent(access->at))->tainted ||
           (!object_is_alive(procedure, &object, access->at) &&
            memory_node(slice, LIFE, access->pointer)->tainted);
}

static void waive_uninfluenced(const Program *program) {
    Arena arena = {0};
    Slice slice = {.arena = &arena, .aliases = aliases_find(&arena, program)};
    FOR_EACH (procedure, program->procedures) add_procedure(&slice, *procedure);
    spread(&slice);
    FOR_EACH (procedure, program->procedures)
        FOR_EACH (access, (*procedure)->accesses)
            if (access->use != MSAFE_ESCAPE && access_has_test(access) &&
                !is_influenced(&slice, *procedure, access))
                set_verdict(access, VERDICT_PROVED, prover, "input cannot influence it, legal or not");
    arena_release(&arena);
}

/* The provers above peano take an earlier access for evidence, so they are not shown the waived ones. */
static void prove_without_waived(Program *program, PruneLevel level) {
    AccessList *whole = NEW_ARRAY(&program->arena, AccessList, program->procedures.count);
    for (size_t i = 0; i < program->procedures.count; i++) {
        Procedure *procedure = program->procedures.items[i];
        whole[i] = procedure->accesses;
        procedure->accesses = (AccessList){0};
        FOR_EACH (access, whole[i])
            if (!access_is_waived(access)) APPEND(&procedure->arena, procedure->accesses, *access);
    }
    program_prove(program, level);
    for (size_t i = 0; i < program->procedures.count; i++) {
        Procedure *procedure = program->procedures.items[i];
        size_t judged = 0;
        FOR_EACH (access, whole[i])
            if (!access_is_waived(access)) *access = procedure->accesses.items[judged++];
        procedure->accesses = whole[i];
    }
}

void program_prove_tainted(Program *program, PruneLevel level) {
    program_prove(program, level < PRUNE_PEANO ? level : PRUNE_PEANO);
    waive_uninfluenced(program);
    if (level > PRUNE_PEANO) prove_without_waived(program, level);
}

bool access_is_waived(const Access *access) {
    return access->prover == prover;
}
