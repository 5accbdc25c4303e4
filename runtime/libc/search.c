/* runtime/libc/search.c: the searches that keep a cursor or call back: strtok, strsep and bsearch. */
#include "runtime/libc/search.h"

/* Splits the first token off `text`, whose start is null if only libc knows it. */
static Word split(const Call *call, Buffer text, size_t unit) {
    text = require_start(call, text, unit);
    char *token = (char *)forward(call);
    if (!token) {
        if (text.start) require_string(call, text, NO_LIMIT, unit);
        return 0;
    }
    if (!text.start) text = buffer_at(NULL, token);
    size_t length = index_of(token, 0, ROOM_UNKNOWN / unit, unit);
    require(call, text, (size_t)(token - text.start) + (length + 1) * unit, MSAFE_READ);
    return (Word)token;
}

Word split_token(const Call *call) {
    const Access *access = call->row->access;
    Buffer text = buffer_of(call, access[0]);
    if (!text.start && access[2].length != LENGTH_END)
        text = buffer_at_cursor(call->argument[access[2].pointer]);
    return split(call, text, access[0].unit);
}

Word separate_field(const Call *call) {
    Access cursor = call->row->access[0];
    require_for(call, cursor, sizeof(char *));
    return split(call, buffer_at_cursor(call->argument[cursor.pointer]), cursor.unit);
}

/* With a count that is too large the search is made here, probe for probe as libc would make it. */
Word search_sorted(const Call *call) {
    Access access = call->row->access[0];
    Buffer items = buffer_of(call, access);
    if (fits(items, items_size(call, access))) return forward(call);
    const void *key = (const void *)call->argument[0];
    size_t size = call->argument[access.factor];
    int (*compare)(const void *, const void *) = (int (*)(const void *, const void *))call->argument[4];
    for (size_t low = 0, high = call->argument[access.count]; low < high;) {
        size_t middle = low + (high - low) / 2;
        require(call, items, saturated_product(middle + 1, size), MSAFE_READ);
        int order = compare(key, items.start + middle * size);
        if (order == 0) return (Word)items.start + middle * size;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return 0;
}
