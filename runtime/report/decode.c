/* runtime/report/decode.c: only a byte-order mark tells an encoding; none is guessed. It calls nothing, so
 * the runtime can use it before libc is ready. */
#include "runtime/report/decode.h"

enum {
    BYTE_ORDER_MARK = 0xfeff,
    HIGH_SURROGATE = 0xd800,
    LOW_SURROGATE = 0xdc00,
    SURROGATE_BITS = 10,
    FIRST_OF_PAIRS = 0x10000,
};

static const char null_byte[] =
    "found a null byte; save the file as UTF-8, or as UTF-16 with a byte-order mark";

/* A file, as code units of one size and byte order. */
typedef struct {
    const unsigned char *at, *end;
    unsigned size;
    bool big_endian;
} Units;

static bool take_unit(Units *units, uint32_t *unit) {
    if ((size_t)(units->end - units->at) < units->size) return false;
    *unit = 0;
    for (unsigned i = 0; i < units->size; i++)
        *unit |= (uint32_t)*units->at++ << 8 * (units->big_endian ? units->size - 1 - i : i);
    return true;
}

/* If the file opens with a mark in units of this size, takes on its byte order and steps over it. */
static bool take_mark(Units *units, unsigned size) {
    for (int big_endian = 0; big_endian <= 1; big_endian++) {
        Units rest = {units->at, units->end, size, big_endian};
        uint32_t unit = 0;
        if (!take_unit(&rest, &unit) || unit != BYTE_ORDER_MARK) continue;
        *units = rest;
        return true;
    }
    return false;
}

static bool is_surrogate(uint32_t unit, uint32_t half) {
    return unit >> SURROGATE_BITS == half >> SURROGATE_BITS;
}

static const char *decode_utf16(Text *text, Units units) {
    for (uint32_t character = 0, low = 0; take_unit(&units, &character);) {
        if (!character) return null_byte;
        if (is_surrogate(character, HIGH_SURROGATE) && take_unit(&units, &low) &&
            is_surrogate(low, LOW_SURROGATE))
            character =
                FIRST_OF_PAIRS + ((character - HIGH_SURROGATE) << SURROGATE_BITS) + low - LOW_SURROGATE;
        else if (is_surrogate(character, HIGH_SURROGATE) || is_surrogate(character, LOW_SURROGATE))
            return "found half of a UTF-16 surrogate pair; save the file as UTF-8";
        text_add_utf8(text, character);
    }
    return units.at == units.end ? NULL : "the file ends in the middle of a UTF-16 character";
}

const char *decode_file(Text *text, const char *bytes, size_t size) {
    Units units = {.at = (const unsigned char *)bytes, .end = (const unsigned char *)bytes + size};
    if (take_mark(&units, sizeof(uint32_t))) return "the file is in UTF-32; save it as UTF-8";
    if (take_mark(&units, sizeof(uint16_t))) return decode_utf16(text, units);
    size_t mark = sizeof UTF8_BYTE_ORDER_MARK - 1;
    for (size_t i = size >= mark && after_prefix(bytes, UTF8_BYTE_ORDER_MARK) ? mark : 0; i < size; i++) {
        if (!bytes[i]) return null_byte;
        text_add_byte(text, (unsigned char)bytes[i]);
    }
    return NULL;
}

unsigned line_number_at(const char *text, const char *at) {
    unsigned number = 1;
    for (; text < at; text++) number += line_ending_at(text) == 1; /* of CR LF, only the LF counts */
    return number;
}
