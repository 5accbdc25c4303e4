/* static/relations/characters.h: the classes of <ctype.h>. */
#ifndef MSAFE_RELATIONS_CHARACTERS_H
#define MSAFE_RELATIONS_CHARACTERS_H

#include "static/relations/course.h"

/* The course's instruction loads from the table of classes. Returns false unless it is as the macros do. */
bool load_character_class(Course *course);

#endif
