/* static/relations/numeric/effort.h: the method's memory and its count of steps. It has a process to itself,
 * so there is one of each and nothing is freed. Memory costs steps, and so the one budget bounds both. */
#ifndef MSAFE_RELATIONS_NUMERIC_EFFORT_H
#define MSAFE_RELATIONS_NUMERIC_EFFORT_H

#include "static/verify/verify.h"

void effort_begin(Inquiry *inquiry);
void effort_spend(uint64_t steps);
void effort_scan(uint64_t items); /* for looking at so many items of a list */
uint64_t effort_spent(void);
bool effort_is_exhausted(void);

void *effort_allocate(size_t size); /* zeroed */
void *effort_copy(const void *bytes, size_t size);

/* For `size` bytes that the caller is about to take. */
Arena *effort_arena(size_t size);

#define MAKE(Type, ...) ((Type *)effort_copy(&(Type){__VA_ARGS__}, sizeof(Type)))
#define PUSH(list, ...) APPEND(effort_arena(4 * sizeof *(list).items), list, __VA_ARGS__)

/* Copies of a list share its items. This gives one its own, which it must have before it is changed. */
#define OWN(list)                                                                   \
    ((list).items = effort_copy((list).items, (list).count * sizeof *(list).items), \
     (list).capacity = (list).count)

#define KEEP_IF(item, list, condition)                      \
    do {                                                    \
        size_t kept_ = 0;                                   \
        FOR_EACH (item, list)                               \
            if (condition) (list).items[kept_++] = *(item); \
        (list).count = kept_;                               \
    } while (0)

#endif
