/* static/paths/text.c: all rests on one scan, which passes a stretch of input in a single step when its
 * alphabet has no stop. */
#include "static/paths/text.h"

static Datum is_stop(Datum character, const Stops *stops) {
    Datum listed = truth(false);
    for (size_t i = 0; i < stops->count; i++) listed = either(listed, equals(character, stops->values[i]));
    return stops->inverted ? opposite(listed) : listed;
}

static bool has_limit(const Subject *subject) {
    return subject->limit.width;
}

/* The path goes on with the executions in which the scan ends inside the object. */
static Scanned guess_length(Call *call, const Subject *subject, Datum located, Datum passed,
                            const char *reason) {
    Path *path = call->path;
    Datum length = path_guess(path, range_between(64, 0, ADDRESS_LIMIT));
    bool is_sized = located.region && region_at(path, located.region)->kind != REGION_SYMBOLIC;
    if (has_limit(subject)) path_assume(path, at_most(length, subject->limit));
    bool stays_inside =
        is_sized && has_limit(subject) && !call->order->site->member_bases &&
        path_implies(path, at_most(subject->limit,
                                   datum_apply(OP_UDIV, heap_room(path, located), word(subject->unit))));
    if (!stays_inside) call_doubt(call, subject->operand, reason);
    if (is_sized && !stays_inside && !subject->tentative) {
        Datum stops_early = has_limit(subject) ? below(length, subject->limit) : truth(true);
        Datum size = times(plus(length, resized(stops_early, 64)), subject->unit);
        path_prefer(path, at_most(size, heap_room(path, located)));
    }
    path_prefer(path, at_most(passed, length));
    return (Scanned){.length = length, .guessed = true};
}

/* Returns the subject's pointer with its region if it has this many characters, or else none. */
static Datum reach(Call *call, const Subject *subject, Datum count) {
    Path *path = call->path;
    Datum size = times(count, subject->unit);
    Datum pointer = subject->pointer;
    if (pointer.region && !pointer.node && !size.node && !call->order->site->member_bases &&
        region_is_open(region_at(path, pointer.region), pointer.bits, size.bits))
        return pointer;
    if (subject->tentative) {
        Datum located = heap_locate(path, pointer);
        if (!located.region || !decide(path, heap_accessible(path, located, size))) return word(0);
        if (call->order->site->member_bases)
            call_doubt(call, subject->operand, "the member may have no terminator");
        return judge_access(path, (Touch){call->order->site, subject->operand, false}, located, size);
    }
    return call_read(call, subject->operand, pointer, size);
}

/* Gives character `index`, unless it returns how many from there on are no stops. */
static Datum look_at(Call *call, const Subject *subject, Datum located, Datum index, const Stops *stops,
                     Datum *character) {
    Path *path = call->path;
    Datum at = datum_advance(located, times(index, subject->unit));
    if (subject->unit > 1) {
        *character = region_load(path, at, subject->unit);
        return word(0);
    }
    Content content = *region_content(path, at.region);
    Datum count = content_seek(path, &content, offset_of(at), stops, character);
    return is_exactly(count, ENDLESS) ? minus(region_at(path, at.region)->size, offset_of(at)) : count;
}

static const char unterminated[] = "the string may have no terminator, since not all of its bytes are known";

Scanned call_scan(Call *call, Subject subject, Stops stops) {
    Path *path = call->path;
    if (!subject.unit) subject.unit = call->unit;
    for (Datum length = word(0);; path_bound_instruction(path)) {
        bool at_limit = has_limit(&subject) && decide(path, at_most(subject.limit, length));
        if (at_limit && is_exactly(length, 0)) return (Scanned){.length = length};
        Datum located = reach(call, &subject, at_limit ? subject.limit : add_bits(length, 1));
        if (!located.region) return guess_length(call, &subject, located, word(0), unterminated);
        if (at_limit) return (Scanned){.length = subject.limit};
        if (region_at(path, located.region)->kind == REGION_SYMBOLIC)
            return guess_length(call, &subject, located, length, unterminated);
        Datum character = {0};
        Datum passed = look_at(call, &subject, located, length, &stops, &character);
        if (is_exactly(passed, 0)) {
            Datum ends = path_settled(path, is_stop(character, &stops));
            if (rests_on(ends) & RESTS_ON_GUESS)
                return guess_length(call, &subject, located, length, unterminated);
            if (decide(path, ends)) return (Scanned){.length = length, .stop = character};
            passed = word(1);
        }
        length = plus(length, passed);
    }
}

Scanned call_measure(Call *call, Subject subject) {
    Datum terminator = number(8 * (subject.unit ? subject.unit : call->unit), 0);
    return call_scan(call, subject, (Stops){&terminator, 1, false});
}

const char *call_known_text(Call *call, unsigned index) {
    Datum length = call_measure(call, string_argument(call, index)).length;
    if (length.node) return NULL;
    Datum located = heap_locate(call->path, call_pointer(call, index));
    char *text = pool_allocate(length.bits + 1);
    for (uint64_t i = 0; i < length.bits; i++) {
        Datum character = region_load(call->path, add_bits(located, i), 1);
        if (character.node) return NULL;
        text[i] = (char)character.bits;
    }
    return text;
}

Datum call_character_at(Call *call, Subject subject, uint64_t index) {
    Datum character = {0};
    subject.unit = call->unit;
    look_at(call, &subject, reach(call, &subject, word(index + 1)), word(index), NULL, &character);
    return character;
}
