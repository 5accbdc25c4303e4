/* runtime/libc/print_format.c: reads %[position$][flags][width][.precision][size]letter. */
#include "runtime/libc/format_syntax.h"

#define FLOAT_LETTERS "fgeaFGEA"

static unsigned char read_flags(FormatReader *reader) {
    for (unsigned char flags = 0;; format_take(reader)) {
        switch (format_peek(reader)) {
        case '-': flags |= PRINT_LEFT; break;
        case '+': flags |= PRINT_PLUS; break;
        case ' ': flags |= PRINT_SPACE; break;
        case '#': flags |= PRINT_ALTERNATE; break;
        case '0': flags |= PRINT_ZEROS; break;
        case '\'':
        case 'I': flags |= PRINT_LOCALIZED; break;
        default: return flags;
        }
    }
}

static int read_position(FormatReader *reader, PrintConversion *conversion) {
    int position = format_position(reader);
    conversion->has_position |= position != NO_ARGUMENT;
    return position;
}

/* A width or a precision is written out, or a star names the argument that holds it. */
static void read_amount(FormatReader *reader, PrintConversion *conversion, int *amount, int *argument) {
    if (format_accept(reader, '*'))
        *argument = format_argument(reader, read_position(reader, conversion));
    else
        *amount = format_number(reader);
}

/* False for a letter that glibc does not know. */
static bool classify(wchar_t letter, FormatSize size, PrintConversion *conversion) {
    if (letter == 's' || letter == 'S') {
        conversion->kind = PRINT_STRING;
        conversion->unit = letter == 'S' || size == SIZE_LONG ? sizeof(wchar_t) : 1;
        /* Whether %Ls and %lls are wide depends on the path that glibc takes through the format. */
        if (letter == 's' && size == SIZE_LONG_LONG) conversion->kind = PRINT_WORD;
        return true;
    }
    if (format_is_one_of(letter, "ducxXipobBC%m")) return true;
    if (letter == 'n') {
        conversion->kind = PRINT_COUNT;
        conversion->unit = format_integer_size(size);
        return true;
    }
    conversion->kind = size == SIZE_LONG_LONG ? PRINT_LONG_DOUBLE : PRINT_DOUBLE;
    return format_is_one_of(letter, FLOAT_LETTERS);
}

static inline FormatStep read_conversion(FormatReader *reader, PrintConversion *conversion) {
    if (!format_skip_past(reader, '%')) return FORMAT_END;
    *conversion = (PrintConversion){.kind = PRINT_WORD,
                                    .argument = NO_ARGUMENT,
                                    .width_argument = NO_ARGUMENT,
                                    .precision_argument = NO_ARGUMENT,
                                    .precision = NO_PRECISION};
    int position = NO_ARGUMENT;
    if (format_peek(reader) < 'a') { /* all that may come before the size and the letter */
        position = read_position(reader, conversion);
        conversion->flags = read_flags(reader);
        read_amount(reader, conversion, &conversion->width, &conversion->width_argument);
        if (format_accept(reader, '.'))
            read_amount(reader, conversion, &conversion->precision, &conversion->precision_argument);
    }
    bool is_for_floats = conversion->has_position && format_is_one_of(format_peek(reader), "Lq");
    conversion->size = format_size(reader);
    wchar_t letter = format_take(reader);
    /* After a position, glibc no longer takes these two sizes for ll. */
    if (is_for_floats && !format_is_one_of(letter, FLOAT_LETTERS)) conversion->size = SIZE_PLAIN;
    if (!classify(letter, conversion->size, conversion)) return FORMAT_UNKNOWN;
    conversion->letter = (char)letter;
    if (letter != '%' && letter != 'm') conversion->argument = format_argument(reader, position);
    return FORMAT_CONVERSION;
}

/* The copy lets the compiler keep a narrow reader in registers. */
__attribute__((flatten)) FormatStep read_print_conversion(FormatReader *reader, PrintConversion *conversion) {
    if (reader->unit != 1) return read_conversion(reader, conversion);
    FormatReader narrow = {.at = reader->at, .unit = 1, .next_argument = reader->next_argument};
    FormatStep step = read_conversion(&narrow, conversion);
    reader->at = narrow.at;
    reader->next_argument = narrow.next_argument;
    return step;
}
