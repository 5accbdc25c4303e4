/* static/relations/survey.c: a variable's use is passed up the call graph, in which an indirect call leads to
 * every function whose address is taken. */
#include "static/relations/survey.h"

#include "static/linear.h"
#include "static/relations/contents.h"
#include "static/verify/concurrency.h"
#include "static/verify/host.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST_SEARCH = 4 };

bool survey_uses(const Survey *survey, const char *name) {
    Value function = LLVMGetNamedFunction(survey->program->module, name);
    return function && LLVMIsDeclaration(function) && LLVMGetFirstUse(function);
}

bool survey_constant(const Survey *survey, Value constant, Datum *datum) {
    int64_t number = 0;
    if (constant_integer(constant, &number)) {
        *datum = number_datum(literal(width_of(constant) == 1 ? number & 1 : number));
        return true;
    }
    if (LLVMIsAConstantPointerNull(constant)) {
        *datum = null_datum();
        return true;
    }
    if (!is_pointer(constant)) return false;
    const Object *object =
        map_get(&survey->static_of, strip_constant_offsets(survey->program->layout, constant, &number));
    if (object) *datum = pointer_datum(object->id, literal(number));
    return object != NULL;
}

static bool read_constant(const Survey *survey, Value constant, uint64_t offset, unsigned size,
                          Datum *datum) {
    LLVMTargetDataRef layout = survey->program->layout;
    LLVMTypeRef type = constant ? LLVMTypeOf(constant) : NULL;
    if (!constant || offset + size > LLVMStoreSizeOfType(layout, type)) return false;
    if (LLVMIsNull(constant)) {
        *datum = number_datum(literal(0));
        return true;
    }
    if (LLVMGetTypeKind(type) == LLVMStructTypeKind) {
        unsigned field = LLVMElementAtOffset(layout, type, offset);
        return read_constant(survey, LLVMGetAggregateElement(constant, field),
                             offset - LLVMOffsetOfElement(layout, type, field), size, datum);
    }
    if (LLVMGetTypeKind(type) == LLVMArrayTypeKind) {
        uint64_t each = LLVMABISizeOfType(layout, LLVMGetElementType(type));
        return read_constant(survey, LLVMGetAggregateElement(constant, offset / each), offset % each, size,
                             datum);
    }
    return size * 8 == width_of(constant) && survey_constant(survey, constant, datum);
}

bool survey_pristine(const Survey *survey, const Object *object, Wide offset, unsigned size, Datum *datum) {
    effort_scan(16);
    if (offset > INT64_MAX || !is_pristine(object, (Span){offset, offset + size - 1})) return false;
    *datum = number_datum(literal(0));
    return !object->initial || read_constant(survey, object->initial, (uint64_t)offset, size, datum);
}

int64_t survey_stride(const Survey *survey, Value pointer, unsigned size) {
    for (; opcode_of(pointer) == LLVMGetElementPtr; pointer = operand(pointer, 0)) {
        Linear step;
        if (linear_of_step(survey->program->layout, pointer, &step) && step.count)
            return step.terms[0].factor >= size ? step.terms[0].factor : size;
    }
    if (opcode_of(pointer) != LLVMPHI) return 0;
    for (unsigned i = 0; i < operand_count(pointer); i++) {
        int64_t step = 0;
        if (strip_constant_offsets(survey->program->layout, operand(pointer, i), &step) == pointer &&
            llabs(step) >= size)
            return llabs(step);
    }
    return 0;
}

/* ---- Static objects ---- */

static Object *add_static(Survey *survey, Value value, Storage storage, uint64_t size) {
    Object *object =
        MAKE(Object, .id = FIRST_STATIC + survey->statics.count, .storage = storage, .size = literal(size));
    PUSH(survey->statics, object);
    if (value) map_put(effort_arena(sizeof *object), &survey->static_of, value, object);
    return object;
}

static void add_pointer_to(Survey *survey, Value global, Target target, Wide offset) {
    Object *holder = add_static(survey, global, STORAGE_CONSTANT, POINTER_BYTES);
    PUSH(holder->cells, (Cell){literal(0), pointer_datum(target, literal(offset)), .size = POINTER_BYTES});
}

static void add_libc_objects(Survey *survey) {
    add_static(survey, NULL, STORAGE_LIBC, 1);
    add_static(survey, NULL, STORAGE_LIBC, sizeof(int));
    add_static(survey, NULL, STORAGE_CONSTANT, CLASS_TABLE_ENTRIES * sizeof(short));
    add_pointer_to(survey, NULL, TARGET_CLASS_TABLE, CLASS_TABLE_ZERO * sizeof(short));
    Object *token = add_static(survey, NULL, STORAGE_GLOBAL, POINTER_BYTES);
    token->traits = IS_EXTERNAL;
    PUSH(token->pristine, (Span){0, UNBOUNDED});
    if (survey_uses(survey, "strtok")) survey->always_used = targets_only(token->id);
}

