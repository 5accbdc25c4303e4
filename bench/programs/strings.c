/* bench/programs/strings.c: string handling through libc: splitting, searching, copying, formatting,
 * parsing and sorting the lines and words of documents. */
#include "bench/programs/support.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DOCUMENTS = 90, DOCUMENT_BYTES = 100000, RECORD_CAPACITY = 256 };

typedef struct {
    char **items;
    size_t count;
} Strings;

/* Copies of the runs of `text` that have none of the separators. */
static Strings split(const char *text, const char *separators) {
    Strings parts = {allocated(malloc((strlen(text) / 2 + 1) * sizeof(char *))), 0};
    while (*(text += strspn(text, separators))) {
        size_t length = strcspn(text, separators);
        parts.items[parts.count++] = allocated(strndup(text, length));
        text += length;
    }
    return parts;
}

static void strings_free(Strings strings) {
    for (size_t i = 0; i < strings.count; i++) free(strings.items[i]);
    free(strings.items);
}

static int alphabetical(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static uint64_t index_words(const char *text) {
    Strings words = split(text, " ,.\n");
    uint64_t digest = 0;
    qsort(words.items, words.count, sizeof *words.items, alphabetical);
    for (size_t i = 1; i < words.count; i++) {
        const char *word = words.items[i];
        if (isdigit((unsigned char)word[0]))
            digest = mix(digest, strtoul(word, NULL, 10));
        else if (strcasecmp(word, words.items[i - 1]) != 0)
            digest = mix(digest, i * strlen(word));
    }
    strings_free(words);
    return digest;
}

static uint64_t search_line(const char *line) {
    static const char *const needles[] = {"te ", "nana", ", s", "100", "ro. "};
    const char *last_space = strrchr(line, ' ');
    uint64_t digest = last_space ? last_space - line : 0;
    for (size_t i = 0; i < COUNT_OF(needles); i++)
        for (const char *at = strstr(line, needles[i]); at; at = strstr(at + 1, needles[i]))
            digest = mix(digest, at - line);
    for (const char *at = strchr(line, ','); at; at = strchr(at + 1, ',')) digest = mix(digest, at - line);
    return mix(digest, strncmp(line, "te", 2) == 0);
}

static uint64_t hash_as_path(const char *line) {
    char copy[RECORD_CAPACITY], path[2 * RECORD_CAPACITY], *rest;
    strncpy(copy, line, sizeof copy - 1);
    copy[sizeof copy - 1] = '\0';
    strcpy(path, "/srv");
    for (char *word = strtok_r(copy, " ,.", &rest); word; word = strtok_r(NULL, " ,.", &rest))
        strcat(strcat(path, "/"), word);
    return mix_bytes(0, path, strlen(path));
}

static uint64_t format_and_parse(size_t number, const char *line) {
    char record[RECORD_CAPACITY], first_word[WORD_CAPACITY];
    unsigned length;
    snprintf(record, sizeof record, "%06zu|%#zx|%-20.100s|", number, strlen(line), line);
    require(sscanf(record, "%zu|%x|%31s", &number, &length, first_word) == 3, "the record parses");
    return mix_bytes(number + length, first_word, strlen(first_word));
}

static uint64_t process_lines(const char *text) {
    Strings lines = split(text, "\n");
    uint64_t digest = 0;
    for (size_t i = 0; i < lines.count; i++) {
        digest = mix(digest, search_line(lines.items[i]));
        digest = mix(digest, hash_as_path(lines.items[i]));
        digest = mix(digest, format_and_parse(i, lines.items[i]));
    }
    strings_free(lines);
    return digest;
}

int main(void) {
    Random random = {10};
    uint64_t words = 0, lines = 0;
    for (int i = 0; i < DOCUMENTS; i++) {
        char *text = generate_text(&random, DOCUMENT_BYTES);
        words = mix(words, index_words(text));
        lines = mix(lines, process_lines(text));
        free(text);
    }
    print_digest("words", words);
    print_digest("lines", lines);
    return 0;
}
