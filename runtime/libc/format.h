/* runtime/libc/format.h: reads printf and scanf formats as glibc does, one conversion at a time.
 * The readers call nothing, and never look past the format's terminator. */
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
    int precision;
    size_t unit; /* of a string's characters, or the size of a count */
} PrintConversion;

FormatStep read_print_conversion(FormatReader *reader, PrintConversion *conversion);

/* A conversion that stores; suppressed ones are passed over. */
typedef struct {
    int argument;
    size_t size; /* what it stores, at most; SIZE_MAX if there is no bound */
    size_t unit; /* of its characters; 0 if it stores a single value, of exactly `size` bytes */
} ScanConversion;

FormatStep read_scan_conversion(FormatReader *reader, ScanConversion *conversion);

#endif