static bool is_only_loaded(Value global) {
    FOR_USES (use, global)
        if (opcode_of(LLVMGetUser(use)) != LLVMLoad) return false;
    return true;
}

static void add_initial_runs(Object *object, Value initial) {
    LLVMTypeRef type = LLVMTypeOf(initial);
    size_t size = (size_t)object->size->constant;
    if (LLVMGetTypeKind(type) != LLVMArrayTypeKind || !size) return;
    if (LLVMIsNull(initial) && LLVMGetArrayLength2(type) == size) {
        PUSH(object->runs, (Run){0, literal(0), literal(0)});
        PUSH(object->runs, (Run){ROLE_LAST, literal(size - 1), literal(size - 1)});
    } else if (LLVMIsAConstantDataSequential(initial) && LLVMIsConstantString(initial)) {
        const char *text = LLVMGetAsString(initial, &size);
        size_t length = strnlen(text, size);
        PUSH(object->runs, (Run){0, literal(0), literal(length)});
        if (length < size - 1 && !text[size - 1])
            PUSH(object->runs, (Run){ROLE_LAST, literal(size - 1), literal(size - 1)});
    }
}

static void add_variable(Survey *survey, Value global) {
    KnownObject known = known_object(survey->program->layout, global);
    if (is_standard_stream(global) && is_only_loaded(global))
        add_pointer_to(survey, global, TARGET_STANDARD_STREAM, 0);
    if (known.kind != OBJECT_GLOBAL) return;
    Object *object = add_static(
        survey, global, LLVMIsGlobalConstant(global) ? STORAGE_CONSTANT : STORAGE_GLOBAL, known.bytes);
    Value initial = LLVMGetInitializer(global);
    object->initial = LLVMIsNull(initial) ? NULL : initial;
    if (LLVMGetLinkage(global) == LLVMExternalLinkage) object->traits = IS_EXTERNAL;
    PUSH(object->pristine, (Span){0, UNBOUNDED});
    add_initial_runs(object, initial);
}

/* ---- Uses ---- */

static void note_holder(Survey *survey, Value global, Value holder) {
    Routine *routine = survey_routine(survey, global);
    survey->exposed |= LLVMGetLinkage(holder) == LLVMExternalLinkage;
    bool runs_itself = starts_with(name_of(holder), "llvm.global_") || LLVMIsAGlobalIFunc(holder) ||
                       has_named_section(holder);
    if (routine && runs_itself) PUSH(survey->automatic, routine);
}

static void note_unnamed_use(Survey *survey, Object *object) {
    if (!object || !has_state(object)) return;
    object->traits |= IS_ESCAPED;
    survey->always_used = targets_union(survey->always_used, targets_only(object->id));
}

/* `value` is `global`, or a constant that contains it: as a plain pointer, or else `hidden`. */
static void note_uses(Survey *survey, Value global, Value value, bool hidden) {
    Object *object = map_get(&survey->static_of, global);
    Routine *named = survey_routine(survey, global);
    Targets variable = object && has_state(object) ? targets_only(object->id) : targets_none();
    if (hidden) note_unnamed_use(survey, object);
    FOR_USES (use, value) {
        Value user = LLVMGetUser(use);
        if (LLVMIsABlockAddress(user)) continue;
        if (named && (callee_of(user) != global || LLVMGetOperandUse(user, operand_count(user) - 1) != use))
            named->address_taken = true;
        if (LLVMIsAInstruction(user)) {
            Routine *routine = survey_routine(survey, function_of(user));
            if (routine) routine->uses = targets_union(routine->uses, variable);
            survey->exposed |= hidden;
        } else if (LLVMIsAGlobalValue(user)) {
            note_holder(survey, global, user);
            note_unnamed_use(survey, object);
        } else {
            note_uses(survey, global, user, hidden || opcode_of(user) != LLVMGetElementPtr);
        }
    }
}

static bool comes_from_element(const Survey *survey, Value index, int depth) {
    LLVMOpcode opcode = opcode_of(index);
    if (opcode == LLVMLoad) return width_of(index) > 8 && survey_stride(survey, operand(index, 0), 1);
    if (!depth || !LLVMIsAInstruction(index) || is_call(index) || is_pointer(index)) return false;
    for (unsigned i = 0; i < operand_count(index); i++)
        if (comes_from_element(survey, operand(index, i), depth - 1)) return true;
    return false;
}

