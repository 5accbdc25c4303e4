/* static/paths/frames.h: the stack of a path. Invariant: its top frame is its own, and those beneath may be
 * shared. While a call is in progress, its caller's `next` is the order that made it. */
#ifndef MSAFE_PATHS_FRAMES_H
#define MSAFE_PATHS_FRAMES_H

#include "static/paths/code.h"

struct Frame {
    Subroutine *subroutine;
    const Order *next;
    Frame *caller;
    Stamp owner;
    uint32_t entered_at, depth;
    uint32_t decisions_before, decided_depth; /* the latter counts the recursive calls that input led to */
    RegionId last_local, variadic_area;
    Datum slots[];
};

static inline const Datum *frame_slot(const Frame *frame, Slot slot) {
    return slot & CONSTANT_SLOT ? &frame->subroutine->constants[slot & ~CONSTANT_SLOT] : &frame->slots[slot];
}

Frame *frame_copy(const Frame *frame, Stamp owner);
Frame *frame_push(Path *path, Subroutine *subroutine);

/* Its locals die at `at`. */
void frame_pop(Path *path, Value at);

Datum frame_add_local(Path *path, Datum size, uint64_t alignment, Value at);

/* Those that are newer than `kept` leave their scope. */
void frame_drop_locals(Path *path, RegionId kept, Value at);

/* The function of a region, decoded; null if it has no body. */
Subroutine *frame_subroutine(Path *path, RegionId function);

/* DO_CALL and DO_RETURN. */
void frame_call(Path *path, const Order *order);
void frame_return(Path *path, const Order *order);

/* Gives the call in progress its result, a guess where that has no width, and moves on. */
void frame_finish_call(Path *path, const Datum *results, size_t count);

/* Where the variadic arguments of the current call are copied to. */
Datum frame_variadic_area(Path *path, const Order *order);

/* ---- Library functions that call the program ---- */

/* A driver keeps its state in the slots of a frame of its own, from DRIVEN_STATE on. It is run before each of
 * its calls and after the last. It fills the callee and the arguments and returns true, or leaves its frame.
 */
enum { DRIVEN_RESULT = 0, DRIVEN_CALLEE = 1, DRIVEN_ARGUMENTS = 2, DRIVEN_STATE = DRIVEN_ARGUMENTS + 3 };
typedef bool Driver(Path *path, Datum *slots);

/* Returns the slots, which are zero but for the result, which has no width until there is one. */
Datum *frame_push_driver(Path *path, const Site *site, Driver *driver, size_t slot_count);

/* Returns false. */
bool frame_leave_driver(Path *path, Datum result);

#endif
