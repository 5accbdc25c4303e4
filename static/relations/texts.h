/* static/relations/texts.h: how libc reads and writes strings. */
#ifndef MSAFE_RELATIONS_TEXTS_H
#define MSAFE_RELATIONS_TEXTS_H

#include "static/relations/reach.h"

typedef struct {
    Spot spot;
    Expr length; /* no more than the limit */
    Expr size;   /* the bytes that are read, at most */
} Text;

/* Reads up to the terminator, or `limit` bytes if that is not null. With USE_AT_MOST it may stop earlier. */
Text read_text(Course *course, int operand, Expr limit, unsigned flags);

/* Null unless the operand points to a string that cannot change. */
const char *constant_text_of(Course *course, int operand);

#endif
