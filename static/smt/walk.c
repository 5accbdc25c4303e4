/* static/smt/walk.c: takes a trace through blocks in reverse postorder, and into calls. */
#include "static/bridge.h"
#include "static/callers.h"
#include "static/induction.h"
#include "static/smt/machine.h"
#include "static/smt/trace.h"

enum { MAX_CALL_DEPTH = 4, MAX_CALLEE_INSTRUCTIONS = 600, MAX_CASES = 16 };

/* ---- Edges ---- */

static Formula matches_case(Frame *frame, Value choice, unsigned successor) {
    Value subject = operand(choice, 0);
    return machine_equal(frame->terms, symbol_of(frame, subject).number,
                         symbol_of(frame, bridge_case_value(choice, successor)).number, width_of(subject));
}

static Formula edge_condition(Frame *frame, Value terminator, unsigned successor) {
    Terms *terms = frame->terms;
    unsigned count = LLVMGetNumSuccessors(terminator);
    if (count == 1) return terms->yes;
    if (opcode_of(terminator) == LLVMBr) {
        Formula condition = truth_of(frame, LLVMGetCondition(terminator));
        return successor ? negated(terms, condition) : condition;
    }
    if (count > MAX_CASES || !is_scalar(operand(terminator, 0))) return terms->yes;
    if (successor) return matches_case(frame, terminator, successor);
    Formula none = terms->yes;
    for (unsigned i = 1; i < count; i++)
        none = both(terms, none, negated(terms, matches_case(frame, terminator, i)));
    return none;
}

/* A heap block whose allocation is found to have failed has no contents to lose at the next join. */
static void end_failed_blocks(Path *path, Formula condition) {
    for (size_t i = 0; i < path->memory.objects.count; i++) {
        const Object *object = path->memory.objects.items[i].object;
        if (object->known.kind == OBJECT_HEAP && object->exists == condition->negation)
            memory_end(&path->memory, object);
    }
}

static void leave_block(Frame *frame, const Block *block, Value terminator) {
    size_t count = block->successors.count;
    Path *exits = frame->exits[block->index] = NEW_ARRAY(&frame->terms->arena, Path, count + 1);
    exits[0] = frame->path;
    for (unsigned i = 0; i < count; i++) {
        Formula condition = edge_condition(frame, terminator, i);
        exits[i] = frame->path;
        exits[i].facts = facts_with(frame->terms, frame->path.facts, condition);
        if (count != 2) continue;
        exits[i].memory = memory_copy(&frame->path.memory);
        end_failed_blocks(&exits[i], condition);
    }
}

/* ---- Blocks ---- */

static Symbol join_values(Frame *frame, const Join *join, const Symbol *symbols, Value typed) {
    if (join->count == 1) return symbols[0];
    if (is_scalar(typed)) return join_symbols(&frame->path.memory, join->taken, symbols, join->count);
    for (size_t i = 0; i < join->count; i++) expose_symbol(frame, symbols[i], LLVMTypeOf(typed));
    return (Symbol){0};
}

Symbol *enter_block(Frame *frame, const Block *block, bool backward) {
    Arena *arena = &frame->terms->arena;
    PathList paths = {0};
    BlockList sources = {0};
    Map seen = {0};
    FOR_EACH (each, block->predecessors) {
        Block *from = *each;
        if ((from->index >= block->index) != backward || map_get(&seen, from)) continue;
        map_put(arena, &seen, from, from);
        frame->terms->steps += (long)from->successors.count;
        for (size_t i = 0; i < from->successors.count; i++) {
            if (from->successors.items[i] != block) continue;
            APPEND(arena, paths, &frame->exits[from->index][i]);
            APPEND(arena, sources, from);
        }
    }
    Join join = join_paths(frame->terms, &paths);
    frame->path = join.path;

    size_t count = 0;
    FOR_PHIS (phi, block->ref) count++;
    Symbol *phis = NEW_ARRAY(arena, Symbol, count);
    Symbol *next = phis;
    Symbol *inputs = NEW_ARRAY(arena, Symbol, paths.count);
    FOR_PHIS (phi, block->ref) {
        frame->terms->steps += (long)(paths.count * paths.count / 16);
        for (size_t i = 0; i < paths.count; i++)
            inputs[i] = symbol_of(frame, incoming_from(phi, sources.items[i]));
        *next++ = join_values(frame, &join, inputs, phi);
    }
    return phis;
}

void run_block(Frame *frame, const Block *block) {
    FOR_INSTRUCTIONS (instruction, block->ref) {
        if (opcode_of(instruction) == LLVMPHI) continue;
        if (trace_is_spent(frame->trace)) return;
        frame->terms->steps += 2;
        add_obligations(frame, instruction);
        if (LLVMIsATerminatorInst(instruction))
            leave_block(frame, block, instruction);
        else
            *value_slot(frame, instruction) = execute(frame, instruction);
    }
}

