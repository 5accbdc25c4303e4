/* instrument/checks/merge.h: decides which accesses get a check of their own. */
#ifndef MSAFE_MERGE_H
#define MSAFE_MERGE_H

#include "static/program.h"

typedef struct {
    Access *access;
    int64_t offset; /* of its pointer from the first member's */
} Member;

/* One test, before the first member, of the bytes [low, high) from its pointer. If it fails, the runtime is
 * asked about each member in turn. An access of run-time size is a check's only member. */
typedef struct {
    LIST(Member) members;
    int64_t low, high;
    /* A pointer at a constant distance that an earlier access showed to lie in the object, so that it can
     * stand in for the root; or null. */
    Value witness;
} Check;

typedef LIST(Check *) CheckList;

/* In the order of their places. With `merging`, sets VERDICT_MERGED on the accesses that lead no check. */
CheckList plan_checks(Procedure *procedure, bool merging);

#endif
