/* tests/generator/cases.h: a unit's programs, and the runs of them that standard input asks for. */
#ifndef MSAFE_CASES_H
#define MSAFE_CASES_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef unsigned long Program(long x, long y, long z);
extern Program *const programs[];

typedef struct {
    long program, x, y, z;
} Case;

/* A case is a line of four numbers. */
static inline bool case_read(Case *next) {
    char line[128];
    char *at = fgets(line, sizeof line, stdin);
    if (!at) return false;
    long *fields[] = {&next->program, &next->x, &next->y, &next->z};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) *fields[i] = strtol(at, &at, 10);
    return true;
}

static inline unsigned long case_run(const Case *chosen) {
    return programs[chosen->program](chosen->x, chosen->y, chosen->z);
}

#endif
