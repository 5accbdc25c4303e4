/* Response files: "a", and after a form feed the "b" that it may include. The words must survive rewriting.
 */
// sources: tools/common/response_file.c tools/common/text_file.c
#include "tests/fuzz/harness.h"
#include "tools/common/response_file.h"

#include <string.h>
#include <unistd.h>

static void expand(void *words) {
    response_file_expand(words, "@a", saved_folder());
}

static void check_round_trip(Words words) {
    for (size_t i = 0; i < words.count; i++)
        if (words.at[i][0] == '@' || (i == 0 && (unsigned char)words.at[0][0] >= 0xef)) return;
    const char *written = response_file_create(words.at, words.count),
               *descriptor = strrchr(written, '/') + 1;
    Words again = {0};
    response_file_expand(&again, written, NULL);
    close((int)next_number(&descriptor, 10));
    assert(again.count == words.count);
    for (size_t i = 0; i < words.count; i++) assert(same_string(again.at[i], words.at[i]));
}

void fuzz(Input input) {
    const char *second = memchr(input.bytes, '\f', input.size), *end = input.bytes + input.size;
    if (!second) second = end;
    save_file("a", input.bytes, (size_t)(second - input.bytes));
    second += second < end;
    save_file("b", second, (size_t)(end - second));
    Words words = {0};
    const char *refusal = refusal_of(expand, &words);
    if (refusal)
        assert(strstr(refusal, saved_folder()));
    else
        check_round_trip(words);
}
