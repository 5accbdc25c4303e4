/* static/locals.c: a forward flow of two facts for each local: it may be alive, and it may be dead. */
#include "static/locals.h"

#include "static/bridge.h"

#include <string.h>

enum { WORD_BITS = 64, MAY_LIVE = 0, MAY_BE_DEAD = 1 };

/* Past this many words of sets, lifetime markers are left to the shadow rather than analyzed. */
#define MAX_SET_WORDS (1UL << 22)

typedef struct Scopes {
    size_t words;    /* in one set; zero if the function is too large */
    uint64_t *exits; /* a set for each block */
    LIST(Local *) dynamic;
} Scopes;

static bool has(const uint64_t *set, const Local *local, size_t fact) {
    return set[(local->bit + fact) / WORD_BITS] >> (local->bit + fact) % WORD_BITS & 1;
}

static void set_alive(uint64_t *set, const Local *local, bool alive) {
    uint64_t *word = &set[local->bit / WORD_BITS];
    *word &= ~(3ULL << local->bit % WORD_BITS);
    *word |= 1ULL << (local->bit + (alive ? MAY_LIVE : MAY_BE_DEAD)) % WORD_BITS;
}

Local *local_marked_by(const Locals *locals, Value instruction, bool *begins) {
    if (!calls(instruction, "llvm.lifetime.")) return NULL;
    *begins = calls(instruction, "llvm.lifetime.start");
    return local_of(locals, bridge_marked_pointer(instruction));
}

static void add_local(Arena *arena, Locals *locals, Value definition, bool dynamic) {
    Local *local = NEW(arena, Local);
    *local = (Local){.definition = definition, .dynamic = dynamic};
    APPEND(arena, locals->all, local);
    map_put(arena, &locals->by_definition, definition, local);
    if (dynamic) APPEND(arena, locals->scopes->dynamic, local);
}

/* longjmp may return into a scope that has ended, and a marker on a merged pointer could mean any local. */
static bool spoils_markers(Value instruction) {
    if (calls(instruction, "llvm.lifetime.")) return !LLVMIsAAllocaInst(bridge_marked_pointer(instruction));
    return call_returns_twice(instruction);
}

static bool has_start_marker(Value alloca) {
    FOR_USES (use, alloca)
        if (calls(LLVMGetUser(use), "llvm.lifetime.start")) return true;
    return false;
}

/* Returns how many bits a set needs. */
static size_t list_locals(Arena *arena, Locals *locals, const Flow *flow) {
    for (unsigned i = 0; i < LLVMCountParams(flow->function); i++)
        if (function_attribute(flow->function, i + 1, "byval"))
            add_local(arena, locals, LLVMGetParam(flow->function, i), false);
    bool markers_hold = true;
    FOR_EACH (block, flow->blocks)
        FOR_INSTRUCTIONS (instruction, block->ref) {
            if (LLVMIsAAllocaInst(instruction))
                add_local(arena, locals, instruction,
                          block->index || !LLVMIsAConstantInt(operand(instruction, 0)));
            markers_hold &= !spoils_markers(instruction);
        }
    size_t bits = 0;
    FOR_EACH (each, locals->all) {
        Local *local = *each;
        local->scoped = markers_hold && !local->dynamic && has_start_marker(local->definition);
        local->bit = bits;
        if (local->scoped || local->dynamic) bits += 2;
    }
    return bits;
}

/* A stackrestore spares what was allocated before its stacksave. */
static void restore_stack(const Locals *locals, const Flow *flow, Value restore, uint64_t *set) {
    const Place *saved =
        calls(operand(restore, 0), "llvm.stacksave") ? flow_place(flow, operand(restore, 0)) : NULL;
    FOR_EACH (local, locals->scopes->dynamic)
        if (!saved || !place_dominates(flow_place(flow, (*local)->definition), saved))
            set_alive(set, *local, false);
}

static void transfer(const Locals *locals, const Flow *flow, Value instruction, uint64_t *set) {
    bool begins = false;
    const Local *local = local_marked_by(locals, instruction, &begins);
    if (local && local->scoped) set_alive(set, local, begins);
    local = LLVMIsAAllocaInst(instruction) ? local_of(locals, instruction) : NULL;
    if (local && local->dynamic) set_alive(set, local, true);
    if (calls(instruction, "llvm.stackrestore")) restore_stack(locals, flow, instruction, set);
}

