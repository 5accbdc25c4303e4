/* static/symbolic/unit.c: links a module's functions by their calls. */
#include "static/symbolic/unit.h"

#include "static/callers.h"

Routine *routine_called_by(const Unit *unit, Value call) {
    Value callee = sure_callee_of(call);
    return callee ? map_get(&unit->by_function, callee) : NULL;
}

Routine *routine_around(const Unit *unit, Value instruction) {
    return map_get(&unit->by_function, function_of(instruction));
}

bool is_passed_pointer(const Routine *routine, size_t position) {
    return is_pointer(routine->parameters.items[position]) &&
           !function_attribute(routine->procedure->flow.function, position + 1, "byval");
}

bool may_be_own_local(const Routine *routine, Value pointer) {
    Value root = root_of(&routine->procedure->roots, pointer);
    if (local_of(&routine->procedure->locals, root)) return true;
    if (LLVMIsAArgument(root) ||
        known_object(routine->procedure->program->layout, root).kind != OBJECT_UNKNOWN)
        return false;
    FOR_EACH (local, routine->procedure->locals.all)
        if ((*local)->needs_shadow) return true;
    return false;
}

bool access_is_exact(const Access *access) {
    const ContractAccess *row = access->wrapped;
    return access->use != MSAFE_ESCAPE && access->unit &&
           (!row || (!row->nullable && (row->length == LENGTH_FIXED || row->length == LENGTH_ARGUMENT)));
}

void access_discharge(Access *access, Verdict verdict, const char *reason) {
    set_verdict(access, verdict, "symbolic", reason);
}

static void read_routine(Unit *unit, Routine *routine, const Map *closed) {
    const Flow *flow = &routine->procedure->flow;
    for (Value parameter = LLVMGetFirstParam(flow->function); parameter;
         parameter = LLVMGetNextParam(parameter))
        APPEND(&unit->arena, routine->parameters, parameter);
    FOR_EACH (block, flow->blocks)
        FOR_INSTRUCTIONS (instruction, block->ref) {
            if (opcode_of(instruction) == LLVMRet) APPEND(&unit->arena, routine->returns, instruction);
            Routine *callee = routine_called_by(unit, instruction);
            if (callee) APPEND(&unit->arena, routine->calls, instruction);
            if (callee && map_get(closed, callee)) APPEND(&unit->arena, callee->callers, instruction);
        }
}

static void add_in_postorder(Unit *unit, Routine *first, Map *seen) {
    typedef struct {
        Routine *routine;
        size_t next_call;
    } Visit;
    LIST(Visit) path = {0};
    map_put(&unit->arena, seen, first, first);
    APPEND(&unit->arena, path, (Visit){first, 0});
    while (path.count) {
        Visit *visit = &path.items[path.count - 1];
        if (visit->next_call == visit->routine->calls.count) {
            APPEND(&unit->arena, unit->routines, visit->routine);
            path.count--;
            continue;
        }
        Routine *callee = routine_called_by(unit, visit->routine->calls.items[visit->next_call++]);
        if (map_get(seen, callee)) continue;
        map_put(&unit->arena, seen, callee, callee);
        APPEND(&unit->arena, path, (Visit){callee, 0});
    }
}

void unit_read(Unit *unit, const Program *program, Peano *peano) {
    *unit = (Unit){.program = program, .peano = peano};
    LIST(Routine *) routines = {0};
    FOR_EACH (procedure, program->procedures) {
        if (may_resume(*procedure)) continue;
        Routine *routine = NEW(&unit->arena, Routine);
        *routine = (Routine){.unit = unit, .procedure = *procedure};
        map_put(&unit->arena, &unit->by_function, (*procedure)->flow.function, routine);
        APPEND(&unit->arena, routines, routine);
    }
    Map closed = {0};
    Map seen = {0};
    FOR_EACH (routine, routines)
        if (has_only_known_callers(&unit->by_function, (*routine)->procedure->flow.function))
            map_put(&unit->arena, &closed, *routine, *routine);
    FOR_EACH (routine, routines) read_routine(unit, *routine, &closed);
    FOR_EACH (routine, routines)
        if (!map_get(&seen, *routine)) add_in_postorder(unit, *routine, &seen);
}
