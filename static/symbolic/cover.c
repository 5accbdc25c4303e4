/* static/symbolic/cover.c: the lattice of covers. */
#include "static/symbolic/cover.h"

#include "static/domain/wide.h"

enum { MAX_DISTANCE = 1 << 24 }; /* of a cover's ends from its pointer, so that they fit their fields */

static Cover with_bytes(Cover cover, Wide low, Wide high) {
    low = greater(low, -MAX_DISTANCE);
    high = lesser(high, MAX_DISTANCE);
    cover.low = low < high ? (int32_t)low : 0;
    cover.high = low < high ? (int32_t)high : 0;
    return cover;
}

Cover cover_of_bytes(int64_t low, int64_t high) {
    return with_bytes((Cover){0}, low, high);
}

Cover cover_seen_from(Cover cover, int64_t offset) {
    if (offset < -MAX_DISTANCE || offset > MAX_DISTANCE) return with_bytes(cover, 0, 0);
    return with_bytes(cover, cover.low - offset, cover.high - offset);
}

bool cover_says_the_same(Cover a, Cover b) {
    return a.low == b.low && a.high == b.high && a.life == b.life;
}

Cover cover_both(Cover a, Cover b) {
    Cover both = cover_has_bytes(a) ? a : b;
    if (cover_has_bytes(b)) both = with_bytes(both, lesser(both.low, b.low), greater(both.high, b.high));
    both.life = (uint8_t)greater(a.life, b.life);
    both.sources = a.sources | b.sources;
    return cover_says_the_same(both, a) ? a : both;
}

Cover cover_either(Cover a, Cover b) {
    Cover either = {.life = (uint8_t)lesser(a.life, b.life), .sources = a.sources | b.sources};
    return with_bytes(either, greater(a.low, b.low), lesser(a.high, b.high));
}

bool cover_holds(Cover cover, uint64_t size) {
    return cover_has_bytes(cover) && cover.low <= 0 && cover.high >= 0 && size <= (uint64_t)cover.high;
}
