/* static/relations/blocks.c: a single object that dies is removed, and the pointers to it say how it died. A
 * summary can only be marked. */
#include "static/relations/blocks.h"

#include "static/bridge.h"
#include "static/relations/cells.h"
#include "static/relations/models.h"
#include "static/relations/numbers.h"
#include "static/relations/series.h"

static Spot create_at(Course *course, Value definition, Storage storage, Expr size, bool may_be_text) {
    Object *object = world_create(
        &course->world,
        (Object){.storage = storage, .site = site_of(course->routine, definition), .size = size});
    Spot spot = {object->id, literal(0)};
    if (may_be_text) runs_anchor(course, spot);
    return spot;
}

/* A size that is a multiple of some element's is hardly that of a string. */
Spot create_object(Course *course, Storage storage, Expr size) {
    return create_at(course, course->at, storage, size, !size->count || expr_divisor(size, 0) <= 2);
}

static void create_local(Course *course, Value alloca, Expr count) {
    LLVMTargetDataRef layout = course->analysis->survey.program->layout;
    LLVMTypeRef type = LLVMGetAllocatedType(alloca);
    Expr size = course_wrapped(course, scaled(count, LLVMABISizeOfType(layout, type)), 64, VIEW_UNSIGNED);
    if (LLVMGetTypeKind(type) == LLVMArrayTypeKind) type = LLVMGetElementType(type);
    if (!course_at_most(course, size, literal(INT64_MAX))) size = literal(0);
    Spot spot = create_at(course, alloca, STORAGE_LOCAL, size, LLVMABISizeOfType(layout, type) == 1);
    world_bind(&course->world, alloca, 0, spot_pointer(spot));
}

static bool has_scope(Value alloca) {
    FOR_USES (use, alloca)
        if (calls(LLVMGetUser(use), "llvm.lifetime.start")) return LLVMIsAConstantInt(operand(alloca, 0));
    return false;
}

void declare_local(Course *course) {
    if (has_scope(course->at))
        course_yield(course, pointer_datum(TARGET_ENDED, literal(0)));
    else
        create_local(course, course->at, size_argument(course, 0));
}

static void end_scope(Course *course) {
    Value variable = bridge_marked_pointer(course->at);
    if (LLVMIsAAllocaInst(variable))
        world_end_site(&course->world, site_of(course->routine, variable));
    else
        world_mark(&course->world, course_datum(course, variable).targets, IS_MAYBE_FREED);
}

static void begin_scope(Course *course) {
    Value variable = bridge_marked_pointer(course->at);
    if (!LLVMIsAAllocaInst(variable) || !has_scope(variable)) return;
    end_scope(course);
    create_local(course, variable, literal(LLVMConstIntGetZExtValue(operand(variable, 0))));
}

static void restore_stack(Course *course) {
    const Procedure *procedure = course->routine->procedure;
    Value saved = argument(course, 0);
    FOR_EACH (local, procedure->locals.all) {
        if (!LLVMIsAAllocaInst((*local)->definition)) continue;
        const Place *place = flow_place(&procedure->flow, (*local)->definition);
        if (calls(saved, "llvm.stacksave") ? place_dominates(flow_place(&procedure->flow, saved), place)
                                           : (*local)->dynamic)
            world_end_site(&course->world, site_of(course->routine, (*local)->definition));
    }
}

static bool allocation_fails(Course *course, Expr size) {
    return !course_at_most(course, size, literal(INT64_MAX)) ||
           (course->analysis->inquiry->request->allocation_failure && course_choose(course, 2));
}

Spot allocate_block(Course *course, Expr size) {
    return allocation_fails(course, size) ? (Spot){TARGET_NULL, literal(0)}
                                          : create_object(course, STORAGE_HEAP, size);
}

static const char *why_not_releasable(Course *course, Datum pointer, Storage storage) {
    Target target = pointer.targets->items[0];
    const Object *object = world_object(&course->world, target);
    if (target == TARGET_NULL) return NULL;
    if (target == TARGET_UNKNOWN) return "it is not known what the pointer points to";
    if (target == TARGET_FREED || (object && object->traits & IS_MAYBE_FREED))
        return "it may have been freed already";
    if (!object || object->storage != storage) return "the pointer may not be one that was allocated";
    return same_number(known_in(course), pointer.number, literal(0))
               ? NULL
               : "the pointer may not be the start of its block";
}

