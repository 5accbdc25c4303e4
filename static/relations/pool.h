/* static/relations/pool.h: keeps count of the pool's references, which world.h explains. */
#ifndef MSAFE_RELATIONS_POOL_H
#define MSAFE_RELATIONS_POOL_H

#include "static/relations/world.h"

/* Whether the holder has one of the pool's references to an object. */
bool object_pools(const Object *holder, Target id);

bool pool_refers_to(const World *world, Target id);

/* To be called before the pool gains a reference to one of these. */
void pool_enter(World *world, Targets targets);
void pool_take_cell(World *world, Target holder, size_t cell);

/* The pool's one reference to an unshared single object has left it. */
void pool_leave(World *world, Target id);

#endif
