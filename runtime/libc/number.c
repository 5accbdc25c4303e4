/* runtime/libc/number.c: how far the parse of a number has read. */
#include "runtime/libc/number.h"

#include <errno.h>
#include <stdlib.h>

#define DECIMAL 10

/* A parse that fails has still passed the leading space and a sign. */
static size_t preamble_length(Buffer text, size_t unit) {
    size_t length = 0;
    for (; length < text.room / unit; length++) {
        wchar_t character = character_at(text.start, length, unit);
        if (character == '+' || character == '-') return length + 1;
        if (character != ' ' && (character < '\t' || character > '\r')) break;
    }
    return length;
}

void require_number(const Call *call, Buffer text, const char *end, size_t unit) {
    size_t passed = end == text.start ? preamble_length(text, unit) * unit : (size_t)(end - text.start);
    require(call, text, passed + unit, MSAFE_READ);
}

static void check_number_text(const Call *call, Access access, bool real) {
    Buffer text = require_start(call, buffer_of(call, access), 1);
    if (!is_known(text) || ends_in_terminator(text.start, text.room, 1)) return;
    int error = errno;
    char *end;
    if (real)
        (void)strtod(text.start, &end);
    else
        (void)strtol(text.start, &end, DECIMAL);
    errno = error;
    require_number(call, text, end, 1);
}

void check_integer_text(const Call *call, Access access) {
    check_number_text(call, access, false);
}

void check_real_text(const Call *call, Access access) {
    check_number_text(call, access, true);
}
