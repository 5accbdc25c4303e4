/* static/symbolic/definitions.c: what is true of each kind of symbol. A division by zero gives any value. */
#include "static/symbolic/invariants.h"
#include "static/symbolic/signatures.h"

static void add_order(Scene *scene, Sum low, Wide gap, Sum high) {
    system_add(&scene->system, sum_slack(low, gap, high));
}

static void add_facts(Scene *scene, const FormulaList *facts) {
    FOR_EACH (fact, *facts) system_add(&scene->system, scene_import(scene, fact));
}

static void add_choice(Scene *scene, Value merge) {
    for (unsigned i = 0; i < scene->choice_count; i++)
        if (scene->choices[i] == merge) return;
    if (scene->choice_count < MAX_CHOICES) scene->choices[scene->choice_count++] = merge;
}

/* ---- Clamps ---- */

typedef enum { TAKES_LESSER, TAKES_GREATER, TAKES_EXCESS } Taking;

typedef struct {
    const char *prefix;
    View view;
    Taking takes;
} Clamp;

static const Clamp *clamp_of(Value value) {
    static const Clamp clamps[] = {
        {"llvm.umin.", VIEW_UNSIGNED, TAKES_LESSER},     {"llvm.smin.", VIEW_SIGNED, TAKES_LESSER},
        {"llvm.umax.", VIEW_UNSIGNED, TAKES_GREATER},    {"llvm.smax.", VIEW_SIGNED, TAKES_GREATER},
        {"llvm.usub.sat.", VIEW_UNSIGNED, TAKES_EXCESS},
    };
    for (size_t i = 0; i < sizeof clamps / sizeof *clamps; i++)
        if (calls(value, clamps[i].prefix)) return &clamps[i];
    return NULL;
}

bool is_clamp(Value value) {
    return clamp_of(value) != NULL;
}

/* The result if the operands are in order, and if they are not. */
static void read_outcomes(Scene *scene, Value value, Sum outcomes[2], Sum *order) {
    const Clamp *clamp = clamp_of(value);
    Sum first = scene_exact(scene, operand(value, 0), clamp->view);
    Sum second = scene_exact(scene, operand(value, 1), clamp->view);
    *order = sum_slack(first, 0, second);
    outcomes[true] = clamp->takes == TAKES_LESSER    ? first
                     : clamp->takes == TAKES_GREATER ? second
                                                     : sum_constant(0);
    outcomes[false] = clamp->takes == TAKES_LESSER    ? second
                      : clamp->takes == TAKES_GREATER ? first
                                                      : sum_add(first, second, -1);
}

void scene_assume_clamp(Scene *scene, Value clamp, bool in_order) {
    Sum outcomes[2];
    Sum order;
    read_outcomes(scene, clamp, outcomes, &order);
    system_add(&scene->system, in_order ? order : sum_slack(order, 1, sum_constant(0)));
    system_add_zero(&scene->system,
                    sum_add(scene_exact(scene, clamp, clamp_of(clamp)->view), outcomes[in_order], -1));
}

static void define_clamp(Scene *scene, Value value) {
    Sum outcomes[2];
    Sum order;
    read_outcomes(scene, value, outcomes, &order);
    Sum result = scene_exact(scene, value, clamp_of(value)->view);
    for (int i = 0; i < 2; i++)
        system_add(&scene->system, sum_scaled(sum_slack(outcomes[i], 0, result),
                                              clamp_of(value)->takes == TAKES_LESSER ? -1 : 1));
    add_choice(scene, value);
}

/* ---- Other values ---- */

static void define_division(Scene *scene, Value value, View view) {
    System *system = &scene->system;
    Sum result = scene_exact(scene, value, view);
    Sum dividend = scene_exact(scene, operand(value, 0), view);
    Sum divisor = scene_exact(scene, operand(value, 1), view);
    Sum positive = sum_plus(divisor, -1);
    bool remainder = opcode_of(value) == LLVMURem || opcode_of(value) == LLVMSRem;
    system_add_rule(system, dividend, positive, result);
    if (remainder) system_add_rule(system, dividend, positive, sum_slack(result, 0, dividend));
    Sum rest = remainder ? result : sum_add(dividend, scene_product(scene, result, divisor), -1);
    system_add_rule(system, positive, positive, sum_slack(rest, 1, divisor));
    system_add_rule(system, positive, positive, sum_add(rest, positive, 1));
    if (!remainder) system_add_rule(system, dividend, positive, rest);
}

static void define_truncation(Scene *scene, Value value) {
    Sum low = scene_exact(scene, value, VIEW_UNSIGNED);
    system_add_multiple(&scene->system,
                        sum_add(low, scene_exact(scene, operand(value, 0), VIEW_UNSIGNED), -1),
                        width_of(value));
}

static void define_length(Scene *scene, Value call) {
    const Contract *contract = contract_of_call(call);
    if (!contract || !(contract->flags & CONTRACT_RETURNS_LENGTH)) return;
    Sum length = scene_exact(scene, call, VIEW_UNSIGNED);
    add_order(scene, length, 0, sum_constant(MAX_ADDRESS));
    if (contract->accesses[0].length == LENGTH_AT_MOST)
        add_order(scene, length, 0,
                  scene_exact(scene, operand(call, contract->accesses[0].count), VIEW_UNSIGNED));
}

