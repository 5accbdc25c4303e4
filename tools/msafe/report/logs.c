/* tools/msafe/report/logs.c: one damaged line, as a killed writer leaves, must not hide the others. */
#include "tools/msafe/report/logs.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"
#include "tools/common/text_file.h"

#include <errno.h>
#include <fnmatch.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MEGABYTES = 2048, MAX_COMPLAINTS = 10 };

/* Logs that were joined by `cat` keep their byte-order marks. */
static const char *merge_line(Merger *merger, const char *line, const char *end) {
    const char *after_mark = after_prefix(line, UTF8_BYTE_ORDER_MARK);
    if (after_mark) line = after_mark;
    if (line + strspn(line, " \t") == end) return NULL;
    Entry entry;
    const char *problem = entry_parse(&entry, line, (size_t)(end - line), merger->roots);
    if (!problem) {
        groups_add(&merger->groups, entry);
        return NULL;
    }
    problem = formatted("%s", problem);
    entry_release(&entry);
    return problem;
}

static void merge_text(Merger *merger, const char *name, const char *text) {
    size_t bad = 0;
    for (size_t number = 1; *text; number++) {
        const char *end = text + strcspn(text, "\r\n");
        const char *problem = merge_line(merger, text, end);
        if (problem && bad++ < MAX_COMPLAINTS)
            words_add(&merger->complaints, formatted("%s:%zu: %s", name, number, problem));
        text = end + line_ending_at(end);
    }
    if (bad > MAX_COMPLAINTS)
        words_add(&merger->complaints,
                  formatted("%s: %zu more lines are no reports", name, bad - MAX_COMPLAINTS));
    merger->bad_lines += bad;
}

static void merge_log(Merger *merger, const char *path) {
    const char *real = path_from_here(path);
    if (!merger->seen) merger->seen = allocated(json_object());
    if (json_object_get(merger->seen, real)) return;
    json_object_set_new_nocheck(merger->seen, real, json_true());
    char *text = text_file_salvage(path, "log", MAX_MEGABYTES);
    if (!text) fail("there is no log '%s'; a run without errors makes none, so name its folder", path);
    merge_text(merger, path, text);
    free(text);
}

static int by_name(const FTSENT **first, const FTSENT **second) {
    return strcmp((*first)->fts_name, (*second)->fts_name);
}

void merge_logs(Merger *merger, const char *path) {
    char *starts[] = {formatted("%s", same_string(path, "-") ? "/dev/stdin" : path), NULL};
    FTS *walk = fts_open(starts, FTS_LOGICAL, by_name);
    if (!walk) fail("cannot read the log '%s': %s", path, strerror(errno));
    for (const FTSENT *found; (found = fts_read(walk));) {
        if (found->fts_info == FTS_DNR || found->fts_info == FTS_ERR)
            fail("cannot read the folder '%s': %s", found->fts_path, strerror(found->fts_errno));
        bool is_folder = found->fts_info == FTS_D || found->fts_info == FTS_DP || found->fts_info == FTS_DC;
        bool is_given = found->fts_level == FTS_ROOTLEVEL;
        if (is_folder || (!is_given && fnmatch("*.jsonl", found->fts_name, 0) != 0)) continue;
        if (is_given || found->fts_info == FTS_F)
            merge_log(merger, found->fts_path);
        else
            words_add(&merger->complaints,
                      formatted("%s: not a regular file, so it is left out", found->fts_path));
    }
    fts_close(walk);
}
