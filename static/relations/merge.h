/* static/relations/merge.h: one world that stands for two at the same point of a function. */
#ifndef MSAFE_RELATIONS_MERGE_H
#define MSAFE_RELATIONS_MERGE_H

#include "static/relations/numeric/hull.h"
#include "static/relations/survey.h"

/* The worlds have the same registers, in the same order, and as many inputs. Returns `left` unless it grew.
 */
World merge_pair(const Survey *survey, World left, World right, Hull *hull);

#endif
