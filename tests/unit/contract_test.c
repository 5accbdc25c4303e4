/* The table of libc contracts keeps the promises that the pass and the provers rely on. */
// link: contracts
#include "runtime/libc/rows.h"

#include <assert.h>

static const char *const names[] = {
#define ROW(name, ...) #name,
#include "runtime/libc/libc.def"
};

static void check_accesses(const Contract *contract) {
    const char *parameters = contract->signature + 2;
    bool beyond_provers = false;
    for (int i = 0; i < CONTRACT_MAX_ACCESSES && contract->accesses[i].length != LENGTH_END; i++) {
        ContractAccess access = contract->accesses[i];
        assert(access.pointer < strlen(parameters) && parameters[access.pointer] == 'p' && access.unit > 0);
        if (access.length == LENGTH_STRING) assert(parameters[access.count] == 'p');
        if (access.length == LENGTH_ARGUMENT || access.length == LENGTH_AT_MOST)
            assert(parameters[access.count] == 'z' || parameters[access.count] == 'i');
        if (contract->flags & CONTRACT_CHECKED_INLINE)
            assert(access.length == LENGTH_ARGUMENT && !access.nullable);
        beyond_provers |= access.length == LENGTH_OTHER;
    }
    if (strchr(parameters, '.')) assert(contract->flags & CONTRACT_FOLLOWS_POINTERS);
    if (contract->flags & CONTRACT_FOLLOWS_POINTERS) assert(beyond_provers);
    if (contract->flags & CONTRACT_RETURNS_ARGUMENT) assert(contract->signature[0] == 'p');
    if (contract->flags & CONTRACT_NO_OVERLAP)
        assert(contract->accesses[0].writes && !contract->accesses[1].writes);
}

static bool has_signature(const char *name, const char *signature) {
    return strcmp(contract_named(name)->signature, signature) == 0;
}

int main(void) {
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) check_accesses(contract_named(names[i]));
    assert(has_signature("__memcpy_chk", "p:ppzz"));
    assert(has_signature("snprintf", "i:pzp."));
    assert(has_signature("vsnprintf", "i:pzpp"));
    assert(has_signature("qsort", "v:pzzp"));
    assert(has_signature("strtold", "x:pp"));
    assert(!contract_named("main") && !contract_named(""));
    return 0;
}
