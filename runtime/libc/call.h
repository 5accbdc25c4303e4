/* runtime/libc/call.h: one call of a libc function, as its checks and its handler see it.
 * A wrapper's Row is a constant, and its Call stays in registers unless an out-of-line handler takes it, so
 * the functions here fold down to the few instructions that one row needs. */
#ifndef MSAFE_CALL_H
#define MSAFE_CALL_H

#include "runtime/check/operand.h"
#include "runtime/libc/contract.h"

#define FOLDED static inline __attribute__((always_inline))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* No row has a floating parameter, so any argument is one of these, and so is most any result. */
typedef uintptr_t Word;
#define REGISTER_ARGUMENTS 6
#define MAX_ARGUMENTS 7

/* `pointer`, `count` and `factor` are argument indices. */
typedef struct {
    uint8_t length; /* a LengthKind */
    uint8_t pointer, count, factor;
    bool writes, nullable;
    uint16_t unit;
} Access;

typedef struct {
    const char *name;
    void (*target)(void);
    uint8_t arguments; /* that the target takes */
    uint8_t capacity;  /* the index of the size that _FORTIFY_SOURCE adds, or 0 */
    bool variadic, returns_int;
    Access access[CONTRACT_MAX_ACCESSES];
} Row;

typedef struct {
    const Row *row;
    const MsafeOperands *operands;
    const uintptr_t *frame;       /* the wrapper's, which leads to its caller */
    Word argument[MAX_ARGUMENTS]; /* variadic arguments come as a va_list */
} Call;

/* A pointer, and how many bytes may be accessed through it. */
typedef struct {
    const MsafeOperand *operand;
    char *start;
    size_t room;
} Buffer;

#define NO_LIMIT SIZE_MAX

FOLDED size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

FOLDED size_t saturated_product(size_t a, size_t b) {
    size_t product;
    return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

/* ---- Making the call ---- */

#define FORWARD_AS(type, call, ...)                                                                          \
    ((type(*)(Word, ...))(call)->row->target)((call)->argument[0], (call)->argument[1], (call)->argument[2], \
                                              (call)->argument[3], (call)->argument[4], (call)->argument[5], \
                                              ##__VA_ARGS__)

/* Calls the row's function with the arguments as they now are. An int result is sign-extended. */
FOLDED Word forward(const Call *call) {
    if (call->row->returns_int) return (Word)FORWARD_AS(int, call);
    if (call->row->arguments <= REGISTER_ARGUMENTS) return FORWARD_AS(Word, call);
    return FORWARD_AS(Word, call, call->argument[REGISTER_ARGUMENTS]);
}

/* ---- Buffers ---- */

FOLDED Buffer buffer_at(const MsafeOperand *operand, const void *pointer) {
    size_t room = operand ? 0 : room_in_window((uintptr_t)pointer, (uintptr_t)pointer);
    return (Buffer){operand, (char *)pointer, UNLIKELY(!room) ? operand_room(operand, pointer) : room};
}

/* A null pointer that is allowed counts as unknown memory, so that every check of it passes. */
FOLDED Buffer buffer_of(const Call *call, Access access) {
    const void *pointer = (const void *)call->argument[access.pointer];
    if (access.nullable && !pointer) return (Buffer){NULL, NULL, ROOM_UNKNOWN};
    return buffer_at(operand_at(call->operands, access.pointer), pointer);
}

/* The buffer that the pointer at `cursor` leads to. Either may be null. */
FOLDED Buffer buffer_at_cursor(Word cursor) {
    char *position = cursor ? *(char **)cursor : NULL;
    return position ? buffer_at(NULL, position) : (Buffer){.room = ROOM_UNKNOWN};
}

FOLDED bool is_known(Buffer buffer) {
    return buffer.room != ROOM_UNKNOWN;
}

FOLDED bool fits(Buffer buffer, size_t size) {
    return size <= buffer.room || !is_known(buffer);
}

/* In units. */
FOLDED size_t limit_of(const Call *call, Access access) {
    bool counted = access.length == LENGTH_AT_MOST || access.length == LENGTH_ARGUMENT;
    return counted ? call->argument[access.count] : NO_LIMIT;
}

FOLDED size_t items_size(const Call *call, Access access) {
    return saturated_product(call->argument[access.count], call->argument[access.factor]);
}

/* The size that a fortified function holds its destination to, in units. */
FOLDED size_t capacity_of(const Call *call) {
    return call->row->capacity ? call->argument[call->row->capacity] : NO_LIMIT;
}

/* ---- Verdicts: each returns whether all is well, having reported if it is not ---- */

__attribute__((cold)) void call_overflows(const Row *row, const uintptr_t *frame, const MsafeOperand *operand,
                                          const void *start, size_t size, MsafeUse use);
__attribute__((cold)) void call_overlaps(const Row *row, const uintptr_t *frame, const void *destination,
                                         size_t written, const void *source, size_t read);

FOLDED bool require(const Call *call, Buffer buffer, size_t size, MsafeUse use) {
    if (!UNLIKELY(!fits(buffer, size))) return true;
    call_overflows(call->row, call->frame, buffer.operand, buffer.start, size, use);
    return false;
}

FOLDED bool require_for(const Call *call, Access access, size_t size) {
    return require(call, buffer_of(call, access), size, access.writes ? MSAFE_WRITE : MSAFE_READ);
}

FOLDED bool require_apart(const Call *call, const char *destination, size_t written, const char *source,
                          size_t read) {
    bool overlap = (Word)destination - (Word)source < read || (Word)source - (Word)destination < written;
    if (!UNLIKELY(overlap && read && written)) return true;
    call_overlaps(call->row, call->frame, destination, written, source, read);
    return false;
}

/* ---- The lengths that arguments alone decide ---- */

FOLDED void check_fixed(const Call *call, Access access) {
    require_for(call, access, access.unit);
}

FOLDED void check_counted(const Call *call, Access access) {
    require_for(call, access, saturated_product(call->argument[access.count], access.unit));
}

FOLDED void check_items(const Call *call, Access access) {
    require_for(call, access, items_size(call, access));
}

FOLDED void leave_to_handler(const Call *call, Access access) {
    (void)call, (void)access;
}

#endif
