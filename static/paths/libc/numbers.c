/* static/paths/libc/numbers.c: models of the functions that read and compute numbers, in the "C" locale.
 * Known text is left to the host's libc. Symbolic text spells any number, which is more than the truth: a
 * counterexample must then find a text for its number. */
#include "static/paths/compute.h"
#include "static/paths/libc/models.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* ---- Reading numbers ---- */

enum { LONGEST_NUMERAL = 512 };

/* The known start of a string. */
typedef struct {
    char text[LONGEST_NUMERAL + 1];
    size_t size;
    bool complete; /* nothing after it can belong to a number */
    bool runs_out; /* the object ends here */
} Prefix;

static void read_prefix(Call *call, Subject subject, Prefix *prefix) {
    Path *path = call->path;
    Datum located = call_read(call, subject.operand, subject.pointer, word(1));
    Datum room = path_settled(path, heap_room(path, located));
    bool started = false;
    size_t taken = 0;
    prefix->size = 0;
    prefix->complete = prefix->runs_out = false;
    while (!prefix->complete && prefix->size < LONGEST_NUMERAL) {
        prefix->runs_out = is_exactly(room, prefix->size) && prefix->size;
        if (prefix->size && !plainly(path, below(word(prefix->size), room))) break;
        Datum byte = path_settled(path, region_load(path, add_bits(located, prefix->size), 1));
        if (byte.node) break;
        int character = (int)byte.bits;
        prefix->text[prefix->size++] = (char)character;
        started |= !isspace(character);
        taken += started;
        prefix->complete = (started && !isalnum(character) && (!character || !strchr("+-.", character))) ||
                           (subject.limit.width && is_exactly(subject.limit, taken));
        charge(4);
    }
    prefix->text[prefix->size] = 0;
}

/* A number that stops well short of the end of the prefix is not changed by what follows. */
static bool accept_known(Call *call, Subject subject, const Prefix *prefix, const char *end, Parsed *parsed) {
    size_t length = end - prefix->text;
    bool stops_short = length && length + sizeof "inity" < prefix->size;
    if (!prefix->complete && !stops_short && !(prefix->runs_out && length == prefix->size)) return false;
    call_read(call, subject.operand, subject.pointer,
              word(prefix->complete ? lesser(length + 1, prefix->size) : length + 1));
    parsed->length = word(length);
    return true;
}

static Scanned measure_numeral(Call *call, Subject subject) {
    subject.tentative = true;
    subject.limit = (Datum){0};
    subject.unit = 1;
    return call_measure(call, subject);
}

static const Given *earlier_numeral(const Path *path, const Given *numeral) {
    for (const Given *given = path->progress.given; given; given = given->older)
        if (given->kind == GIVEN_NUMERAL && given->base == numeral->base &&
            given->text.pages == numeral->text.pages && given->text.layer == numeral->text.layer &&
            given->text.source == numeral->text.source && is_same(given->offset, numeral->offset) &&
            given->value.width == numeral->value.width)
            return given;
    return NULL;
}

static Parsed guess_number(Call *call, Scanned text, unsigned width) {
    Path *path = call->path;
    Datum length = path_guess(path, range_between(64, 0, ADDRESS_LIMIT));
    path_assume(path, at_most(length, text.length));
    return (Parsed){{any_value(path, lesser(width, 64)), any_value(path, 16)}, length, false};
}

Parsed call_parse_integer(Call *call, Subject subject, unsigned base, View view, unsigned width) {
    Path *path = call->path;
    Prefix prefix;
    char *end = prefix.text;
    read_prefix(call, subject, &prefix);
    errno = 0;
    uint64_t value = view == VIEW_SIGNED ? (uint64_t)strtoll(prefix.text, &end, (int)base)
                                         : strtoull(prefix.text, &end, (int)base);
    Parsed parsed = {{number(width, value)}, .out_of_range = errno == ERANGE};
    if (accept_known(call, subject, &prefix, end, &parsed)) return parsed;
    Scanned text = measure_numeral(call, subject);
    if (is_exactly(text.length, 0)) return (Parsed){{number(width, 0)}, text.length, false};
    Datum located = heap_locate(path, subject.pointer);
    if (text.guessed || subject.limit.width || rests_on(region_load(path, located, 1)) & RESTS_ON_GUESS)
        return guess_number(call, text, width);
    Given numeral = {.kind = GIVEN_NUMERAL,
                     .value = path_input(path, range_top(width), 0),
                     .offset = offset_of(located),
                     .length = path_input(path, range_between(64, 0, ADDRESS_LIMIT), 0),
                     .text = content_frozen(region_content(path, located.region)),
                     .base = base};
    const Given *same = earlier_numeral(path, &numeral);
    if (!same) path_record(path, numeral), same = &numeral;
    path_assume(path, at_most(same->length, text.length));
    return (Parsed){{same->value}, same->length, false};
}

