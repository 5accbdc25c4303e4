/* static/smt/values.c: the symbols of constants and of pure instructions. No flag, attribute or metadata is
 * read, and what is not understood is any value that peano allows. */
#include "static/linear.h"
#include "static/operation.h"
#include "static/smt/machine.h"
#include "static/smt/trace.h"

enum { MAX_PARTS = 4, MAX_ADDRESS_STEPS = 3 };

static Symbol plain(Affine number) {
    return (Symbol){.number = number};
}

unsigned part_count(LLVMTypeRef type) {
    unsigned count = 0;
    if (LLVMGetTypeKind(type) == LLVMVectorTypeKind) count = LLVMGetVectorSize(type);
    if (LLVMGetTypeKind(type) == LLVMStructTypeKind) count = LLVMCountStructElementTypes(type);
    return count <= MAX_PARTS ? count : 0;
}

void expose_symbol(Frame *frame, Symbol symbol, LLVMTypeRef type) {
    memory_expose(&frame->path.memory, symbol.object);
    for (unsigned i = 0; symbol.parts && i < part_count(type); i++)
        memory_expose(&frame->path.memory, symbol.parts[i].object);
}

void expose_operands(Frame *frame, Value user) {
    for (unsigned i = 0; i < operand_count(user); i++) {
        Value value = operand(user, i);
        if (LLVMIsAInstruction(value) || LLVMIsAArgument(value))
            expose_symbol(frame, symbol_of(frame, value), LLVMTypeOf(value));
    }
}

/* In the view that gives the narrower bounds. */
static Bounds bounds_by_peano(Frame *frame, Value value) {
    const Place *place = flow_place(frame->flow, value);
    Range range = range_top(width_of(value));
    if (!is_pointer(value) && (place || LLVMIsAArgument(value)))
        range =
            peano_range(frame->trace->unit->peano, value, place ? place->block : frame->flow->blocks.items);
    if (range.empty) return bounds_of_view(width_of(value), VIEW_SIGNED);
    Bounds as_signed = {range_min(range, VIEW_SIGNED), range_max(range, VIEW_SIGNED)};
    Bounds as_unsigned = {range_min(range, VIEW_UNSIGNED), range_max(range, VIEW_UNSIGNED)};
    return as_unsigned.high - as_unsigned.low < as_signed.high - as_signed.low ? as_unsigned : as_signed;
}

Symbol unknown_symbol(Frame *frame, Value value) {
    Terms *terms = frame->terms;
    if (!is_scalar(value)) return (Symbol){0};
    if (width_of(value) == 1)
        return plain(machine_bit(terms, flag_of(terms, atom_unknown(terms, ATOM_FLAG, NO_BOUNDS))));
    Bounds bounds = bounds_by_peano(frame, value);
    if (bounds.low == bounds.high) return plain(affine_constant(terms, bounds.low));
    return plain(affine_of(terms, atom_unknown(terms, ATOM_PLAIN, bounds)));
}

/* ---- Operands ---- */

static Symbol global_symbol(Frame *frame, Value global) {
    Trace *trace = frame->trace;
    Symbol *symbol = map_get(&trace->globals, global);
    if (symbol) return *symbol;
    symbol = NEW(&trace->terms.arena, Symbol);
    bool known = known_object(layout_of(frame), global).kind == OBJECT_GLOBAL;
    *symbol = known ? new_object(frame, global) : unknown_symbol(frame, global);
    map_put(&trace->terms.arena, &trace->globals, global, symbol);
    return *symbol;
}

static Symbol constant_vector(Frame *frame, Value vector) {
    unsigned count = part_count(LLVMTypeOf(vector));
    Symbol *parts = NEW_ARRAY(&frame->terms->arena, Symbol, count);
    for (unsigned i = 0; i < count; i++) {
        Value part = LLVMGetAggregateElement(vector, i);
        if (part && !LLVMIsUndef(part)) parts[i] = symbol_of(frame, part);
    }
    return (Symbol){.parts = count ? parts : NULL};
}

Symbol symbol_of(Frame *frame, Value value) {
    int64_t constant = 0;
    if (LLVMIsAInstruction(value)) return *value_slot(frame, value);
    if (LLVMIsAArgument(value)) return frame->arguments[argument_position(value)];
    if (!is_scalar(value)) return LLVMIsAConstant(value) ? constant_vector(frame, value) : (Symbol){0};
    if (constant_integer(value, &constant))
        return plain(affine_constant(frame->terms, width_of(value) == 1 ? -constant : constant));
    if (LLVMIsAConstantPointerNull(value)) return plain(affine_constant(frame->terms, 0));
    if (LLVMIsAGlobalVariable(value)) return global_symbol(frame, value);
    return opcode_of(value) == LLVMGetElementPtr ? compute(frame, value) : unknown_symbol(frame, value);
}

Formula truth_of(Frame *frame, Value condition) {
    return machine_truth(frame->terms, symbol_of(frame, condition).number);
}

