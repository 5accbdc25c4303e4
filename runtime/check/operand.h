/* runtime/check/operand.h: how a libc wrapper learns the bounds of a pointer that it was given. */
#ifndef MSAFE_OPERAND_H
#define MSAFE_OPERAND_H

#include "runtime/base/caller.h"
#include "runtime/carve/carve.h"
#include "runtime/carve/poison.h"

#define ROOM_UNKNOWN ((size_t)PTRDIFF_MAX)

/* The operand of argument `index`, counted from 0, or null if the argument is its own root. */
static inline const MsafeOperand *operand_at(const MsafeOperands *operands, unsigned index) {
    if (!operands || index >= 64 || !(operands->present >> index & 1)) return NULL;
    const MsafeOperand *operand = operands->operand;
    for (uint64_t before = operands->present & ((1ULL << index) - 1); before; before &= before - 1) operand++;
    return operand;
}

size_t operand_room_slow(uintptr_t root, uintptr_t address);

static inline size_t room_within(uintptr_t base, size_t size, uintptr_t address) {
    return address - base <= size ? base + size - address : 0;
}

/* The room that the root's entry shows; zero if the slow path has to tell. A window may be only a part of a
 * huge object, or have been made before poison was lifted. */
static inline __attribute__((always_inline)) size_t room_in_window(uintptr_t root, uintptr_t address) {
    MsafeEntry entry = *shadow_entry(root & ADDRESS_MASK);
    intptr_t minus_size = (intptr_t)entry >> 32;
    uintptr_t from_end = (int32_t)(root + entry) + (address - root);
    if (!entry) return is_reserved(root) || program_carves || poison_is_outside_objects ? 0 : ROOM_UNKNOWN;
    if (__builtin_expect(program_poisons, 0) && *poison_edge_near(address - from_end)) return 0;
    return from_end >= (uintptr_t)minus_size && minus_size != -MSAFE_LARGEST_WINDOW ? -from_end : 0;
}

/* How many bytes may be accessed from `pointer` on: zero if it is null, dangling or out of bounds, and
 * ROOM_UNKNOWN in memory that we know nothing of. */
static inline size_t operand_whole_room(const MsafeOperand *operand, const void *pointer) {
    uintptr_t address = (uintptr_t)pointer;
    if (operand && operand->label) return room_within(operand->base, operand->size, address);
    uintptr_t root = operand ? operand->base : address;
    size_t room = room_in_window(root, address);
    return room ? room : operand_room_slow(root, address);
}

/* The same, within the array member that the pointer is held to, if there is one. */
static inline size_t operand_room(const MsafeOperand *operand, const void *pointer) {
    size_t room = operand_whole_room(operand, pointer);
    if (!operand || !operand->member.label) return room;
    size_t in_member = room_within(operand->member.base, operand->member.size, (uintptr_t)pointer);
    return in_member < room ? in_member : room;
}

/* Reports that libc's `function` accesses `size` bytes at `pointer`, more than its room. Returns when the
 * report is suppressed or halt_on_error is off. */
void operand_fault(const MsafeOperand *operand, const void *pointer, size_t size, MsafeUse use,
                   const char *function, Caller caller);

#endif
