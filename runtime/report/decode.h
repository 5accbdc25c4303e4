/* runtime/report/decode.h: the one place that knows how people save text: its encodings and line endings. */
#ifndef MSAFE_DECODE_H
#define MSAFE_DECODE_H

#include "runtime/report/text.h"

/* The room that a file of this size needs once decoded: two bytes of UTF-16 may become three. */
#define DECODED_CAPACITY(size) ((size) + (size) / 2 + 1)

/* Adds a file's text, less its byte-order mark. UTF-16 becomes UTF-8. Other bytes stay as they are, since
 * they may spell a path. Returns null, or why this is no text; the fault is then where `text` ends. */
const char *decode_file(Text *text, const char *bytes, size_t size);

/* The length of the line ending here, which is LF, CR LF or a lone CR; 0 if there is none. */
static inline size_t line_ending_at(const char *at) {
    return after_prefix(at, "\r\n") ? 2 : *at == '\n' || *at == '\r';
}

/* The number, from 1, of the line of `text` on which `at` lies. */
unsigned line_number_at(const char *text, const char *at);

#endif
