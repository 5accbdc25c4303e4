/* runtime/libc/contract.h: what each libc function does to the memory that it is given. The table has
 * three readers: the runtime's wrappers check it, the pass redirects the calls that match it, and the
 * provers try to discharge it. */
#ifndef MSAFE_CONTRACT_H
#define MSAFE_CONTRACT_H

#include <stdbool.h>
#include <stdint.h>

/* How far from a pointer argument a function reaches. */
typedef enum {
    LENGTH_END,      /* ends a contract's list of accesses */
    LENGTH_FIXED,    /* `unit` bytes */
    LENGTH_ARGUMENT, /* exactly argument `count` times `unit` bytes */
    LENGTH_AT_MOST,  /* no more than argument `count` times `unit` bytes; the data decides */
    LENGTH_STRING,   /* no further than the terminator of the string at argument `count`, in `unit`s */
    LENGTH_OTHER,    /* only the wrapper can tell */
} LengthKind;

typedef struct {
    LengthKind length;
    uint8_t pointer; /* argument index, from 0 */
    bool writes;
    uint8_t count;
    uint16_t unit;
    bool nullable; /* a null pointer is legal, and nothing is accessed through it */
} ContractAccess;

enum {
    /* The function may end the life of an object that the program can point to, or call back into it. */
    CONTRACT_MAY_FREE = 1 << 0,
    /* A pointer argument may outlive the call or reach a callback, other than through the result. */
    CONTRACT_KEEPS_POINTERS = 1 << 1,
    /* The result may point into an argument's object. */
    CONTRACT_RETURNS_ARGUMENT = 1 << 2,
    /* The accesses, each of LENGTH_FIXED or LENGTH_ARGUMENT, are all there is to check, so the pass checks
     * them inline and leaves a direct call alone. */
    CONTRACT_CHECKED_INLINE = 1 << 3,
    /* The first two accesses must not overlap. */
    CONTRACT_NO_OVERLAP = 1 << 4,
    /* The result is the length of the string that the first access reads, up to its limit if it has one. */
    CONTRACT_RETURNS_LENGTH = 1 << 5,
    /* The function also reads or writes through pointers that are not among its named arguments: variadic
     * ones, or ones that it loads. One of its accesses is then of LENGTH_OTHER. */
    CONTRACT_FOLLOWS_POINTERS = 1 << 6,
};

#define CONTRACT_MAX_ACCESSES 4

typedef struct {
    const char *name;
    /* The result, ':', then the parameters, as they are passed: v void, i 32-bit integer, z 64-bit integer,
     * p pointer (a va_list too), f float, d double, x long double; a final '.' if variadic. */
    const char *signature;
    unsigned flags;
    ContractAccess accesses[CONTRACT_MAX_ACCESSES];
} Contract;

/* Null if there is none. */
const Contract *contract_named(const char *name);

#endif