const char *release_object(Course *course, Datum pointer, Storage storage) {
    const char *reason = why_not_releasable(course, pointer, storage);
    const Object *object = world_object(&course->world, pointer.targets->items[0]);
    if (targets_are_only(pointer.targets, TARGET_UNKNOWN)) world_disturb(&course->world, DISTURBED_HEAP);
    if (!object || (object->storage != STORAGE_HEAP && object->storage != STORAGE_STREAM)) return reason;
    if (object->summary) {
        world_mark(&course->world, pointer.targets, IS_MAYBE_FREED);
    } else {
        series_withdraw(course, object->id);
        world_replace(&course->world, object->id, TARGET_FREED);
    }
    return reason;
}

static void free_block(Course *course, Datum pointer) {
    const char *reason = release_object(course, pointer, STORAGE_HEAP);
    if (reason) course_doubt(course, CLAIM_FREE, NO_OPERAND, reason);
}

/* The new block keeps the site of the old, so that an array that grows keeps its shape. */
static Spot move_block(Course *course, const Object *old, Expr size) {
    Object *block = world_create(&course->world, *old);
    block->traits = 0;
    block->size = size;
    block->pristine.count = 0;
    KEEP_IF(run, block->runs, below(known_in(course), run->end, old->size));
    Spot spot = {block->id, literal(0)};
    if (!at_most(known_in(course), old->size, size)) {
        KEEP_IF(run, block->runs, below(known_in(course), run->end, size));
        Expr beyond = constraints_beyond(known_in(course), old->size, size, 1);
        KEEP_IF(series, block->series, series_misses(course, series, size, minus(beyond, size)));
        KEEP_IF(cell, block->cells, at_most(known_in(course), shifted(cell->offset, cell->size), size));
    }
    return spot;
}

/* glibc frees a block that is resized to nothing. */
static Spot reallocate(Course *course, Expr size) {
    Datum pointer = course_pointer(course, argument(course, 0));
    const Object *old = world_object(&course->world, pointer.targets->items[0]);
    Spot spot = {TARGET_NULL, literal(0)};
    if (allocation_fails(course, size)) {
        const char *reason = why_not_releasable(course, pointer, STORAGE_HEAP);
        if (reason) course_doubt(course, CLAIM_FREE, NO_OPERAND, reason);
        return spot;
    }
    if (targets_are_only(pointer.targets, TARGET_NULL) || course_at_most(course, literal(1), size) ||
        course_choose(course, 2))
        spot = old && old->storage == STORAGE_HEAP && !old->summary
                   ? move_block(course, old, size)
                   : create_object(course, STORAGE_HEAP, size);
    free_block(course, pointer);
    return spot;
}

static bool is_sure_alignment(Value alignment) {
    int64_t bytes = 0;
    return constant_integer(alignment, &bytes) && bytes <= INT32_MAX && is_power_of_two(bytes);
}

bool apply_allocator(Course *course) {
    Value count = NULL;
    Value unit = NULL;
    if (call_frees(course->at)) free_block(course, course_pointer(course, argument(course, 0)));
    if (!call_allocates(course->at, &count, &unit)) return call_frees(course->at);
    Expr size = course_number(course, count, VIEW_UNSIGNED);
    if (unit) size = product_of_numbers(course, size, course_number(course, unit, VIEW_UNSIGNED));
    constraints_add(known_in(course), size);
    bool resizes = is_pointer(argument(course, 0));
    bool is_aligned = !resizes && count != argument(course, 0);
    if (is_aligned && !is_sure_alignment(argument(course, 0)) && course_choose(course, 2))
        size = literal(UINT64_MAX);
    Spot spot = resizes ? reallocate(course, size) : allocate_block(course, size);
    if (unit && !resizes) cells_fill(course, spot, size, BYTES_ZERO);
    course_yield(course, spot_pointer(spot));
    return true;
}

const Model models_of_blocks[] = {
    {"llvm.lifetime.start.", "", begin_scope},
    {"llvm.lifetime.end.", "", end_scope},
    {"llvm.stackrestore.", "p", restore_stack},
    {0},
};
