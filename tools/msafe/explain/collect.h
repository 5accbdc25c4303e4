/* tools/msafe/explain/collect.h: asks msafe-cc what it does with each access. */
#ifndef MSAFE_EXPLAIN_COLLECT_H
#define MSAFE_EXPLAIN_COLLECT_H

#include "tools/msafe/explain/survey.h"

/* Each remark's file is named as by path_from_here. Fails if a source does not compile. */
RemarkList collect_remarks(Arena *arena, SourceList sources);

#endif
