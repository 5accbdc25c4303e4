/* static/symbolic/reading.c: turns values into sums. Additions, multiplications, masks and inductions are
 * taken apart modulo 2 to the width, which is always right; nothing here says that they do not wrap. */
#include "static/symbolic/scene.h"

#include "static/induction.h"

enum { MAX_DEPTH = 10, MAX_USES = 16, MAX_DIVISOR_BITS = 48 };

/* No loop goes round more often: it would take centuries. */
#define MAX_ROUND ((Wide)1 << 64)

Mentions mention_of(const Routine *routine, Value value) {
    const unsigned bits = 8 * sizeof(Mentions) - 1;
    if (LLVMIsAArgument(value)) return (Mentions)1 << (bits - argument_position(value) % bits);
    const Place *place = flow_place(&routine->procedure->flow, value);
    if (!place) return 0;
    if (opcode_of(value) == LLVMPHI) /* the phis of a block are related, and go by the first */
        place = flow_place(&routine->procedure->flow, LLVMGetFirstInstruction(place->block->ref));
    return (Mentions)1 << place->order % bits;
}

/* ---- Symbols ---- */

static Limits limits_of_value(const Scene *scene, Value value, View view) {
    Range range = range_top(width_of(value));
    if (!is_pointer(value)) {
        const Place *place = flow_place(&scene->routine->procedure->flow, value);
        bool dominates =
            !place || block_dominates(place->block, scene->block); /* else it is part of a case */
        Range known =
            peano_range(scene->routine->unit->peano, value, dominates ? scene->block : place->block);
        if (!known.empty) range = known;
    }
    return (Limits){range_min(range, view), range_max(range, view)};
}

static Limits limits_of_product(Limits a, Limits b) {
    const Wide ends[][2] = {{a.low, b.low}, {a.low, b.high}, {a.high, b.low}, {a.high, b.high}};
    Limits limits = {SUM_MAX_CONSTANT, -SUM_MAX_CONSTANT};
    for (size_t i = 0; i < 4; i++) {
        Wide product = 0;
        if (__builtin_mul_overflow(ends[i][0], ends[i][1], &product) || sum_constant(product).lost ||
            sum_constant(ends[i][0]).lost || sum_constant(ends[i][1]).lost)
            product = (ends[i][0] < 0) == (ends[i][1] < 0) ? NO_LIMIT : -NO_LIMIT;
        if (product < limits.low) limits.low = product;
        if (product > limits.high) limits.high = product;
    }
    return limits;
}

static Limits limits_of(const Scene *scene, Symbol symbol) {
    const Limits *known = scene->system.polyhedron.limits;
    if (symbol.kind == SYMBOL_ROUND) return (Limits){0, MAX_ROUND};
    if (symbol.kind == SYMBOL_PRODUCT)
        return limits_of_product(known[symbol.factors[0]], known[symbol.factors[1]]);
    Limits limits = limits_of_value(scene, symbol.value, symbol.view);
    if (symbol.kind == SYMBOL_VALUE) return limits;
    return (Limits){wide_floor(limits.low, symbol.divisor), wide_floor(limits.high, symbol.divisor)};
}

static bool is_same_symbol(const Symbol *a, const Symbol *b) {
    return a->value == b->value && a->kind == b->kind && a->view == b->view && a->divisor == b->divisor &&
           a->factors[0] == b->factors[0] && a->factors[1] == b->factors[1];
}

static Sum find_symbol(const Scene *scene, const Symbol *symbol) {
    for (unsigned i = 0; i < scene->system.polyhedron.variable_count; i++)
        if (is_same_symbol(&scene->symbols[i], symbol)) return sum_variable((Variable)i);
    return SUM_LOST;
}

