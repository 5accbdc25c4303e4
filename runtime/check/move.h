/* runtime/check/move.h: follows a pointer or a copy that may bear on a trail. Called from cold_entry.S,
 * when the quick question about it was answered with no. */
#ifndef MSAFE_MOVE_H
#define MSAFE_MOVE_H

#include "runtime/base/caller.h"
#include "runtime/check/question.h"

void move_follow(const MoveQuestion *move, Caller caller);
void move_follow_copy(const OverlapQuestion *copy, Caller caller);

#endif
