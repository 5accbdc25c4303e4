/* runtime/check/operand.h: how a libc wrapper learns the bounds of a pointer that it was given. */
#ifndef MSAFE_OPERAND_H
#define MSAFE_OPERAND_H

#include "runtime/base/caller.h"
#include "runtime/shadow/shadow.h"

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

/* The room of a pointer that is its own root, if it points into a small live object; else zero. */
static inline __attribute__((always_inline)) size_t room_in_small_object(const void *pointer) {
    MsafeEntry entry = *shadow_entry((uintptr_t)pointer & ADDRESS_MASK);
    size_t biased = (uint16_t)(entry.end - (uintptr_t)pointer);
    return entry_is_small(entry) && biased > MSAFE_END_BIAS ? biased - MSAFE_END_BIAS : 0;
}

/* How many bytes may be accessed from `pointer` on: zero if it is null, dangling or out of bounds, and
 * ROOM_UNKNOWN in memory that we know nothing of. */
static inline size_t operand_whole_room(const MsafeOperand *operand, const void *pointer) {
    uintptr_t address = (uintptr_t)pointer;
    if (operand && operand->label) return room_within(operand->base, operand->size, address);
    uintptr_t root = operand ? operand->base : address;
    MsafeEntry entry = *shadow_entry(root & ADDRESS_MASK);
    if (entry_is_small(entry)) {
        Extent extent = entry_extent(entry, root);
        if (address - extent.base < extent.size) return extent.base + extent.size - address;
    }
    return operand_room_slow(root, address);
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
