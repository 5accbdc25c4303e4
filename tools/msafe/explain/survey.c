/* tools/msafe/explain/survey.c: sorts and sums. No order depends on addresses, so a page is reproducible. */
#include "tools/msafe/explain/survey.h"

#include "static/order.h"

#include <string.h>

static Location location_of_remark(const Remark *remark) {
    return (Location){remark->file, remark->origin, remark->line, remark->column};
}

int compare_remarks(const Remark *first, const Remark *second) {
    int order = compare_locations(location_of_remark(first), location_of_remark(second));
    if (!order) order = compare_numbers(first->verdict, second->verdict);
    if (!order) order = strcmp(first->access, second->access);
    if (!order) order = strcmp(first->function, second->function);
    if (!order) order = strcmp(first->prover, second->prover);
    return order ? order : strcmp(first->reason, second->reason);
}

static int by_position(const void *left, const void *right) {
    const Remark *first = left, *second = right;
    int order = compare_remarks(first, second);
    return order ? order : compare_numbers(first->order, second->order);
}

static int by_checks(const void *left, const void *right) {
    const SurveyedFunction *first = left, *second = right;
    int order = compare_numbers(second->totals.of[VERDICT_CHECKED], first->totals.of[VERDICT_CHECKED]);
    if (!order) order = compare_numbers(first->file, second->file);
    if (!order) order = compare_numbers(first->line, second->line);
    return order ? order : strcmp(first->name, second->name);
}

static void count(Totals *totals, const Remark *remark) {
    totals->of[remark->verdict]++;
    totals->all++;
}

static size_t file_index(Arena *arena, Survey *survey, const char *path, bool is_source) {
    FOR_EACH (file, survey->files)
        if (same_string(file->path, path)) return (size_t)(file - survey->files.items);
    APPEND(arena, survey->files, (SurveyedFile){.path = path, .is_source = is_source});
    return survey->files.count - 1;
}

/* The remarks come file by file, and mostly function by function, so the search starts from the latest. */
static SurveyedFunction *function_for(Arena *arena, Survey *survey, size_t file, const Remark *remark) {
    for (size_t i = survey->functions.count; i-- > 0;) {
        SurveyedFunction *function = &survey->functions.items[i];
        if (function->file != file) break;
        if (same_string(function->name, remark->origin)) return function;
    }
    APPEND(arena, survey->functions,
           (SurveyedFunction){.name = remark->origin, .file = file, .line = remark->line});
    return &survey->functions.items[survey->functions.count - 1];
}

Survey survey_of(Arena *arena, SourceList sources, RemarkList remarks) {
    Survey survey = {0};
    FOR_EACH (source, sources)
        if (!same_string(source->path, "-"))
            file_index(arena, &survey, path_from_here(path_from(source->folder, source->path)), true);
    SORT(remarks, by_position);
    size_t index = 0;
    FOR_EACH (remark, remarks) {
        if (remark == remarks.items || !same_string(remark[-1].file, remark->file))
            index = file_index(arena, &survey, remark->file, false);
        SurveyedFile *file = &survey.files.items[index];
        if (!file->count++) file->first = remark;
        count(&file->totals, remark);
        count(&function_for(arena, &survey, index, remark)->totals, remark);
        count(&survey.totals, remark);
    }
    SORT(survey.functions, by_checks);
    return survey;
}
