/* bench/programs/cliffs/headers.c: strings are packed in one large block, and each one's header is
 * found at a negative offset from its text. */
#include "bench/programs/support.h"

#include <stdlib.h>

enum { STRINGS = 4000, PASSES = 12000 };

typedef struct {
    uint32_t length, hash;
} Header;

typedef enum { LENGTH, HASH, INITIAL } Property;

enum { STRIDE = sizeof(Header) + WORD_CAPACITY };

__attribute__((noinline)) uint32_t property_of(const char *text, Property property) {
    const Header *header = (const Header *)text - 1;
    if (property == LENGTH) return header->length;
    return property == HASH ? header->hash >> 8 : (uint8_t)text[0];
}

int main(int argc, char **argv) {
    char *pool = allocated(calloc(STRINGS, STRIDE)), *first = pool + sizeof(Header);
    for (uint32_t i = 0; i < STRINGS; i++)
        *(Header *)(pool + i * STRIDE) = (Header){spell_word(i, first + i * STRIDE), mix(0, i)};
    uint64_t total = 0;
    for (int pass = PASSES * requested_scale(argc, argv); pass > 0; pass--)
        for (int i = 0; i < STRINGS; i++) total += property_of(first + i * STRIDE, pass % 2 ? LENGTH : HASH);
    print_digest("properties", total);
    free(pool);
    return 0;
}
