/* static/relations/streams.h: what the models of input share with others. */
#ifndef MSAFE_RELATIONS_STREAMS_H
#define MSAFE_RELATIONS_STREAMS_H

#include "static/relations/course.h"

/* Judges an argument that must be an open stream. */
void use_stream(Course *course, int position);

#endif
