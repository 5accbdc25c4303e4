/* static/relations/folding.h: puts single objects into summaries, and takes members out again. */
#ifndef MSAFE_RELATIONS_FOLDING_H
#define MSAFE_RELATIONS_FOLDING_H

#include "static/relations/world.h"

/* `objects` are all the world's, nearest first. Returns whether anything changed. */
bool summarize_distant_objects(World *world, TargetList objects);

/* The summary is unshared, and the caller has taken the one reference to the member. */
Target materialize_member(World *world, Target summary);

#endif