Sum scene_symbol(Scene *scene, Symbol symbol) {
    Sum found = find_symbol(scene, &symbol);
    if (!found.lost) return found;
    Limits limits = limits_of(scene, symbol);
    if (symbol.view == VIEW_SIGNED && limits.low >= 0) { /* one name for both views */
        symbol.view = VIEW_UNSIGNED;
        return scene_symbol(scene, symbol);
    }
    if (symbol.kind == SYMBOL_QUOTIENT && limits.low == limits.high) return sum_constant(limits.low);
    if (scene->system.polyhedron.variable_count == MAX_VARIABLES) return SUM_LOST;
    Variable variable = polyhedron_add_variable(&scene->system.polyhedron, limits);
    scene->symbols[variable] = symbol;
    if (symbol.kind != SYMBOL_PRODUCT)
        scene->mentions |= mention_of(scene->routine, symbol.kind == SYMBOL_ROUND
                                                          ? LLVMGetFirstInstruction(symbol.loop->header->ref)
                                                          : symbol.value);
    return sum_variable(variable);
}

static bool is_readable(Value value) {
    return is_scalar(value) && !LLVMIsUndef(value);
}

static bool is_opaque(Value value) {
    return LLVMIsAArgument(value) || opcode_of(value) == LLVMLoad || is_call(value);
}

/* The value that this one is a copy of, or null. */
static Value original_of(Value value) {
    LLVMOpcode opcode = opcode_of(value);
    bool copies =
        opcode == LLVMFreeze || opcode == LLVMPtrToInt || (opcode == LLVMPHI && operand_count(value) == 1);
    return copies && width_of(operand(value, 0)) == width_of(value) ? operand(value, 0) : NULL;
}

/* Looks through the copies and extensions that leave the number as it is. */
static Symbol plainest_symbol(Scene *scene, Value value, View view) {
    for (int depth = 0; depth < MAX_DEPTH; depth++) {
        scene->mentions |= mention_of(scene->routine, value);
        LLVMOpcode opcode = opcode_of(value);
        if (!original_of(value) && opcode != LLVMZExt && (opcode != LLVMSExt || view != VIEW_SIGNED)) break;
        if (opcode == LLVMZExt) view = VIEW_UNSIGNED;
        value = operand(value, 0);
    }
    return (Symbol){.kind = SYMBOL_VALUE, .view = view, .value = value};
}

Sum scene_exact(Scene *scene, Value value, View view) {
    if (!is_readable(value)) return SUM_LOST;
    Symbol symbol = plainest_symbol(scene, value, view);
    if (!is_readable(symbol.value)) return SUM_LOST;
    if (LLVMIsAConstantPointerNull(symbol.value)) return sum_constant(0);
    if (!LLVMIsAConstantInt(symbol.value)) return scene_symbol(scene, symbol);
    return sum_constant(symbol.view == VIEW_SIGNED ? (Wide)LLVMConstIntGetSExtValue(symbol.value)
                                                   : (Wide)LLVMConstIntGetZExtValue(symbol.value));
}

static Sum quotient(Scene *scene, Value value, View view, int64_t divisor) {
    Symbol symbol = plainest_symbol(scene, value, view);
    if (!is_readable(symbol.value)) return SUM_LOST;
    symbol.kind = SYMBOL_QUOTIENT;
    symbol.divisor = divisor;
    return scene_symbol(scene, symbol);
}

Sum scene_product(Scene *scene, Sum a, Sum b) {
    if (a.lost || b.lost || a.constant != (int64_t)a.constant || b.constant != (int64_t)b.constant)
        return SUM_LOST;
    Sum product = sum_add(sum_scaled(b, (int64_t)a.constant), sum_plus(a, -a.constant), (int64_t)b.constant);
    for (unsigned i = 0; i < a.count; i++)
        for (unsigned j = 0; j < b.count; j++) {
            bool ordered = a.variables[i] < b.variables[j];
            Symbol symbol = {.kind = SYMBOL_PRODUCT};
            symbol.factors[!ordered] = a.variables[i];
            symbol.factors[ordered] = b.variables[j];
            product = sum_add(product, sum_scaled(scene_symbol(scene, symbol), a.factors[i]), b.factors[j]);
        }
    return product;
}

Sum scene_size(Scene *scene, uint64_t unit, const Value counts[2], View view) {
    Sum size = sum_constant(unit);
    for (int i = 0; i < 2; i++)
        if (counts[i]) size = scene_product(scene, size, scene_exact(scene, counts[i], view));
    return size;
}

