/* bench/programs/pcre2.c: PCRE2's interpreter compiles patterns, finds all their matches in each line of a
 * text, as grep does, and substitutes throughout it. */
#include "bench/programs/support.h"

#include <stdlib.h>
#include <string.h>

#include <pcre2.h>

enum { TEXT_BYTES = 3000000, COMPILATIONS = 1500 };

static const char *const patterns[] = {
    "tena",
    "(?i)\\b(?:NATE|sore|Lima|hute|dine)\\w*",
    "\\b\\d{3,}\\b",
    "\\b(\\w+)\\s+\\1\\b",
    "^(?<first>\\S+) (?<middle>.*?), (?<last>[^.]*)\\.$",
    "(?<=, )[a-m]\\w+(?= \\d)",
    "\\b(?:[^aeiou\\W][aeiou]){3}\\b",
    "(*UTF)\\p{L}+[.,]\\s\\p{Nd}+",
    "[\\w.+-]+@[\\w-]+\\.\\w{2,}|(\\d+)\\. (\\w+)",
};

static pcre2_code *compile(const char *pattern) {
    int error;
    PCRE2_SIZE offset;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, 0, &error, &offset, NULL);
    require(code != NULL, "the pattern is valid");
    return code;
}

static uint64_t search_lines(const pcre2_code *code, const char *text) {
    pcre2_match_data *match = allocated(pcre2_match_data_create_from_pattern(code, NULL));
    const PCRE2_SIZE *span = pcre2_get_ovector_pointer(match);
    uint64_t digest = 0;
    for (const char *end; (end = strchr(text, '\n')) != NULL; text = end + 1)
        for (size_t at = 0; pcre2_match(code, (PCRE2_SPTR)text, end - text, at, 0, match, NULL) > 0;) {
            digest = mix(digest, span[0]);
            at = span[1];
        }
    pcre2_match_data_free(match);
    return digest;
}

static uint64_t substitute(const char *pattern, const char *replacement, const char *text) {
    pcre2_code *code = compile(pattern);
    PCRE2_SIZE size = 2 * TEXT_BYTES;
    PCRE2_UCHAR *result = allocated(malloc(size));
    int count = pcre2_substitute(code, (PCRE2_SPTR)text, TEXT_BYTES, 0, PCRE2_SUBSTITUTE_GLOBAL, NULL, NULL,
                                 (PCRE2_SPTR)replacement, PCRE2_ZERO_TERMINATED, result, &size);
    require(count > 0, "something is substituted");
    uint64_t digest = mix_bytes(count, result, size);
    free(result);
    pcre2_code_free(code);
    return digest;
}

int main(void) {
    Random random = {33};
    char *text = generate_text(&random, TEXT_BYTES);
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        for (int again = 0; again < COMPILATIONS; again++) pcre2_code_free(compile(patterns[i]));
        pcre2_code *code = compile(patterns[i]);
        print_digest("matches", search_lines(code, text));
        pcre2_code_free(code);
    }
    print_digest("substituted", substitute("(\\w+), (\\w+)", "$2 and $1", text));
    free(text);
    return 0;
}
