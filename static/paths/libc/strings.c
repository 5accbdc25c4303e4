/* static/paths/libc/strings.c: models of the functions on terminated strings, narrow and wide. */
#include "static/paths/libc/models.h"

/* ---- Measuring and copying ---- */

enum { BOUNDED = 1, RETURNS_END = 2, FOLDED = 4, COMPLEMENT = 8, RETURNS_POINTER = 16 };

/* A bounded function has its limit after its strings. */
static Subject subject_at(const Call *call, unsigned index, unsigned limit) {
    Subject subject = string_argument(call, index);
    if (call->variant & BOUNDED) subject.limit = call_size(call, limit);
    return subject;
}

static Datum after(const Call *call, Datum pointer, Datum characters) {
    return datum_advance(pointer, times(characters, call->unit));
}

static Datum model_strlen(Call *call) {
    return call_measure(call, subject_at(call, 0, 1)).length;
}

/* The scan has judged the source. */
static void copy_characters(Call *call, Datum to, Datum source, Datum count) {
    region_copy(call->path, to, source, times(count, call->unit));
}

static Datum scanned_size(const Call *call, Scanned scanned) {
    return times(add_bits(scanned.length, scanned.stop.width || scanned.guessed), call->unit);
}

/* The terminator, or the padding of strncpy, is bound by itself, so that later scans find it at once. */
static Datum model_strcpy(Call *call) {
    Scanned source = call_measure(call, subject_at(call, 1, 2));
    Datum from = heap_locate(call->path, call_pointer(call, 1));
    Datum size = call->variant & BOUNDED ? call_product(call, call_size(call, 2), word(call->unit))
                                         : scanned_size(call, source);
    Datum to = call_write(call, 0, call_pointer(call, 0), size);
    call_require_apart(call, to, scanned_size(call, source), from, scanned_size(call, source));
    copy_characters(call, to, from, source.length);
    region_fill(call->path, after(call, to, source.length), number(8, 0),
                minus(size, times(source.length, call->unit)));
    return after(call, call_pointer(call, 0), call->variant & RETURNS_END ? source.length : word(0));
}

static Datum model_strcat(Call *call) {
    Datum kept = call_measure(call, string_argument(call, 0)).length;
    Scanned source = call_measure(call, subject_at(call, 1, 2));
    Datum from = heap_locate(call->path, call_pointer(call, 1));
    Datum size = times(add_bits(source.length, 1), call->unit);
    Datum to = call_write(call, 0, after(call, call_pointer(call, 0), kept), size);
    call_require_apart(call, to, size, from, scanned_size(call, source));
    copy_characters(call, to, from, source.length);
    region_store(call->path, after(call, to, source.length), number(8 * call->unit, 0));
    return call_pointer(call, 0);
}

static Datum model_strdup(Call *call) {
    Datum length = call_measure(call, subject_at(call, 0, 1)).length;
    Datum from = heap_locate(call->path, call_pointer(call, 0));
    Datum copy = call_allocate(call, times(add_bits(length, 1), call->unit), 0);
    if (!copy.region) return copy;
    copy_characters(call, copy, from, length);
    region_store(call->path, after(call, copy, length), number(8 * call->unit, 0));
    return copy;
}

/* ---- Comparing ---- */

static Datum compared_character(Call *call, Subject subject, uint64_t index) {
    Datum character = resized(call_character_at(call, subject, index), 32);
    if (!(call->variant & FOLDED)) return character;
    return datum_choice(between(character, 'A', 'Z'), add_bits(character, 'a' - 'A'), character);
}

static Datum guess_about_strings(Call *call) {
    for (unsigned i = 0; i < 2; i++) {
        Subject subject = subject_at(call, i, 2);
        subject.tentative = true;
        call_measure(call, subject);
        region_expose(call->path, call->variant & RETURNS_POINTER ? subject.pointer : word(0));
    }
    return (Datum){0};
}

static Datum model_strcmp(Call *call) {
    Path *path = call->path;
    for (uint64_t i = 0;; i++, path_bound_instruction(path)) {
        if (call->variant & BOUNDED && !decide(path, below(word(i), call_size(call, 2))))
            return int_result(0);
        Datum a = compared_character(call, string_argument(call, 0), i);
        Datum b = compared_character(call, string_argument(call, 1), i);
        if ((rests_on(a) | rests_on(b)) & RESTS_ON_GUESS) return guess_about_strings(call);
        if (!decide(path, equals(a, b)))
            return call->unit == 1 ? minus(a, b)
                                   : datum_choice(datum_compare(IS_LESS | IN_SIGNED_VIEW, a, b),
                                                  int_result(-1), int_result(1));
        if (decide(path, equals_bits(a.node ? b : a, 0))) return int_result(0);
    }
}

