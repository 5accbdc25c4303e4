/* tests/unit/symbolic_test.c: holds covers and systems to a concrete model. A system over three 3-bit numbers
 * is compared with the set of all its 512 points. */
// sources: static/symbolic/sum.c static/symbolic/polyhedron.c static/symbolic/system.c
// sources: static/symbolic/cover.c
#include "static/symbolic/cover.h"
#include "static/symbolic/system.h"

#include <assert.h>

enum { WIDTH = 3, VALUES = 1 << WIDTH, VARIABLES = 3, POINTS = 1 << (WIDTH * VARIABLES), TRIALS = 4000 };

static int draw(int low, int high) {
    static uint64_t state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return low + (int)((state >> 33) % (high - low + 1));
}

/* The first variable is signed. */
static int least_of(unsigned variable) {
    return variable ? 0 : -VALUES / 2;
}

static Wide value_at(Sum sum, int point) {
    for (unsigned i = 0; i < sum.count; i++)
        sum.constant +=
            sum.factors[i] * (least_of(sum.variables[i]) + (point >> WIDTH * sum.variables[i]) % VALUES);
    return sum.constant;
}

static Sum draw_sum(void) {
    Sum sum = sum_constant(draw(-9, 9));
    for (int i = 0; i < VARIABLES; i++)
        sum = sum_add(sum, sum_variable(i), draw(0, 1) ? draw(-1, 1) : draw(-4, 4));
    return sum;
}

static void start(System *system) {
    system_clear(system);
    for (int i = 0; i < VARIABLES; i++)
        polyhedron_add_variable(&system->polyhedron, (Limits){least_of(i), least_of(i) + VALUES - 1});
}

static bool shows(System *system, Sum goal) {
    int64_t steps = INT64_MAX;
    return system_shows(system, goal, &steps);
}

static void add_random_fact(System *system, bool excluded[POINTS]) {
    enum { ORDER, ZERO, NONZERO, MULTIPLE, RULE } kind = draw(ORDER, RULE);
    Sum sum = draw_sum();
    Sum premises[] = {draw_sum(), draw_sum()};
    switch (kind) {
    case ORDER: system_add(system, sum); break;
    case ZERO: system_add_zero(system, sum); break;
    case NONZERO: system_add_nonzero(system, sum); break;
    case MULTIPLE: system_add_multiple(system, sum, WIDTH); break;
    case RULE: system_add_rule(system, premises[0], premises[1], sum); break;
    }
    for (int point = 0; point < POINTS; point++) {
        Wide value = value_at(sum, point);
        const bool holds[] = {value >= 0, value == 0, value != 0, value % VALUES == 0,
                              value >= 0 || value_at(premises[0], point) < 0 ||
                                  value_at(premises[1], point) < 0};
        excluded[point] |= !holds[kind];
    }
}

/* No sum is shown to be above its true minimum, and most are shown to reach it. */
static void check_random_systems(void) {
    static System system;
    int satisfiable = 0;
    int exact = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        bool excluded[POINTS] = {0};
        start(&system);
        for (int facts = draw(1, 4); facts--;) add_random_fact(&system, excluded);
        Sum goal = draw_sum();
        Wide least = INT64_MAX;
        for (int point = 0; point < POINTS; point++)
            if (!excluded[point] && value_at(goal, point) < least) least = value_at(goal, point);
        if (least == INT64_MAX) continue;
        assert(!shows(&system, sum_plus(goal, -least - 1)));
        satisfiable++;
        exact += shows(&system, sum_plus(goal, -least));
    }
    assert(satisfiable > TRIALS / 2 && exact > satisfiable / 2);
}

/* y = x + step on the machine, where x <= limit. Then y > x just if no such x wraps. */
static void check_addition(int step, int limit) {
    static System system;
    Sum x = sum_variable(1);
    Sum y = sum_variable(2);
    start(&system);
    system_add_multiple(&system, sum_slack(x, step, y), WIDTH);
    system_add(&system, sum_slack(x, 0, sum_constant(limit)));
    assert(shows(&system, sum_slack(x, 1, y)) == (limit + step < VALUES));
}

static void check_overflow(void) {
    Sum large = sum_scaled(sum_variable(0), INT64_MAX);
    assert(!large.lost && sum_add(large, large, 1).lost &&
           sum_scaled(sum_constant(SUM_MAX_CONSTANT), 1 << 20).lost);
    Sum many = sum_constant(0);
    for (int i = 0; i <= SUM_MAX_TERMS; i++) many = sum_add(many, sum_variable(i), 1);
    assert(many.lost && sum_add(many, many, -1).lost);
}

static void check_covers(int first_low, int first_high, int second_low, int second_high) {
    Cover first = cover_of_bytes(first_low, first_high);
    Cover second = cover_of_bytes(second_low, second_high);
    for (int at = -5; at <= 5; at++) {
        bool in_first = first_low <= at && at < first_high;
        bool in_second = second_low <= at && at < second_high;
        bool between = first_low < first_high && second_low < second_high &&
                       (first_low <= at || second_low <= at) && (at < first_high || at < second_high);
        assert(cover_holds(cover_seen_from(cover_either(first, second), at), 1) == (in_first && in_second));
        assert(cover_holds(cover_seen_from(cover_both(first, second), at), 1) ==
               (in_first || in_second || between));
    }
}

int main(void) {
    check_random_systems();
    check_overflow();
    for (int step = 1; step < VALUES; step++)
        for (int limit = 0; limit < VALUES; limit++) check_addition(step, limit);
    for (int ends = 0; ends < VALUES * VALUES * VALUES * VALUES; ends++)
        check_covers(ends % VALUES - 4, (ends >> WIDTH) % VALUES - 4, (ends >> 2 * WIDTH) % VALUES - 4,
                     (ends >> 3 * WIDTH) - 4);
}
