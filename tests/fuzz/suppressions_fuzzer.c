/* A file of suppressions. With a byte-order mark and other line endings, it means the same or is refused on
 * the same line. */
// sources: runtime/report/rules.c runtime/report/kind.c
#include "runtime/report/rules.h"
#include "runtime/report/text.h"
#include "tests/fuzz/harness.h"

#include <string.h>

typedef struct {
    unsigned refused_line;
    KindSet silenced;
} Meaning;

static void read_rules(void *path) {
    rules_read(path);
}

static Meaning meaning_of(const char *bytes, size_t size) {
    static Place caller = {.function = "main", .file = "/src/main.c"};
    static Place place = {.function = "peek", .file = "/src/caf\xc3\xa9/peek.c", .inlined_into = &caller};
    const char *path = save_file("rules", bytes, size), *refusal = refusal_of(read_rules, (void *)path);
    if (!refusal)
        return (Meaning){.silenced = rules_match(&(Frame){.module = "/lib/libz.so", .place = &place})};
    assert(line_named(refusal, path));
    return (Meaning){.refused_line = line_named(refusal, path)};
}

void fuzz(Input input) {
    Meaning plain = meaning_of(input.bytes, input.size);
    if (!input.size || (unsigned char)input.bytes[0] >= 0xfe || memchr(input.bytes, '\r', input.size)) return;
    char *saved = scratch(2 * input.size + sizeof UTF8_BYTE_ORDER_MARK),
         *end = stpcpy(saved, UTF8_BYTE_ORDER_MARK);
    for (size_t i = 0; i < input.size; i++)
        end = input.bytes[i] == '\n' ? stpcpy(end, input.size % 2 ? "\r\n" : "\r")
                                     : mempcpy(end, input.bytes + i, 1);
    Meaning other = meaning_of(saved, (size_t)(end - saved));
    assert(other.refused_line == plain.refused_line && other.silenced == plain.silenced);
}
