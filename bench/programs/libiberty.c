/* bench/programs/libiberty.c: a symbol browser made of libiberty. It demangles C++ names, interns them
 * in a hash table, and searches them with regular expressions. */
#include "bench/programs/support.h"

#include <demangle.h>
#include <hashtab.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xregex.h>

enum { LIBRARIES = 20, SYMBOLS_PER_LIBRARY = 10000, SEARCH_INTERVAL = 16 };
enum { MANGLED_CAPACITY = 8192, TEMPLATE_DEPTH = 2 }; /* the depth keeps every name within the capacity */

static char *mangle_type(Random *random, char *end, int depth);

static char *mangle_identifier(Random *random, char *end) {
    char word[WORD_CAPACITY];
    size_t length = spell_word(random_skewed(random, 300000), word);
    return end + sprintf(end, "%zu%s", length, word);
}

static char *mangle_types(Random *random, char *end, int depth) {
    for (uint32_t left = 1 + random_below(random, 3); left > 0; left--) end = mangle_type(random, end, depth);
    return end;
}

static char *mangle_nested_name(Random *random, char *end, int depth) {
    end = mangle_identifier(random, stpcpy(end, "N"));
    if (depth > 0 && random_below(random, 2))
        end = stpcpy(mangle_types(random, stpcpy(end, "I"), depth - 1), "E");
    return stpcpy(mangle_identifier(random, end), "E");
}

static char *mangle_type(Random *random, char *end, int depth) {
    static const char *const qualifiers[] = {"", "", "P", "RK", "PK", "O"};
    static const char *const simple[] = {"i", "c", "m", "d", "b", "Ss", "S_", "PFviE", "PA4_f"};
    end = stpcpy(end, qualifiers[random_below(random, COUNT_OF(qualifiers))]);
    if (random_below(random, 3) == 0) return mangle_nested_name(random, end, depth);
    return stpcpy(end, simple[random_below(random, COUNT_OF(simple))]);
}

static int same_string(const void *a, const void *b) {
    return strcmp(a, b) == 0;
}

static htab_t load_library(Random *random) {
    htab_t symbols = allocated(htab_create_alloc(16, htab_hash_string, same_string, free, calloc, free));
    for (int i = 0; i < SYMBOLS_PER_LIBRARY; i++) {
        char mangled[MANGLED_CAPACITY];
        char *parameters = mangle_nested_name(random, stpcpy(mangled, "_Z"), TEMPLATE_DEPTH);
        mangle_types(random, parameters, TEMPLATE_DEPTH);
        char *name = cplus_demangle_v3(mangled, DMGL_PARAMS | DMGL_ANSI);
        require(name != NULL, "the name demangles");
        void **slot = allocated(htab_find_slot(symbols, name, INSERT));
        free(*slot);
        *slot = name;
    }
    return symbols;
}

typedef struct {
    regex_t pattern;
    uint64_t visited, digest;
} Search;

static int search_symbol(void **slot, void *context) {
    Search *search = context;
    regmatch_t groups[3];
    if (search->visited++ % SEARCH_INTERVAL == 0 &&
        regexec(&search->pattern, *slot, COUNT_OF(groups), groups, 0) == 0)
        search->digest = mix_bytes(search->digest, groups, sizeof groups);
    return 1;
}

int main(void) {
    static const char *const patterns[] = {"([a-z]+)<([^<>]*)>::t", "(unsigned long|double) const[&*]",
                                           "^([a-z]+)::.*\\((.*, )?bool\\)$", "(s[aeiou]){2,}([a-z]*)"};
    Random random = {6};
    for (int library = 0; library < LIBRARIES; library++) {
        htab_t symbols = load_library(&random);
        Search search = {.digest = htab_elements(symbols)};
        for (size_t i = 0; i < COUNT_OF(patterns); i++) {
            require(regcomp(&search.pattern, patterns[i], REG_EXTENDED) == 0, "the pattern compiles");
            htab_traverse_noresize(symbols, search_symbol, &search);
            regfree(&search.pattern);
        }
        print_digest("library", search.digest);
        htab_delete(symbols);
    }
    return 0;
}