/* ---- Operations; each gives a lost sum for what it cannot take apart ---- */

static Sum read(Scene *scene, Value value, View view, int depth);

static Sum read_terms(Scene *scene, const Linear *linear, View view, int depth) {
    Sum sum = sum_constant(linear->constant);
    FOR_TERMS (term, *linear)
        sum = sum_add(sum, read(scene, term->value, is_pointer(term->value) ? VIEW_UNSIGNED : view, depth),
                      term->factor);
    return sum;
}

static Sum read_induction(Scene *scene, Value phi, View view, int depth) {
    const Procedure *procedure = scene->routine->procedure;
    Induction induction;
    if (!induction_of(procedure->program->layout, &procedure->flow, phi, &induction)) return SUM_LOST;
    Sum round = scene_symbol(scene, (Symbol){.kind = SYMBOL_ROUND, .loop = induction.loop});
    return sum_add(read(scene, induction.start, view, depth),
                   scene_product(scene, round, read_terms(scene, &induction.step, view, depth)), 1);
}

/* The optimizer tests a truncated value, and then extends it with a mask or shifts of the wide one. This
 * finds such a truncation, of at least `bits` bits, that `user` can be read from; or null. */
static Value low_part_of(const Scene *scene, Value wide, unsigned bits, Value user) {
    const Flow *flow = &scene->routine->procedure->flow;
    const Place *place = flow_place(flow, user);
    int seen = 0;
    if (!place || !is_opaque(wide)) return NULL;
    FOR_USES (use, wide) {
        Value low = LLVMGetUser(use);
        if (seen++ == MAX_USES) break;
        if (opcode_of(low) == LLVMTrunc && width_of(low) >= bits && flow_place(flow, low) &&
            block_dominates(flow_place(flow, low)->block, place->block))
            return low;
    }
    return NULL;
}

/* The unsigned value with its lowest bits cleared. */
static Sum rounded_down(Scene *scene, Value value, unsigned bits) {
    if (bits >= width_of(value) || limits_of_value(scene, value, VIEW_UNSIGNED).high >> bits == 0)
        return sum_constant(0);
    if (!bits) return scene_exact(scene, value, VIEW_UNSIGNED);
    if (bits > 62) return SUM_LOST;
    return sum_scaled(quotient(scene, value, VIEW_UNSIGNED, 1LL << bits), 1LL << bits);
}

static Sum read_mask(Scene *scene, Value masked, uint64_t mask) {
    uint64_t filled = mask | (mask - 1);
    if (!mask || filled & (filled + 1)) return SUM_LOST;
    unsigned end = __builtin_popcountll(filled);
    Value value = low_part_of(scene, operand(masked, 0), end, masked) ?: operand(masked, 0);
    Sum kept = rounded_down(scene, value, __builtin_ctzll(mask));
    return sum_add(kept, rounded_down(scene, value, end), -1);
}

static Sum read_signed_shift(Scene *scene, Value shifted, unsigned bits) {
    Value raised = operand(shifted, 0);
    int64_t up = 0;
    if (opcode_of(raised) == LLVMShl && constant_integer(operand(raised, 1), &up) && up >= bits &&
        up <= MAX_DIVISOR_BITS) {
        Value low = low_part_of(scene, operand(raised, 0), width_of(raised) - up, shifted);
        if (low && width_of(low) + up == width_of(raised))
            return sum_scaled(scene_exact(scene, low, VIEW_SIGNED), 1LL << (up - bits));
    }
    return quotient(scene, raised, VIEW_SIGNED, 1LL << bits);
}

