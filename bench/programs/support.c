/* bench/programs/support.c: generated input and checked output for the benchmark programs. */
#include "bench/programs/support.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VOCABULARY = 40000, LARGEST_SCALE = 100 };

uint64_t mix_bytes(uint64_t digest, const void *bytes, size_t size) {
    const unsigned char *next = bytes;
    for (; size >= sizeof(uint64_t); size -= sizeof(uint64_t), next += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, next, sizeof word);
        digest = mix(digest, word);
    }
    for (size_t i = 0; i < size; i++) digest = mix(digest, next[i]);
    return digest;
}

void print_digest(const char *label, uint64_t digest) {
    printf("%s %016" PRIx64 "\n", label, digest);
}

void fail(const char *expectation) {
    fprintf(stderr, "expected that %s\n", expectation);
    exit(EXIT_FAILURE);
}

int requested_scale(int argc, char **argv) {
    if (argc < 2) return 1;
    char *end;
    long scale = strtol(argv[1], &end, 10);
    require(argc == 2 && *end == '\0' && scale >= 1 && scale <= LARGEST_SCALE,
            "the only argument is a scale from 1 to 100");
    return (int)scale;
}

size_t spell_word(uint32_t number, char word[WORD_CAPACITY]) {
    static const char consonants[] = "tnsrhldcmfpgwb", vowels[] = "eaoiu";
    size_t length = 0;
    do {
        word[length++] = consonants[number % (sizeof consonants - 1)];
        number /= sizeof consonants - 1;
        word[length++] = vowels[number % (sizeof vowels - 1)];
        number /= sizeof vowels - 1;
    } while (number > 0);
    word[length] = '\0';
    return length;
}

char *generate_text(Random *random, size_t length) {
    static const char *const separators[] = {" ", " ", " ", " ", " ", " ", " ", " ", " ", ", ", ". ", ".\n"};
    /* The last word and its separator may run past the cut. */
    char *text = allocated(malloc(length + WORD_CAPACITY + sizeof ".\n"));
    char *end = text;
    while (end < text + length) {
        if (random_below(random, 25) == 0)
            end += sprintf(end, "%" PRIu32, random_skewed(random, 1000000));
        else
            end += spell_word(random_skewed(random, VOCABULARY), end);
        end = stpcpy(end, separators[random_below(random, COUNT_OF(separators))]);
    }
    text[length] = '\0';
    return text;
}

char *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    require(size >= 0 && fseek(file, 0, SEEK_SET) == 0, "the input is a regular file");
    char *bytes = allocated(calloc(size + 1, 1));
    require(fread(bytes, 1, size, file) == (size_t)size, "the input can be read");
    fclose(file);
    return bytes;
}
