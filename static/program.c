/* static/program.c: runs the shared analyses in the order in which they need each other. */
#include "static/program.h"

static void read_structure(Procedure *procedure, Value function) {
    Arena *arena = &procedure->arena;
    procedure->flow = flow_read(arena, function);
    procedure->roots = roots_find(arena, &procedure->flow);
    procedure->locals = locals_find(arena, &procedure->flow, &procedure->roots);
    procedure->epochs =
        epochs_find(arena, &procedure->program->effects, &procedure->flow, &procedure->locals);
    procedure->accesses =
        accesses_find(arena, procedure->program->layout, &procedure->flow, &procedure->roots);
}

void procedure_refresh(Procedure *procedure) {
    read_structure(procedure, procedure->flow.function);
}

void program_read(Program *program, LLVMModuleRef module) {
    *program = (Program){.module = module, .layout = LLVMGetModuleDataLayout(module)};
    program->effects = effects_find(&program->arena, module);
    FOR_FUNCTIONS (function, module) {
        if (!is_instrumented(function)) continue;
        Procedure *procedure = NEW(&program->arena, Procedure);
        procedure->program = program;
        read_structure(procedure, function);
        APPEND(&program->arena, program->procedures, procedure);
        map_put(&program->arena, &program->by_function, function, procedure);
    }
}

void program_release(Program *program) {
    FOR_EACH (procedure, program->procedures) arena_release(&(*procedure)->arena);
    arena_release(&program->arena);
}

bool object_is_alive(const Procedure *procedure, const KnownObject *object, Value user) {
    switch (object->kind) {
    case OBJECT_UNKNOWN: return false;
    case OBJECT_LOCAL: return locals_in_scope(&procedure->locals, user);
    case OBJECT_HEAP: {
        Value next = LLVMGetNextInstruction(object->definition);
        return next && flow_place(&procedure->flow, next) &&
               epoch_before(procedure, next) == epoch_before(procedure, user);
    }
    default: return true;
    }
}

/* The others have more reasons to give null: a bad alignment, or a new size of zero. */
bool allocation_is_granted(const Program *program, Value call) {
    return program->allocations_succeed && (calls(call, "malloc") || calls(call, "calloc"));
}

/* Nothing but the function itself can point into a local that has no shadow. */
bool are_distinct_objects(const Procedure *procedure, Value first, Value second) {
    Value roots[] = {root_of(&procedure->roots, first), root_of(&procedure->roots, second)};
    if (roots[0] == roots[1]) return false;
    bool both_known = true;
    for (int i = 0; i < 2; i++) {
        const Local *local = local_of(&procedure->locals, roots[i]);
        if (local && !local->needs_shadow) return true;
        both_known &= known_object(procedure->program->layout, roots[i]).kind != OBJECT_UNKNOWN;
    }
    return both_known;
}
