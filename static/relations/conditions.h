/* static/relations/conditions.h: comparisons. Each has one outcome in a course, and what that outcome says of
 * a character is at once said of the string that it came from. */
#ifndef MSAFE_RELATIONS_CONDITIONS_H
#define MSAFE_RELATIONS_CONDITIONS_H

#include "static/relations/course.h"

/* Of the course's instruction, an icmp of scalars. */
bool decide_comparison(Course *course);

bool decide_zero(Course *course, Value integer);

/* The successor that a switch takes. */
LLVMBasicBlockRef decide_switch(Course *course);

/* Draws the consequences of what is known of the characters in registers. */
void learn_from_characters(Course *course);

#endif
