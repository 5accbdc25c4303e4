/* Splitting a command, against wordexp; and quoting a word, against splitting. */
// sources: tools/common/shell.c
#include "tests/fuzz/harness.h"
#include "tools/common/shell.h"

#include <string.h>
#include <wordexp.h>

/* wordexp would expand or refuse these, and we take them as they are. */
#define SPECIAL "$`*?[~|&;<>(){}\r"

/* Unlike a shell, wordexp makes two words of ""a. */
static Words without_empty(const char *const *words, size_t count) {
    Words kept = {0};
    for (size_t i = 0; i < count; i++)
        if (*words[i]) words_add(&kept, words[i]);
    return kept;
}

static void compare_with_wordexp(const char *command, bool is_closed, Words words) {
    wordexp_t expected;
    int error = wordexp(command, &expected, WRDE_NOCMD);
    if (error) {
        assert(!is_closed || error == WRDE_BADCHAR || command[strlen(command) - 1] == '\\');
        return;
    }
    Words ours = without_empty(words.at, words.count);
    Words theirs = without_empty((const char **)expected.we_wordv, expected.we_wordc);
    assert(is_closed && ours.count == theirs.count);
    for (size_t i = 0; i < ours.count; i++) assert(same_string(ours.at[i], theirs.at[i]));
    wordfree(&expected);
}

void fuzz(Input input) {
    const char *command = take_string(&input);
    Words words = {0}, quoted = {0};
    bool is_closed = shell_split(&words, command);
    if (!strpbrk(command, SPECIAL)) compare_with_wordexp(command, is_closed, words);
    is_closed = shell_split(&quoted, shell_word(command));
    assert(is_closed && quoted.count == 1 && same_string(quoted.at[0], command));
}
