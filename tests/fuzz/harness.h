/* tests/fuzz/harness.h: what the fuzzers of our parsers share. tests/fuzzers.py says how to add one. */
#ifndef MSAFE_FUZZ_HARNESS_H
#define MSAFE_FUZZ_HARNESS_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *bytes;
    size_t size;
} Input;

/* Each fuzzer defines this, and asserts what must hold. */
void fuzz(Input input);

/* Zeroed memory that lasts until the next input. */
void *scratch(size_t size);

/* Takes the bytes up to the next null, as a string in a block of just its size. Empty once the input is
 * spent. */
char *take_string(Input *input);

/* Saves a file in a folder of the fuzzer's own, and returns its path. */
const char *save_file(const char *name, const char *bytes, size_t size);
const char *save_text(const char *name, const char *text);
const char *saved_folder(void);

/* Runs a parser that may end the process with an error. Returns that message, or null if the parser returned.
 * Meanwhile fopen finds only the saved files, whatever the input names. */
const char *refusal_of(void (*parse)(void *), void *argument);

/* The line that a message gives for this file; 0 if it gives none. */
unsigned line_named(const char *message, const char *path);

/* Whether a terminal may be given this: it is UTF-8, and has no control character. */
bool is_printable(const char *text);

#endif
