/* runtime/libc/multibyte.c: conversions read and write as much as the locale's encoding takes, and are held
 * to that, not to MB_CUR_MAX. */
#include "runtime/libc/multibyte.h"

#include "runtime/libc/text.h"

#include <errno.h>
#include <limits.h>

#define INCOMPLETE_CHARACTER ((size_t)(-2))

/* Whether encoding `count` wide characters fills `limit` bytes, or fails, before it needs another. */
static bool encoding_stops_within(const char *text, size_t count, size_t limit) {
    int error = errno;
    mbstate_t state = {0};
    size_t total = 0;
    for (size_t i = 0; i < count && total < limit; i++) {
        char bytes[MB_LEN_MAX];
        size_t size = wcrtomb(bytes, character_at(text, i, sizeof(wchar_t)), &state);
        total = size > MB_LEN_MAX ? limit : total + size;
    }
    errno = error;
    return total >= limit;
}

void require_convertible(const Call *call, Buffer text, size_t limit, size_t unit) {
    size_t count = text.room / unit;
    if (limit <= count || !is_known(text) || is_terminated(text.start, count, unit)) return;
    if (unit == 1 || !encoding_stops_within(text.start, count, limit)) report_unterminated(call, text, unit);
}

/* Without a destination, a conversion only counts, and ignores its limit. */
static size_t output_limit(const Call *call, Access source) {
    return call->argument[0] ? call->argument[source.factor] : NO_LIMIT;
}

void check_converted(const Call *call, Access access) {
    require_convertible(call, buffer_of(call, access), output_limit(call, access), access.unit);
}

void check_cursor(const Call *call, Access access) {
    require_for(call, access, sizeof(char *));
    Buffer text = buffer_at(NULL, *(char **)call->argument[access.pointer]);
    /* mbsnrtowcs and wcsnrtombs have a limit on the source between the cursor and that on the output. */
    size_t next = access.pointer + 1U;
    if (next != access.factor && call->argument[next] <= text.room / access.unit) return;
    require_convertible(call, text, output_limit(call, access), access.unit);
}

Word encode_character(Call *call) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    char bytes[MB_LEN_MAX];
    if (fits(to, sizeof bytes)) return forward(call);
    call->argument[access.pointer] = (Word)bytes;
    if (call->row->capacity) call->argument[call->row->capacity] = sizeof bytes;
    Word size = forward(call);
    call->argument[access.pointer] = (Word)to.start;
    if (size > sizeof bytes) return size;
    require(call, to, size, MSAFE_WRITE);
    memcpy(to.start, bytes, size);
    return size;
}

static bool ends_within_character(Buffer text) {
    int error = errno;
    mbstate_t state = {0};
    size_t size = mbrlen(text.start, text.room, &state);
    errno = error;
    return size == INCOMPLETE_CHARACTER;
}

Word decode_character(const Call *call) {
    Access access = call->row->access[0];
    Buffer from = buffer_of(call, access);
    if (!fits(from, limit_of(call, access)) && (!from.room || ends_within_character(from)))
        report_unterminated(call, from, 1);
    return forward(call);
}

/* Where a cursor stands; unknown memory if there is none. */
static Buffer buffer_behind(const Call *call, Access cursor) {
    require_for(call, cursor, cursor.unit);
    return buffer_at_cursor(call->argument[cursor.pointer]);
}

static void require_passed(const Call *call, Access cursor, Buffer before, MsafeUse use) {
    if (before.start) require(call, before, *(char **)call->argument[cursor.pointer] - before.start, use);
}

Word transcode(const Call *call) {
    const Access *access = call->row->access;
    Buffer from = buffer_behind(call, access[0]);
    Buffer to = buffer_behind(call, access[1]);
    Word result = forward(call);
    require_passed(call, access[0], from, MSAFE_READ);
    require_passed(call, access[1], to, MSAFE_WRITE);
    return result;
}
