/* runtime/libc/copy.h: the handlers of functions that copy. The first access is the destination and the
 * second the source. All checks come before the first byte is written. A copy onto itself changes nothing,
 * and does not count as an overlap. */
#ifndef MSAFE_COPY_H
#define MSAFE_COPY_H

#include "runtime/libc/text.h"

FOLDED bool require_copy_apart(const Call *call, size_t size) {
    const char *to = (const char *)call->argument[call->row->access[0].pointer];
    const char *from = (const char *)call->argument[call->row->access[1].pointer];
    return to == from || require_apart(call, to, size, from, size);
}

FOLDED Word copy_block(const Call *call) {
    Access to = call->row->access[0];
    require_copy_apart(call, saturated_product(limit_of(call, to), to.unit));
    return forward(call);
}

/* memccpy */
FOLDED Word copy_until(const Call *call) {
    Buffer from = buffer_of(call, call->row->access[1]);
    size_t limit = limit_of(call, call->row->access[1]);
    size_t stop = index_of(from.start, (wchar_t)call->argument[2], smaller(limit, from.room), 1);
    size_t size = smaller(stop + 1, limit);
    if (require(call, from, size, MSAFE_READ) && require_for(call, call->row->access[0], size))
        require_copy_apart(call, size);
    return forward(call);
}

/* With the length in hand, a block copy finishes the job without a second scan. */
FOLDED Word copy_terminated(const Call *call, bool returns_end) {
    size_t unit = call->row->access[1].unit;
    Buffer to = buffer_of(call, call->row->access[0]);
    Buffer from = buffer_of(call, call->row->access[1]);
    size_t length = require_length(call, from, NO_LIMIT, unit);
    size_t size = (length + 1) * unit;
    bool legal = require(call, to, size, MSAFE_WRITE) && require_copy_apart(call, size);
    if (!legal || length >= capacity_of(call)) return forward(call);
    memmove(to.start, from.start, size);
    return (Word)to.start + (returns_end ? length * unit : 0);
}

FOLDED Word copy_string(const Call *call) {
    return copy_terminated(call, false);
}

FOLDED Word copy_to_end(const Call *call) {
    return copy_terminated(call, true);
}

/* strncpy: the padding may cover the source, since it is written last. */
FOLDED Word copy_padded(const Call *call) {
    Access from = call->row->access[1];
    size_t limit = limit_of(call, from);
    size_t length = require_length(call, buffer_of(call, from), limit, from.unit);
    require_copy_apart(call, smaller(length + 1, limit) * from.unit);
    return forward(call);
}

FOLDED Word append_string(const Call *call) {
    size_t unit = call->row->access[1].unit;
    size_t limit = limit_of(call, call->row->access[1]);
    Buffer to = buffer_of(call, call->row->access[0]);
    Buffer from = buffer_of(call, call->row->access[1]);
    size_t kept = require_length(call, to, NO_LIMIT, unit);
    size_t added = require_length(call, from, limit, unit);
    Buffer tail = {to.operand, to.start + kept * unit, to.room};
    if (is_known(to)) tail.room -= smaller(kept * unit, to.room);
    bool legal =
        require(call, tail, (added + 1) * unit, MSAFE_WRITE) &&
        require_apart(call, tail.start, (added + 1) * unit, from.start, smaller(added + 1, limit) * unit);
    if (!legal || kept + added >= capacity_of(call)) return forward(call);
    memmove(tail.start, from.start, added * unit);
    memset(tail.start + added * unit, 0, unit);
    return (Word)to.start;
}

#endif
