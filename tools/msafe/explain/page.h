/* tools/msafe/explain/page.h: the whole page, on stdout. */
#ifndef MSAFE_EXPLAIN_PAGE_H
#define MSAFE_EXPLAIN_PAGE_H

#include "tools/msafe/explain/survey.h"

/* `arguments` are the user's files and flags, which the page repeats. */
void page_print(const Survey *survey, Words arguments);

#endif
