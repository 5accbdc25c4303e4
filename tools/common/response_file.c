/* tools/common/response_file.c: reads and writes response files. Each is read once, as it may be a pipe. */
#include "tools/common/response_file.h"

#include "runtime/report/decode.h"
#include "tools/common/fail.h"
#include "tools/common/text_file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BLANKS " \t\r\n"

/* For one argument, with all that it includes. */
enum { MAX_FILES = 10000, MAX_MEGABYTES = 64 };

typedef struct {
    Words *words;
    const char *folder;
    size_t files, bytes; /* read so far */
} Expansion;

/* A file that is being expanded. */
typedef struct Reader {
    const char *path, *text;
    const char *word; /* where the latest starts in the text */
    struct stat identity;
    const struct Reader *includer;
} Reader;

static const char *place_of(const Reader *reader, const char *at) {
    return formatted("%s:%u", reader->path, line_number_at(reader->text, at));
}

/* Unquotes the reader's word into `out`, and returns where it ends. A backslash escapes within quotes too. */
static const char *unquote(const Reader *reader, char *out) {
    const char *in = reader->word, *quote = NULL;
    for (; *in && (quote || !strchr(BLANKS, *in)); in++) {
        if (*in == '\\' && in[1])
            *out++ = *++in;
        else if (quote && *in == *quote)
            quote = NULL;
        else if (!quote && (*in == '"' || *in == '\''))
            quote = in;
        else
            *out++ = *in;
    }
    *out = '\0';
    if (quote) /* clang takes it, so we must */
        caution("%s: this quote is never closed, so the rest of the file is one argument",
                place_of(reader, quote));
    return in;
}

static void require_an_end(Expansion *expansion, const Reader *reader) {
    const Reader *includer = reader->includer;
    expansion->bytes += strlen(reader->text);
    if (!includer) return;
    if (++expansion->files > MAX_FILES || expansion->bytes > (size_t)MAX_MEGABYTES << 20)
        fail("%s: one argument may include %d response files, and %d MB in all",
             place_of(includer, includer->word), MAX_FILES, MAX_MEGABYTES);
    for (const Reader *outer = includer; outer; outer = outer->includer)
        if (outer->identity.st_ino == reader->identity.st_ino &&
            outer->identity.st_dev == reader->identity.st_dev)
            fail("%s: the response file '%s' includes itself; break the cycle",
                 place_of(includer, includer->word), reader->path);
}

/* A file that was saved in Latin-1 may name what the disk spells in UTF-8, also right after a flag. */
static const char *as_on_disk(const char *word, const char *folder) {
    char *utf8 = in_utf8(word);
    size_t flag = word[0] == '@' ? 1 : word[0] == '-' && word[1] && strchr("BIL", word[1]) ? 2 : 0;
    if (!same_string(word, utf8) && access(path_from(folder, word + flag), F_OK) != 0 &&
        access(path_from(folder, utf8 + flag), F_OK) == 0)
        return utf8;
    free(utf8);
    return allocated(strdup(word));
}

static void expand(Expansion *expansion, const char *word, const Reader *includer) {
    const char *path = word[0] == '@' ? path_from(expansion->folder, word + 1) : NULL;
    char *text = path ? text_file_read(path, "response file", MAX_MEGABYTES) : NULL;
    if (!text) { /* clang takes @FILE for the name of an input if there is no such file */
        words_add(expansion->words, word);
        return;
    }
    Reader reader = {.path = path, .text = text, .includer = includer};
    stat(path, &reader.identity);
    require_an_end(expansion, &reader);
    char *unquoted = allocated(malloc(strlen(text) + 1));
    for (const char *at = text; *(reader.word = at + strspn(at, BLANKS));) {
        at = unquote(&reader, unquoted);
        if (*unquoted) expand(expansion, as_on_disk(unquoted, expansion->folder), &reader);
    }
    free(unquoted);
    free(text);
}

void response_file_expand(Words *words, const char *word, const char *folder) {
    expand(&(Expansion){.words = words, .folder = folder}, word, NULL);
}

const char *response_file_create(const char *const *words, size_t count) {
    FILE *file = text_file_create();
    for (size_t i = 0; i < count; i++) {
        for (const char *c = words[i]; *c; c++) {
            if (strchr(BLANKS "\\\"'", *c)) fputc('\\', file);
            fputc(*c, file);
        }
        fputc('\n', file);
    }
    return formatted("@%s", text_file_finish(file));
}