static bool only_reads(Value call) {
    const Contract *contract = contract_of_call(call);
    if (!contract) return calls(call, PSEUDO_PREFIX) || call_is_inert(call);
    for (size_t i = 0; i < CONTRACT_MAX_ACCESSES; i++)
        if (contract->accesses[i].writes) return false;
    return !(contract->flags & (CONTRACT_FOLLOWS_POINTERS | CONTRACT_KEEPS_POINTERS | CONTRACT_MAY_FREE));
}

static void read_instruction(Survey *survey, Routine *routine, Value at) {
    LLVMOpcode opcode = opcode_of(at);
    routine->modifies |= opcode == LLVMStore || opcode == LLVMAtomicRMW || opcode == LLVMAtomicCmpXchg;
    for (unsigned i = 1; opcode == LLVMGetElementPtr && i < operand_count(at); i++)
        survey->indexes_by_elements |= comes_from_element(survey, operand(at, i), DEEPEST_SEARCH);
    if (!is_call(at)) return;
    Routine *callee = survey_routine(survey, callee_of(at));
    if (callee) PUSH(routine->callees, callee);
    routine->calls_indirectly |= !callee_of(at) || calls(at, "qsort") || calls(at, "bsearch");
    routine->calls_outside |= !callee && callee_of(at) && !LLVMGetIntrinsicID(callee_of(at));
    routine->modifies |= !callee && !only_reads(at);
    routine->unreadable |= call_returns_twice(at);
}

static void read_routine(Survey *survey, Routine *routine) {
    FOR_EACH (block, routine->procedure->flow.blocks) {
        FOR_INSTRUCTIONS (at, block->ref) read_instruction(survey, routine, at);
        FOR_EACH (next, block->successors)
            routine->unreadable |= (*next)->index <= block->index && !block_dominates(*next, block);
    }
}

static void visit_callees(const Survey *survey, Routine *caller, const Routine *routine, bool *seen) {
    for (size_t i = 0; i < routine->callees.count + (routine->calls_indirectly ? survey->routines.count : 0);
         i++) {
        bool direct = i < routine->callees.count;
        const Routine *callee =
            direct ? routine->callees.items[i] : survey->routines.items[i - routine->callees.count];
        if (seen[callee->index] || !(direct || callee->address_taken)) continue;
        seen[callee->index] = true;
        caller->recursive |= callee == caller;
        caller->modifies |= callee->modifies;
        caller->uses = targets_union(caller->uses, callee->uses);
        visit_callees(survey, caller, callee, seen);
    }
}

/* Whatever unknown code can call back, it can change the variables of. A stream that is given a buffer or a
 * function of the program's is like a thread: it acts in calls that do not show it. */
static void note_callbacks(Survey *survey) {
    static const char *const starters[] = {"syscall",         "setvbuf",     "setbuf",
                                           "setbuffer",       "fmemopen",    "open_memstream",
                                           "open_wmemstream", "fopencookie", "register_printf_specifier"};
    survey->may_be_concurrent = concurrency_of(survey->program) != CONCURRENCY_NONE;
    for (size_t i = 0; i < sizeof starters / sizeof *starters; i++)
        survey->may_be_concurrent |= survey_uses(survey, starters[i]);
    FOR_EACH (each, survey->routines) {
        Value function = (*each)->procedure->flow.function;
        if (replaces_allocator(function)) {
            survey->replaces_allocator = survey->may_be_concurrent = (*each)->address_taken = true;
            PUSH(survey->automatic, *each);
        }
        if (replaces_block_function(function)) PUSH(survey->automatic, *each);
        if (!(*each)->address_taken) continue;
        FOR_EACH (id, *(*each)->uses)
            ((Object *)survey->statics.items[*id - FIRST_STATIC])->traits |= IS_ESCAPED;
    }
}

void survey_read(Survey *survey, const Program *program) {
    *survey = (Survey){.program = program, .always_used = targets_none()};
    add_libc_objects(survey);
    FOR_GLOBALS (global, program->module) add_variable(survey, global);
    FOR_FUNCTIONS (function, program->module)
        if (LLVMGetLinkage(function) != LLVMExternalWeakLinkage)
            add_static(survey, function, STORAGE_CODE, 0)->initial = function;
    FOR_EACH (procedure, program->procedures) {
        Routine *routine =
            MAKE(Routine, .procedure = *procedure, .index = survey->routines.count, .uses = targets_none());
        PUSH(survey->routines, routine);
        map_put(effort_arena(0), &survey->routine_of, (*procedure)->flow.function, routine);
    }
    FOR_GLOBALS (global, program->module) note_uses(survey, global, global, false);
    FOR_FUNCTIONS (function, program->module) note_uses(survey, function, function, false);
    FOR_EACH (routine, survey->routines) read_routine(survey, *routine);
    FOR_EACH (routine, survey->routines)
        visit_callees(survey, *routine, *routine, effort_allocate(survey->routines.count));
    note_callbacks(survey);
}
