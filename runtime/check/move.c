/* runtime/check/move.c: decides whether a pointer that moves is a stray, and tells the trail. */
#include "runtime/check/move.h"

#include "runtime/stray/notes.h"
#include "runtime/stray/stray.h"
#include "runtime/stray/switches.h"
#include "runtime/stray/trail.h"

/* Arithmetic on a known stray makes another, which no inline test notices inside the neighbour. */
static bool moves_stray(const MoveQuestion *move, Caller caller) {
    uintptr_t value = move->root + move->offset;
    if (!trail_shows_stray(move->source, move->root, caller))
        return move->offset && question_leaves_object(move->root, value);
    Extent origin = stray_origin(move->root);
    if (origin.state != EXTENT_LIVE || extent_holds(origin, value, 0)) return false;
    stray_record(value, origin);
    return true;
}

void move_follow(const MoveQuestion *move, Caller caller) {
    trail_note_move(move->destination, move->root + move->offset, moves_stray(move, caller), caller);
}

void move_follow_copy(const OverlapQuestion *copy, Caller caller) {
    (void)caller;
    trail_spend(SLOW_PATH_STEPS);
    notes_copy(copy->destination, copy->source, copy->size);
}
