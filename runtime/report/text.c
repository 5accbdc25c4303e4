/* runtime/report/text.c: formatting and scanning for reports. It calls nothing, so it works at any time. */
#include "runtime/report/text.h"

#include <stdbool.h>

typedef struct {
    uint32_t first, last;
    unsigned char cells;
} CharacterRange;

static const CharacterRange widths[] = {
#include "runtime/report/widths.def"
};

bool is_control(uint32_t character) {
    return character < ' ' || (character >= 0x7f && character <= 0x9f) ||
           (character >= 0x2028 && character <= 0x202e) || (character >= 0x2066 && character <= 0x2069);
}

void text_add_byte(Text *text, unsigned byte) {
    if (text->length + 1 >= text->capacity) return;
    text->bytes[text->length++] = (char)byte;
    text->bytes[text->length] = '\0';
}

void text_add_raw(Text *text, const char *string) {
    while (*string) text_add_byte(text, (unsigned char)*string++);
}

void text_pad(Text *text, size_t length) {
    for (size_t at = text->length; at < length; at++) text_add_byte(text, ' ');
}

static void add_number(Text *text, uint64_t value, unsigned base, unsigned least_digits) {
    char digits[20];
    unsigned count = 0;
    for (; value || count < least_digits; value /= base) digits[count++] = "0123456789abcdef"[value % base];
    while (count) text_add_byte(text, (unsigned char)digits[--count]);
}

static unsigned continuation_bytes(uint32_t character) {
    return (unsigned)((character >= 0x80) + (character >= 0x800) + (character >= 0x10000));
}

uint32_t next_character(const char **cursor) {
    const unsigned char *bytes = (const unsigned char *)(*cursor)++;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4) return bytes[0];
    unsigned following = 1U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t character = bytes[0] & (0x3fU >> following);
    for (unsigned i = 1; i <= following; i++) {
        if ((bytes[i] & 0xc0) != 0x80) return bytes[0];
        character = character << 6 | (bytes[i] & 0x3f);
    }
    bool surrogate = character >= 0xd800 && character <= 0xdfff;
    if (continuation_bytes(character) != following || surrogate || character > 0x10ffff) return bytes[0];
    *cursor += following;
    return character;
}

static unsigned escape_digits(uint32_t control) {
    return control > 0xff ? 4 : 2;
}

void text_add_utf8(Text *text, uint32_t character) {
    static const unsigned char lead[] = {0, 0xc0, 0xe0, 0xf0};
    unsigned following = continuation_bytes(character);
    text_add_byte(text, lead[following] | character >> 6 * following);
    while (following--) text_add_byte(text, 0x80 | (character >> 6 * following & 0x3f));
}

void text_add_character(Text *text, uint32_t character) {
    if (is_control(character)) {
        text_add_raw(text, character > 0xff ? "\\u" : "\\x");
        add_number(text, character, 16, escape_digits(character));
    } else {
        text_add_utf8(text, character);
    }
}

unsigned character_width(uint32_t character) {
    if (is_control(character)) return 2 + escape_digits(character);
    const CharacterRange *end = widths + sizeof widths / sizeof *widths;
    for (const CharacterRange *range = widths; range < end && range->first <= character; range++)
        if (character <= range->last) return range->cells;
    return 1;
}

static void add_signed(Text *text, int64_t value) {
    if (value < 0) text_add_byte(text, '-');
    add_number(text, value < 0 ? -(uint64_t)value : (uint64_t)value, 10, 1);
}

void text_vformat(Text *text, const char *format, va_list arguments) {
    for (; *format; format++) {
        if (*format != '%') {
            text_add_byte(text, (unsigned char)*format);
            continue;
        }
        bool wide = format[1] == 'z';
        format += 1 + wide;
        switch (*format) {
        case 's':
            for (const char *string = va_arg(arguments, const char *); *string;)
                text_add_character(text, next_character(&string));
            break;
        case 'd': add_signed(text, wide ? va_arg(arguments, ptrdiff_t) : va_arg(arguments, int)); break;
        case 'u':
        case 'x':
            add_number(text, wide ? va_arg(arguments, size_t) : va_arg(arguments, unsigned),
                       *format == 'u' ? 10 : 16, 1);
            break;
        case 'p':
            text_add_raw(text, "0x");
            add_number(text, (uintptr_t)va_arg(arguments, void *), 16, 1);
            break;
        default: text_add_byte(text, (unsigned char)*format);
        }
    }
}

void text_format(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, format, arguments);
    va_end(arguments);
}

const char *after_prefix(const char *string, const char *prefix) {
    while (*prefix)
        if (*string++ != *prefix++) return NULL;
    return string;
}

static unsigned digit_value(char digit) {
    if (digit >= '0' && digit <= '9') return (unsigned)(digit - '0');
    return digit >= 'a' && digit <= 'f' ? (unsigned)(digit - 'a' + 10) : 16;
}

uint64_t next_number(const char **cursor, unsigned base) {
    uint64_t value = 0;
    for (unsigned digit; (digit = digit_value(**cursor)) < base; ++*cursor)
        value = value > (UINT64_MAX - digit) / base ? UINT64_MAX : value * base + digit;
    return value;
}

char *next_field(char **cursor, char separator) {
    char *field = *cursor, *end = field;
    if (!*field) return NULL;
    while (*end && *end != separator) end++;
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return field;
}
