/* tools/msafe/report/groups.h: the entries that are one error, counted together. */
#ifndef MSAFE_REPORT_GROUPS_H
#define MSAFE_REPORT_GROUPS_H

#include "tools/msafe/report/entry.h"

typedef struct {
    const char *key; /* its kind and places; it is the same for the same error in any log */
    Entry first;     /* in time */
    size_t count;
    json_t *programs; /* from the name of each to its count */
} Group;

/* It starts as zero, but for `depth`. */
typedef struct {
    size_t depth; /* how many frames, from the blamed one outwards, tell errors apart */
    Arena arena;
    json_t *indices; /* by key */
    LIST(Group) all;
    size_t entry_count;
} Groups;

/* Takes the entry over. */
void groups_add(Groups *groups, Entry entry);

/* Puts the largest first. Nothing may be added afterwards. */
void groups_sort(Groups *groups);

#endif
