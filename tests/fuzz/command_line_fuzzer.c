/* The arguments of msafe-cc and `msafe check`, one a line. What is passed on keeps its order and meaning. */
// sources: tools/common/request.c tools/common/clang_flags.c tools/common/msafe_flags.c tools/common/supported.c
// sources: tools/msafe/shared/command_line.c tools/msafe/check/options.c tools/common/help.c
// sources: tools/common/response_file.c tools/common/text_file.c
// sources: tools/msafe/shared/sources.c instrument/shared/flags.c static/arena.c
#include "tests/fuzz/harness.h"
#include "tools/common/request.h"
#include "tools/msafe/check/options.h"
#include "tools/msafe/shared/sources.h"

static bool is_subsequence(Words part, Words whole) {
    size_t found = 0;
    for (size_t i = 0; i < whole.count && found < part.count; i++) found += part.at[found] == whole.at[i];
    return found == part.count;
}

static void read_as_compiler(void *argument) {
    Words words = *(Words *)argument, passed = {0};
    Request request = request_parse(words);
    words_add_all(&passed, request.head.at, request.head.count);
    words_add_all(&passed, request.tail.at, request.tail.count);
    assert(is_subsequence(passed, words));
    Request again = request_parse(passed);
    assert(again.head.count == request.head.count && again.tail.count == request.tail.count);
    assert(again.last_file == request.last_file && request_link_kind(&again) == request_link_kind(&request));
}

static Arena arena;

static void read_as_verifier(void *argument) {
    Words words = *(Words *)argument;
    Options options = options_parse(words.count ? (char *const *)words.at : (char *[]){NULL});
    assert(is_subsequence(options.for_clang, words) && options.methods && options.steps);
    assert(is_subsequence(compilation_parse(&arena, options.for_clang, NULL).flags, words));
}

void fuzz(Input input) {
    char *lines = take_string(&input);
    Words words = {0};
    for (const char *word; (word = next_field(&lines, '\n'));) words_add(&words, word);
    refusal_of(read_as_compiler, &words);
    refusal_of(read_as_verifier, &words);
    arena_release(&arena);
}
