/* static/symbolic/cover.c: the lattice of covers. */
#include "static/symbolic/cover.h"

enum { MAX_DISTANCE = 1 << 24 };

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static int64_t greatest(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static Cover with_bytes(Cover cover, int64_t low, int64_t high) {
    low = greatest(low, -MAX_DISTANCE);
    high = least(high, MAX_DISTANCE);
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
    if (cover_has_bytes(b)) both = with_bytes(both, least(both.low, b.low), greatest(both.high, b.high));
    both.life = (uint8_t)greatest(a.life, b.life);
    both.sources = a.sources | b.sources;
    return cover_says_the_same(both, a) ? a : both;
}

Cover cover_either(Cover a, Cover b) {
    Cover either = {.life = (uint8_t)least(a.life, b.life), .sources = a.sources | b.sources};
    return with_bytes(either, greatest(a.low, b.low), least(a.high, b.high));
}

bool cover_holds(Cover cover, uint64_t size) {
    return cover_has_bytes(cover) && cover.low <= 0 && cover.high >= 0 && size <= (uint64_t)cover.high;
}
