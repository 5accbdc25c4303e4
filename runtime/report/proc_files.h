/* runtime/report/proc_files.h: takes apart what the kernel writes under /proc. A sandbox may write less, and
 * a read may be cut short, so any string is safe to give. */
#ifndef MSAFE_PROC_FILES_H
#define MSAFE_PROC_FILES_H

#include <stdint.h>

/* The strings run to the end of the line. */
typedef struct {
    uintptr_t begin, end;
    const char *permissions; /* as in "rw-p" */
    const char *name;        /* a path, or a word in brackets; empty if it is anonymous */
} Mapping;

/* A line of `maps`, without its ending. */
Mapping proc_mapping(const char *line);

/* The kernel's flags for a task, from the start of its `stat`; 0 if they are not there. */
uint64_t proc_task_flags(const char *status);

#endif
