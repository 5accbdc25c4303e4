/* A suppression's pattern, and after a null a name, against a table of which prefixes match. A matcher that
 * took exponential time would never get past the seeds. */
// sources: runtime/report/rules.c runtime/report/kind.c
#include "runtime/report/rules.h"
#include "tests/fuzz/harness.h"
#include "tools/common/words.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static const wchar_t *widened(const char *text) {
    wchar_t *wide = scratch((strlen(text) + 1) * sizeof *wide);
    mbstowcs(wide, text, strlen(text));
    return wide;
}

/* `reached[i]` is whether the pattern so far can stand for all before name[i], or in a path, for a tail of
 * that. */
static bool matches(const wchar_t *pattern, const wchar_t *name, bool is_path) {
    size_t length = wcslen(name);
    bool *reached = scratch(length + 1);
    for (size_t i = 0; i < length; i++) reached[i] = i == 0 || (is_path && name[i - 1] == '/');
    for (; *pattern; pattern++) {
        if (*pattern == '*') {
            for (size_t i = 1; i <= length; i++) reached[i] |= reached[i - 1];
            continue;
        }
        for (size_t i = length; i > 0; i--)
            reached[i] = reached[i - 1] && (*pattern == '?' || *pattern == name[i - 1]);
        reached[0] = false;
    }
    return reached[length];
}

/* Whether a rule would keep all of it. */
static bool is_bare(const char *pattern) {
    return *pattern && is_printable(pattern) && !wcspbrk(widened(pattern), L" #\u00a0\ufeff") &&
           !after_prefix(pattern, "./");
}

void fuzz(Input input) {
    const char *pattern = take_string(&input), *name = take_string(&input);
    if (!is_bare(pattern) || !*name || !is_printable(name)) return;
    rules_read(save_text("rules", formatted("bad-free:fun:%s\ndouble-free:src:%s", pattern, pattern)));
    KindSet silenced = rules_match(&(Frame){.place = &(Place){.function = name, .file = name}});
    assert(!!(silenced & KIND_BIT(KIND_BAD_FREE)) == matches(widened(pattern), widened(name), false));
    assert(!!(silenced & KIND_BIT(KIND_DOUBLE_FREE)) == matches(widened(pattern), widened(name), true));
}
