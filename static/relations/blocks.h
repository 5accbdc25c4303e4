/* static/relations/blocks.h: the births and deaths of objects. */
#ifndef MSAFE_RELATIONS_BLOCKS_H
#define MSAFE_RELATIONS_BLOCKS_H

#include "static/relations/reach.h"

/* Of the course's instruction, an alloca. */
void declare_local(Course *course);

/* An object of unknown content, from the course's instruction. */
Spot create_object(Course *course, Storage storage, Expr size);

/* A block, or TARGET_NULL where the allocation fails. */
Spot allocate_block(Course *course, Expr size);

/* Ends the object that a pointer with one target is the start of. Returns why that may be wrong, or null. */
const char *release_object(Course *course, Datum pointer, Storage storage);

/* Returns false unless the course's instruction calls free, or malloc or a relative. */
bool apply_allocator(Course *course);

#endif