Affine number_of(Frame *frame, Value value, View view) {
    return machine_view(frame->terms, symbol_of(frame, value).number, width_of(value), view);
}

/* ---- Comparisons ---- */

static void add_hint(Frame *frame, Affine first, Affine second) {
    APPEND(&frame->terms->arena, frame->trace->hints, (Hint){first, second, NULL});
}

static Formula are_equal(Frame *frame, Value left, Value right) {
    Terms *terms = frame->terms;
    Symbol first = symbol_of(frame, left);
    Symbol second = symbol_of(frame, right);
    unsigned width = width_of(left);
    if (first.object && first.number == first.base && LLVMIsAConstantPointerNull(right))
        return at_most(terms, first.base, 0);
    add_hint(frame, first.number, second.number);
    if (width < 64 && !LLVMIsAConstant(right))
        add_hint(frame, number_of(frame, left, VIEW_UNSIGNED), number_of(frame, right, VIEW_UNSIGNED));
    return machine_equal(terms, first.number, second.number, width);
}

/* Two addresses in one object are compared by their offsets, as long as neither wraps. */
static Formula is_less(Frame *frame, Value left, Value right, View view) {
    Terms *terms = frame->terms;
    Symbol first = symbol_of(frame, left);
    Symbol second = symbol_of(frame, right);
    if (!first.object || first.base != second.base) {
        Affine smaller = number_of(frame, left, view);
        Affine larger = number_of(frame, right, view);
        add_hint(frame, smaller, larger);
        return ordered(terms, smaller, 1, larger);
    }
    add_hint(frame, first.number, second.number);
    Formula exact = within(terms, first.number, bounds_of_view(64, view));
    exact = both(terms, exact, within(terms, second.number, bounds_of_view(64, view)));
    Atom *otherwise = atom_derived(terms, ATOM_FLAG, NO_BOUNDS,
                                   origin_of_both(first.number->origin, second.number->origin));
    return depending(terms, exact, ordered(terms, first.number, 1, second.number), flag_of(terms, otherwise));
}

static Formula compare(Frame *frame, Value value) {
    Comparison comparison = comparison_of(value);
    Comparison outcomes = comparison & ~IN_SIGNED_VIEW;
    bool inverted = outcomes & (outcomes - 1); /* then it excludes just one */
    if (inverted) outcomes = comparison_negated(outcomes);
    Value left = operand(value, outcomes == IS_GREATER);
    Value right = operand(value, outcomes != IS_GREATER);
    Formula truth = outcomes == IS_EQUAL ? are_equal(frame, left, right)
                                         : is_less(frame, left, right, comparison_view(comparison));
    return inverted ? negated(frame->terms, truth) : truth;
}

/* ---- Instructions. Each function returns an empty symbol for what it does not understand. ---- */

static bool subtracts_addresses(Value value) {
    return opcode_of(value) == LLVMSub && opcode_of(operand(value, 0)) == LLVMPtrToInt &&
           opcode_of(operand(value, 1)) == LLVMPtrToInt;
}

/* Whether no pointer can be made of an integer. A difference of addresses is judged where it is taken. */
static bool is_only_compared(Value integer, int steps) {
    FOR_USES (use, integer) {
        Value user = LLVMGetUser(use);
        if (opcode_of(user) == LLVMICmp || subtracts_addresses(user)) continue;
        if (!steps || !LLVMIsABinaryOperator(user) || !is_only_compared(user, steps - 1)) return false;
    }
    return true;
}

/* The distance to another object is as good as its address. */
static void expose_if_apart(Frame *frame, Value difference) {
    const Object *first = symbol_of(frame, operand(operand(difference, 0), 0)).object;
    const Object *second = symbol_of(frame, operand(operand(difference, 1), 0)).object;
    if (first == second || is_only_compared(difference, MAX_ADDRESS_STEPS)) return;
    memory_expose(&frame->path.memory, first);
    memory_expose(&frame->path.memory, second);
}

static Symbol arithmetic(Frame *frame, Value value, Operation operation) {
    if (subtracts_addresses(value)) expose_if_apart(frame, value);
    Affine first = symbol_of(frame, operand(value, 0)).number;
    Affine second = operation_is_binary(operation) ? symbol_of(frame, operand(value, 1)).number : first;
    Affine result = machine_apply(frame->terms, operation, width_of(operand(value, 0)), first, second);
    if (!result) return (Symbol){0};
    if (operation == OP_UREM || operation == OP_SREM) add_hint(frame, first, second);
    return plain(operation == OP_ZEXT || operation == OP_SEXT
                     ? result
                     : machine_reduced(frame->terms, result, width_of(value)));
}

static Symbol address(Frame *frame, Value gep) {
    Linear step;
    if (!linear_of_step(layout_of(frame), gep, &step)) return (Symbol){0};
    Symbol pointer = symbol_of(frame, operand(gep, 0));
    Affine sum = affine_plus(frame->terms, pointer.number, step.constant);
    FOR_TERMS (term, step)
        sum = affine_combine(frame->terms, sum, term->factor, symbol_of(frame, term->value).number);
    pointer.number = machine_reduced(frame->terms, sum, 64);
    return pointer;
}

