/* instrument/early/scopes.c: walks back from an instruction to the lifetime markers that reach it. */
#include "instrument/early/scopes.h"

#include "instrument/bridge/bridge.h"

typedef struct {
    ValueList markers;
    Map entered_alive; /* a set of blocks */
} Scope;

static Scope *scope_of(Arena *arena, Map *memo, Value alloca) {
    Scope *scope = map_get(memo, alloca);
    if (scope) return scope;
    scope = NEW(arena, Scope);
    map_put(arena, memo, alloca, scope);
    FOR_USES (use, alloca)
        if (calls(LLVMGetUser(use), "llvm.lifetime.")) APPEND(arena, scope->markers, LLVMGetUser(use));
    return scope;
}

/* In the instruction's own block; null if there is none. */
static Value last_marker_before(const Scope *scope, Value at) {
    Value last = NULL;
    FOR_EACH (marker, scope->markers)
        if (LLVMGetInstructionParent(*marker) == LLVMGetInstructionParent(at) &&
            bridge_comes_before(*marker, at) && (!last || bridge_comes_before(last, *marker)))
            last = *marker;
    return last;
}

bool scope_may_have_ended(Arena *arena, Map *memo, Value alloca, Value at) {
    Scope *scope = scope_of(arena, memo, alloca);
    ValueList pending = {0};
    if (scope->markers.count) APPEND(arena, pending, at);
    while (pending.count) {
        Value from = pending.items[--pending.count];
        Value marker = last_marker_before(scope, from);
        if (marker && calls(marker, "llvm.lifetime.end")) {
            scope->entered_alive = (Map){0};
            return true;
        }
        Value block = LLVMBasicBlockAsValue(LLVMGetInstructionParent(from));
        if (marker || map_get(&scope->entered_alive, block)) continue;
        map_put(arena, &scope->entered_alive, block, block);
        FOR_USES (use, block)
            if (LLVMIsAInstruction(LLVMGetUser(use))) APPEND(arena, pending, LLVMGetUser(use));
    }
    return false;
}
