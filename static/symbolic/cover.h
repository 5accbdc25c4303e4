/* static/symbolic/cover.h: the constant stretch around a pointer that is known to lie in its object, and
 * whether that object is known to be alive. An object is contiguous and keeps its size, so two stretches give
 * all that lies between them, and only the life can be lost. */
#ifndef MSAFE_SYMBOLIC_COVER_H
#define MSAFE_SYMBOLIC_COVER_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    LIFE_DOUBTFUL,
    LIFE_AS_ON_ENTRY, /* alive, if it was when the function was called */
    LIFE_CERTAIN,
} Liveness;

/* How something came to be known. */
enum {
    FROM_CHECK = 1, /* it rests on a test at run time */
    FROM_CALLERS = 2,
    FROM_CALLEE = 4,
    FROM_AFAR = 8, /* through a merge of paths, past something that may free, or from a libc wrapper */
};

/* Zero is a cover that says nothing. */
typedef struct {
    int32_t low, high; /* bytes [low, high) from the pointer; none are known unless low < high */
    uint8_t life;      /* a Liveness */
    uint8_t sources;   /* FROM_ bits */
} Cover;

Cover cover_of_bytes(int64_t low, int64_t high); /* cut to the distances that a cover can hold */
Cover cover_seen_from(Cover cover, int64_t offset);
Cover cover_both(Cover a, Cover b);         /* where both hold */
Cover cover_either(Cover a, Cover b);       /* where one of them holds */
bool cover_says_the_same(Cover a, Cover b); /* whatever the sources */

/* With size zero, whether the pointer lies in the object or just past it. */
bool cover_holds(Cover cover, uint64_t size);

static inline bool cover_has_bytes(Cover cover) {
    return cover.low < cover.high;
}

static inline bool cover_is_empty(Cover cover) {
    return !cover_has_bytes(cover) && cover.life == LIFE_DOUBTFUL;
}

#endif
