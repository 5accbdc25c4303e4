/* static/symbolic/scene.c: branch conditions, and proofs by cases over merges. */
#include "static/symbolic/scene.h"

#include "static/induction.h"

enum {
    MAX_DOMINATORS = 48, /* that are searched for conditions */
    MAX_CONDITION_DEPTH = 3,
    MAX_MENTION_DEPTH = 3,
    MAX_CASES = 4,
    MAX_SPLITS = 4, /* within one another */
    STEPS_PER_SCENE = 100,
};

/* ---- Conditions ---- */

static size_t find_comparisons(Value condition, bool outcome, int depth, Condition *found, size_t room) {
    Value parts[2];
    if (!room) return 0;
    if (depth && condition_splits(condition, outcome, parts)) {
        size_t count = find_comparisons(parts[0], outcome, depth - 1, found, room);
        return count + find_comparisons(parts[1], outcome, depth - 1, found + count, room - count);
    }
    if (depth && opcode_of(condition) == LLVMFreeze)
        return find_comparisons(operand(condition, 0), outcome, depth - 1, found, room);
    if (!LLVMIsAICmpInst(condition) || !is_scalar(operand(condition, 0))) return 0;
    *found = (Condition){.condition = condition, .outcome = outcome};
    return 1;
}

size_t comparisons_of(Value condition, bool outcome, Condition *found, size_t room) {
    return find_comparisons(condition, outcome, MAX_CONDITION_DEPTH, found, room);
}

static Mentions mentions_within(const Routine *routine, Value value, int depth) {
    Mentions mentions = mention_of(routine, value);
    bool derived = LLVMIsABinaryOperator(value) || LLVMIsACastInst(value) || LLVMIsAICmpInst(value) ||
                   LLVMIsAGetElementPtrInst(value) || LLVMIsAFreezeInst(value);
    for (unsigned i = 0; depth && derived && i < operand_count(value); i++)
        mentions |= mentions_within(routine, operand(value, i), depth - 1);
    return mentions;
}

static Mentions mentions_of_comparison(Routine *routine, Value comparison) {
    Mentions *mentions = map_get(&routine->mentions, comparison);
    if (mentions) return *mentions;
    map_put(&routine->unit->arena, &routine->mentions, comparison,
            mentions = NEW(&routine->unit->arena, Mentions));
    return *mentions = mentions_within(routine, comparison, MAX_MENTION_DEPTH);
}

static void add_condition(Scene *scene, Value condition, bool outcome) {
    Condition *added = scene->conditions + scene->condition_count;
    size_t count = comparisons_of(condition, outcome, added, MAX_CONDITIONS - scene->condition_count);
    for (size_t i = 0; i < count; i++)
        added[i].mentions = mentions_of_comparison(scene->routine, added[i].condition);
    scene->condition_count += count;
}

static void add_edge(Scene *scene, const Block *from, const Block *to) {
    Value branch = LLVMGetBasicBlockTerminator(from->ref);
    if (is_two_way_branch(branch) && from->successors.items[0] != from->successors.items[1])
        add_condition(scene, LLVMGetCondition(branch), from->successors.items[0] == to);
}

/* The conditions of the edges that lead from `top`, or from the entry, down to `block`. */
static void add_path(Scene *scene, const Block *block, const Block *top) {
    for (int seen = 0; block != top && block->dominator && seen < MAX_DOMINATORS;
         seen++, block = block->dominator)
        if (block->predecessors.count == 1 && (top || scene->condition_count < MAX_CONDITIONS / 2))
            add_edge(scene, block->dominator, block);
}

View view_of_predicate(LLVMIntPredicate predicate) {
    return predicate_is_signed(predicate) ? VIEW_SIGNED : VIEW_UNSIGNED;
}

/* The form that an ordering makes non-negative. */
static Sum slack_of_predicate(LLVMIntPredicate predicate, Sum left, Sum right) {
    switch (predicate) {
    case LLVMIntULT:
    case LLVMIntSLT: return sum_slack(left, 1, right);
    case LLVMIntULE:
    case LLVMIntSLE: return sum_slack(left, 0, right);
    default: return slack_of_predicate(predicate_swapped(predicate), right, left);
    }
}

/* Congruent sums are no less different than the values are. */
static void assume_equality(Scene *scene, Value left, Value right, bool equal) {
    bool is_narrow_constant = LLVMIsAConstantInt(right) && width_of(right) < 64;
    Sum earlier = SUM_LOST;
    for (View view = VIEW_UNSIGNED; view <= VIEW_SIGNED; view++) {
        Sum first = scene_congruent(scene, left, view);
        Sum difference =
            sum_add(first, (is_narrow_constant ? scene_exact : scene_congruent)(scene, right, view), -1);
        if (sum_same_terms(&difference, &earlier) && difference.constant == earlier.constant) return;
        if (equal)
            system_add_multiple(&scene->system, difference, width_of(left));
        else
            system_add_nonzero(&scene->system, difference);
        if (width_of(left) == 64) return; /* sizes and addresses are seldom negative */
        earlier = difference;
    }
}