static void define_phi(Scene *scene, Value phi) {
    const Block *block = flow_place(&scene->routine->procedure->flow, phi)->block;
    if (block->loop && block->loop->header == block) {
        add_facts(scene, invariants_of(scene->routine, block->loop));
        return;
    }
    FOR_EACH (predecessor, block->predecessors)
        if ((*predecessor)->index >= block->index) return;
    add_choice(scene, LLVMGetFirstInstruction(block->ref));
}

/* No address within an object, or just past it, wraps. */
static void define_address(Scene *scene, Value root) {
    KnownObject object = known_object(scene->routine->unit->program->layout, root);
    if (object.kind == OBJECT_UNKNOWN) return;
    Sum start = scene_exact(scene, root, VIEW_UNSIGNED);
    add_order(scene, start, 0, sum_constant(MAX_ADDRESS));
    if (object.kind != OBJECT_HEAP) return;
    Sum size = scene_size(scene, object.bytes, (Value[]){object.count, object.unit}, VIEW_UNSIGNED);
    system_add_rule(&scene->system, sum_plus(start, -1), sum_constant(0),
                    sum_slack(size, 0, sum_constant(MAX_ADDRESS)));
}

static void define_nonlinear(Scene *scene, Value value) {
    if (is_pointer(value)) define_address(scene, value);
    switch (opcode_of(value)) {
    case LLVMAnd:
        for (unsigned i = 0; i < 2; i++) {
            Sum result = scene_exact(scene, value, VIEW_UNSIGNED);
            add_order(scene, result, 0, scene_exact(scene, operand(value, i), VIEW_UNSIGNED));
        }
        break;
    case LLVMUDiv:
    case LLVMURem: define_division(scene, value, VIEW_UNSIGNED); break;
    case LLVMSDiv:
    case LLVMSRem: define_division(scene, value, VIEW_SIGNED); break;
    case LLVMTrunc: define_truncation(scene, value); break;
    case LLVMSelect: add_choice(scene, value); break;
    case LLVMPHI: define_phi(scene, value); break;
    case LLVMCall: (is_clamp(value) ? define_clamp : define_length)(scene, value); break;
    default:
        if (LLVMIsAArgument(value) && !is_pointer(value))
            add_facts(scene, &signature_of(scene->routine)->facts);
    }
}

static void define_value(Scene *scene, Variable variable) {
    Symbol symbol = scene->symbols[variable];
    Sum difference = sum_add(sum_variable(variable), scene_congruent(scene, symbol.value, symbol.view), -1);
    system_add_multiple(&scene->system, difference, width_of(symbol.value));
    for (Variable other = 0; other < variable; other++) {
        if (scene->symbols[other].kind != SYMBOL_VALUE || scene->symbols[other].value != symbol.value)
            continue;
        system_add_multiple(&scene->system, sum_add(sum_variable(variable), sum_variable(other), -1),
                            width_of(symbol.value));
        return;
    }
    if (!difference.count && !difference.constant) define_nonlinear(scene, symbol.value);
}

static void define_quotient(Scene *scene, Variable variable) {
    Symbol symbol = scene->symbols[variable];
    Sum dividend = scene_exact(scene, symbol.value, symbol.view);
    Sum rounded = sum_scaled(sum_variable(variable), symbol.divisor);
    add_order(scene, rounded, 0, dividend);
    add_order(scene, dividend, 1 - symbol.divisor, rounded);
}

/* ---- Products ---- */

/* If a and b are not negative, nor is their product, whose terms the scene has already. */
static void add_product_rule(Scene *scene, Sum a, Sum b) {
    system_add_rule(&scene->system, a, b, scene_product(scene, a, b));
}

/* Products that share a factor are in the order of their other factors. */
static void compare_products(Scene *scene, const Variable mine[2], const Variable theirs[2]) {
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            if (mine[i] != theirs[j]) continue;
            Sum a = sum_variable(mine[!i]);
            Sum b = sum_variable(theirs[!j]);
            for (int gap = 0; gap <= 1; gap++) {
                add_product_rule(scene, sum_slack(a, gap, b), sum_variable(mine[i]));
                add_product_rule(scene, sum_slack(b, gap, a), sum_variable(mine[i]));
            }
            return;
        }
}

static void define_product(Scene *scene, Variable variable) {
    const Variable *factors = scene->symbols[variable].factors;
    for (int first = 0; first <= 1; first++)
        for (int second = 0; second <= 1; second++)
            add_product_rule(scene, sum_plus(sum_variable(factors[0]), -first),
                             sum_plus(sum_variable(factors[1]), -second));
    for (Variable other = 0; other < variable; other++)
        if (scene->symbols[other].kind == SYMBOL_PRODUCT)
            compare_products(scene, factors, scene->symbols[other].factors);
}

void scene_define(Scene *scene, Variable variable) {
    switch (scene->symbols[variable].kind) {
    case SYMBOL_VALUE: define_value(scene, variable); break;
    case SYMBOL_QUOTIENT: define_quotient(scene, variable); break;
    case SYMBOL_ROUND: add_facts(scene, invariants_of(scene->routine, scene->symbols[variable].loop)); break;
    case SYMBOL_PRODUCT: define_product(scene, variable); break;
    }
}