/* ---- Searching ---- */

/* A result that rests on a guess is null or in the string, as a further guess has it. */
static Datum found_at(Call *call, Datum pointer, Scanned scanned, Datum is_found) {
    if (scanned.guessed) is_found = any_value(call->path, 1);
    return decide(call->path, is_found) ? after(call, pointer, scanned.length) : word(0);
}

static Datum sought_character(const Call *call) {
    return resized(call_int(call, 1), 8 * call->unit);
}

static Datum model_memchr(Call *call) {
    Datum sought = sought_character(call);
    Scanned scanned = call_scan(call, subject_at(call, 0, 2), (Stops){&sought, 1, false});
    return found_at(call, call_pointer(call, 0), scanned, truth(scanned.stop.width));
}

static Datum model_strchr(Call *call) {
    Datum stops[] = {sought_character(call), number(8 * call->unit, 0)};
    Scanned scanned = call_scan(call, string_argument(call, 0), (Stops){stops, 2, false});
    if (call->variant & RETURNS_END) return after(call, call_pointer(call, 0), scanned.length);
    return found_at(call, call_pointer(call, 0), scanned,
                    scanned.guessed ? truth(true) : equals(scanned.stop, stops[0]));
}

static Datum model_strrchr(Call *call) {
    Datum stops[] = {sought_character(call), number(8 * call->unit, 0)};
    Subject rest = string_argument(call, 0);
    for (Datum last = word(0);; path_bound_instruction(call->path)) {
        Scanned scanned = call_scan(call, rest, (Stops){stops, 2, false});
        Datum at = after(call, rest.pointer, scanned.length);
        if (scanned.guessed) return decide(call->path, any_value(call->path, 1)) ? at : last;
        if (decide(call->path, equals(scanned.stop, stops[0]))) last = at;
        if (decide(call->path, equals_bits(scanned.stop, 0))) return last;
        rest.pointer = after(call, at, word(1));
    }
}

/* The characters of a string, followed by the terminator, which is not counted. Null if the length is a
 * guess. */
static Datum *characters_of(Call *call, unsigned index, size_t *count) {
    Scanned scanned = call_measure(call, string_argument(call, index));
    if (scanned.guessed) return NULL;
    *count = path_enumerate(call->path, scanned.length);
    Datum *characters = pool_allocate((*count + 1) * sizeof *characters);
    for (size_t i = 0; i < *count; i++)
        characters[i] = call_character_at(call, string_argument(call, index), i);
    characters[*count] = number(8 * call->unit, 0);
    return characters;
}

static Scanned span(Call *call, Subject subject, const Datum *set, size_t count, bool complement) {
    return call_scan(call, subject, (Stops){set, count + complement, !complement});
}

static Datum model_strspn(Call *call) {
    size_t count = 0;
    const Datum *set = characters_of(call, 1, &count);
    if (!set) return guess_about_strings(call);
    Scanned scanned = span(call, string_argument(call, 0), set, count, call->variant & COMPLEMENT);
    if (!(call->variant & RETURNS_POINTER)) return scanned.length;
    return found_at(call, call_pointer(call, 0), scanned,
                    scanned.guessed ? truth(true) : opposite(equals_bits(scanned.stop, 0)));
}

static Datum model_strstr(Call *call) {
    Path *path = call->path;
    size_t count = 0;
    const Datum *needle = characters_of(call, 1, &count);
    for (uint64_t start = 0; needle; start++, path_bound_instruction(path))
        for (size_t i = 0;; i++) {
            if (i == count) return after(call, call_pointer(call, 0), word(start));
            Datum character = call_character_at(call, string_argument(call, 0), start + i);
            if (rests_on(character) & RESTS_ON_GUESS) return guess_about_strings(call);
            if (decide(path, equals_bits(character, 0))) return word(0);
            if (!decide(path, equals(character, needle[i]))) break;
        }
    return guess_about_strings(call);
}

/* ---- Splitting ---- */

enum { OWN_CURSOR, GIVEN_CURSOR, FIELDS };

static Datum lose_track_of_tokens(Call *call) {
    region_expose(call->path, call->path->token_rest);
    call->path->token_rest = any_value(call->path, 64);
    return call_without_model(call);
}

