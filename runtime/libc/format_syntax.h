/* runtime/libc/format_syntax.h: the pieces that printf and scanf formats have in common. */
#ifndef MSAFE_FORMAT_SYNTAX_H
#define MSAFE_FORMAT_SYNTAX_H

#include "runtime/libc/format.h"

#include <limits.h>

static inline wchar_t format_peek(const FormatReader *reader) {
    return reader->unit == 1 ? (unsigned char)*reader->at : *(const wchar_t *)reader->at;
}

/* Returns the next character and passes it, unless it is the terminator. */
static inline wchar_t format_take(FormatReader *reader) {
    wchar_t character = format_peek(reader);
    if (character) reader->at += reader->unit;
    return character;
}

static inline bool format_accept(FormatReader *reader, wchar_t wanted) {
    return format_peek(reader) == wanted && format_take(reader);
}

/* Passes the next `wanted`; false if the format ends first. */
static inline bool format_skip_past(FormatReader *reader, wchar_t wanted) {
    FormatReader local = *reader;
    wchar_t character = format_take(&local);
    while (character && character != wanted) character = format_take(&local);
    reader->at = local.at;
    return character;
}

/* Zero if there are no digits; saturates at INT_MAX. */
static inline int format_number(FormatReader *reader) {
    enum { BASE = 10 };
    long number = 0;
    while (format_peek(reader) >= '0' && format_peek(reader) <= '9') {
        number = number * BASE + (format_take(reader) - '0');
        if (number > INT_MAX) number = INT_MAX;
    }
    return (int)number;
}

/* The argument that an "N$" here names, or NO_ARGUMENT with the reader left where it was. */
static inline int format_position(FormatReader *reader) {
    const char *start = reader->at;
    int position = format_number(reader);
    if (position && format_accept(reader, '$')) return position - 1;
    reader->at = start;
    return NO_ARGUMENT;
}

static inline int format_argument(FormatReader *reader, int position) {
    return position == NO_ARGUMENT ? reader->next_argument++ : position;
}

static inline FormatSize format_size(FormatReader *reader) {
    const char *start = reader->at;
    switch (format_take(reader)) {
    case 'h': return format_accept(reader, 'h') ? SIZE_CHAR : SIZE_SHORT;
    case 'l': return format_accept(reader, 'l') ? SIZE_LONG_LONG : SIZE_LONG;
    case 'L':
    case 'q': return SIZE_LONG_LONG;
    case 'j':
    case 't':
    case 'z':
    case 'Z': return SIZE_LONG;
    default: reader->at = start; return SIZE_PLAIN;
    }
}

/* Whether `character` is among the ASCII characters of `set`. */
static inline bool format_is_one_of(wchar_t character, const char *set) {
    for (; *set; set++)
        if (*set == character) return true;
    return false;
}

#endif
