/* runtime/heap/marks.h: the set of heap granules that a scan found pointers to. It has one user at a time. */
#ifndef MSAFE_HEAP_MARKS_H
#define MSAFE_HEAP_MARKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Empties the set. Comes before any other use. */
void marks_reset(void);

/* Takes offsets from MSAFE_HEAP_BASE, as a Scan gives them. */
void marks_add(const size_t *offsets, size_t count);

/* Whether any granule of a range, which is not empty, is marked. */
bool marks_any(uintptr_t base, size_t size);

#endif
