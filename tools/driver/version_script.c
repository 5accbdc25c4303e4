/* tools/driver/version_script.c: rewrites `local: *`. Left alone, it would give libc and every library a
 * malloc and a runtime other than the executable's. No linker flag overrides it, and to list our symbols
 * under `global:` would give them the script's version, which libc's references do not accept.
 * Invariant: each of the program's own symbols is hidden or not as before. */
#include "tools/driver/version_script.h"

#include "tools/common/text_file.h"

#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t\r\n{};:"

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

/* Of the comment, separator or word at the start of `text`. */
static size_t token_length(const char *text) {
    if (*text == '#') return strcspn(text, "\n");
    const char *comment_end = after_prefix(text, "/*") ? strstr(text + 2, "*/") : NULL;
    if (comment_end) return comment_end + 2 - text;
    return 1 + (strchr(SEPARATORS, *text) ? 0 : strcspn(text + 1, SEPARATORS "/#"));
}

static void write_sparing(FILE *copy, const char *script, const Words *spared) {
    bool is_local = false;
    while (*script) {
        const char *token = formatted("%.*s", (int)token_length(script), script);
        script += strlen(token);
        if (is_one_of(token, "local|global|{")) is_local = strcmp(token, "local") == 0;
        if (is_local && strcmp(token, "*") == 0)
            write_complement(copy, spared, "", 0);
        else
            fputs(token, copy);
    }
}

/* A script that is missing is left for the linker to complain of. */
static const char *sparing_copy(const char *path, const char *exports_path) {
    char *script = text_file_read(path, "version script");
    if (!script) return path;
    char *exports = text_file_read(exports_path, "list of exports");
    Words spared = words_split(exports, SEPARATORS);
    FILE *copy = text_file_create();
    write_sparing(copy, script, &spared);
    free(exports);
    free(script);
    return text_file_finish(copy);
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