Parsed call_parse_float(Call *call, Subject subject, unsigned width) {
    Prefix prefix;
    char *end = NULL;
    Parsed parsed = {0};
    read_prefix(call, subject, &prefix);
    errno = 0;
    float_to_lanes(width == 32   ? strtof(prefix.text, &end)
                   : width == 64 ? strtod(prefix.text, &end)
                                 : strtold(prefix.text, &end),
                   width, parsed.value);
    parsed.out_of_range = errno == ERANGE;
    return accept_known(call, subject, &prefix, end, &parsed)
               ? parsed
               : guess_number(call, measure_numeral(call, subject), width);
}

static Datum finish_number(Call *call, Parsed parsed, Datum may_be_out_of_range) {
    Path *path = call->path;
    if (LLVMCountParams(call->function) > 1 && !call_is_null(call, call_pointer(call, 1)))
        call_store(call, 1, call_pointer(call, 1), datum_advance(call_pointer(call, 0), parsed.length));
    Datum error =
        parsed.out_of_range ? int_result(ERANGE) : region_load(path, start_of(path->search->errno_region), 4);
    region_set_errno(path, parsed.length.node ? datum_choice(may_be_out_of_range, any_value(path, 32), error)
                                              : error);
    return parsed.value[0];
}

static Datum model_strtol(Call *call) {
    Datum base = LLVMCountParams(call->function) > 1 ? call_int(call, 2) : int_result(10);
    if (base.node || base.bits == 1 || base.bits > 36) return call_without_model(call);
    Parsed parsed =
        call_parse_integer(call, string_argument(call, 0), base.bits, call->variant, 8 * call->unit);
    Datum value = parsed.value[0];
    Datum is_extreme =
        call->variant == VIEW_SIGNED ? between(value, INT64_MAX, INT64_MIN) : equals_bits(value, -1);
    return finish_number(call, parsed, value.width == 64 ? is_extreme : truth(true));
}

static Datum model_strtod(Call *call) {
    return finish_number(call, call_parse_float(call, string_argument(call, 0), call->variant), truth(true));
}

/* ---- Arithmetic ---- */

static Datum model_abs(Call *call) {
    Datum value = resized(call_size(call, 0), 8 * call->unit);
    return compute_operation(call->path, OP_ABS, value, value);
}

static Datum model_swap_bytes(Call *call) {
    Datum bytes[8];
    for (unsigned i = 0; i < call->unit; i++) bytes[i] = datum_part(call_size(call, 0), call->unit - 1 - i);
    return datum_join(bytes, call->unit);
}

static Datum model_rand(Call *call) {
    return path_named_input(call->path, POOL_PRINT("%s()", name_of(call->function)),
                            range_between(32, 0, RAND_MAX), 0);
}

const Model number_models[] = {
    {"atoi", model_strtol, 1, 4, VIEW_SIGNED},
    {"atol", model_strtol, 1, 8, VIEW_SIGNED},
    {"atoll", model_strtol, 1, 8, VIEW_SIGNED},
    {"strtol", model_strtol, 3, 8, VIEW_SIGNED},
    {"strtoll", model_strtol, 3, 8, VIEW_SIGNED},
    {"strtoimax", model_strtol, 3, 8, VIEW_SIGNED},
    {"strtoul", model_strtol, 3, 8, VIEW_UNSIGNED},
    {"strtoull", model_strtol, 3, 8, VIEW_UNSIGNED},
    {"strtoumax", model_strtol, 3, 8, VIEW_UNSIGNED},
    {"atof", model_strtod, 1, 0, 64},
    {"strtod", model_strtod, 2, 0, 64},
    {"strtof", model_strtod, 2, 0, 32},
    {"abs", model_abs, 1, 4, 0},
    {"labs", model_abs, 1, 8, 0},
    {"llabs", model_abs, 1, 8, 0},
    {"llvm.bswap.i16", model_swap_bytes, 1, 2, 0},
    {"llvm.bswap.i32", model_swap_bytes, 1, 4, 0},
    {"llvm.bswap.i64", model_swap_bytes, 1, 8, 0},
    {"htons", model_swap_bytes, 1, 2, 0},
    {"ntohs", model_swap_bytes, 1, 2, 0},
    {"htonl", model_swap_bytes, 1, 4, 0},
    {"ntohl", model_swap_bytes, 1, 4, 0},
    {"rand", model_rand, 0, 0, 0},
    {"random", model_rand, 0, 0, 0},
    {0},
};
