/* static/domain/region.c: the operations of region.h.
 * Invariant: the sides of a known region are within REACH of zero, so its address is near the address space
 * and no sum here overflows. */
#include "static/domain/region.h"

#include "static/domain/interval.h"

#define REACH ((int64_t)1 << 48)

Region region_of_object(Wide least_size, Life life) {
    return (Region){.after = lesser(least_size, REACH), .life = life, .known = true};
}

Region region_of_null(void) {
    return (Region){.after = REACH, .nullness = MAY_BE_NULL, .known = true};
}

Region region_moved(Region region, Range offset) {
    if (!region.known || range_is_only(offset, 0)) return region;
    if (region.nullness == MAY_BE_NULL) {
        region.after = lesser(region.after, NULL_PAGE_BYTES);
        region.nullness = NEAR_NULL;
    }
    Wide before = region.before + range_min(offset, VIEW_SIGNED);
    Wide after = region.after - range_max(offset, VIEW_SIGNED);
    if (magnitude(before) > REACH || magnitude(after) > REACH) return (Region){0};
    region.before = before;
    region.after = after;
    return region;
}

static Life life_join(Life a, Life b) {
    return (Life){a.epoch ? a.epoch : b.epoch, a.scopes | b.scopes, a.on_stack || b.on_stack,
                  a.doubtful || b.doubtful};
}

static bool life_leq(Life a, Life b) {
    return b.doubtful || (!a.doubtful && (!a.epoch || a.epoch == b.epoch) && !(a.scopes & ~b.scopes) &&
                          a.on_stack <= b.on_stack);
}

/* The side after the address that holds whether or not it is null. */
static int64_t sure_after(Region region) {
    return region.nullness == MAY_BE_NULL ? lesser(region.after, NULL_PAGE_BYTES) : region.after;
}

Region region_join(Region a, Region b) {
    if (!a.known || !b.known) return (Region){0};
    Nullness nullness = a.nullness > b.nullness ? a.nullness : b.nullness;
    return (Region){
        .before = lesser(a.before, b.before),
        .after = nullness == NEAR_NULL ? lesser(sure_after(a), sure_after(b)) : lesser(a.after, b.after),
        .life = life_join(a.life, b.life),
        .nullness = nullness,
        .terminator = a.terminator == b.terminator ? a.terminator : 0,
        .known = true,
    };
}

Region region_meet(Region a, Region b) {
    if (!a.known || !b.known) return a.known ? a : b;
    if (a.nullness == NEAR_NULL || b.nullness == NEAR_NULL) return a;
    a.before = greater(a.before, b.before);
    a.after = greater(a.after, b.after);
    if (b.nullness == NOT_NULL) a.nullness = NOT_NULL;
    return a;
}

bool region_leq(Region a, Region b) {
    if (!a.known || !b.known) return !b.known;
    return a.before >= b.before && (b.nullness == NEAR_NULL ? sure_after(a) : a.after) >= b.after &&
           a.nullness <= b.nullness && life_leq(a.life, b.life) &&
           (!b.terminator || a.terminator == b.terminator);
}

bool region_holds(Region region, Range offset, Wide size) {
    return region.known && range_min(offset, VIEW_SIGNED) >= -region.before &&
           range_max(offset, VIEW_SIGNED) + size <= sure_after(region);
}

/* No object lies in the null page, which leaves that much room below each. */
bool region_keeps_order(Region region, Range offset) {
    int64_t room = region.before + (region.nullness == NOT_NULL ? NULL_PAGE_BYTES : 0);
    return region.known && range_min(offset, VIEW_SIGNED) >= -room;
}