/* strtok, strtok_r and strsep. */
static Datum model_strtok(Call *call) {
    Path *path = call->path;
    int holder = call->variant == FIELDS ? 0 : 2;
    Datum cursor =
        call->variant == OWN_CURSOR ? word(0) : call_write(call, holder, call_pointer(call, holder), word(8));
    Subject rest = string_argument(call, 0);
    if (call->variant == FIELDS || call_is_null(call, rest.pointer))
        rest = (Subject){.operand = NO_OPERAND,
                         .pointer = cursor.region ? region_load(path, cursor, 8) : path->token_rest};
    if (call->variant == FIELDS && call_is_null(call, rest.pointer)) return word(0);
    size_t count = 0;
    const Datum *set = characters_of(call, 1, &count);
    if (!set) return lose_track_of_tokens(call);
    Scanned gap =
        call->variant == FIELDS ? (Scanned){.length = word(0)} : span(call, rest, set, count, false);
    rest.pointer = after(call, rest.pointer, gap.length);
    Scanned token = gap.guessed ? gap : span(call, rest, set, count, true);
    if (token.guessed) return lose_track_of_tokens(call);
    Datum end = after(call, rest.pointer, token.length);
    bool is_last = decide(path, equals_bits(token.stop, 0));
    bool is_none = call->variant != FIELDS && is_last && decide(path, equals_bits(token.length, 0));
    if (!is_last) call_store(call, rest.operand, end, number(8, 0));
    Datum next = is_last && call->variant == FIELDS ? word(0) : add_bits(end, !is_last);
    if (cursor.region)
        region_store(path, cursor, next);
    else
        path->token_rest = next;
    return is_none ? word(0) : rest.pointer;
}

#define NARROW_AND_WIDE(narrow, wide, run, arguments, variant) \
    {narrow, run, arguments, 1, variant}, {                    \
        wide, run, arguments, WIDE, variant                    \
    }

const Model string_models[] = {
    NARROW_AND_WIDE("strlen", "wcslen", model_strlen, 1, 0),
    NARROW_AND_WIDE("strnlen", "wcsnlen", model_strlen, 2, BOUNDED),
    NARROW_AND_WIDE("strcpy", "wcscpy", model_strcpy, 2, 0),
    NARROW_AND_WIDE("stpcpy", "wcpcpy", model_strcpy, 2, RETURNS_END),
    NARROW_AND_WIDE("strncpy", "wcsncpy", model_strcpy, 3, BOUNDED),
    NARROW_AND_WIDE("stpncpy", "wcpncpy", model_strcpy, 3, BOUNDED | RETURNS_END),
    NARROW_AND_WIDE("strcat", "wcscat", model_strcat, 2, 0),
    NARROW_AND_WIDE("strncat", "wcsncat", model_strcat, 3, BOUNDED),
    NARROW_AND_WIDE("strdup", "wcsdup", model_strdup, 1, 0),
    {"strndup", model_strdup, 2, 1, BOUNDED},
    NARROW_AND_WIDE("strcmp", "wcscmp", model_strcmp, 2, 0),
    NARROW_AND_WIDE("strncmp", "wcsncmp", model_strcmp, 3, BOUNDED),
    {"strcasecmp", model_strcmp, 2, 1, FOLDED},
    {"strncasecmp", model_strcmp, 3, 1, FOLDED | BOUNDED},
    NARROW_AND_WIDE("memchr", "wmemchr", model_memchr, 3, BOUNDED),
    NARROW_AND_WIDE("strchr", "wcschr", model_strchr, 2, 0),
    {"index", model_strchr, 2, 1, 0},
    {"strchrnul", model_strchr, 2, 1, RETURNS_END},
    NARROW_AND_WIDE("strrchr", "wcsrchr", model_strrchr, 2, 0),
    {"rindex", model_strrchr, 2, 1, 0},
    NARROW_AND_WIDE("strspn", "wcsspn", model_strspn, 2, 0),
    NARROW_AND_WIDE("strcspn", "wcscspn", model_strspn, 2, COMPLEMENT),
    NARROW_AND_WIDE("strpbrk", "wcspbrk", model_strspn, 2, COMPLEMENT | RETURNS_POINTER),
    NARROW_AND_WIDE("strstr", "wcsstr", model_strstr, 2, RETURNS_POINTER),
    {"strtok", model_strtok, 2, 1, OWN_CURSOR},
    {"strtok_r", model_strtok, 3, 1, GIVEN_CURSOR},
    {"strsep", model_strtok, 2, 1, FIELDS},
    {0},
};