static Sum read_with_constant(Scene *scene, Value value, View view, int depth) {
    Value first = operand(value, 0);
    if (!LLVMIsAConstantInt(operand(value, 1))) return SUM_LOST;
    uint64_t constant = LLVMConstIntGetZExtValue(operand(value, 1));
    bool shifts = constant < width_of(value) && constant <= MAX_DIVISOR_BITS;
    bool divides = constant && !(constant >> MAX_DIVISOR_BITS);
    switch (opcode_of(value)) {
    case LLVMAnd: return read_mask(scene, value, constant);
    case LLVMShl: return shifts ? sum_scaled(read(scene, first, view, depth), 1LL << constant) : SUM_LOST;
    case LLVMLShr: return shifts ? quotient(scene, first, VIEW_UNSIGNED, 1LL << constant) : SUM_LOST;
    case LLVMAShr: return shifts ? read_signed_shift(scene, value, constant) : SUM_LOST;
    case LLVMUDiv: return divides ? quotient(scene, first, VIEW_UNSIGNED, (int64_t)constant) : SUM_LOST;
    case LLVMURem:
        if (!divides) return SUM_LOST;
        return sum_add(read(scene, first, VIEW_UNSIGNED, depth),
                       quotient(scene, first, VIEW_UNSIGNED, (int64_t)constant), -(int64_t)constant);
    default:
        if (LLVMConstIntGetSExtValue(operand(value, 1)) != -1) return SUM_LOST;
        return sum_slack(read(scene, first, view, depth), 1, sum_constant(0));
    }
}

static Sum read_pair(Scene *scene, Value value, View view, int depth) {
    Sum first = read(scene, operand(value, 0), view, depth);
    Sum second = read(scene, operand(value, 1), view, depth);
    if (opcode_of(value) == LLVMMul) return scene_product(scene, first, second);
    return sum_add(first, second, opcode_of(value) == LLVMAdd ? 1 : -1);
}

static Sum read_operation(Scene *scene, Value value, View view, int depth) {
    Linear step;
    if (original_of(value)) return read(scene, original_of(value), view, depth);
    switch (opcode_of(value)) {
    case LLVMAdd:
    case LLVMSub:
    case LLVMMul: return read_pair(scene, value, view, depth);
    case LLVMAnd:
    case LLVMShl:
    case LLVMLShr:
    case LLVMAShr:
    case LLVMUDiv:
    case LLVMURem:
    case LLVMXor: return read_with_constant(scene, value, view, depth);
    case LLVMTrunc:
        return is_opaque(operand(value, 0)) ? SUM_LOST : read(scene, operand(value, 0), view, depth);
    case LLVMSExt: return scene_exact(scene, value, VIEW_SIGNED);
    case LLVMPHI: return read_induction(scene, value, view, depth);
    case LLVMGetElementPtr:
        if (!linear_of_step(scene->routine->procedure->program->layout, value, &step)) return SUM_LOST;
        Sum base = read(scene, operand(value, 0), VIEW_UNSIGNED, depth);
        return sum_add(base, read_terms(scene, &step, view, depth), 1);
    default: return SUM_LOST;
    }
}

static Sum read(Scene *scene, Value value, View view, int depth) {
    int64_t constant = 0;
    if (constant_integer(value, &constant)) return sum_constant(constant);
    if (!is_readable(value) || --scene->routine->unit->steps <= 0) return SUM_LOST;
    scene->mentions |= mention_of(scene->routine, value);
    Sum sum = depth ? read_operation(scene, value, view, depth - 1) : SUM_LOST;
    return sum.lost ? scene_exact(scene, value, is_pointer(value) ? VIEW_UNSIGNED : view) : sum;
}

Sum scene_congruent(Scene *scene, Value value, View view) {
    return read(scene, value, view, MAX_DEPTH);
}

/* ---- Formulas ---- */

bool scene_export(const Scene *scene, Sum sum, Formula *formula) {
    formula->sum = sum;
    for (unsigned i = 0; i < sum.count; i++) {
        formula->symbols[i] = scene->symbols[sum.variables[i]];
        if (formula->symbols[i].kind == SYMBOL_PRODUCT) return false;
    }
    return !sum.lost;
}

Sum scene_import(Scene *scene, const Formula *formula) {
    Sum sum = sum_constant(formula->sum.constant);
    for (unsigned i = 0; i < formula->sum.count; i++)
        sum = sum_add(sum, scene_symbol(scene, formula->symbols[i]), formula->sum.factors[i]);
    return sum;
}
