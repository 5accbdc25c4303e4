/* runtime/report/text.h: builds text without stdio or the heap.
 * Invariant: whatever passes through %s is valid UTF-8 and holds nothing that a terminal would obey. */
#ifndef MSAFE_REPORT_TEXT_H
#define MSAFE_REPORT_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"

/* Always terminated; what does not fit is dropped. */
typedef struct {
    char *bytes;
    size_t length, capacity;
} Text;

static inline Text text_in(char *bytes, size_t capacity) {
    bytes[0] = '\0';
    return (Text){bytes, 0, capacity};
}

/* Copies bytes as they are: for file names to be opened, and for our own escape sequences. */
void text_add_raw(Text *text, const char *string);
void text_add_byte(Text *text, unsigned byte);
void text_add_utf8(Text *text, uint32_t character);
void text_pad(Text *text, size_t length); /* with spaces, up to this length */

/* Knows %s, %d, %u, %x, their z forms, and %p. */
void text_format(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_vformat(Text *text, const char *format, va_list arguments);

/* Reads one character of a terminated string and steps over it. A byte that is not UTF-8 is Latin-1. */
uint32_t next_character(const char **cursor);

/* C0 and C1 controls, line separators and the marks that reorder text. */
bool is_control(uint32_t character);

/* Adds a character, or a visible escape in place of a control. */
void text_add_character(Text *text, uint32_t character);
unsigned character_width(uint32_t character); /* the terminal cells that this takes */

/* The rest of `string` if it starts with `prefix`, else null. */
const char *after_prefix(const char *string, const char *prefix);

static inline bool same_string(const char *string, const char *other) {
    const char *rest = after_prefix(string, other);
    return rest && !*rest;
}

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

/* Reads digits of a base up to 16 and steps over them; saturates. */
uint64_t next_number(const char **cursor, unsigned base);

/* Terminates the field at the cursor in place and steps past its separator. Null at the string's end. */
char *next_field(char **cursor, char separator);

#endif
