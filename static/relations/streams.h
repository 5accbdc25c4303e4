/* static/relations/streams.h: what the models of input share with others. */
#ifndef MSAFE_RELATIONS_STREAMS_H
#define MSAFE_RELATIONS_STREAMS_H

#include "static/relations/course.h"

/* Linux starts no program with a longer argument or environment variable, or with more arguments. */
enum { LONGEST_ARGUMENT = (1 << 17) - 1, MOST_ARGUMENTS = 1 << 20 };

/* Judges an argument that must be an open stream. */
void use_stream(Course *course, int position);

#endif
