/* static/symbolic/system.c: fires rules until none is left whose premises can be shown. */
#include "static/symbolic/system.h"

enum { MAX_ROUNDS = 5 };

void system_clear(System *system) {
    system->polyhedron.variable_count = system->polyhedron.row_count = system->rule_count = 0;
    system->polyhedron.empty = false;
    system->settled = true;
}

void system_add(System *system, Sum not_negative) {
    polyhedron_add(&system->polyhedron, not_negative);
    system->settled = false;
}

void system_add_zero(System *system, Sum zero) {
    system_add(system, zero);
    system_add(system, sum_scaled(zero, -1));
}

static bool is_plainly_true(const System *system, const Sum *sum) {
    Limits limits;
    return polyhedron_limits(&system->polyhedron, sum, &limits) && limits.low >= 0;
}

static bool is_plainly_false(const System *system, const Sum *sum) {
    Limits limits;
    return sum->lost || (polyhedron_limits(&system->polyhedron, sum, &limits) && limits.high < 0);
}

void system_add_rule(System *system, Sum premise, Sum other_premise, Sum conclusion) {
    if (conclusion.lost || is_plainly_true(system, &conclusion) || is_plainly_false(system, &premise) ||
        is_plainly_false(system, &other_premise))
        return;
    if (is_plainly_true(system, &premise) && is_plainly_true(system, &other_premise))
        system_add(system, conclusion);
    else if (system->rule_count < MAX_RULES)
        system->rules[system->rule_count++] = (Rule){premise, other_premise, conclusion};
    system->settled = false;
}

/* No value lies strictly between -gap and `next`, on either side of zero. */
static void add_gaps(System *system, Sum sum, Wide gap, Wide next) {
    for (int sign = -1; sign <= 1; sign += 2) {
        Sum side = sum_scaled(sum, sign);
        system_add_rule(system, sum_plus(side, gap - 1), sum_constant(0), sum_plus(side, -next));
    }
}

void system_add_nonzero(System *system, Sum nonzero) {
    add_gaps(system, nonzero, 1, 1);
}

void system_add_multiple(System *system, Sum multiple, unsigned width) {
    add_gaps(system, multiple, (Wide)1 << width, 0);
}

static bool fire_rules(System *system, int64_t *steps) {
    unsigned kept = 0;
    unsigned count = system->rule_count;
    bool fired = false;
    for (const Rule *rule = system->rules; rule < system->rules + count; rule++) {
        if (is_plainly_true(system, &rule->conclusion) || is_plainly_false(system, &rule->premise)) continue;
        if (polyhedron_shows(&system->polyhedron, rule->other_premise, steps) &&
            polyhedron_shows(&system->polyhedron, rule->premise, steps)) {
            polyhedron_add(&system->polyhedron, rule->conclusion);
            fired = true;
        } else {
            system->rules[kept++] = *rule;
        }
    }
    system->rule_count = kept;
    return fired;
}

bool system_shows(System *system, Sum sum, int64_t *steps) {
    for (int round = 0; !polyhedron_shows(&system->polyhedron, sum, steps); round++) {
        if (system->settled || sum.lost) return false;
        system->settled = round == MAX_ROUNDS || *steps <= 0 || !fire_rules(system, steps);
        if (system->settled) return false;
    }
    return true;
}
