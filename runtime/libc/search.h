/* runtime/libc/search.h: the handlers of functions that stop reading when they find something: a match, a
 * difference, a delimiter. They are judged by where they stopped. None may scan further than libc does, or a
 * program that walks through a long text would take quadratic time. */
#ifndef MSAFE_SEARCH_H
#define MSAFE_SEARCH_H

#include "runtime/libc/text.h"

#include <strings.h>

/* ---- Comparisons ---- */

FOLDED int compare_prefixes(const char *a, const char *b, size_t count, size_t unit, bool folded) {
    if (unit == 1) return folded ? strncasecmp(a, b, count) : strncmp(a, b, count);
    const wchar_t *wide_a = (const wchar_t *)a;
    const wchar_t *wide_b = (const wchar_t *)b;
    return folded ? wcsncasecmp(wide_a, wide_b, count) : wcsncmp(wide_a, wide_b, count);
}

/* libFuzzer defines this. It learns a program's keywords by watching libc compare them, whole. */
void __sanitizer_weak_hook_strcmp(void *caller, const char *a, const char *b, int order)
    __attribute__((weak));

FOLDED Word known_order(const Call *call, int order) {
    return UNLIKELY(__sanitizer_weak_hook_strcmp) ? forward(call) : (Word)order;
}

FOLDED Word compare_strings(const Call *call, bool folded) {
    size_t unit = call->row->access[0].unit;
    Buffer a = buffer_of(call, call->row->access[0]);
    Buffer b = buffer_of(call, call->row->access[1]);
    size_t room = smaller(a.room, b.room);
    size_t count = room / unit;
    if (limit_of(call, call->row->access[0]) <= count || room == ROOM_UNKNOWN) return forward(call);
    if (unit == 1 && !folded && has_head(a) && has_head(b)) {
        size_t at = heads_part_at(a.start, b.start);
        if (at < count)
            return known_order(call,
                               (int)(character_at(a.start, at, unit) - character_at(b.start, at, unit)));
    }
    int order = compare_prefixes(a.start, b.start, count, unit, folded);
    if (order || is_terminated(a.start, count, unit)) return known_order(call, order);
    report_unterminated(call, a.room == room ? a : b, unit);
    return forward(call);
}

FOLDED Word compare_exactly(const Call *call) {
    return compare_strings(call, false);
}

FOLDED Word compare_folded(const Call *call) {
    return compare_strings(call, true);
}

/* ---- Searches ---- */

FOLDED Word find_in_block(const Call *call) {
    Access access = call->row->access[0];
    Buffer block = buffer_of(call, access);
    size_t count = block.room / access.unit;
    if (limit_of(call, access) <= count || !is_known(block)) return forward(call);
    size_t index = index_of(block.start, (wchar_t)call->argument[1], count, access.unit);
    if (index < count) return (Word)block.start + index * access.unit;
    report_unterminated(call, block, access.unit);
    return forward(call);
}

/* For functions that have no bounded form, libc reads first and is judged afterwards. It is only let loose
 * on a live object, past whose end lie padding and mapped memory; a dangling pointer may lead to neither.
 * Returns a buffer that passes every check if the first character is already reported. */
FOLDED Buffer require_start(const Call *call, Buffer text, size_t unit) {
    if (!require(call, text, unit, MSAFE_READ)) text.room = ROOM_UNKNOWN;
    return text;
}

/* `matched` is the size of what the function found at its result. */
FOLDED Word find_in_string(const Call *call, size_t matched) {
    Access access = call->row->access[0];
    Buffer text = require_start(call, buffer_of(call, access), access.unit);
    Word found = forward(call);
    if (found)
        require(call, text, found - (Word)text.start + matched, MSAFE_READ);
    else
        require_string(call, text, NO_LIMIT, access.unit);
    return found;
}

FOLDED Word find_character(const Call *call) {
    return find_in_string(call, call->row->access[0].unit);
}

FOLDED Word find_substring(const Call *call) {
    Access needle = call->row->access[1];
    size_t length = require_length(call, buffer_of(call, needle), NO_LIMIT, needle.unit);
    return length ? find_in_string(call, length * needle.unit) : forward(call);
}

FOLDED Word measure_span(const Call *call) {
    Access access = call->row->access[0];
    Buffer text = require_start(call, buffer_of(call, access), access.unit);
    Word length = forward(call);
    require(call, text, (length + 1) * access.unit, MSAFE_READ);
    return length;
}

/* The result is where the parse of the text stopped, or null if it failed somewhere. */
FOLDED Word parse_start(const Call *call) {
    Access access = call->row->access[0];
    Buffer text = require_start(call, buffer_of(call, access), access.unit);
    Word end = forward(call);
    if (end) require(call, text, end - (Word)text.start, MSAFE_READ);
    return end;
}

Word split_token(const Call *call);
Word separate_field(const Call *call);
Word search_sorted(const Call *call);

#endif
