/* instrument/checks/merge.h: decides which accesses get a check of their own. */
#ifndef MSAFE_MERGE_H
#define MSAFE_MERGE_H

#include "instrument/checks/footing.h"

typedef struct {
    Access *access;
    int64_t offset; /* of its pointer from the first member's */
} Member;

/* One test, before the first member, of the bytes [low, high) from its pointer. If it fails, the runtime is
 * asked about each member in turn. An access of run-time size is a check's only member. */
typedef struct Check {
    LIST(Member) members;
    int64_t low, high;
    Footing footing; /* of the first member's pointer; it has no base if the checks were not merged */
} Check;

typedef LIST(Check *) CheckList;

/* An escape of a pointer that was stepped down by a granule at most, as a stack's top is. If it is a stray
 * that the runtime knows, its own granule has the object's window. */
static inline bool steps_down(const Access *access, int64_t offset) {
    return access->use == MSAFE_ESCAPE && offset < 0 && offset >= -MSAFE_GRANULE;
}

/* In the order of their places. With `merging`, sets VERDICT_MERGED on the accesses that lead no check. */
CheckList plan_checks(Procedure *procedure, bool merging);

#endif
