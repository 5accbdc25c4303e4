/* tests/unit/abstract_test.c: holds regions and anchored values to a concrete model: small objects, and null.
 */
// sources: static/domain/range.c static/domain/arithmetic.c static/domain/comparison.c
// sources: static/domain/region.c static/domain/abstract.c
#include "static/domain/abstract.h"

#include <assert.h>

static const char anchors[2];

static Range at(int64_t offset) {
    return range_constant(64, offset);
}

static Abstract pointer(int anchor, int64_t size, int64_t low, int64_t high) {
    Abstract value = abstract_anchor(&anchors[anchor], region_of_object(size, (Life){0}));
    value.offset = range_between(64, low, high);
    return value;
}

static bool fits(int64_t object_size, int64_t offset, int64_t size) {
    return offset >= 0 && offset + size <= object_size;
}

/* A join allows just what is legal from both pointers. */
static void check_join(int64_t first_size, int64_t first_at, int64_t second_size, int64_t second_at) {
    Region first = abstract_surroundings(pointer(0, first_size, first_at, first_at));
    Region second = abstract_surroundings(pointer(1, second_size, second_at, second_at));
    Region both = region_join(first, second);
    assert(region_leq(first, both) && region_leq(second, both));
    for (int64_t offset = -8; offset <= 8; offset++)
        for (int64_t size = 0; size <= 4; size++)
            assert(region_holds(both, at(offset), size) == (fits(first_size, first_at + offset, size) &&
                                                            fits(second_size, second_at + offset, size)));
}

static void check_null(void) {
    const int64_t large = 1 << 20;
    Abstract null = abstract_number(at(0));
    Abstract block = pointer(0, large, 0, 0);
    block.region.nullness = MAY_BE_NULL;
    assert(region_holds(block.region, at(NULL_PAGE_BYTES - 1), 1));
    assert(!region_holds(block.region, at(NULL_PAGE_BYTES), 1));
    assert(region_holds(abstract_satisfying(block, IS_UNEQUAL, null).region, at(large - 1), 1));
    assert(!region_holds(abstract_satisfying(block, IS_EQUAL, null).region, at(large - 1), 1));

    /* That an offset from the block is not null says nothing of the block. */
    block.offset = at(16);
    assert(!region_holds(abstract_satisfying(block, IS_UNEQUAL, null).region, at(NULL_PAGE_BYTES), 1));
    Abstract inside = abstract_anchor(&anchors[1], abstract_surroundings(block));
    assert(!region_holds(abstract_satisfying(inside, IS_UNEQUAL, null).region, at(NULL_PAGE_BYTES - 16), 1));
}

static void check_arithmetic(void) {
    Abstract cursor = pointer(0, 40, 0, 100);
    Abstract end = pointer(0, 40, 40, 40);
    Abstract elsewhere = pointer(1, 40, 40, 40);
    assert(range_min(abstract_range(abstract_apply(OP_SUB, 64, end, cursor)), VIEW_SIGNED) == -60);
    assert(range_is_top(abstract_range(abstract_apply(OP_SUB, 64, elsewhere, cursor))));
    assert(range_is_top(abstract_range(abstract_apply(OP_ADD, 64, end, end))));
    assert(range_max(abstract_satisfying(cursor, IS_LESS, end).offset, VIEW_SIGNED) == 39);
    assert(range_max(abstract_satisfying(cursor, IS_LESS, elsewhere).offset, VIEW_SIGNED) == 100);

    /* Far enough below its object, an address wraps and compares as greater. */
    Abstract sinking = pointer(0, 40, INT64_MIN, 40);
    assert(range_min(abstract_satisfying(sinking, IS_GREATER, end).offset, VIEW_SIGNED) == INT64_MIN);
}

static void check_lives(void) {
    Region forever = region_of_object(8, (Life){0});
    Region scoped = region_of_object(8, (Life){.scopes = 2, .on_stack = true});
    Region freeable = region_of_object(8, (Life){.epoch = anchors});
    Life both = region_join(scoped, freeable).life;
    assert(both.scopes == 2 && both.on_stack && both.epoch == anchors);
    assert(region_leq(forever, scoped) && !region_leq(scoped, forever) && !region_leq(freeable, scoped));
}

int main(void) {
    for (int64_t first_size = 0; first_size <= 5; first_size++)
        for (int64_t second_size = 0; second_size <= 5; second_size++)
            for (int64_t first_at = -2; first_at <= 7; first_at++)
                for (int64_t second_at = -2; second_at <= 7; second_at++)
                    check_join(first_size, first_at, second_size, second_at);
    check_null();
    check_arithmetic();
    check_lives();
}