static void load_entry(const Locals *locals, const Block *block, uint64_t *set) {
    const Scopes *scopes = locals->scopes;
    const uint64_t all_dead = 0x5555555555555555ULL << MAY_BE_DEAD; /* each local has two bits */
    for (size_t word = 0; word < scopes->words; word++) set[word] = block->index ? 0 : all_dead;
    FOR_EACH (predecessor, block->predecessors)
        for (size_t word = 0; word < scopes->words; word++)
            set[word] |= scopes->exits[(*predecessor)->index * scopes->words + word];
}

static void solve(const Locals *locals, const Flow *flow, uint64_t *set) {
    const Scopes *scopes = locals->scopes;
    for (bool changed = scopes->words != 0; changed;) {
        changed = false;
        FOR_EACH (block, flow->blocks) {
            load_entry(locals, block, set);
            FOR_INSTRUCTIONS (instruction, block->ref) transfer(locals, flow, instruction, set);
            uint64_t *exit = &scopes->exits[block->index * scopes->words];
            changed |= memcmp(exit, set, scopes->words * sizeof *set) != 0;
            memcpy(exit, set, scopes->words * sizeof *set);
        }
    }
}

static void judge_uses(Arena *arena, Locals *locals, const Roots *roots, Value user, const uint64_t *set) {
    bool touches = opcode_of(user) != LLVMICmp && opcode_of(user) != LLVMPtrToInt && !is_merge(user) &&
                   !derived_from(user) && !calls(user, "llvm.lifetime.");
    for (unsigned i = 0; i < operand_count(user); i++) {
        Local *local =
            is_pointer(operand(user, i)) ? local_of(locals, root_of(roots, operand(user, i))) : NULL;
        if (!local) continue;
        if (pointer_escapes(user, i) || (is_merge(user) && root_of(roots, user) == user))
            local->needs_shadow = true;
        if (touches && (local->scoped || local->dynamic) &&
            (!locals->scopes->words || has(set, local, MAY_BE_DEAD))) {
            local->needs_shadow = true;
            map_put(arena, &locals->doubtful, user, user);
        }
    }
}

Locals locals_find(Arena *arena, const Flow *flow, const Roots *roots) {
    Locals locals = {.scopes = NEW(arena, Scopes)};
    size_t words = (list_locals(arena, &locals, flow) + WORD_BITS - 1) / WORD_BITS;
    if (!locals.all.count) return locals;
    if (words * flow->blocks.count > MAX_SET_WORDS) words = 0;
    locals.scopes->words = words;
    locals.scopes->exits = NEW_ARRAY(arena, uint64_t, words * flow->blocks.count);
    uint64_t *set = NEW_ARRAY(arena, uint64_t, words);
    solve(&locals, flow, set);
    FOR_EACH (block, flow->blocks) {
        load_entry(&locals, block, set);
        FOR_INSTRUCTIONS (instruction, block->ref) {
            judge_uses(arena, &locals, roots, instruction, set);
            if (words) transfer(&locals, flow, instruction, set);
        }
    }
    return locals;
}

ScopeState local_scope_at_start(const Locals *locals, const Local *local, const Block *block) {
    const Scopes *scopes = locals->scopes;
    if (!local->scoped) return SCOPE_OPEN;
    if (block->index && !scopes->words) return SCOPE_UNSURE;
    bool may_live = false;
    bool may_be_dead = false;
    FOR_EACH (predecessor, block->predecessors) {
        const uint64_t *exit = &scopes->exits[(*predecessor)->index * scopes->words];
        may_live |= has(exit, local, MAY_LIVE);
        may_be_dead |= has(exit, local, MAY_BE_DEAD);
    }
    return !may_live ? SCOPE_ENDED : may_be_dead ? SCOPE_UNSURE : SCOPE_OPEN;
}

bool local_may_live_at_end(const Locals *locals, const Local *local, const Block *block) {
    const Scopes *scopes = locals->scopes;
    return !local->scoped || !scopes->words ||
           has(&scopes->exits[block->index * scopes->words], local, MAY_LIVE);
}
