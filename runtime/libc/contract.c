/* runtime/libc/contract.c: libc.def as data, for the pass and the provers. A signature is derived from the
 * row's C types, and those are held to libc's headers. */
#include "runtime/libc/rows.h"

/* Declaring a function again does not compile unless the types agree. Rows write arrays as pointers. */
#pragma GCC diagnostic ignored "-Warray-parameter"
#define ROW(name, target, arity, handler, capacity, result, parameters, ...) \
    extern result(name)(UNPACK parameters MORE_##arity);
#include "runtime/libc/libc.def"
#undef ROW

/* clang-format off */
#define TYPE_CODE(index, type)                                                             \
    _Generic((__typeof__(type) *)0, void *: 'v', int *: 'i', unsigned *: 'i',              \
             long *: 'z', unsigned long *: 'z', long long *: 'z', unsigned long long *: 'z', \
             float *: 'f', double *: 'd', long double *: 'x', default: 'p')
/* clang-format on */
#define END_FIXED '\0'
#define END_VARIADIC '.', '\0'
#define SIGNATURE(arity, result, parameters)                                       \
    (const char[]) {                                                               \
        TYPE_CODE(0, result), ':', EACH(TYPE_CODE, UNPACK parameters), END_##arity \
    }

#define ACCESS_FIELDS(pointer, writes, nullable, check, length, count, factor, unit) \
    {length, pointer, writes, (count) == ITSELF ? (pointer) : (count), unit, nullable}
#define CONTRACT_ACCESS(index, access) ACCESS_FIELDS access

// NOLINTBEGIN(bugprone-branch-clone): a row may count by its own pointer's index
static const Contract contracts[] = {
#define ROW(name, target, arity, handler, capacity, result, parameters, flags, ...) \
    {#name, SIGNATURE(arity, result, parameters), flags, {EACH(CONTRACT_ACCESS, __VA_ARGS__)}},
#include "runtime/libc/libc.def"
#undef ROW
};
// NOLINTEND(bugprone-branch-clone)

const Contract *contract_named(const char *name) {
    for (size_t i = 0; i < sizeof contracts / sizeof *contracts; i++)
        if (contracts[i].name[0] == name[0] && strcmp(contracts[i].name, name) == 0) return &contracts[i];
    return NULL;
}
