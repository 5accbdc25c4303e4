/* runtime/libc/text.h: finds the end of a narrow or wide string without leaving its buffer.
 * Of libc it uses only memchr and wmemchr: programs often bring their own strnlen, built on functions whose
 * wrappers would come back here. A `unit` is the size of a character. */
#ifndef MSAFE_TEXT_H
#define MSAFE_TEXT_H

#include "runtime/libc/call.h"

#include <emmintrin.h>
#include <string.h>
#include <wchar.h>

FOLDED wchar_t character_at(const char *text, size_t index, size_t unit) {
    if (unit == 1) return (unsigned char)text[index];
    wchar_t character;
    __builtin_memcpy(&character, text + index * unit, sizeof character);
    return character;
}

/* The index of the first `wanted` among `count` characters, or `count`. */
FOLDED size_t index_of(const char *text, wchar_t wanted, size_t count, size_t unit) {
    if (!count) return 0;
    const char *found =
        unit == 1 ? memchr(text, wanted, count) : (const char *)wmemchr((const wchar_t *)text, wanted, count);
    return found ? (size_t)(found - text) / unit : count;
}

/* Literals, exact copies and zeroed buffers end in a terminator, which saves a scan. Another page is not
 * worth the miss, and the program may have protected it. */
FOLDED bool ends_in_terminator(const char *text, size_t count, size_t unit) {
    return count && (Word)text % PAGE_BYTES + count * unit <= PAGE_BYTES &&
           !character_at(text, count - 1, unit);
}

FOLDED bool is_terminated(const char *text, size_t count, size_t unit) {
    return ends_in_terminator(text, count, unit) || index_of(text, 0, count, unit) < count;
}

/* Most strings are short, and one vector then settles a call. It may be loaded from any buffer that has a
 * byte, if it stays on that byte's page. */
FOLDED bool has_head(Buffer text) {
    return text.room && (Word)text.start % PAGE_BYTES <= PAGE_BYTES - sizeof(__m128i);
}

/* Where two heads first differ or end, or NO_LIMIT if they do neither. */
FOLDED size_t heads_part_at(const char *a, const char *b) {
    __m128i head = _mm_loadu_si128((const __m128i *)a);
    __m128i common = head & _mm_cmpeq_epi8(head, _mm_loadu_si128((const __m128i *)b));
    unsigned stops = _mm_movemask_epi8(_mm_cmpeq_epi8(common, _mm_setzero_si128()));
    return stops ? (size_t)__builtin_ctz(stops) : NO_LIMIT;
}

/* Reports the read of the first character that the buffer does not hold. */
FOLDED void report_unterminated(const Call *call, Buffer text, size_t unit) {
    require(call, text, (text.room / unit + 1) * unit, MSAFE_READ);
}

/* Requires that the string ends, or that `limit` characters do, within the buffer. */
FOLDED bool require_string(const Call *call, Buffer text, size_t limit, size_t unit) {
    size_t count = text.room / unit;
    if (limit <= count || !is_known(text) || is_terminated(text.start, count, unit)) return true;
    report_unterminated(call, text, unit);
    return false;
}

/* The same, and returns the length up to `limit`. After a report it reads on, as libc is about to. */
FOLDED size_t require_length(const Call *call, Buffer text, size_t limit, size_t unit) {
    size_t count = text.room / unit;
    size_t length = index_of(text.start, 0, smaller(limit, count), unit);
    if (!UNLIKELY(length == count && count < limit)) return length;
    report_unterminated(call, text, unit);
    return index_of(text.start, 0, smaller(limit, ROOM_UNKNOWN / unit), unit);
}

FOLDED void check_string(const Call *call, Access access) {
    require_string(call, buffer_of(call, access), NO_LIMIT, access.unit);
}

FOLDED void check_prefix(const Call *call, Access access) {
    require_string(call, buffer_of(call, access), limit_of(call, access), access.unit);
}

FOLDED Word measure_string(const Call *call) {
    Access access = call->row->access[0];
    Buffer text = buffer_of(call, access);
    if (!is_known(text)) return forward(call);
    size_t limit = limit_of(call, access);
    if (access.unit == 1 && limit && has_head(text)) {
        size_t length = heads_part_at(text.start, text.start);
        if (length < text.room) return smaller(length, limit);
    }
    return require_length(call, text, limit, access.unit);
}

#endif
