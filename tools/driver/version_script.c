/* tools/driver/version_script.c: rewrites `local: *`. Left alone, it would give libc and every library a
 * malloc and a runtime other than the executable's. No linker flag overrides it, and to list our symbols
 * under `global:` would give them the script's version, which libc's references do not accept.
 * Invariant: each of the program's own symbols is hidden or not as before. */
#include "tools/driver/version_script.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"
#include "tools/common/text_file.h"
#include "tools/driver/version_syntax.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_MEGABYTES = 64 };

/* Writes patterns for all symbols that start with the first `length` bytes of `stem`, but for the spared.
 * A spared name may end in `*`. Every pattern has a wildcard, since lld wants a plain name to be defined. */
static void write_complement(FILE *copy, const Words *spared, const char *stem, int length) {
    Words branches = {0};
    const char *letters = "";
    bool stem_is_spared = false;
    for (size_t i = 0; i < spared->count; i++) {
        if (strncmp(spared->at[i], stem, length) != 0) continue;
        char next = spared->at[i][length];
        if (next == '*') return;
        stem_is_spared |= !next;
        if (strchr(letters, next)) continue;
        letters = formatted("%s%c", letters, next);
        words_add(&branches, spared->at[i]);
    }
    for (size_t i = 0; i < branches.count; i++) write_complement(copy, spared, branches.at[i], length + 1);
    if (length && !stem_is_spared) fprintf(copy, "%.*s[%c]; ", length - 1, stem, stem[length - 1]);
    fprintf(copy, "%.*s%s*", length, stem, *letters ? formatted("[^%s]", letters) : "?");
    if (length) fputs("; ", copy);
}

/* To a linker, a lone CR ends no comment. */
static void end_lines_for_linkers(char *script) {
    for (; *script; script++)
        if (line_ending_at(script) == 1) *script = '\n';
}

static Words spared_symbols(const char *exports_path) {
    char *exports = text_file_read(exports_path, "list of exports", MAX_MEGABYTES);
    if (!exports) fail("'%s' is missing; build all of msafe", exports_path);
    Words spared = words_split(exports, " \n{};");
    free(exports);
    return spared;
}

static const char *write_copy(const char *script, Words stars, const char *exports_path) {
    Words spared = stars.count ? spared_symbols(exports_path) : (Words){0};
    FILE *copy = text_file_create();
    for (size_t i = 0; i < stars.count; i++) {
        fwrite(script, 1, (size_t)(stars.at[i] - script), copy);
        write_complement(copy, &spared, "", 0);
        script = stars.at[i] + 1;
    }
    fputs(script, copy);
    return text_file_finish(copy);
}

/* A script that is missing is left for the linker to complain of. */
static const char *sparing_copy(const char *path, const char *exports_path) {
    char *script = text_file_read(path, "version script", MAX_MEGABYTES);
    if (!script) return path;
    end_lines_for_linkers(script);
    bool is_as_saved = text_file_holds(path, script);
    Words stars = exports_path || !is_as_saved ? version_script_local_stars(script, path) : (Words){0};
    if (!exports_path) stars.count = 0;
    if (stars.count || !is_as_saved) path = write_copy(script, stars, exports_path);
    free(script);
    return path;
}

/* Returns `item`, one of an argument's comma-separated parts, or what replaces it. A path is joined to the
 * linker's flag by `=`, or is the next item that is no flag, since -Wl and -Xlinker may come between. */
static const char *replace_item(const char *item, bool *path_is_next, const char *exports_path) {
    if (*path_is_next && *item != '-') {
        *path_is_next = false;
        return sparing_copy(item, exports_path);
    }
    const char *rest = after_prefix(item + (after_prefix(item, "--") != NULL), "-version-script");
    if (rest && *rest == '=') return formatted("--version-script=%s", sparing_copy(rest + 1, exports_path));
    *path_is_next |= rest && !*rest;
    return item;
}

Words version_scripts_sparing(Words arguments, const char *exports_path) {
    Words result = {0};
    bool path_is_next = false;
    for (size_t i = 0; i < arguments.count; i++) {
        const char *argument = arguments.at[i];
        if (path_is_next || strstr(argument, "-version-script")) {
            char *rest = formatted("%s", argument);
            argument = replace_item(strsep(&rest, ","), &path_is_next, exports_path);
            while (rest)
                argument = formatted("%s,%s", argument,
                                     replace_item(strsep(&rest, ","), &path_is_next, exports_path));
        }
        words_add(&result, argument);
    }
    return result;
}
