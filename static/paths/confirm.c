/* static/paths/confirm.c: the last tests before an error is reported.
 * Invariant: every change of the model is one that keeps the path's facts and the goal. */
#include "static/paths/example.h"
#include "static/paths/solver.h"
#include "static/paths/valuation.h"

#include <stdlib.h>
#include <string.h>

GivenList example_inputs(const Path *path) {
    GivenList inputs = {0};
    for (const Given *given = path->progress.given; given; given = given->older) POOL_APPEND(inputs, given);
    for (size_t i = 0; i < inputs.count / 2; i++) {
        const Given *newer = inputs.items[i];
        inputs.items[i] = inputs.items[inputs.count - 1 - i];
        inputs.items[inputs.count - 1 - i] = newer;
    }
    return inputs;
}

const char *example_digits(Valuation *valuation, const Given *given) {
    int64_t value = as_signed(valuation_value(valuation, given->value), given->value.width);
    unsigned base = given->base < 2 || given->base > 36 ? 10 : given->base;
    char digits[sizeof value * 8 + 2] = {0};
    char *first = digits + sizeof digits - 1;
    for (uint64_t rest = magnitude(value); rest || !*first; rest /= base)
        *--first = "0123456789abcdefghijklmnopqrstuvwxyz"[rest % base];
    return POOL_PRINT("%s%s", value < 0 ? "-" : "", first);
}

/* The goal grows by the wish, if both can hold. */
static bool grant(Path *path, Datum *goal, Datum wish, Table *model) {
    Datum wider = both(*goal, wish);
    if (path_solve(path, wider, model) != CAN_HOLD) return false;
    *goal = wider;
    return true;
}

/* ---- Small inputs ---- */

static void shrink(Path *path, Datum *goal, Table *model) {
    enum { MAX_SHRUNK = 12, MAX_PLAIN = 1200 };
    static const uint64_t bounds[] = {16, 300, 1 << 14, 1 << 21};
    size_t shrunk = 0;
    size_t made_plain = 0;
    for (const Given *given = path->progress.given; given && shrunk < MAX_SHRUNK; given = given->older) {
        Valuation valuation = valuation_of(path, *model);
        Wide size = magnitude(as_signed(valuation_value(&valuation, given->value), given->value.width));
        if (given->kind == GIVEN_READ_BYTE) {
            Datum plain = both(*goal, equals_bits(given->value, PLAIN_BYTE));
            if (!size && made_plain++ < MAX_PLAIN && plain.node) valuation_mend(path, plain, model);
            continue;
        }
        shrunk += size > bounds[0];
        for (const uint64_t *bound = bounds; bound < bounds + sizeof bounds / sizeof *bounds && *bound < size;
             bound++)
            if (grant(path, goal, between(given->value, -*bound, *bound), model)) break;
    }
}

/* ---- Numerals ---- */

static Datum byte_of(Path *path, const Given *numeral, size_t index) {
    return content_load(path, &numeral->text, add_bits(numeral->offset, index), 1);
}

static Datum is_alphanumeric(Datum byte) {
    return either(between(byte, '0', '9'), between(either(byte, number(8, 'a' - 'A')), 'a', 'z'));
}

static Datum spells(Path *path, const Given *numeral, const char *text, size_t length, uint64_t value) {
    Datum spelt = both(equals_bits(numeral->value, value), equals_bits(numeral->length, length));
    for (size_t i = 0; i < strlen(text); i++)
        spelt = both(spelt, equals_bits(byte_of(path, numeral, i), text[i]));
    return spelt;
}

/* First the text is made to fit the number; failing that, the number is made to fit the text. */
static bool spell(Path *path, const Given *numeral, Datum *goal, Table *model) {
    enum { LONGEST = 48 };
    Valuation valuation = valuation_of(path, *model);
    uint64_t value = valuation_value(&valuation, numeral->value);
    const char *digits = example_digits(&valuation, numeral);
    char found[LONGEST + 1] = {0};
    for (size_t i = 0; i < LONGEST && (!i || found[i - 1]); i++)
        found[i] =
            (char)content_value(&valuation, &numeral->text, valuation_value(&valuation, numeral->offset) + i);
    for (int spaces = 0; spaces < 2; spaces++) {
        const char *text = POOL_PRINT("%*s%s", spaces, "", digits);
        Datum ends = opposite(is_alphanumeric(byte_of(path, numeral, strlen(text))));
        if (grant(path, goal, both(spells(path, numeral, text, strlen(text), value), ends), model))
            return true;
    }
    char *end = NULL;
    value = strtoll(found, &end, (int)numeral->base);
    if (strlen(found) == LONGEST || value == INT64_MAX || value == (uint64_t)INT64_MIN) return false;
    Datum ends = equals_bits(byte_of(path, numeral, strlen(found)), 0);
    return grant(path, goal, both(spells(path, numeral, found, end - found, value), ends), model);
}

bool example_spell_numbers(Path *path, Datum goal, Table *model) {
    GivenList inputs = example_inputs(path);
    FOR_EACH (given, inputs)
        if ((*given)->kind == GIVEN_NUMERAL && !spell(path, *given, &goal, model)) return false;
    return true;
}

const char *example_confirm(Path *path, Datum broken, Table *model) {
    const char *guessed =
        "only with the help of unknown code, uninitialized memory, floating point or the layout";
    if (path->proviso) return path->proviso;
    if (!solver_input_suffices(path, broken, *model)) return guessed;
    Datum goal = broken;
    Table found = *model;
    shrink(path, &goal, model);
    if (!example_spell_numbers(path, goal, model)) {
        *model = found;
        if (!example_spell_numbers(path, broken, model))
            return "no text was found that spells the numbers for it";
    }
    return *model == found || solver_input_suffices(path, broken, *model) ? NULL : guessed;
}
