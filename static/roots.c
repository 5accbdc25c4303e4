/* static/roots.c: finds roots optimistically, so that a pointer stepping through a loop keeps the root that
 * it entered with. */
#include "static/roots.h"

enum { MAX_ROUNDS = 24 }; /* after these every merge is a root, which is slower and just as exact */

Value derived_from(Value value) {
    LLVMOpcode opcode = opcode_of(value);
    if (opcode == LLVMGetElementPtr) /* an offset from null is how the optimizer writes an integer's cast */
        return LLVMIsAConstantPointerNull(operand(value, 0)) && !LLVMIsAConstant(value) ? NULL
                                                                                        : operand(value, 0);
    return opcode == LLVMFreeze || calls(value, "llvm.ptrmask") ? operand(value, 0) : NULL;
}

unsigned first_merge_input(Value value) {
    return opcode_of(value) == LLVMSelect ? 1 : 0;
}

Value root_of(const Roots *roots, Value pointer) {
    Value root = map_get(&roots->derived, pointer);
    if (root) return root;
    while (LLVMIsAConstantExpr(pointer) && derived_from(pointer)) pointer = derived_from(pointer);
    return pointer;
}

static bool comes_over_back_edge(const Flow *flow, Value merge, Value input) {
    const Place *place = flow_place(flow, input);
    return place && place->order >= flow_place(flow, merge)->order;
}

/* The root that a merge's inputs share, or else the merge. */
static Value common_root(const Roots *roots, const Flow *flow, Value merge, bool with_back_edges) {
    Value common = NULL;
    for (unsigned i = first_merge_input(merge); i < operand_count(merge); i++) {
        if (!with_back_edges && comes_over_back_edge(flow, merge, operand(merge, i))) continue;
        Value root = root_of(roots, operand(merge, i));
        if (common && root != common) return merge;
        common = root;
    }
    return common ? common : merge;
}

/* Assigns roots on the guess that back edges bring nothing new, and then adds the merges for which that was
 * wrong to `own`. Returns whether there were any. */
static bool guess_roots(Arena *arena, Roots *roots, const Flow *flow, const ValueList *pointers, Map *own,
                        bool give_up) {
    FOR_EACH (each, *pointers) {
        Value pointer = *each;
        Value root = pointer;
        if (!is_merge(pointer))
            root = root_of(roots, derived_from(pointer));
        else if (!give_up && !map_get(own, pointer))
            root = common_root(roots, flow, pointer, false);
        map_put(arena, &roots->derived, pointer, root == pointer ? NULL : root);
    }
    bool wrong = false;
    FOR_EACH (pointer, *pointers) {
        Value root = root_of(roots, *pointer);
        if (!is_merge(*pointer) || root == *pointer || common_root(roots, flow, *pointer, true) == root)
            continue;
        map_put(arena, own, *pointer, *pointer);
        wrong = true;
    }
    return wrong;
}

static void displace(Arena *arena, Roots *roots, Value first) {
    ValueList pending = {0};
    APPEND(arena, pending, first);
    while (pending.count) {
        Value merge = pending.items[--pending.count];
        if (root_is_displaced(roots, merge)) continue;
        map_put(arena, &roots->displaced, merge, merge);
        FOR_USES (use, merge) {
            Value user = LLVMGetUser(use);
            if (is_merge(user) && root_of(roots, user) == user) APPEND(arena, pending, user);
        }
    }
}

Roots roots_find(Arena *arena, const Flow *flow) {
    ValueList pointers = {0};
    FOR_EACH (block, flow->blocks)
        FOR_INSTRUCTIONS (instruction, block->ref)
            if (is_pointer(instruction) && (is_merge(instruction) || derived_from(instruction)))
                APPEND(arena, pointers, instruction);

    Roots roots = {0};
    Map own = {0};
    for (int round = 0; guess_roots(arena, &roots, flow, &pointers, &own, round == MAX_ROUNDS); round++)
        continue;

    FOR_EACH (pointer, pointers) {
        if (!is_merge(*pointer) || root_of(&roots, *pointer) != *pointer) continue;
        for (unsigned i = first_merge_input(*pointer); i < operand_count(*pointer); i++)
            if (root_of(&roots, operand(*pointer, i)) != operand(*pointer, i))
                displace(arena, &roots, *pointer);
    }
    return roots;
}

Value origin_of(Value pointer, void (*visit)(Value step, void *context), void *context) {
    enum { MAX_SOURCES = 48, MAX_STEPS = 256 };
    Value sources[MAX_SOURCES] = {pointer};
    size_t count = 1;
    int steps = 0;
    Value origin = NULL;
    for (size_t next = 0; next < count; next++) {
        Value source = sources[next];
        for (; derived_from(source); source = derived_from(source)) {
            if (++steps == MAX_STEPS) return NULL;
            if (visit) visit(source, context);
        }
        if (!is_merge(source)) {
            if (origin && origin != source) return NULL;
            origin = source;
            continue;
        }
        for (unsigned i = first_merge_input(source); i < operand_count(source); i++) {
            size_t known = 0;
            while (known < count && sources[known] != operand(source, i)) known++;
            if (known == MAX_SOURCES) return NULL;
            if (known == count) sources[count++] = operand(source, i);
        }
    }
    return origin;
}

bool only_computes(Value instruction) {
    return LLVMIsABinaryOperator(instruction) || LLVMIsACastInst(instruction) ||
           LLVMIsACmpInst(instruction) || LLVMIsAUnaryOperator(instruction) || is_merge(instruction) ||
           derived_from(instruction);
}