static void visit(Frame *frame, const Loop *region, const Block *block) {
    if (trace_is_spent(frame->trace)) return;
    if (block->loop == region) {
        const Symbol *value = enter_block(frame, block, false);
        FOR_PHIS (phi, block->ref) *value_slot(frame, phi) = *value++;
        run_block(frame, block);
    } else if (block->loop->header == block && block->loop->parent == region) {
        run_loop(frame, block->loop);
    }
}

void run_region(Frame *frame, const Loop *loop) {
    size_t count = loop ? loop->blocks.count : frame->flow->blocks.count;
    for (size_t i = 1; i < count; i++)
        visit(frame, loop, loop ? loop->blocks.items[i] : &frame->flow->blocks.items[i]);
}

/* ---- Calls ---- */

static Frame new_frame(Trace *trace, Routine *routine, const Frame *caller) {
    Arena *arena = &trace->terms.arena;
    const Flow *flow = &routine->procedure->flow;
    return (Frame){trace,
                   &trace->terms,
                   routine,
                   flow,
                   caller,
                   .judged = !caller || (caller->judged && !routine->is_root),
                   .arguments = NEW_ARRAY(arena, Symbol, LLVMCountParams(flow->function)),
                   .values = NEW_ARRAY(arena, Symbol, flow->instruction_count),
                   .exits = NEW_ARRAY(arena, Path *, flow->blocks.count),
                   .path = caller ? caller->path : (Path){.memory.terms = &trace->terms}};
}

static void pass_argument(Frame *frame, unsigned position, Symbol given) {
    Value parameter = LLVMGetParam(frame->flow->function, position);
    frame->arguments[position] = given;
    if (!local_of(&frame->routine->procedure->locals, parameter)) return;
    Symbol copy = frame->arguments[position] = new_object(frame, parameter);
    memory_move(&frame->path.memory, copy, given, copy.object->size);
}

static void run_function(Frame *frame) {
    run_block(frame, frame->flow->blocks.items);
    run_region(frame, NULL);
}

bool trace_root(Trace *trace, Routine *root) {
    Frame frame = new_frame(trace, root, NULL);
    for (unsigned i = 0; i < LLVMCountParams(frame.flow->function); i++)
        pass_argument(&frame, i, unknown_symbol(&frame, LLVMGetParam(frame.flow->function, i)));
    run_function(&frame);
    return !trace_is_spent(trace);
}

static void drop_locals(Memory *memory, size_t age) {
    size_t kept = 0;
    FOR_EACH (contents, memory->objects) {
        ObjectKind kind = contents->object->known.kind;
        if (contents->object->age <= age || kind == OBJECT_HEAP || kind == OBJECT_GLOBAL)
            memory->objects.items[kept++] = *contents;
    }
    memory->objects.count = kept;
}

static Symbol return_to(Frame *caller, Frame *callee, Value call) {
    Terms *terms = caller->terms;
    PathList paths = {0};
    LIST(Symbol) results = {0};
    FOR_EACH (block, callee->flow->blocks) {
        Value last = LLVMGetBasicBlockTerminator(block->ref);
        if (opcode_of(last) != LLVMRet) continue;
        Symbol result = operand_count(last) ? symbol_of(callee, operand(last, 0)) : (Symbol){0};
        APPEND(&terms->arena, paths, callee->exits[block->index]);
        APPEND(&terms->arena, results, result);
    }
    if (!paths.count) {
        caller->path = callee->path;
        caller->path.facts = facts_with(terms, caller->path.facts, terms->no);
        return unknown_symbol(caller, call);
    }
    Join join = join_paths(terms, &paths);
    caller->path = join.path;
    return join_values(caller, &join, results.items, call);
}

static bool may_follow(const Frame *frame, const Routine *routine, Value call) {
    const Flow *flow = &routine->procedure->flow;
    size_t depth = 0;
    for (const Frame *active = frame; active; active = active->caller, depth++)
        if (active->routine == routine) return false;
    return depth <= MAX_CALL_DEPTH && flow->instruction_count <= MAX_CALLEE_INSTRUCTIONS &&
           frame->terms->steps < frame->trace->limit / 2 && sure_callee_of(call) &&
           !LLVMIsFunctionVarArg(LLVMGetCalledFunctionType(call)) && !is_must_tail_call(call);
}

bool follow_call(Frame *frame, Value call, Symbol *result) {
    Routine *routine = callee_of(call) ? map_get(&frame->trace->unit->routines, callee_of(call)) : NULL;
    if (!routine) return false;
    if (!may_follow(frame, routine, call)) {
        if (frame->judged) unit_add_root(frame->trace->unit, routine);
        return false;
    }
    size_t age = frame->terms->clock;
    Frame callee = new_frame(frame->trace, routine, frame);
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        pass_argument(&callee, i, symbol_of(frame, operand(call, i)));
    run_function(&callee);
    if (trace_is_spent(frame->trace)) return false;
    *result = return_to(frame, &callee, call);
    drop_locals(&frame->path.memory, age);
    return true;
}
