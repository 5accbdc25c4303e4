/* static/roots.c: finds roots optimistically, so that a pointer stepping through a loop keeps the root that
 * it entered with. */
#include "static/roots.h"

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

/* Over a back edge comes a value that has not been visited yet, and that input has no say. */
static Value merged_root(const Roots *roots, const Flow *flow, Value merge, bool first_round) {
    Value common = NULL;
    for (unsigned i = first_merge_input(merge); i < operand_count(merge); i++) {
        Value input = operand(merge, i);
        const Place *place = flow_place(flow, input);
        if (first_round && place && place->order >= flow_place(flow, merge)->order) continue;
        Value root = root_of(roots, input);
        if (common && root != common) return merge;
        common = root;
    }
    return common ? common : merge;
}

/* A merge only ever changes to its inputs' new common root or, for good, to being its own. */
static bool update(Arena *arena, Roots *roots, const Flow *flow, Value pointer, bool first_round) {
    Value before = root_of(roots, pointer);
    if (!first_round && before == pointer) return false;
    Value root = is_merge(pointer) ? merged_root(roots, flow, pointer, first_round)
                                   : root_of(roots, derived_from(pointer));
    map_put(arena, &roots->derived, pointer, root == pointer ? NULL : root);
    return root != before;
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
    FOR_EACH (pointer, pointers) update(arena, &roots, flow, *pointer, true);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (pointer, pointers) changed |= update(arena, &roots, flow, *pointer, false);
    }

    FOR_EACH (pointer, pointers) {
        if (!is_merge(*pointer) || root_of(&roots, *pointer) != *pointer) continue;
        for (unsigned i = first_merge_input(*pointer); i < operand_count(*pointer); i++)
            if (root_of(&roots, operand(*pointer, i)) != operand(*pointer, i))
                displace(arena, &roots, *pointer);
    }
    return roots;
}
