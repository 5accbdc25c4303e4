/* tools/common/request.c: reads a command line as clang will. Judging it is left to clang, so that its
 * diagnostics are the ones that the user sees. */
#include "tools/common/request.h"

#include "tools/common/clang_flags.h"
#include "tools/common/msafe_flags.h"

#include <string.h>

/* A header is precompiled, which gives the linker nothing. */
static bool is_header(const char *path, const char *language) {
    if (language && strcmp(language, "none") != 0) return strstr(language, "-header") != NULL;
    const char *extension = strrchr(path, '.');
    return extension && is_one_of(extension, ".h|.H|.hh|.hpp|.hxx");
}

static void note_file(Request *request, const char *path) {
    request->last_file = path;
    words_add(&request->files, path);
    if (!is_header(path, request->language)) request->properties |= LINKER_INPUT;
}

static void turn_off_sanitizer(Words *sanitizers, const char *name) {
    Words kept = {0};
    for (size_t i = 0; i < sanitizers->count; i++)
        if (strcmp(name, "all") != 0 && strcmp(name, sanitizers->at[i]) != 0)
            words_add(&kept, sanitizers->at[i]);
    *sanitizers = kept;
}

static void note_flag(Request *request, unsigned properties, const char *word, const char *value) {
    request->properties |= properties;
    if (properties & (DEBUG_INFO_ON | DEBUG_INFO_OFF)) request->has_debug_info = properties & DEBUG_INFO_ON;
    if (properties & SETS_WORD_SIZE) request->word_size = word;
    if (properties & LTO_ON) request->lto = value && strcmp(value, "thin") == 0 ? LTO_THIN : LTO_FULL;
    if (properties & LTO_OFF) request->lto = LTO_NONE;
    if (properties & DROPS_IGNORE_LISTS) request->ignore_lists = (Words){0};
    if (!value) return;
    if (properties & ADDS_IGNORE_LIST) words_add(&request->ignore_lists, value);
    if (properties & SETS_LINKER) request->linker = value;
    if (properties & SETS_LINKER_PATH) request->linker_path = value;
    if (properties & SETS_LANGUAGE) request->language = value;
    if (properties & SETS_TARGET) request->target = value;

    Words items = words_split(value, ",");
    for (size_t i = 0; i < items.count; i++) {
        if (properties & LINKER_FLAGS) request->properties |= linker_flag_properties(items.at[i]);
        if (properties & SANITIZERS_ON) words_add(&request->sanitizers, items.at[i]);
        if (properties & SANITIZERS_OFF) turn_off_sanitizer(&request->sanitizers, items.at[i]);
    }
}

/* Takes in the file, or the flag and its value, at the start of a list that ends in NULL.
 * Returns how many words that was: none where the tail starts. */
static size_t take_argument(Request *request, const char *const *words) {
    const char *word = words[0];
    const char *option = msafe_flag_option(word);
    if (option) {
        words_add(&request->pass_options, option);
        return 1;
    }
    ClangFlag flag = clang_flag(word);
    bool takes_next = clang_flag_takes_next(flag);
    if (strcmp(word, "--") == 0 || (takes_next && !words[1])) return 0;
    if (flag.properties & ONLY_FOR_ASAN) return 1;
    if (strcmp(word, "--param") == 0 && after_prefix(words[1], "asan-")) return 2;
    if (strcmp(word, "-mllvm") == 0 && after_prefix(words[1], "-asan-")) return 2;

    if (word[0] == '-' && word[1])
        note_flag(request, flag.properties, word, takes_next ? words[1] : flag.joined_value);
    else if (word[0])
        note_file(request, word);
    size_t count = takes_next ? 2 : 1;
    words_add_all(&request->head, words, count);
    return count;
}

Request request_parse(Words words) {
    Request request = {0};
    size_t next = 0;
    while (next < words.count) {
        size_t taken = take_argument(&request, &words.at[next]);
        if (!taken) break;
        next += taken;
    }
    for (size_t i = next; i < words.count; i++) {
        words_add(&request.tail, words.at[i]);
        if (i > next) note_file(&request, words.at[i]);
    }
    return request;
}

const char *request_sanitizer_among(const Request *request, const char *choices) {
    for (size_t i = 0; i < request->sanitizers.count; i++)
        if (is_one_of(request->sanitizers.at[i], choices)) return request->sanitizers.at[i];
    return NULL;
}

bool request_links(const Request *request) {
    return (request->properties & LINKER_INPUT) && !(request->properties & STOPS_BEFORE_LINK);
}

LinkKind request_link_kind(const Request *request) {
    unsigned properties = request->properties;
    if (!request_links(request) || (properties & LINKS_RELOCATABLE)) return LINK_NOTHING;
    return properties & LINKS_SHARED ? LINK_SHARED_LIBRARY : LINK_EXECUTABLE;
}
