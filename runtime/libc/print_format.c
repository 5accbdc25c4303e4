/* runtime/libc/print_format.c: reads %[position$][flags][width][.precision][size]letter. */
#include "runtime/libc/format_syntax.h"

static void skip_flags(FormatReader *reader) {
    for (;; format_take(reader)) {
        switch (format_peek(reader)) {
        case ' ':
        case '#':
        case '\'':
        case '+':
        case '-':
        case '0':
        case 'I': break;
        default: return;
        }
    }
}

/* Reads a width or a precision: returns its digits' value, or names the argument that holds it. */
static int read_amount(FormatReader *reader, int *argument) {
    if (!format_accept(reader, '*')) return format_number(reader);
    *argument = format_argument(reader, format_position(reader));
    return NO_PRECISION;
}

/* False for a letter that glibc does not know. */
static bool classify(wchar_t letter, FormatSize size, PrintConversion *conversion) {
    if (letter == 's' || letter == 'S') {
        conversion->kind = PRINT_STRING;
        conversion->unit = letter == 'S' || size == SIZE_LONG ? sizeof(wchar_t) : 1;
        /* Whether %Ls and %lls are wide depends on the path that glibc takes through the format. */
        if (size == SIZE_LONG_LONG) conversion->kind = PRINT_WORD;
        return true;
    }
    if (format_is_one_of(letter, "ducxXipobBC%m")) return true;
    if (letter == 'n') {
        conversion->kind = PRINT_COUNT;
        conversion->unit = format_integer_size(size);
        return true;
    }
    conversion->kind = size == SIZE_LONG_LONG ? PRINT_LONG_DOUBLE : PRINT_DOUBLE;
    return format_is_one_of(letter, "fgeaFGEA");
}

static inline FormatStep read_conversion(FormatReader *reader, PrintConversion *conversion) {
    if (!format_skip_past(reader, '%')) return FORMAT_END;
    *conversion = (PrintConversion){PRINT_WORD, NO_ARGUMENT, NO_ARGUMENT, NO_ARGUMENT, NO_PRECISION, 0};
    int position = NO_ARGUMENT;
    if (format_peek(reader) < 'a') { /* all that may come before the size and the letter */
        position = format_position(reader);
        skip_flags(reader);
        read_amount(reader, &conversion->width_argument);
        if (format_accept(reader, '.'))
            conversion->precision = read_amount(reader, &conversion->precision_argument);
    }
    FormatSize size = format_size(reader);
    wchar_t letter = format_take(reader);
    if (!classify(letter, size, conversion)) return FORMAT_UNKNOWN;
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
