/* runtime/libc/format.h: reads printf and scanf formats as glibc does, one conversion at a time.
 * The runtime, the compiler and the verifier know the syntax only through these readers, which call nothing
 * and never look past the format's terminator. */
#ifndef MSAFE_FORMAT_H
#define MSAFE_FORMAT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *at;
    size_t unit;         /* the size of a character: 1, or that of wchar_t */
    bool gnu_allocation; /* scanf takes %as for %ms, as it did before C99 */
    int next_argument;   /* for conversions without a position */
} FormatReader;

typedef enum {
    FORMAT_CONVERSION,
    FORMAT_END,
    FORMAT_UNKNOWN, /* malformed, or the program's own: nothing is known of the arguments from here on */
} FormatStep;

/* Arguments are counted from 0, the first after the format. */
#define NO_ARGUMENT (-1)
#define NO_PRECISION (-1)

/* glibc does not tell ll, L and q apart, whatever the conversion. */
typedef enum { SIZE_CHAR, SIZE_SHORT, SIZE_PLAIN, SIZE_LONG, SIZE_LONG_LONG } FormatSize;

static inline size_t format_integer_size(FormatSize size) {
    static const unsigned char sizes[] = {sizeof(char), sizeof(short), sizeof(int), sizeof(long),
                                          sizeof(long long)};
    return sizes[size];
}

/* ---- printf ---- */

enum {
    PRINT_LEFT = 1,       /* - */
    PRINT_PLUS = 2,       /* + */
    PRINT_SPACE = 4,      /* a space */
    PRINT_ALTERNATE = 8,  /* # */
    PRINT_ZEROS = 16,     /* 0 */
    PRINT_LOCALIZED = 32, /* ' or I */
};

typedef enum {
    PRINT_WORD, /* an integer, or a pointer that is not followed */
    PRINT_DOUBLE,
    PRINT_LONG_DOUBLE,
    PRINT_STRING,
    PRINT_COUNT, /* %n */
} PrintKind;

typedef struct {
    PrintKind kind;
    int argument, width_argument, precision_argument;
    int width, precision; /* as written; no width is 0 */
    size_t unit;          /* of a string's characters, or the size of a count */
    FormatSize size;
    unsigned char flags;
    char letter;
    bool has_position; /* some argument of it is named, as in %2$d or %*1$d */
} PrintConversion;

FormatStep read_print_conversion(FormatReader *reader, PrintConversion *conversion);

/* ---- scanf ---- */

/* What follows a percent sign, as it is written. */
typedef struct {
    int position; /* the argument that it names, or NO_ARGUMENT */
    int width;    /* 0 if there is none */
    FormatSize size;
    bool suppressed, localized, allocates;
    char letter;     /* 0 if the directive is malformed */
    const char *set; /* what follows the opening bracket; null for other letters */
} ScanDirective;

/* The reader has just passed the percent sign. */
ScanDirective read_scan_directive(FormatReader *reader);

/* Whether the set of a narrow directive takes this character. */
bool scan_set_has(const char *set, unsigned char character);

/* A conversion that stores; suppressed ones are passed over. */
typedef struct {
    int argument;
    size_t size; /* what it stores, at most; SIZE_MAX if there is no bound */
    size_t unit; /* of its characters; 0 if it stores a single value, of exactly `size` bytes */
    char letter;
} ScanConversion;

FormatStep read_scan_conversion(FormatReader *reader, ScanConversion *conversion);

#endif
