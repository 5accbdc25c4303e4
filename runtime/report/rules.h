/* runtime/report/rules.h: the rules of the file that the option `suppressions` names. */
#ifndef MSAFE_RULES_H
#define MSAFE_RULES_H

#include "runtime/report/finding.h"

typedef uint16_t KindSet;
#define KIND_BIT(kind) ((KindSet)(1U << (kind)))

/* Dies with a line that names the file, the line and the cause if there is anything wrong with it. */
void rules_read(const char *path);
bool rules_exist(void);

/* The kinds of error that are silenced on a stack that holds this frame. */
KindSet rules_match(const Frame *frame);

#endif
