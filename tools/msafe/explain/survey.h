/* tools/msafe/explain/survey.h: the remarks, sorted into files and summed by function. */
#ifndef MSAFE_EXPLAIN_SURVEY_H
#define MSAFE_EXPLAIN_SURVEY_H

#include "instrument/shared/remark.h"
#include "tools/msafe/shared/location.h"
#include "tools/msafe/shared/sources.h"

typedef LIST(Remark) RemarkList;

typedef struct {
    size_t of[VERDICT_COUNT], all;
} Totals;

typedef struct {
    const char *path;
    bool is_source;      /* it was compiled, and not only included */
    const Remark *first; /* by position; those that say the same are neighbours */
    size_t count;
    Totals totals;
} SurveyedFile;

/* An access counts for the function whose source has it, wherever it was inlined. */
typedef struct {
    const char *name;
    size_t file;   /* an index */
    unsigned line; /* of its first access */
    Totals totals;
} SurveyedFunction;

typedef struct {
    LIST(SurveyedFile) files;         /* the sources in their order, then what they include */
    LIST(SurveyedFunction) functions; /* those with most checks first */
    Totals totals;
} Survey;

Survey survey_of(Arena *arena, SourceList sources, RemarkList remarks);

/* Zero for two remarks that say the same of one place. */
int compare_remarks(const Remark *first, const Remark *second);

#endif
