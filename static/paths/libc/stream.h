/* static/paths/libc/stream.h: what can be read: input, whose bytes are made as they are asked for, and
 * memory. Input is a series of pieces, each a byte, a text of symbolic length or a number. Invariant: a piece
 * that begins where a byte has been looked at agrees with it, and the end of input is final. */
#ifndef MSAFE_PATHS_LIBC_STREAM_H
#define MSAFE_PATHS_LIBC_STREAM_H

#include "static/paths/libc/models.h"

/* No piece of input is longer than the first, so no line or word reaches the second. */
#define LONGEST_TEXT ((uint64_t)1 << 40)
#define NO_TEXT_LIMIT (4 * LONGEST_TEXT)

struct Stream {
    Datum key;        /* the FILE or the descriptor */
    const char *name; /* of input; null where the bytes are guesses, or in memory */
    Datum ahead;      /* 32 bits, or no width: the next byte or EOF, or with `taken` the last */
    bool taken;
    bool seen;         /* the program knows something of `ahead` */
    Datum at_end;      /* what feof says */
    Datum short_read;  /* whether the last read() returned less than it could */
    Datum reader;      /* of the writing end of a pipe, the other descriptor */
    Datum name_length; /* of a file that input names; the same symbol may mean the same file */
    unsigned numbers;  /* how many have been scanned */
    /* Of memory. Without a size it is a string. */
    Datum buffer, size, position;
    int operand;
    const Stream *older;
};

/* As it was last saved, or else a new one of input with this name. */
Stream stream_named(Path *path, Datum key, const char *name);

/* Judges the FILE. A model works on this copy, and saves it after its last decision. */
Stream stream_of_file(Call *call, int operand);
Stream stream_of_standard_input(Call *call);
void stream_save(Path *path, Stream stream);

static inline bool is_in_memory(const Stream *stream) {
    return stream->buffer.width;
}

static inline Datum is_eof(Datum character) {
    return equals_bits(character, (uint64_t)-1);
}

/* The next byte or EOF, in 32 bits. `preferred` is the one to try first. */
Datum stream_peek(Call *call, Stream *stream, int preferred);
void stream_take(Stream *stream);

/* From input that is not at its end: at least `least` and at most `most` bytes of an alphabet. */
Datum stream_take_text(Call *call, Stream *stream, unsigned alphabet, uint64_t least, Datum most,
                       Content *text);

/* Input, or a guess. */
Datum stream_new_value(Path *path, const Stream *stream, Range range, uint64_t preferred);

/* Adds a piece to the input. */
void stream_record(Path *path, Stream *stream, Given piece);

#endif
