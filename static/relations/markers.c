/* static/relations/markers.c: the calls that are no code: pseudo-instructions, what users' contracts leave
 * behind, and intrinsics that only inform. */
#include "static/relations/cells.h"
#include "static/relations/models.h"
#include "static/verify/host.h"
#include "static/verify/spec.h"

static void probe(Course *course) {
    MsafeUse use = (MsafeUse)LLVMConstIntGetZExtValue(argument(course, 2));
    if (use != MSAFE_ESCAPE)
        reach_operand(course, 0, size_argument(course, 1), use == MSAFE_WRITE ? USE_WRITE : USE_READ);
}

static void mark_member(Course *course) {
    if (LLVMConstIntGetSExtValue(argument(course, 4)) != NO_OPERAND) return;
    Datum pointer = course_pointer(course, argument(course, 0));
    reach_member(course, NO_OPERAND, pointer, size_argument(course, 1), USE_READ);
}

static void violate(Course *course) {
    course_doubt(course, CLAIM_REQUIREMENT, NO_OPERAND, "it does not follow from what is known at the call");
    course_abandon(course);
}

static Spot spot_of_argument(Course *course) {
    Datum pointer = course_pointer(course, argument(course, 0));
    Target target = pointer.targets->items[0];
    return (Spot){target, target > TARGET_UNKNOWN ? course_wrapped(course, pointer.number, 64, VIEW_SIGNED)
                                                  : pointer.number};
}

static void modify(Course *course) {
    Spot spot = spot_of_argument(course);
    course->world.exposed |= spot.id == TARGET_UNKNOWN;
    cells_fill(course, spot, size_argument(course, 1), BYTES_ANY);
}

static void tell_offset(Course *course) {
    Spot spot = spot_of_argument(course);
    if (spot.id > TARGET_UNKNOWN) yield_number(course, spot.offset);
}

/* The bytes that are left; null if that is not known. */
static Expr room_at(Course *course, Spot spot) {
    const Object *object = world_object(&course->world, spot.id);
    if (!object) return spot.id == TARGET_UNKNOWN ? NULL : literal(0);
    if (object->traits & IS_MAYBE_FREED) return NULL;
    Expr size =
        object->summary ? constraints_between(known_in(course), object->size, object->largest) : object->size;
    return course_decide(course, spot.offset) && course_at_most(course, spot.offset, size)
               ? minus(size, spot.offset)
               : literal(0);
}

static void tell_room(Course *course) {
    Expr room = room_at(course, spot_of_argument(course));
    if (room) yield_number(course, room);
}

static void tell_string(Course *course) {
    bool wants_length = calls(course->at, SPEC_LENGTH);
    Spot spot = spot_of_argument(course);
    Expr room = room_at(course, spot);
    if (!room) return;
    Measure measure = is_literal(room, 0) ? (Measure){room, literal(-1)} : runs_measure(course, spot);
    if (!measure.slack) return;
    bool terminated = course_decide(course, measure.slack);
    if (terminated || !wants_length)
        yield_number(course, wants_length ? measure.length : literal(terminated));
}

static void pass_on(Course *course) {
    course_yield(course, course_datum(course, argument(course, 0)));
}

static void start_list(Course *course) {
    cells_fill(course, reach_operand(course, 0, literal(VA_LIST_BYTES), USE_WRITE), literal(VA_LIST_BYTES),
               BYTES_NO_TEXT);
}

void model_no_effect(Course *course) {
    (void)course;
}

const Model models_of_markers[] = {
    {PROBE_NAME, "pii", probe},
    {MEMBER_NAME, "pipii", mark_member},
    {SPEC_VIOLATED, "", violate},
    {SPEC_IMPOSSIBLE, "", course_abandon},
    {SPEC_ANY, "", model_no_effect},
    {SPEC_MODIFIES, "pi", modify},
    {SPEC_OFFSET, "p", tell_offset},
    {SPEC_ALLOC, "p", tell_room},
    {SPEC_TERMINATED, "p", tell_string},
    {SPEC_LENGTH, "p", tell_string},
    {"llvm.expect.", "i", pass_on},
    {"llvm.threadlocal.address.", "p", pass_on},
    {"llvm.va_start.", "p", start_list},
    {"llvm.va_copy.", "p", start_list},
    {"llvm.va_end.", "", model_no_effect},
    {"llvm.prefetch.", "", model_no_effect},
    {"llvm.stacksave.", "", model_no_effect},
    {"llvm.var.annotation.", "", model_no_effect},
    {0},
};