static Symbol choose(Frame *frame, Value select) {
    Terms *terms = frame->terms;
    Formula condition = truth_of(frame, operand(select, 0));
    Symbol arms[] = {symbol_of(frame, operand(select, 1)), symbol_of(frame, operand(select, 2))};
    if (width_of(select) != 1)
        return join_symbols(&frame->path.memory, (Formula[]){condition, negated(terms, condition)}, arms, 2);
    Formula if_true = machine_truth(terms, arms[0].number);
    return plain(
        machine_bit(terms, depending(terms, condition, if_true, machine_truth(terms, arms[1].number))));
}

static Symbol with_overflow(Frame *frame, Value call) {
    static const struct {
        const char *prefix;
        Operation operation;
        View view;
    } forms[] = {
        {"llvm.uadd.with.", OP_ADD, VIEW_UNSIGNED}, {"llvm.sadd.with.", OP_ADD, VIEW_SIGNED},
        {"llvm.usub.with.", OP_SUB, VIEW_UNSIGNED}, {"llvm.ssub.with.", OP_SUB, VIEW_SIGNED},
        {"llvm.umul.with.", OP_MUL, VIEW_UNSIGNED}, {"llvm.smul.with.", OP_MUL, VIEW_SIGNED},
    };
    Terms *terms = frame->terms;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        if (!calls(call, forms[i].prefix) || !is_scalar(operand(call, 0))) continue;
        unsigned width = width_of(operand(call, 0));
        Affine first = number_of(frame, operand(call, 0), forms[i].view);
        Affine exact = machine_apply(terms, forms[i].operation, width, first,
                                     number_of(frame, operand(call, 1), forms[i].view));
        Symbol *parts = NEW_ARRAY(&terms->arena, Symbol, 2);
        parts[0] = plain(exact);
        parts[1] = plain(
            machine_bit(terms, negated(terms, within(terms, exact, bounds_of_view(width, forms[i].view)))));
        return (Symbol){.parts = parts};
    }
    return (Symbol){0};
}

/* The index of the part that an insertion or extraction names; MAX_PARTS if that is not followed. */
static unsigned part_index(Value value) {
    int64_t index = MAX_PARTS;
    if (opcode_of(value) == LLVMInsertElement || opcode_of(value) == LLVMExtractElement)
        constant_integer(operand(value, operand_count(value) - 1), &index);
    else if (LLVMGetNumIndices(value) == 1)
        index = LLVMGetIndices(value)[0];
    return index >= 0 && index < part_count(LLVMTypeOf(operand(value, 0))) ? index : MAX_PARTS;
}

static Symbol extract(Frame *frame, Value value) {
    const Symbol *parts = symbol_of(frame, operand(value, 0)).parts;
    return parts && part_index(value) != MAX_PARTS ? parts[part_index(value)] : (Symbol){0};
}

static Symbol insert(Frame *frame, Value value) {
    if (part_index(value) == MAX_PARTS || !is_scalar(operand(value, 1))) return (Symbol){0};
    const Symbol *old = symbol_of(frame, operand(value, 0)).parts;
    Symbol *parts = NEW_ARRAY(&frame->terms->arena, Symbol, MAX_PARTS);
    for (unsigned i = 0; old && i < part_count(LLVMTypeOf(value)); i++) parts[i] = old[i];
    parts[part_index(value)] = symbol_of(frame, operand(value, 1));
    return (Symbol){.parts = parts};
}

static Symbol understand(Frame *frame, Value value) {
    Operation operation = OP_ADD;
    switch (opcode_of(value)) {
    case LLVMInsertValue:
    case LLVMInsertElement: return insert(frame, value);
    case LLVMExtractValue:
    case LLVMExtractElement: return extract(frame, value);
    default: break;
    }
    if (!operand_count(value) || !is_scalar(operand(value, 0))) return (Symbol){0};
    if (!is_scalar(value)) return with_overflow(frame, value);
    if (operation_of(value, &operation)) return arithmetic(frame, value, operation);
    if (calls(value, "llvm.threadlocal.address")) return symbol_of(frame, operand(value, 0));
    switch (opcode_of(value)) {
    case LLVMGetElementPtr: return address(frame, value);
    case LLVMICmp: return plain(machine_bit(frame->terms, compare(frame, value)));
    case LLVMSelect: return choose(frame, value);
    case LLVMFreeze: return symbol_of(frame, operand(value, 0));
    case LLVMPtrToInt:
        if (!is_only_compared(value, MAX_ADDRESS_STEPS)) expose_operands(frame, value);
        return plain(symbol_of(frame, operand(value, 0)).number);
    default: return (Symbol){0};
    }
}

Symbol compute(Frame *frame, Value value) {
    Symbol symbol = understand(frame, value);
    if (symbol.number || symbol.parts) return symbol;
    expose_operands(frame, value);
    return unknown_symbol(frame, value);
}
