/* runtime/heap/leak/sort.h: sorting without qsort, which allocates. */
#ifndef MSAFE_LEAK_SORT_H
#define MSAFE_LEAK_SORT_H

#include <stdbool.h>
#include <stddef.h>

typedef bool Precedes(const void *item, const void *other);

void sort(void *items, size_t count, size_t size, Precedes *precedes);

#endif
