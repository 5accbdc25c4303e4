/* static/paths/judge.h: holds a path to its claims. Where one can be broken it is failed, or doubted if that
 * takes more than input, and the path goes on with the executions that keep it. */
#ifndef MSAFE_PATHS_JUDGE_H
#define MSAFE_PATHS_JUDGE_H

#include "static/paths/code.h"

/* Who touches memory. */
typedef struct {
    const Site *site;
    int operand; /* the pointer's position, or NO_OPERAND */
    bool writes;
} Touch;

typedef struct {
    Kind kind;
    const char *text;    /* null where the rest says it all */
    Datum pointer, size; /* the size has no width if nothing is accessed */
    bool writes;
    const MemberBounds *member;
    Datum member_offset;
} Fault;

/* Returns the pointer with its region; it has none only if the size is zero. */
Datum judge_access(Path *path, Touch touch, Datum pointer, Datum size);

/* For an access that may not happen: doubts it where it is not legal, and returns whether it is. */
bool judge_possible_access(Path *path, Touch touch, Datum located, Datum size);

void judge_member(Path *path, Claim *claim, Datum pointer, Datum size, Datum base);

/* Returns the block, or no region if the pointer is null. */
Datum judge_free(Path *path, const Site *site, Datum pointer);

/* For the claim about a call as a whole. */
void judge_call(Path *path, const Site *site, Datum holds, Fault fault);

void judge_doubt(Path *path, Touch touch, const char *reason);
void judge_doubt_all(Path *path, const Site *site, const char *reason);

#endif