static void assume_comparison(Scene *scene, Condition comparison) {
    LLVMIntPredicate predicate = LLVMGetICmpPredicate(comparison.condition);
    if (!comparison.outcome) predicate = predicate_negated(predicate);
    Value left = operand(comparison.condition, 0);
    Value right = operand(comparison.condition, 1);
    if (predicate == LLVMIntEQ || predicate == LLVMIntNE) {
        assume_equality(scene, left, right, predicate == LLVMIntEQ);
        return;
    }
    Sum first = scene_exact(scene, left, view_of_predicate(predicate));
    Sum second = scene_exact(scene, right, view_of_predicate(predicate));
    system_add(&scene->system, slack_of_predicate(predicate, first, second));
}

/* Reads the innermost condition that has a bearing on what is in the scene. */
static bool read_a_condition(Scene *scene) {
    for (Condition *each = scene->conditions; each < scene->conditions + scene->condition_count; each++) {
        if (!(each->mentions & scene->mentions)) continue;
        each->mentions = 0;
        assume_comparison(scene, *each);
        return true;
    }
    return false;
}

static void complete(Scene *scene) {
    do {
        while (scene->defined < scene->system.polyhedron.variable_count)
            scene_define(scene, (Variable)scene->defined++);
    } while (read_a_condition(scene));
}

void scene_open(Scene *scene, Routine *routine, const Block *block, const Block *successor) {
    scene->routine = routine;
    scene->block = block;
    system_clear(&scene->system);
    scene->defined = scene->condition_count = scene->choice_count = 0;
    scene->mentions = 0;
    if (routine->unit->steps <= 0) return;
    routine->unit->steps -= STEPS_PER_SCENE;
    if (successor) add_edge(scene, block, successor);
    add_path(scene, block, NULL);
}

/* ---- Cases ---- */

static void assume_merged(Scene *scene, Variable merge, Value input) {
    Symbol symbol = scene->symbols[merge];
    system_add_zero(&scene->system, sum_add(sum_variable(merge), scene_exact(scene, input, symbol.view), -1));
}

static void assume_edge(Scene *scene, const Block *block, const Block *from) {
    add_edge(scene, from, block);
    add_path(scene, from, block->dominator);
    for (unsigned i = 0, count = scene->system.polyhedron.variable_count; i < count; i++) {
        const Symbol *symbol = &scene->symbols[i];
        if (symbol->kind == SYMBOL_VALUE && opcode_of(symbol->value) == LLVMPHI &&
            LLVMGetInstructionParent(symbol->value) == block->ref)
            assume_merged(scene, (Variable)i, incoming_from(symbol->value, from));
    }
}

static const Block *block_of_choice(const Scene *scene, Value choice) {
    return flow_place(&scene->routine->procedure->flow, choice)->block;
}

static size_t count_cases(const Scene *scene, Value choice) {
    return opcode_of(choice) == LLVMPHI ? block_of_choice(scene, choice)->predecessors.count : 2;
}

static void assume_case(Scene *scene, Value choice, size_t which) {
    if (is_clamp(choice)) {
        scene_assume_clamp(scene, choice, which);
    } else if (opcode_of(choice) == LLVMPHI) {
        const Block *block = block_of_choice(scene, choice);
        assume_edge(scene, block, block->predecessors.items[which]);
    } else {
        add_condition(scene, operand(choice, 0), which == 0);
        for (unsigned i = 0, count = scene->system.polyhedron.variable_count; i < count; i++)
            if (scene->symbols[i].kind == SYMBOL_VALUE && scene->symbols[i].value == choice)
                assume_merged(scene, (Variable)i, operand(choice, 1 + which));
    }
}

/* Takes the merge that was read first, which is the nearest to the question. */
static Value take_choice(Scene *scene) {
    for (Value *each = scene->choices; each < scene->choices + scene->choice_count; each++) {
        Value choice = *each;
        *each = NULL;
        if (choice && count_cases(scene, choice) <= MAX_CASES) return choice;
    }
    return NULL;
}

static Goals shown_by_cases(Scene *scene, const Sum *goals, Goals wanted, int splits) {
    int64_t *steps = &scene->routine->unit->steps;
    Goals shown = 0;
    if (*steps <= 0) return 0;
    complete(scene);
    for (Goals rest = wanted; rest; rest &= rest - 1)
        if (system_shows(&scene->system, goals[__builtin_ctzll(rest)], steps)) shown |= rest & -rest;
    Goals open = wanted & ~shown;
    if (!open || !splits || !scene->choice_count) return shown;

    Scene part;
    for (size_t which = 0; open; which++) {
        part = *scene;
        *steps -= STEPS_PER_SCENE;
        Value choice = take_choice(&part);
        if (!choice) return shown;
        assume_case(&part, choice, which);
        open = shown_by_cases(&part, goals, open, splits - 1);
        if (which + 1 == count_cases(scene, choice)) break;
    }
    return shown | open;
}

Goals scene_shows(Scene *scene, const Sum *goals, Goals wanted) {
    return shown_by_cases(scene, goals, wanted, MAX_SPLITS);
}
