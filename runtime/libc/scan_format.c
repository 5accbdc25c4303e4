/* runtime/libc/scan_format.c: reads %[position$][flags][width][m][size]letter. */
#include "runtime/libc/format_syntax.h"

#include <stdint.h>

static void read_flags(FormatReader *reader, ScanDirective *directive) {
    while (format_is_one_of(format_peek(reader), "*'I"))
        *(format_take(reader) == '*' ? &directive->suppressed : &directive->localized) = true;
}

/* Returns whether libc is to allocate the text. */
static bool read_allocation(FormatReader *reader) {
    if (format_accept(reader, 'm')) return true;
    FormatReader ahead = *reader;
    if (!reader->gnu_allocation || !format_accept(&ahead, 'a') ||
        !format_is_one_of(format_peek(&ahead), "sS["))
        return false;
    *reader = ahead;
    return true;
}

/* A bracket that comes first is a member of the set. */
static bool skip_set(FormatReader *reader) {
    format_accept(reader, '^');
    format_accept(reader, ']');
    return format_skip_past(reader, ']');
}

ScanDirective read_scan_directive(FormatReader *reader) {
    ScanDirective directive = {.position = format_position(reader)};
    read_flags(reader, &directive);
    directive.width = format_number(reader);
    directive.allocates = read_allocation(reader);
    if (format_peek(reader) == 'Z') return directive; /* a size that only printf knows */
    directive.size = format_size(reader);
    wchar_t letter = format_take(reader);
    if (letter == '[') directive.set = reader->at;
    if (letter == '[' ? skip_set(reader) : format_is_one_of(letter, "dsuxcinoXbpfgeaFGEASC%"))
        directive.letter = (char)letter;
    return directive;
}

/* A range may start where another ends, as in a-c-e. A hyphen that makes no range stands for itself. */
bool scan_set_has(const char *set, unsigned char character) {
    bool inverted = *set == '^', listed = false;
    const unsigned char *first = (const unsigned char *)set + inverted;
    for (const unsigned char *at = first; at == first || *at != ']'; at++) {
        bool is_range = at != first && *at == '-' && at[1] != ']' && at[-1] <= at[1];
        listed |= is_range ? at[-1] <= character && character < at[1] : *at == character;
    }
    return listed != inverted;
}

static ScanConversion text_stored(const FormatReader *reader, const ScanDirective *directive) {
    char letter = directive->letter;
    size_t width = (size_t)directive->width;
    bool terminated = letter != 'c' && letter != 'C';
    size_t unit = letter == 'C' || letter == 'S' || directive->size >= SIZE_LONG ? sizeof(wchar_t) : 1;
    if (terminated && !width) return (ScanConversion){.size = SIZE_MAX, .unit = unit};
    size_t each = unit < reader->unit ? MB_LEN_MAX : unit; /* wide input is encoded for a narrow buffer */
    return (ScanConversion){.size = ((width ? width : 1) + terminated) * each, .unit = unit};
}

static size_t value_size(const ScanDirective *directive) {
    if (format_is_one_of(directive->letter, "duxinoXb")) return format_integer_size(directive->size);
    if (!format_is_one_of(directive->letter, "fgeaFGEA")) return sizeof(void *);
    if (directive->size == SIZE_LONG_LONG) return sizeof(long double);
    return directive->size == SIZE_LONG ? sizeof(double) : sizeof(float);
}

FormatStep read_scan_conversion(FormatReader *reader, ScanConversion *conversion) {
    while (format_skip_past(reader, '%')) {
        ScanDirective directive = read_scan_directive(reader);
        if (!directive.letter) return FORMAT_UNKNOWN;
        if (directive.letter == '%' || directive.suppressed) continue;
        bool stores_text = format_is_one_of(directive.letter, "sc[SC") && !directive.allocates;
        *conversion =
            stores_text ? text_stored(reader, &directive) : (ScanConversion){.size = value_size(&directive)};
        conversion->argument = format_argument(reader, directive.position);
        conversion->letter = directive.letter;
        return FORMAT_CONVERSION;
    }
    return FORMAT_END;
}
