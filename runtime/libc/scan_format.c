/* runtime/libc/scan_format.c: reads %[position$][flags][width][m][size]letter. */
#include "runtime/libc/format_syntax.h"

#include <stdint.h>

/* Returns whether the conversion is suppressed. */
static bool read_flags(FormatReader *reader) {
    bool suppressed = false;
    while (format_is_one_of(format_peek(reader), "*'I")) suppressed |= format_take(reader) == '*';
    return suppressed;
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

static ScanConversion text_stored(const FormatReader *reader, wchar_t letter, FormatSize size, size_t width) {
    bool terminated = letter != 'c' && letter != 'C';
    size_t unit = letter == 'C' || letter == 'S' || size >= SIZE_LONG ? sizeof(wchar_t) : 1;
    if (terminated && !width) return (ScanConversion){.size = SIZE_MAX, .unit = unit};
    size_t each = unit < reader->unit ? MB_LEN_MAX : unit; /* wide input is encoded for a narrow buffer */
    return (ScanConversion){.size = ((width ? width : 1) + terminated) * each, .unit = unit};
}

/* Zero for a letter that stores no single value. */
static size_t value_size(wchar_t letter, FormatSize size) {
    if (format_is_one_of(letter, "duxinoXb")) return format_integer_size(size);
    if (letter == 'p') return sizeof(void *);
    if (!format_is_one_of(letter, "fgeaFGEA")) return 0;
    if (size == SIZE_LONG_LONG) return sizeof(long double);
    return size == SIZE_LONG ? sizeof(double) : sizeof(float);
}

FormatStep read_scan_conversion(FormatReader *reader, ScanConversion *conversion) {
    while (format_skip_past(reader, '%')) {
        int position = format_position(reader);
        bool suppressed = read_flags(reader);
        int width = format_number(reader);
        bool allocates = read_allocation(reader);
        FormatSize size = format_size(reader);
        wchar_t letter = format_take(reader);
        if (letter == '%') continue;
        if (letter == '[' && !skip_set(reader)) return FORMAT_UNKNOWN;
        if (!format_is_one_of(letter, "sc[SC"))
            *conversion = (ScanConversion){.size = value_size(letter, size)};
        else if (allocates)
            *conversion = (ScanConversion){.size = sizeof(void *)};
        else
            *conversion = text_stored(reader, letter, size, (size_t)width);
        if (!conversion->size) return FORMAT_UNKNOWN;
        if (suppressed) continue;
        conversion->argument = format_argument(reader, position);
        return FORMAT_CONVERSION;
    }
    return FORMAT_END;
}
